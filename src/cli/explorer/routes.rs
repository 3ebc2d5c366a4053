//! The endpoints. Each takes a POST with the token, and a JSON body.

use super::{Call, Refusal, Reply, answers, editing, objects, overview, updates};

pub type Handler = fn(&Call) -> Result<Reply, Refusal>;

/// What a handler does, which decides whom it takes turns with and whether it is allowed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Work {
    /// Reads, and runs no query of the user's.
    Lookup,
    /// Runs the user's query, which may take long.
    Query,
    /// Takes the database's write lock. It is refused without `--write`.
    Write,
}

const ROUTES: &[(&str, Work, Handler)] = &[
    // The graph and the answers.
    ("/api/graph", Work::Lookup, overview::graph),
    ("/api/object", Work::Lookup, objects::object),
    ("/api/neighbours", Work::Lookup, objects::neighbours),
    ("/api/explain", Work::Lookup, answers::explain),
    ("/api/run", Work::Query, answers::run),
    ("/api/count", Work::Query, answers::count),
    ("/api/download", Work::Query, answers::download),
    ("/api/rehearse", Work::Write, updates::rehearse),
    ("/api/apply", Work::Write, updates::apply),
    // The editor.
    ("/api/analyse", Work::Lookup, editing::analyse),
    ("/api/edit", Work::Lookup, editing::edit),
    ("/api/complete", Work::Lookup, editing::complete),
    ("/api/values", Work::Lookup, editing::values),
    ("/api/open", Work::Lookup, editing::open),
    ("/api/save", Work::Lookup, editing::save),
];

pub fn find(path: &str) -> Option<(Work, Handler)> {
    ROUTES.iter().find(|(own, ..)| *own == path).map(|&(_, work, handler)| (work, handler))
}
