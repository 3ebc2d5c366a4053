//! A compiled query, ready to run: its statement, the parts of its range, and its connections.

use std::num::NonZero;
use std::sync::Arc;

use rusqlite::{Rows, Statement};

use super::columns;
use super::compile::{Compiled, Request};
use super::fetch::Order;
use super::math;
use super::stop::Stop;
use super::table::Heading;
use crate::sql::Additions;
use crate::store::Store;
use crate::store::neighbours::IndexCache;
use crate::store::{self, Snapshot, Watch};
use crate::{Result, RunOptions};

const MOST_THREADS_BY_DEFAULT: usize = 8;
const MOST_THREADS: usize = 64;
const SHARES_PER_THREAD: usize = 8;
const MOST_PARTS_IN_A_SHARE: usize = 8;

/// A range of ids; `None` where the statement takes no range.
pub(super) type Part = Option<(i64, i64)>;

pub(super) struct Job {
    /// One for each thread, all reading one snapshot.
    pub connections: Vec<Snapshot>,
    pub shared: Arc<Shared>,
}

pub(super) struct Shared {
    pub sql: String,
    pub parts: Vec<Part>,
    pub order: Order,
    /// The columns, if the answer is a table.
    pub headings: Vec<Heading>,
    pub limit: Option<u64>,
    pub stop: Stop,
    pub watch: Watch,
}

impl Shared {
    /// The runs of parts that threads take in turn. Small parts keep SQLite's sorts small, and
    /// runs of them let batches be large.
    pub(super) fn shares(&self) -> std::slice::Chunks<'_, Part> {
        let size = self.parts.len() / (SHARES_PER_THREAD * self.order.threads);
        self.parts.chunks(size.clamp(1, MOST_PARTS_IN_A_SHARE))
    }
}

impl Job {
    pub(super) fn new(
        database: &Store,
        request: Request,
        options: &RunOptions,
        count: bool,
    ) -> Result<Self> {
        let stop = Stop::new(options);
        stop.check()?;
        let prepared = Self::prepare(database, request, options, count, &stop);
        prepared.map_err(|error| stop.explain(error))
    }

    fn prepare(
        database: &Store,
        request: Request,
        options: &RunOptions,
        count: bool,
        stop: &Stop,
    ) -> Result<Self> {
        let cache = IndexCache::default();
        let (first, revision) = snapshot(database, stop, &cache)?;
        let compiled = Compiled::new(&first, request, &options.for_sql(count))?;
        let threads = threads(options, count);
        let split = compiled.plan.split.as_ref().and_then(|split| {
            let parts = options.parts.unwrap_or_else(|| split.part_count(count.then_some(threads)));
            (parts > 1).then(|| (split.vertex, split.ranges(parts)))
        });
        let (ranged, parts) = match split {
            Some((vertex, ranges)) => (Some(vertex), ranges.into_iter().map(Some).collect()),
            None => (None, vec![None]),
        };
        let mut connections = vec![first];
        for _ in 1..threads.min(parts.len()) {
            // After a write no new connection can see the first one's snapshot.
            let (connection, seen) = snapshot(database, stop, &cache)?;
            connections.extend((seen == revision).then_some(connection));
        }
        let streams_count = count && options.limit.is_some();
        let (columns, carried) = columns::of(compiled.pattern, &compiled.plan, options.attributes);
        let shared = Shared {
            sql: compiled.statement(&Additions { ranged, carried, streams_count })?,
            parts,
            order: Order { columns, attributes: options.attributes, threads: connections.len() },
            headings: Heading::of(&compiled.plan),
            limit: options.limit,
            stop: stop.clone(),
            watch: stop.changes.clone(),
        };
        Ok(Self { connections, shared: Arc::new(shared) })
    }
}

pub(super) fn threads(options: &RunOptions, count: bool) -> usize {
    // A second thread would run ahead into rows that the limit may never reach.
    if options.limit.is_some() && !count {
        return 1;
    }
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    options.threads.unwrap_or_else(|| cores().min(MOST_THREADS_BY_DEFAULT)).clamp(1, MOST_THREADS)
}

/// A connection that keeps seeing the database as it is now, and the revision that it sees.
pub(super) fn snapshot(
    database: &Store,
    stop: &Stop,
    cache: &IndexCache,
) -> Result<(Snapshot, i64)> {
    let mut connection = database.snapshot(&stop.changes)?;
    // The cache is what a sort may use before it spills to a file.
    connection.execute_batch("PRAGMA cache_size = -8192")?;
    stop.watch(&mut connection, cache)?;
    math::register(&connection)?;
    let revision = store::revision(&connection)?;
    Ok((connection, revision))
}

pub(super) fn start<'a>(statement: &'a mut Statement, part: Part) -> Result<Rows<'a>> {
    Ok(match part {
        Some(range) => statement.query(range)?,
        None => statement.query([])?,
    })
}
