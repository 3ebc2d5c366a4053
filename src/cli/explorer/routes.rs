//! The endpoints. Each takes a POST with the token, and a JSON body.

use super::{Call, Refusal, Reply, overview};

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
    // The editor.
];

pub fn find(path: &str) -> Option<(Work, Handler)> {
    ROUTES.iter().find(|(own, ..)| *own == path).map(|&(_, work, handler)| (work, handler))
}
