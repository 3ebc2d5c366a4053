//! Runs compiled SQL and reassembles its rows into subgraphs.

mod append;
mod assemble;
mod batch;
mod columns;
mod compile;
mod count;
mod explain;
mod fetch;
mod job;
mod json;
mod kinds;
mod options;
mod pipeline;
mod statistics;
mod stop;
mod subgraph;
mod valued;
mod worker;

use std::fmt;
use std::io::Write;

pub(crate) use assemble::Assembler;
pub(crate) use batch::Batch;
use compile::Compiled;
use job::Job;
use json::JsonEncoder;
pub use options::RunOptions;
use pipeline::Pipeline;
pub use subgraph::{Attributes, Link, Object, Subgraph};

use crate::{Database, Dialect, Error, Query, Result, SqlOptions};

/// The subgraphs of a running query, from [`Database::run`]. It ends after an error.
///
/// It reads the database as it was when the run began. Dropping it stops the query.
pub struct Subgraphs {
    batch: std::vec::IntoIter<Subgraph>,
    pipeline: Pipeline<Vec<Subgraph>>,
}

impl Iterator for Subgraphs {
    type Item = Result<Subgraph>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(subgraph) = self.batch.next() {
                return Some(Ok(subgraph));
            }
            match self.pipeline.next()? {
                Ok(batch) => self.batch = batch.into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl fmt::Debug for Subgraphs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subgraphs").finish_non_exhaustive()
    }
}

impl Database {
    /// Starts `query` and streams its subgraphs, in an order that is repeatable but not specified.
    /// It changes nothing: [`update`](Self::update) carries out a query's `add link`.
    pub fn run(&self, query: &Query, options: &RunOptions) -> Result<Subgraphs> {
        let job = Job::new(self, query, options, false)?;
        let pipeline = Pipeline::start::<Assembler>(job)?;
        Ok(Subgraphs { batch: Vec::new().into_iter(), pipeline })
    }

    /// The number of subgraphs that [`run`](Self::run) would give, often found much faster.
    pub fn count(&self, query: &Query, options: &RunOptions) -> Result<u64> {
        count::count(Job::new(self, query, options, true)?)
    }

    /// Writes each subgraph as a line of JSON, and returns their number. It gives the lines of
    /// [`Subgraph::write_json`], faster.
    pub fn write_jsonl(
        &self,
        query: &Query,
        options: &RunOptions,
        output: &mut impl Write,
    ) -> Result<u64> {
        let job = Job::new(self, query, options, false)?;
        let mut count = 0;
        pipeline::for_each::<JsonEncoder>(job, |lines| {
            count += lines.count;
            output.write_all(&lines.text).map_err(Error::Output)
        })?;
        Ok(count)
    }

    /// The statement that [`run`](Self::run) or [`count`](Self::count) uses. It relies on what
    /// this database holds now, so a write may make it wrong; [`Query::to_sql`] gives one that
    /// stays right.
    pub fn sql(&self, query: &Query, options: &SqlOptions) -> Result<String> {
        if options.dialect != Dialect::Sqlite && options.from.is_some() {
            return query.to_sql(options);
        }
        self.read(|connection| Ok(Compiled::new(connection, query, options)?.printed()))
    }

    /// How `query` would run, for people to read: its groups, the order of its joins with
    /// estimates, its SQL, and SQLite's plan. The wording may change between releases.
    pub fn explain(&self, query: &Query, options: &RunOptions) -> Result<String> {
        self.read(|connection| {
            explain::explain(
                connection,
                &Compiled::new(connection, query, &options.for_sql(false))?,
            )
        })
    }
}
