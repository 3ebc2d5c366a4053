//! Counts SQLite's steps for a statement that may call the neighbour index. Only qgraph's own
//! connections have its functions, so the tests of such plans cannot be outside the crate.

use rusqlite::StatementStatus;

use super::compile::{Compiled, Request};
use super::job;
use super::stop::Stop;
use crate::query::Ast;
use crate::sql::Additions;
use crate::store::Store;
use crate::{RunOptions, check};

/// The steps of the statement that a run executes, or of the one that is printed.
pub(crate) fn steps(store: &Store, query: &Ast, is_count: bool, is_run: bool) -> i32 {
    let options = RunOptions::default();
    let pattern = check::bind(query, &options.params).unwrap();
    let (connection, _) = job::snapshot(store, &Stop::new(&options), &Default::default()).unwrap();
    let request = Request { is_run, ..Request::to_run(&pattern) };
    let compiled = Compiled::new(&connection, request, &options.for_sql(is_count)).unwrap();
    let sql = compiled.statement(&Additions::default()).unwrap();
    let mut statement = connection.prepare(&sql).unwrap();
    assert!(statement.query_map([], |_| Ok(())).unwrap().map(Result::unwrap).count() > 0, "{sql}");
    statement.get_status(StatementStatus::VmStep)
}
