//! Connecting to a database with as much access as its file allows.

use std::fmt::Write;
use std::fs;
use std::io::{self, ErrorKind};
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, MAIN_DB, OpenFlags};

use super::file::beside;
use super::neighbours::{self, IndexCache, Stop};
use crate::error::StoreError;
use crate::{Cancel, Error, Result};

/// Readers wait only while another connection recovers or folds in the log.
pub(super) const READER_WAIT: Duration = Duration::from_secs(60);

/// How many of SQLite's steps pass between looks at whether a statement should stop.
const STEPS_BETWEEN_CHECKS: i32 = 20_000;

/// SQLite lowers this to the most that it was built to map, and reads the rest of a file.
const MAP_WHOLE_FILE: &str = "PRAGMA mmap_size = 1099511627776";

/// SQLite takes paths of 512 bytes on Unix, and keeps 8 of them for the suffix `-journal`.
const LONGEST_PATH: usize = 504;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    Write,
    /// Read-only, with locks in the owner's `-shm` file, which it never creates.
    ReadOwnersLog,
    /// Takes no locks and makes no files. It reads the log, and indexes it in its own memory.
    UnlockedWithLog,
    /// Takes no locks, makes no files, and ignores the log.
    Unlocked,
}

pub(super) fn connect(path: &Path, access: Access) -> Result<Connection> {
    let parameters = match access {
        Access::Write => "",
        Access::ReadOwnersLog => "?readonly_shm=1",
        Access::UnlockedWithLog if cfg!(windows) => "?vfs=win32-none",
        Access::UnlockedWithLog => "?vfs=unix-none",
        Access::Unlocked => "?immutable=1",
    };
    let mode = match access {
        Access::Write => OpenFlags::SQLITE_OPEN_READ_WRITE,
        _ => OpenFlags::SQLITE_OPEN_READ_ONLY,
    };
    let flags = mode | OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(uri(path) + parameters, flags)
        .map_err(|error| why_not_opened(path).unwrap_or_else(|| error.into()))?;
    connection.busy_timeout(READER_WAIT)?;
    for setting in [
        DbConfig::SQLITE_DBCONFIG_DQS_DML,
        DbConfig::SQLITE_DBCONFIG_DQS_DDL,
        // Loads check references themselves, so that a fault can name its line.
        DbConfig::SQLITE_DBCONFIG_ENABLE_FKEY,
        // The file's triggers are there to notice other programs.
        DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER,
    ] {
        connection.set_db_config(setting, false)?;
    }
    match access {
        // On macOS, a plain sync leaves the data in the drive's cache.
        Access::Write => connection.execute_batch("PRAGMA fullfsync = ON")?,
        Access::UnlockedWithLog => {
            connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
            // In this mode SQLite needs no `-shm` file, and without locks it excludes no one.
            connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE")?;
        }
        _ => {}
    }
    Ok(connection)
}

/// SQLite does not say why it cannot open a file.
fn why_not_opened(path: &Path) -> Option<Error> {
    check_length(path, "").err().or_else(|| Some(Error::file(path, fs::File::open(path).err()?)))
}

/// Refuses an absolute path that, with `suffix` added, is too long for SQLite.
pub(super) fn check_length(path: &Path, suffix: &str) -> Result<()> {
    let (length, longest) = (path.as_os_str().len(), LONGEST_PATH - suffix.len());
    if cfg!(unix) && length > longest {
        let why = format!(
            "its full path has {length} bytes, and SQLite allows {longest}; \
             use a folder with a shorter path"
        );
        return Err(Error::file(path, io::Error::new(ErrorKind::InvalidFilename, why)));
    }
    Ok(())
}

