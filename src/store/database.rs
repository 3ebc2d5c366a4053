//! An open database: its connections, and the transactions in which it is read and written.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use rusqlite::Connection;
use tempfile::TempDir;

use super::connection::{self, Unwritable, Watch, stop_when};
use super::pool::{Pool, ROOM_FOR_WRITES, Snapshot};
use super::sort::Scratch;
use super::staging::Staging;
use super::transaction::{self, Ending};
use super::{audit, file, format};
use crate::error::{StoreError, disk};
use crate::{Cancel, Error, Result};

pub(super) const DEFAULT_WRITE_WAIT: Duration = Duration::from_secs(10);

/// A temporary database need not survive a crash.
const NO_SYNC: &str = "PRAGMA synchronous = OFF";

/// Otherwise the log stays as large as the largest write, for as long as the database is open.
const TRIM_LOG: &str = "PRAGMA journal_size_limit = 16777216";

/// An open database file, which threads may share. Each read and each write has a connection to
/// itself, so threads take turns to write through SQLite's own lock, just as processes do.
#[derive(Debug)]
pub(crate) struct Store {
    path: PathBuf,
    /// The path as the user wrote it, for messages.
    pub(super) shown: PathBuf,
    pub(super) write_wait: Duration,
    unwritable: Option<Unwritable>,
    guard: format::Guard,
    pool: Arc<Pool>,
    /// Last, so that the connections close before their folder goes.
    folder: Option<TempDir>,
}

impl Store {
    pub(crate) fn open(path: impl AsRef<Path>) -> Result<Self> {
        let shown = path.as_ref();
        let path = file::resolve(shown)?;
        file::inspect(&path, shown)?;
        let store = Self::new(path, shown.to_owned(), None)?;
        // The log may hold a newer header than the file does.
        store.read_unchecked(|connection, _| format::readable_version(connection, shown))?;
        Ok(store)
    }

    pub(crate) fn create(path: impl AsRef<Path>) -> Result<Self> {
        if let Some(staging) = Staging::begin(path.as_ref(), DEFAULT_WRITE_WAIT, &Cancel::new())? {
            staging.publish()?;
        }
        Self::open(path)
    }

    pub(crate) fn temporary() -> Result<Self> {
        let folder = tempfile::Builder::new().prefix("qgraph-").tempdir().map_err(disk)?;
        let path = folder.path().join("graph.db");
        fs::write(&path, file::empty_image()?).map_err(disk)?;
        Self::new(path.clone(), path, Some(folder))
    }

