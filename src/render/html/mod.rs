//! An answer as one self-contained page, or a part of it as data for the explorer.

mod about;
mod budget;
mod data;
mod frame;
mod rows;

use std::io::Write;

use self::about::About;
use self::budget::{MAX_RESULTS, MAX_VALUES};
use self::data::Data;
use self::rows::TableData;
use super::outline::Outline;
use super::table::Blocks;
use super::{Job, Origin, Stream, skip};
use crate::query::Ast;
use crate::{Error, Result, engine};

/// Where what is written stands in the whole answer.
#[derive(Clone, Copy)]
struct Extent {
    /// The subgraphs or rows before it.
    skipped: u64,
    /// The size of the answer. For a part, it is the size up to the part's end.
    total: u64,
    has_more: bool,
}

/// Writes the page, and returns the size of the whole answer, which may be more than it holds.
pub(super) fn write(
    job: &Job,
    mut subgraphs: Stream,
    outline: &Outline,
    out: &mut dyn Write,
) -> Result<u64> {
    let (start, most) = wanted(job);
    let skipped = skip(&mut subgraphs, start)?;
    let mut data = Data::default();
    let has_more = loop {
        match subgraphs.next().transpose()? {
            Some(subgraph) if !data.is_full(most) => data.add(&subgraph, outline),
            next => break next.is_some(),
        }
    };
    let total = match job.origin {
        _ if !has_more || job.options.part.is_some() => skipped + data.count,
        Origin::Query(query) => {
            drop(subgraphs);
            count(job, query)?.max(data.count)
        }
        Origin::Update(_) | Origin::Container(_) => data.count + 1 + skip(subgraphs, u64::MAX)?,
    };
    finish(job, Extent { skipped, total, has_more }, &data.members(), out)
}

/// The same for a table.
pub(super) fn write_table(job: &Job, mut blocks: Blocks, out: &mut dyn Write) -> Result<u64> {
    let (start, most) = wanted(job);
    let skipped = blocks.skip(start)?;
    let mut data = TableData::new(&blocks);
    let has_more = loop {
        let rows = blocks.next(MAX_VALUES)?;
        if rows.is_empty() || !data.add(&rows, most) {
            break !rows.is_empty();
        }
    };
    drop(blocks);
    let total = match job.origin {
        Origin::Query(query) if has_more && job.options.part.is_none() => {
            count(job, query)?.max(data.count)
        }
        _ => skipped + data.count,
    };
    finish(job, Extent { skipped, total, has_more }, &data.members(), out)
}

/// How many subgraphs or rows to pass over, and the most to hold.
fn wanted(job: &Job) -> (u64, u64) {
    let part = job.options.part.clone().unwrap_or(0..MAX_RESULTS);
    (part.start, part.end.saturating_sub(part.start).min(MAX_RESULTS))
}

/// `members` are the answer's part of the page's one JSON object.
fn finish(job: &Job, extent: Extent, members: &str, out: &mut dyn Write) -> Result<u64> {
    let about = serde_json::json!(About::new(job, extent)?);
    let json = format!("{{\"about\":{about},{members}}}");
    match job.options.part {
        Some(_) => out.write_all(json.as_bytes()).map_err(Error::Output)?,
        None => frame::write(&json, out)?,
    }
    Ok(extent.total)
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