/// Every byte that could have a meaning in a URI is escaped.
pub(crate) fn uri(path: &Path) -> String {
    let mut uri = String::from("file:");
    for &byte in path.as_os_str().as_encoded_bytes() {
        if byte.is_ascii_alphanumeric() {
            uri.push(char::from(byte));
        } else {
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}

/// Connects to a file that no one else uses, and that a failure throws away.
pub(super) fn connect_to_draft(path: &Path, cancel: &Cancel) -> Result<Connection> {
    let mut connection = connect(path, Access::Write)?;
    connection.execute_batch("PRAGMA synchronous = OFF; PRAGMA journal_mode = MEMORY")?;
    let cancel = cancel.clone();
    stop_when(&mut connection, move || cancel.is_cancelled())?;
    Ok(connection)
}

/// Why a database can only be read.
#[derive(Debug)]
pub(super) enum Unwritable {
    Permissions,
    /// The disk failed, in these words, as it does when it is full.
    Disk(String),
}

/// Connects for reading and writing, if the file, its folder and its disk allow that.
pub(super) fn connect_to_write(path: &Path) -> Result<Result<Connection, Unwritable>> {
    let connection = connect(path, Access::Write)?;
    if connection.is_readonly(MAIN_DB)? {
        return Ok(Err(Unwritable::Permissions));
    }
    // The first read opens the log, which fails in a read-only folder and on a full disk.
    let Err(error) = first_read(&connection) else {
        connection.execute_batch(MAP_WHOLE_FILE)?;
        return Ok(Ok(connection));
    };
    match error.sqlite_error_code() {
        Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen) => Ok(Err(Unwritable::Permissions)),
        Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => {
            Ok(Err(Unwritable::Disk(error.to_string())))
        }
        _ => Err(error.into()),
    }
}

/// Connects on behalf of a user who may not write. Such a user must make no working files, since
/// the database's owner could not write to them, and so can take locks only in the owner's.
///
/// Without locks the file is read and not mapped: if the owner shrank a mapped file, as `VACUUM`
/// does, the system would kill this process. `watch` then notices any change.
pub(super) fn connect_as_guest(path: &Path, watch: &Watch) -> Result<Connection> {
    let log = beside(path, "-wal");
    // They are stamped first, so that a change from here on cannot be missed.
    let (file_stamp, log_stamp) = (Stamp::of(path), Stamp::of(&log));
    if log_stamp.state.is_none_or(|(length, _)| length == 0) {
        watch.add(path, [file_stamp]);
        return connect(path, Access::Unlocked);
    }
    if beside(path, "-shm").exists() {
        let connection = connect(path, Access::ReadOwnersLog)?;
        if first_read(&connection).is_ok() {
            connection.execute_batch(MAP_WHOLE_FILE)?;
            return Ok(connection);
        }
    }
    // SQLite locks no byte of the log, so closing this handle releases nothing.
    fs::File::open(&log).map_err(|why| Error::file(&log, why))?;
    watch.add(path, [file_stamp, log_stamp]);
    connect(path, Access::UnlockedWithLog)
}

fn first_read(connection: &Connection) -> rusqlite::Result<()> {
    connection.pragma_query_value(None, "user_version", |_| Ok(()))
}

/// Makes the connection's statements, and the searches that they call, fail with
/// [`Error::Cancelled`] soon after `should_stop` first holds.
pub(crate) fn stop_when(
    connection: &mut Connection,
    should_stop: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static,
) -> Result<()> {
    stop_when_sharing(connection, &IndexCache::default(), should_stop)
}

/// The same, for one of several connections that read the neighbour index through `cache`.
pub(crate) fn stop_when_sharing(
    connection: &mut Connection,
    cache: &IndexCache,
    should_stop: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static,
) -> Result<()> {
    let stop: Stop = Arc::new(should_stop);
    neighbours::register(connection, &stop, cache)?;
    Ok(connection.progress_handler(STEPS_BETWEEN_CHECKS, Some(move || stop()))?)
}

/// Notices changes to a database that is read without locks, where nothing keeps its owner from
/// writing meanwhile. Whatever reads checks this when it is done, and before it reports a failure.
/// Clones watch the same files.
#[derive(Clone, Debug, Default)]
pub(crate) struct Watch(Arc<Mutex<Vec<(PathBuf, Stamp)>>>);

impl Watch {
    fn add(&self, database: &Path, stamps: impl IntoIterator<Item = Stamp>) {
        let mut watched = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        watched.extend(stamps.into_iter().map(|stamp| (database.to_owned(), stamp)));
    }

    pub(crate) fn check(&self) -> Result<()> {
        let watched = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match watched.iter().find(|(_, stamp)| Stamp::of(&stamp.file).state != stamp.state) {
            Some((path, _)) => Err(StoreError::Changed { path: path.clone() }.into()),
            None => Ok(()),
        }
    }
}

/// A file's length and the time of its last change, if it exists.
#[derive(Debug)]
pub(crate) struct Stamp {
    file: PathBuf,
    state: Option<(u64, SystemTime)>,
}

impl Stamp {
    pub(crate) fn has_changed(&self) -> bool {
        Self::of(&self.file).state != self.state
    }

    pub(crate) fn of(file: &Path) -> Self {
        let metadata = fs::metadata(file).ok();
        let state = metadata.and_then(|own| Some((own.len(), own.modified().ok()?)));
        Self { file: file.to_owned(), state }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Store;

    #[test]
    fn writers_ask_for_a_full_sync() {
        let store = Store::temporary().unwrap();
        let connection = connect(store.path(), Access::Write).unwrap();
        assert_eq!(connection.pragma_query_value(None, "fullfsync", |row| row.get(0)), Ok(true));
    }
}
