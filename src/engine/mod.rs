//! Runs compiled SQL and reassembles its rows into subgraphs.

mod assemble;
mod batch;
mod batched;
mod columns;
mod compile;
mod container;
mod count;
mod explain;
mod fetch;
mod job;
mod json;
mod kinds;
mod math;
mod options;
mod pipeline;
mod save;
mod stop;
mod subgraph;
mod table;
mod update;
#[cfg(test)]
pub(crate) mod work;
mod worker;

use std::fmt;
use std::io::Write;

pub(crate) use assemble::Assembler;
pub(crate) use batch::Batch;
use batched::Batched;
pub(crate) use compile::general_sql;
use compile::{Compiled, Request};
pub use container::ContainerSubgraphs;
pub(crate) use container::container_subgraphs;
use job::Job;
use json::JsonEncoder;
pub use options::RunOptions;
use pipeline::Pipeline;
pub use save::{SaveOptions, UpdateOptions, Written};
pub(crate) use save::{save, update, update_and_show};
pub use subgraph::{Attributes, Link, Object, Subgraph, Walk};
pub(crate) use table::rows;
pub use table::{Cell, Column, Row, Rows};

use crate::check::pattern::Pattern;
use crate::error::{Cure, message};
use crate::query::Ast;
use crate::sql::Additions;
use crate::store::Store;
use crate::{Dialect, Error, Result, SqlOptions, check};

/// The subgraphs of a running query, from [`Database::run`](crate::Database::run). It ends after an error.
///
/// It reads the database as it was when the run began. Dropping it stops the query.
pub struct Subgraphs {
    batch: std::vec::IntoIter<Subgraph>,
    pipeline: Pipeline<Vec<Subgraph>>,
}

impl Iterator for Subgraphs {
    type Item = Result<Subgraph>;

    fn next(&mut self) -> Option<Self::Item> {
        self.pipeline.next_of(&mut self.batch)
    }
}

impl fmt::Debug for Subgraphs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subgraphs").finish_non_exhaustive()
    }
}

pub(crate) fn run(store: &Store, query: &Ast, options: &RunOptions) -> Result<Subgraphs> {
    run_of(store, &check::bind(query, &options.params)?, options)
}

/// The subgraphs of a pattern whose parameters are bound.
fn run_of(store: &Store, pattern: &Pattern, options: &RunOptions) -> Result<Subgraphs> {
    if pattern.has_columns() {
        return Err(Error::refused(message!(
            "the query has a `return`, so its answer is a table and not subgraphs; remove that, or use {}",
            Cure::Rows
        )));
    }
    let job = Job::new(store, Request::to_run(pattern), options, false)?;
    let pipeline = Pipeline::start::<Batched<Assembler>>(job)?;
    Ok(Subgraphs { batch: Vec::new().into_iter(), pipeline })
}

pub(crate) fn count(store: &Store, query: &Ast, options: &RunOptions) -> Result<u64> {
    let pattern = check::bind(query, &options.params)?;
    count::count(Job::new(store, Request::to_run(&pattern), options, true)?)
}

pub(crate) fn write_jsonl(
    store: &Store,
    query: &Ast,
    options: &RunOptions,
    output: &mut impl Write,
) -> Result<u64> {
    let pattern = check::bind(query, &options.params)?;
    if pattern.has_columns() {
        return json::write_rows(rows(store, query, options)?, output);
    }
    if pattern.element_ids().any(|id| pattern[id].path.is_some() && pattern.is_shown(id)) {
        let mut subgraphs = run_of(store, &pattern, options)?;
        return subgraphs
            .try_fold(0, |count, next| next?.write_json(options, output).map(|()| count + 1));
    }
    let job = Job::new(store, Request::to_run(&pattern), options, false)?;
    let mut count = 0;
    pipeline::for_each::<Batched<JsonEncoder>>(job, |lines| {
        count += lines.count;
        output.write_all(&lines.text).map_err(Error::Output)
    })?;
    Ok(count)
}

pub(crate) fn sql(store: &Store, query: &Ast, options: &SqlOptions) -> Result<String> {
    if options.dialect != Dialect::Sqlite && options.from.is_some() {
        return general_sql(query, options);
    }
    let pattern = check::bind(query, &options.params)?;
    let request = Request { is_run: false, ..Request::to_run(&pattern) };
    store.read(|connection| {
        Compiled::new(connection, request, options)?.printed(&Additions::default())
    })
}

pub(crate) fn explain(store: &Store, query: &Ast, options: &RunOptions) -> Result<String> {
    let (pattern, stop) = (check::bind(query, &options.params)?, stop::Stop::new(options));
    let (connection, _) = job::snapshot(store, &stop, &Default::default())?;
    let compiled = Compiled::new(&connection, Request::to_run(&pattern), &options.for_sql(false));
    compiled
        .and_then(|compiled| explain::explain(&connection, &compiled))
        .map_err(|error| stop.explain(error))
}
