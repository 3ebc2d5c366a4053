//! Bulk writes: the sink that readers of data files fill.

mod append;
mod attributes;
mod build;
mod containers;
mod finish;
mod id_map;
mod items;
mod keys;
mod kinds;
mod pending;
mod record;
mod sink;
mod value_index;
mod values;

use std::path::Path;

pub(crate) use record::*;
use rusqlite::Connection;
pub(crate) use sink::Sink;

use super::Database;
use super::database::DEFAULT_WRITE_WAIT;
use super::file;
use super::sort::Scratch;
use super::staging::Staging;
use crate::{Cancel, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct SinkOptions {
    /// Makes this the type attribute, whatever it was and whatever the files offer.
    pub object_type: Option<String>,
    pub link_type: Option<String>,
    pub cancel: Cancel,
}

/// What a load added.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Added {
    pub objects: u64,
    pub links: u64,
    /// Types included.
    pub values: u64,
    pub containers: u64,
    /// The names of the type attributes afterwards.
    pub object_type: String,
    pub link_type: String,
}

impl Database {
    /// Adds all that `fill` writes, in one transaction. `fill` ends by calling [`Sink::resolve`].
    pub(crate) fn ingest<T>(
        &self,
        options: &SinkOptions,
        fill: impl FnOnce(&mut Sink<'_>) -> Result<T>,
    ) -> Result<(T, Added)> {
        let scratch = Scratch::beside(self.path(), &options.cancel);
        self.write(&options.cancel, |connection| {
            let mut sink = Sink::for_files(connection, scratch, options)?;
            Ok((fill(&mut sink)?, sink.append()?))
        })
    }

    /// The same for a database that may not exist. If it fails, none is left behind.
    pub(crate) fn ingest_at<T>(
        path: &Path,
        options: &SinkOptions,
        fill: impl FnOnce(&mut Sink<'_>) -> Result<T>,
    ) -> Result<(T, Added)> {
        let Some(staging) = Staging::begin(path, DEFAULT_WRITE_WAIT, &options.cancel)? else {
            return Self::open(path)?.ingest(options, fill);
        };
        let draft = file::connect_to_draft(staging.draft(), &options.cancel)?;
        let outcome = fill_draft(&draft, staging.draft(), options, fill)?;
        draft.execute_batch("PRAGMA journal_mode = WAL")?;
        draft.close().map_err(|(_, error)| error)?;
        options.cancel.check()?;
        staging.publish()?;
        Ok(outcome)
    }
}

fn fill_draft<T>(
    draft: &Connection,
    path: &Path,
    options: &SinkOptions,
    fill: impl FnOnce(&mut Sink<'_>) -> Result<T>,
) -> Result<(T, Added)> {
    let mut sink = Sink::for_files(draft, Scratch::beside(path, &options.cancel), options)?;
    Ok((fill(&mut sink)?, sink.build(path)?))
}
