//! An update: first its dry run, and then, if the graph is still the same, the update itself.
//! These are the only handlers that write.

use std::io::{self, Write};

use qgraph::{Database, Error, RenderFormat, UpdateOptions};
use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_json::value::RawValue;

use super::question::{Question, as_json, render_options};
use super::{Call, Refusal, Reply};

pub fn rehearse(call: &Call) -> Result<Reply, Refusal> {
    #[derive(Serialize)]
    struct Rehearsed {
        data: Box<RawValue>,
        subgraphs: u64,
        report: String,
        changes: bool,
        /// The page gives this back to apply the update. It is text, as JavaScript rounds integers.
        revision: String,
    }
    let question: Question = call.json()?;
    let (query, run) = (question.query()?, question.run_options(call));
    // It is read first, so that a write during the dry run makes it out of date too.
    let revision = call.database().revision()?.to_string();
    let mut update = UpdateOptions::default();
    update.dry_run = true;
    let (options, mut json) = (question.part_options(&query), Vec::new());
    let written = call.database().render_update(&query, &run, &update, &options, &mut json)?;
    Reply::json(&Rehearsed {
        data: as_json(&json)?,
        subgraphs: written.subgraphs,
        report: written.to_string(),
        changes: written.changes != Default::default(),
        revision,
    })
}

pub fn apply(call: &Call) -> Result<Reply, Refusal> {
    #[derive(Deserialize)]
    struct Seen {
        revision: String,
    }
    let (question, Seen { revision }): (Question, _) = (call.json()?, call.json()?);
    let (query, mut run) = (question.query()?, question.run_options(call));
    run.attributes = false;
    let database = call.database();
    let mut check = Unchanged { database, revision };
    let (update, options) = (UpdateOptions::default(), render_options(RenderFormat::Jsonl));
    match database.render_update(&query, &run, &update, &options, &mut check) {
        Ok(written) => Reply::json(&json!({ "report": written.to_string() })),
        Err(Error::Output(reason)) => Err(Refusal::new(reason.to_string())),
        Err(error) => Err(error.into()),
    }
}

/// An output that keeps nothing, and fails if the graph is no longer at `revision`. An update
/// flushes its output while it holds the write lock and before it changes anything, and changes
/// nothing if that fails. So no other write can come between this check and the update.
struct Unchanged<'a> {
    database: &'a Database,
    revision: String,
}

impl Write for Unchanged<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.database.revision().map_err(io::Error::other)?.to_string() == self.revision {
            return Ok(());
        }
        Err(io::Error::other(
            "the graph has changed since the dry run, so nothing was applied; run the query again",
        ))
    }
}
