//! Runs compiled SQL and reassembles its rows into subgraphs.
#![allow(unused_variables, dead_code)]

mod options;
mod subgraph;

use std::io::Write;
use std::sync::Arc;

pub use options::RunOptions;
use rusqlite::Connection;
pub use subgraph::{Attributes, Link, Object, Subgraph};

use crate::value::Sort;
use crate::{Database, Error, Query, Result, SqlOptions};

fn unwritten<T>() -> Result<T> {
    Err(Error::Refused("the compiler is not written yet".into()))
}

/// The subgraphs of a running query.
pub struct Subgraphs(());

impl Iterator for Subgraphs {
    type Item = Result<Subgraph>;

    fn next(&mut self) -> Option<Self::Item> {
        None
    }
}

impl Database {
    /// Starts `query` and streams its subgraphs.
    pub fn run(&self, query: &Query, options: &RunOptions) -> Result<Subgraphs> { unwritten() }
    /// The number of subgraphs.
    pub fn count(&self, query: &Query, options: &RunOptions) -> Result<u64> { unwritten() }
    /// Writes a line of JSON for each subgraph, and returns their number.
    pub fn write_jsonl(&self, query: &Query, options: &RunOptions, output: &mut impl Write) -> Result<u64> { unwritten() }
    /// The statement that `run` uses.
    pub fn sql(&self, query: &Query, options: &SqlOptions) -> Result<String> { unwritten() }
    /// How the query would run.
    pub fn explain(&self, query: &Query, options: &RunOptions) -> Result<String> { unwritten() }
}

impl Query {
    /// A statement that is right for any database.
    pub fn to_sql(&self, options: &SqlOptions) -> Result<String> { unwritten() }
}

impl Subgraph {
    /// Writes one line of JSON, with its line break.
    pub fn write_json(&self, output: &mut impl Write, attributes: bool) -> Result<()> { unwritten() }
}

/// Rows of ids: for each row, a set of ids for each name in turn.
#[derive(Default)]
pub(crate) struct Batch;

impl Batch {
    /// Adds the ids of the next name; they need not be sorted.
    pub(crate) fn push_cell(&mut self, ids: &[i64]) {}
    /// How many ids it holds. Some thousands make a good batch.
    pub(crate) fn item_count(&self) -> usize { 0 }
}

/// Turns rows of ids into subgraphs, fetching link ends and attributes in bulk.
pub(crate) struct Assembler;

impl Assembler {
    pub(crate) fn new(connection: &Connection, names: Vec<(Arc<str>, Sort)>, attributes: bool) -> Result<Self> { unwritten() }
    pub(crate) fn subgraphs(&mut self, connection: &Connection, batch: Batch) -> Result<Vec<Subgraph>> { unwritten() }
}
