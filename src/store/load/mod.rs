//! Changing the graph: the sink that readers of data files, and the updates of a query, fill.
//!
//! A sink first gathers, and changes no item. A first load then writes pages straight into a new
//! file ([`build`]). Every other write goes through SQL ([`append`]), and keeps all that is derived
//! from the rows true at a cost that follows the change.

mod append;
mod attributes;
mod build;
mod changes;
mod containers;
mod delete;
mod ends;
mod finish;
mod gathered;
mod id_map;
mod items;
mod keys;
mod kinds;
mod known;
mod mentions;
mod record;
mod relink;
mod repeats;
mod replace;
mod revision;
mod side;
mod sink;
mod stored_items;
#[cfg(test)]
mod tests;
mod type_attribute;
mod upkeep;
mod value_index;
mod values;

use std::path::Path;
use std::time::Duration;

pub use changes::{ChangeCounts, Changes};
pub(crate) use known::KnownLinks;
pub(crate) use record::*;
use rusqlite::Connection;
use rusqlite::backup::{Backup, StepResult};
pub(crate) use sink::Sink;
pub(crate) use values::{decode, encode};

use super::connection::{READER_WAIT, connect_to_draft};
use super::database::DEFAULT_WRITE_WAIT;
use super::file;
use super::sort::Scratch;
use super::staging::Staging;
use super::transaction::{Ending, wait_for_turn};
use crate::store::Store;
use crate::{Cancel, Error, Result};

const PAGES_PER_COPY: i32 = 4096;

#[derive(Clone, Debug, Default)]
pub(crate) struct SinkOptions {
    /// Makes this the type attribute, whatever it was and whatever the files offer.
    pub object_type: Option<String>,
    pub link_type: Option<String>,
    /// Lets a record with a stored item's key give that item new values.
    pub update: bool,
    /// Does all the work, and then leaves the database as it was, or leaves none.
    pub dry_run: bool,
    pub cancel: Cancel,
}

/// What a write did.
#[derive(Clone, Debug, Default)]
pub(crate) struct Added {
    pub changes: Changes,
    pub known_links: KnownLinks,
    pub containers: u64,
}

/// Adds all that `fill` writes, in one transaction. `fill` ends by calling [`Sink::resolve`].
///
/// A database that was never written to is built as a draft, which is then copied over it.
pub(crate) fn ingest<T>(
    store: &Store,
    options: &SinkOptions,
    fill: impl FnOnce(&mut Sink<'_>) -> Result<T>,
) -> Result<(T, Added)> {
    let cancel = &options.cancel;
    let mut fill = Some(fill);
    let mut fill_once = |sink: &mut Sink<'_>| {
        fill.take().ok_or_else(|| Error::internal("a load was run twice"))?(sink)
    };
    if store.read(is_blank)? {
        let mut target = store.take()?;
        // SQLite's own wait for the write lock could not be cancelled.
        target.busy_timeout(Duration::ZERO)?;
        let outcome = replace_if_blank(store, &mut target, options, &mut fill_once);
        if target.busy_timeout(READER_WAIT).is_ok() {
            store.give_back(target);
        }
        if let Some(outcome) = outcome? {
            return Ok(outcome);
        }
    }
    store.write_ending(Ending::of(options.dry_run), cancel, |connection| {
        let mut sink = Sink::for_files(connection, Scratch::beside(store.path(), cancel), options)?;
        Ok((fill_once(&mut sink)?, sink.append()?))
    })
}

/// `None` if another writer got to the database first, in which case `fill` has not been called.
fn replace_if_blank<T>(
    store: &Store,
    target: &mut Connection,
    options: &SinkOptions,
    fill: impl FnOnce(&mut Sink<'_>) -> Result<T>,
) -> Result<Option<(T, Added)>> {
    let cancel = &options.cancel;
    let staging = Staging::beside(store.path(), store.write_wait, cancel)?;
    let draft = connect_to_draft(staging.draft(), cancel)?;
    let copy = Backup::new(&draft, target)?;
    // Copying no pages takes the write lock, which is then held to the end.
    wait_for_turn(&store.shown, store.write_wait, cancel, || {
        Ok((copy.step(0)? == StepResult::More).then_some(()))
    })?;
    if !store.read(is_blank)? {
        return Ok(None);
    }
    let outcome = fill_draft(&draft, staging.draft(), options, fill)?;
    let mut is_done = options.dry_run;
    while !is_done {
        cancel.check()?;
        is_done = copy.step(PAGES_PER_COPY)? == StepResult::Done;
    }
    Ok(Some(outcome))
}

/// The same as [`ingest`] for a database that may not exist. If it fails, none is left behind.
pub(crate) fn ingest_at<T>(
    path: &Path,
    options: &SinkOptions,
    fill: impl FnOnce(&mut Sink<'_>) -> Result<T>,
) -> Result<(T, Added)> {
    let Some(staging) = Staging::begin(path, DEFAULT_WRITE_WAIT, &options.cancel)? else {
        return ingest(&Store::open(path)?, options, fill);
    };
    let draft = connect_to_draft(staging.draft(), &options.cancel)?;
    let outcome = fill_draft(&draft, staging.draft(), options, fill)?;
    draft.execute_batch("PRAGMA journal_mode = WAL")?;
    draft.close().map_err(|(_, error)| error)?;
    options.cancel.check()?;
    if !options.dry_run {
        staging.publish()?;
    }
    Ok(outcome)
}

fn fill_draft<T>(
    draft: &Connection,
    path: &Path,
    options: &SinkOptions,
    fill: impl FnOnce(&mut Sink<'_>) -> Result<T>,
) -> Result<(T, Added)> {
    let mut sink = Sink::for_files(draft, Scratch::beside(path, &options.cancel), options)?;
    Ok((fill(&mut sink)?, build::build(sink.finish()?, path)?))
}

/// Whether nothing would be lost by copying a draft over the database: neither qgraph nor anyone
/// else has added to it.
fn is_blank(connection: &Connection) -> Result<bool> {
    let sql = "SELECT revision = 0 AND NOT EXISTS (SELECT 1 FROM object) AND schema_version = ?
               FROM graph, pragma_schema_version";
    Ok(connection.query_row(sql, [file::FIRST_SCHEMA_VERSION], |row| row.get(0))?)
}
