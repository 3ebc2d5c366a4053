//! The one way to change a database.

use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::{Connection, ErrorCode};

use super::connection::{READER_WAIT, stop_when};
use super::format;
use crate::error::StoreError;
use crate::{Cancel, Result};

/// A number that grows with every write, so that equal numbers mean one snapshot.
pub(crate) fn revision(connection: &Connection) -> Result<i64> {
    Ok(connection.prepare_cached("SELECT revision FROM graph")?.query_row([], |row| row.get(0))?)
}

/// How a write ends if all goes well.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Commit,
    /// A dry run: all the work is done, and then taken back.
    RollBack,
}

impl Ending {
    pub(crate) fn of(is_dry_run: bool) -> Self {
        if is_dry_run { Self::RollBack } else { Self::Commit }
    }
}

/// Only a write-ahead log lets a query read while its own update writes. A copy that `VACUUM INTO`
/// or `.dump` made has none until then.
const BEGIN: &str = "PRAGMA journal_mode = WAL; BEGIN IMMEDIATE";

/// Begins a write, once any other writer has finished.
pub(super) fn begin(
    connection: &Connection,
    shown: &Path,
    wait: Duration,
    cancel: &Cancel,
) -> Result<()> {
    // SQLite's own wait could not be cancelled.
    connection.busy_timeout(Duration::ZERO)?;
    let begun = wait_for_turn(shown, wait, cancel, || {
        let Err(error) = connection.execute_batch(BEGIN) else { return Ok(Some(())) };
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy) => Ok(None),
            Some(ErrorCode::ReadOnly) => {
                Err(StoreError::ReadOnly { path: shown.to_owned() }.into())
            }
            _ => Err(error.into()),
        }
    });
    connection.busy_timeout(READER_WAIT)?;
    begun
}

/// Runs `work` in the write that has begun, for as long as `cancel` allows. The caller must roll back
/// whatever this does not commit.
pub(super) fn carry_out<T>(
    connection: &mut Connection,
    ending: Ending,
    cancel: &Cancel,
    work: impl FnOnce(&Connection) -> Result<T>,
) -> Result<T> {
    let switch = cancel.clone();
    stop_when(connection, move || switch.is_cancelled())?;
    let outcome = work(connection);
    // Neither a commit nor a rollback may be interrupted.
    stop_when(connection, || false)?;
    let outcome = outcome?;
    cancel.check()?;
    if ending == Ending::Commit {
        format::conclude_write(connection)?;
        connection.execute_batch("COMMIT")?;
    }
    Ok(outcome)
}

/// Repeats `attempt` until another writer of `path` lets it succeed.
pub(super) fn wait_for_turn<T>(
    path: &Path,
    wait: Duration,
    cancel: &Cancel,
    mut attempt: impl FnMut() -> Result<Option<T>>,
) -> Result<T> {
    let start = Instant::now();
    loop {
        cancel.check()?;
        if let Some(turn) = attempt()? {
            return Ok(turn);
        }
        if start.elapsed() >= wait {
            return Err(StoreError::Busy { path: path.to_owned(), waited: wait }.into());
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}
