//! Writing answers for people, spreadsheets and other programs: a file for each format.

mod aligned;
mod csv;
mod dot;
mod fit;
mod graphml;
mod html;
mod info;
mod label;
mod merged;
mod options;
mod outline;
mod style;
mod table;
mod text;

use std::io::{self, Write};
use std::time::Instant;

use rusqlite::Connection;

pub use self::options::{RenderFormat, RenderOptions};
use self::outline::Outline;
use crate::check::pattern::Pattern;
use crate::error::{Cure, message};
use crate::query::Ast;
use crate::store::{Store, revision};
use crate::{Error, Result, RunOptions, Subgraph, UpdateOptions, Written};
use crate::{check, engine};

/// A format that is written as the subgraphs come.
trait Sink {
    fn start(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    /// Subgraphs are numbered from 1.
    fn add(&mut self, number: u64, subgraph: &Subgraph, out: &mut dyn Write) -> io::Result<()>;

    fn finish(&mut self, _count: u64, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

/// Where subgraphs come from.
#[derive(Clone, Copy)]
enum Origin<'a> {
    Query(&'a Ast),
    /// A query whose subgraphs are being saved or updated, so that it must not be run again.
    Update(&'a Ast),
    Container(&'a str),
}

pub(crate) fn render(
    store: &Store,
    query: &Ast,
    run: &RunOptions,
    options: &RenderOptions,
    out: &mut impl Write,
) -> Result<u64> {
    if options.format == RenderFormat::Jsonl {
        return engine::write_jsonl(store, query, run, out);
    }
    let job = Job::new(store, Origin::Query(query), run, options);
    let pattern = check::check(query)?;
    if pattern.table.as_ref().is_some_and(|table| !table.columns.is_empty()) {
        return table::write(&job, query, &pattern, out);
    }
    job.start_and_write(|| Ok(Box::new(engine::run(store, query, run)?)), has_walks(&pattern), out)
}

pub(crate) fn render_update(
    store: &Store,
    query: &Ast,
    run: &RunOptions,
    update: &UpdateOptions,
    options: &RenderOptions,
    out: &mut impl Write,
) -> Result<Written> {
    let job = Job::new(store, Origin::Update(query), run, options);
    let has_walks = has_walks(&check::check(query)?);
    engine::update_and_show(store, query, run, update, |subgraphs| {
        // No one else can write meanwhile, so this sees what the run does.
        let written = store.read(|own| job.write(own, Box::new(subgraphs), has_walks, out));
        match written.and_then(|_| out.flush().map_err(Error::Output)) {
            // A reader that has seen enough has not asked for the update to be dropped.
            Err(Error::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            outcome => outcome,
        }
    })
}

pub(crate) fn has_walks(pattern: &Pattern) -> bool {
    pattern.element_ids().any(|id| pattern[id].path.is_some() && pattern.is_shown(id))
}

pub(crate) fn render_container(
    store: &Store,
    name: &str,
    run: &RunOptions,
    options: &RenderOptions,
    out: &mut impl Write,
) -> Result<u64> {
    let job = Job::new(store, Origin::Container(name), run, options);
    // A container keeps the items of walks, but not the walks.
    job.start_and_write(|| Ok(Box::new(engine::container_subgraphs(store, name, run)?)), false, out)
}

type Stream<'a> = Box<dyn Iterator<Item = Result<Subgraph>> + 'a>;

struct Job<'a> {
    database: &'a Store,
    origin: Origin<'a>,
    run: &'a RunOptions,
    options: &'a RenderOptions,
    started: Instant,
}

impl<'a> Job<'a> {
    fn new(
        database: &'a Store,
        origin: Origin<'a>,
        run: &'a RunOptions,
        options: &'a RenderOptions,
    ) -> Self {
        Self { database, origin, run, options, started: Instant::now() }
    }

    /// A format's columns must be read from the graph as the run sees it, since a write may add or
    /// remove an attribute. So if one comes between the two, the run is started again.
    fn start_and_write(
        &self,
        start: impl Fn() -> Result<Stream<'static>>,
        has_walks: bool,
        out: &mut dyn Write,
    ) -> Result<u64> {
        loop {
            let written = self.database.read(|connection| {
                let (before, subgraphs) = (revision(connection)?, start()?);
                let is_same_graph = self.database.read(revision)? == before;
                is_same_graph.then(|| self.write(connection, subgraphs, has_walks, out)).transpose()
            })?;
            if let Some(count) = written {
                return Ok(count);
            }
        }
    }

    fn write(
        &self,
        connection: &Connection,
        mut subgraphs: Stream,
        has_walks: bool,
        mut out: &mut dyn Write,
    ) -> Result<u64> {
        let outline = Outline::read(connection)?;
        let attributes = self.run.attributes;
        match self.options.format {
            RenderFormat::Text => {
                let sink = text::Text::new(&outline, self.options, self.run.limit);
                stream(subgraphs, sink, out)
            }
            RenderFormat::Jsonl => subgraphs.try_fold(0, |count, subgraph| {
                subgraph?.write_json(self.run, &mut out).map(|()| count + 1)
            }),
            RenderFormat::Csv => {
                stream(subgraphs, csv::Csv::new(&outline, attributes, has_walks), out)
            }
            RenderFormat::Dot => stream(subgraphs, dot::Dot(&outline), out),
            RenderFormat::GraphMl => {
                stream(subgraphs, graphml::GraphMl::new(connection, attributes, has_walks)?, out)
            }
            RenderFormat::Parquet => Err(Error::refused(message!(
                "{} holds a table, and this answer is subgraphs; give the query a `return` with \
                 its columns, or use {}",
                Cure::Render("parquet"),
                Cure::Render("jsonl")
            ))),
            RenderFormat::Html => html::write(self, subgraphs, &outline, out),
        }
    }
}

/// Passes over as many as `count` results, and returns how many there were.
fn skip<T>(results: impl Iterator<Item = Result<T>>, count: u64) -> Result<u64> {
    (0..count).zip(results).try_fold(0, |skipped, (_, result)| result.map(|_| skipped + 1))
}

fn stream(subgraphs: Stream, mut sink: impl Sink, out: &mut dyn Write) -> Result<u64> {
    sink.start(out).map_err(Error::Output)?;
    let mut count = 0;
    for subgraph in subgraphs {
        count += 1;
        sink.add(count, &subgraph?, out).map_err(Error::Output)?;
    }
    sink.finish(count, out).map_err(Error::Output)?;
    Ok(count)
}
