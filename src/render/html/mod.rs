//! An answer as one self-contained page.

mod about;
mod budget;
mod data;
mod rows;

use std::io::Write;

use self::about::About;
use self::budget::MAX_VALUES;
use self::data::Data;
use self::rows::TableData;
use super::outline::Outline;
use super::table::Blocks;
use super::{Job, Origin, Stream};
use crate::query::Ast;
use crate::{Error, Result, engine};

const PAGE: &str = include_str!("page.html");
const STYLE: &str = concat!(include_str!("theme.css"), include_str!("page.css"));
const FIRST_SCRIPTS: [&str; 2] = [include_str!("types.js"), include_str!("common.js")];
/// Each of the next two lists ends by defining `answer`, which the last script shows.
const SUBGRAPH_SCRIPTS: &[&str] = &[
    include_str!("model.js"),
    include_str!("layout.js"),
    include_str!("draw.js"),
    include_str!("walks.js"),
    include_str!("details.js"),
    include_str!("cards.js"),
];
const TABLE_SCRIPTS: &[&str] = &[include_str!("table.js")];
const LAST_SCRIPT: &str = include_str!("page.js");

/// Writes the page, and returns the size of the whole answer, which may be more than it holds.
pub(super) fn write(
    job: &Job,
    mut subgraphs: Stream,
    outline: &Outline,
    out: &mut dyn Write,
) -> Result<u64> {
    let mut data = Data::default();
    while !data.is_full() {
        let Some(subgraph) = subgraphs.next() else { break };
        data.add(&subgraph?, outline);
    }
    let total = match job.origin {
        _ if !data.is_full() => data.count,
        Origin::Query(query) => {
            drop(subgraphs);
            count(job, query)?.max(data.count)
        }
        Origin::Update(_) | Origin::Container(_) => {
            subgraphs.try_fold(data.count, |count, next| next.map(|_| count + 1))?
        }
    };
    write_page(job, total, &data.members(), SUBGRAPH_SCRIPTS, out)
}

/// The same for a table.
pub(super) fn write_table(job: &Job, mut blocks: Blocks, out: &mut dyn Write) -> Result<u64> {
    let mut data = TableData::new(blocks.names());
    while !data.is_full() {
        let rows = blocks.next(MAX_VALUES)?;
        if rows.is_empty() {
            break;
        }
        data.add(&rows);
    }
    drop(blocks);
    let total = match job.origin {
        Origin::Query(query) if data.is_full() => count(job, query)?.max(data.count),
        _ => data.count,
    };
    write_page(job, total, &data.members(), TABLE_SCRIPTS, out)
}

/// `members` are the answer's part of the page's one JSON object.
fn write_page(
    job: &Job,
    total: u64,
    members: &str,
    scripts: &[&str],
    out: &mut dyn Write,
) -> Result<u64> {
    let about = serde_json::json!(About::new(job, total)?);
    // With no `<` in it, nothing in the data can end its `<script>` element.
    let json = format!("{{\"about\":{about},{members}}}").replace('<', "\\u003c");

    let script = [&["\"use strict\";"][..], &FIRST_SCRIPTS, scripts, &[LAST_SCRIPT]].concat();
    let frame = PAGE.replace("/*STYLE*/", STYLE).replace("/*SCRIPT*/", &script.join("\n"));
    let (before, after) =
        frame.split_once("/*DATA*/").ok_or_else(|| Error::internal("the page has no data slot"))?;
    for part in [before, &json, after] {
        out.write_all(part.as_bytes()).map_err(Error::Output)?;
    }
    Ok(total)
}

/// Counts the answer in what is left of the run's time.
fn count(job: &Job, query: &Ast) -> Result<u64> {
    let mut run = job.run.clone();
    let used = job.started.elapsed();
    run.timeout = run.timeout.map(|allowed| allowed.saturating_sub(used));
    match (engine::count(job.database, query, &run), job.run.timeout) {
        (Err(Error::TimedOut { .. }), Some(allowed)) => Err(Error::TimedOut { limit: allowed }),
        (count, _) => Ok(count?.min(run.limit.unwrap_or(u64::MAX))),
    }
}