    fn new(path: PathBuf, shown: PathBuf, folder: Option<TempDir>) -> Result<Self> {
        let (write_wait, guard, pool) = (DEFAULT_WRITE_WAIT, format::Guard::new(), Arc::default());
        let mut store = Self { path, shown, write_wait, unwritable: None, guard, pool, folder };
        match connection::connect_to_write(&store.path)? {
            Ok(connection) => store.give_back(store.set_up(connection)?),
            Err(why) => store.unwritable = Some(why),
        }
        Ok(store)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn set_write_wait(&mut self, wait: Duration) {
        self.write_wait = wait;
    }

    /// The database as it is now. The caller must check `watch` when it has read what it wants.
    pub(crate) fn snapshot(&self, watch: &Watch) -> Result<Snapshot> {
        let snapshot = self.snapshot_unchecked(watch)?;
        let checked = self.guard.check(&snapshot, &self.shown);
        watch.check().and(checked).map(|_| snapshot)
    }

    /// The same even if another program has edited the file.
    pub(super) fn snapshot_unchecked(&self, watch: &Watch) -> Result<Snapshot> {
        let (connection, is_pooled) = self.connect_to_read(watch)?;
        // A query has threads of its own, so its sorts should start none.
        connection.execute_batch("PRAGMA threads = 0; BEGIN")?;
        Ok(Snapshot::new(connection, is_pooled.then_some(&self.pool)))
    }

    /// Runs `work` on one snapshot.
    pub(crate) fn read<T>(&self, work: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        self.read_watched(|connection, _| work(connection))
    }

    /// The same for work that must know that its snapshot held before it does something final.
    pub(crate) fn read_watched<T>(
        &self,
        work: impl FnOnce(&Connection, &Watch) -> Result<T>,
    ) -> Result<T> {
        self.read_unchecked(|connection, watch| {
            self.guard.check(connection, &self.shown)?;
            work(connection, watch)
        })
    }

    /// The same even if another program has edited the file.
    pub(super) fn read_unchecked<T>(
        &self,
        work: impl FnOnce(&Connection, &Watch) -> Result<T>,
    ) -> Result<T> {
        let watch = Watch::default();
        let (connection, is_pooled) = self.connect_to_read(&watch)?;
        connection.execute_batch("BEGIN")?;
        let outcome = work(&connection, &watch);
        if is_pooled {
            self.give_back(connection);
        }
        watch.check().and(outcome)
    }

    /// Runs `work` in one transaction that advances the revision, and commits if it succeeds.
    /// Readers see the database as it was until then. A file of an older format is upgraded first,
    /// in the same transaction.
    pub(crate) fn write<T>(
        &self,
        cancel: &Cancel,
        work: impl FnOnce(&Connection) -> Result<T>,
    ) -> Result<T> {
        self.write_ending(Ending::Commit, cancel, work)
    }

    /// The same for a write that may be a dry run, which takes back an upgrade too.
    pub(crate) fn write_ending<T>(
        &self,
        ending: Ending,
        cancel: &Cancel,
        work: impl FnOnce(&Connection) -> Result<T>,
    ) -> Result<T> {
        self.write_unchecked(ending, cancel, |connection| {
            if self.guard.check(connection, &self.shown)? < format::CURRENT {
                audit::upgrade(connection, &Scratch::beside(&self.path, cancel))?;
            }
            work(connection)
        })
    }

    /// The same for work that itself leaves the file sound and in the current format.
    pub(super) fn write_unchecked<T>(
        &self,
        ending: Ending,
        cancel: &Cancel,
        work: impl FnOnce(&Connection) -> Result<T>,
    ) -> Result<T> {
        let mut connection = self.take()?;
        let outcome = transaction::begin(&connection, &self.shown, self.write_wait, cancel)
            .and_then(|()| transaction::carry_out(&mut connection, ending, cancel, work));
        self.give_back(connection);
        outcome
    }

    /// A connection that can write, for the caller to give back or to keep.
    pub(super) fn take(&self) -> Result<Connection> {
        if let Some(why) = &self.unwritable {
            return Err(self.refusal(why));
        }
        if let Some(connection) = self.pool.take() {
            return Ok(connection);
        }
        self.set_up(connection::connect_to_write(&self.path)?.map_err(|why| self.refusal(&why))?)
    }

    /// Ends the connection's transaction, if it has one, without committing it.
    pub(super) fn give_back(&self, connection: Connection) {
        self.pool.give_back(connection);
    }

    fn set_up(&self, mut connection: Connection) -> Result<Connection> {
        connection.execute_batch(if self.folder.is_some() { NO_SYNC } else { "" })?;
        connection.execute_batch(TRIM_LOG)?;
        connection.execute_batch(ROOM_FOR_WRITES)?;
        connection.set_prepared_statement_cache_capacity(64);
        stop_when(&mut connection, || false)?;
        Ok(connection)
    }

    /// A connection, and whether it belongs in the pool. The right to write may have been lost since
    /// the file was opened, which must not keep it from being read.
    fn connect_to_read(&self, watch: &Watch) -> Result<(Connection, bool)> {
        match self.take() {
            Err(Error::Store(StoreError::ReadOnly { .. } | StoreError::Disk { .. })) => {
                let mut connection = connection::connect_as_guest(&self.path, watch)?;
                stop_when(&mut connection, || false)?;
                Ok((connection, false))
            }
            taken => Ok((taken?, true)),
        }
    }

    fn refusal(&self, why: &Unwritable) -> Error {
        Error::Store(match why {
            Unwritable::Permissions => StoreError::ReadOnly { path: self.shown.clone() },
            Unwritable::Disk(detail) => StoreError::Disk { detail: detail.clone() },
        })
    }
}
