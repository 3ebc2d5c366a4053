//! Recognising a database file, and the bytes of an empty one.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode};

use super::connection::{Access, connect};
use super::format::{self, APPLICATION_ID, CURRENT, is_graph};
use crate::error::{StoreError, disk};
use crate::{Error, Result};

/// The schema version of a new database. SQLite raises it whenever anyone changes the schema, so a
/// file that still has this one has had no table or index added to it.
pub(super) const FIRST_SCHEMA_VERSION: i64 = 1;
pub(super) const PAGE_SIZE: usize = 4096;
const SMALLEST_PAGE: u64 = 512;
/// What SQLite adds to the name of a database for its working files.
pub(crate) const SQLITE_SUFFIXES: [&str; 3] = ["-wal", "-shm", "-journal"];

/// Refuses all but a database that this version reads.
///
/// The header is read through SQLite, because closing any other handle on the file would release
/// the locks of this process's other connections.
pub(super) fn inspect(path: &Path, shown: &Path) -> Result<()> {
    let foreign = |found| Err(StoreError::Foreign { path: shown.to_owned(), found }.into());
    let metadata = fs::metadata(path).map_err(|error| Error::file(shown, error))?;
    if !metadata.is_file() {
        return foreign(if metadata.is_dir() { "a folder" } else { "not a regular file" });
    }
    if metadata.len() == 0 {
        return foreign("empty");
    }
    let probe = probe(path)?;
    match is_graph(&probe) {
        Ok(true) => drop(format::readable_version(&probe, shown)?),
        Ok(_) if metadata.len() >= SMALLEST_PAGE => {
            return foreign("another program's SQLite file");
        }
        Err(error) if error.sqlite_error_code() != Some(ErrorCode::NotADatabase) => {
            return Err(error.into());
        }
        _ => return foreign("not an SQLite file"),
    }
    Ok(())
}

/// Whether `path` is any SQLite database, or a working file of one.
///
/// Whatever opens a file that a user named asks this first: this process may hold locks on such a
/// file, and closing any handle on it but SQLite's would release them.
pub(crate) fn belongs_to_sqlite(path: &Path) -> bool {
    is_working_file(path) || fs::canonicalize(path).is_ok_and(|path| is_sqlite(&path))
}

/// It looks only at the database that the file would belong to. Even SQLite would release the locks
/// on a working file, if it were asked to open that as a database.
fn is_working_file(path: &Path) -> bool {
    let Ok(path) = fs::canonicalize(path) else { return false };
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let owner = SQLITE_SUFFIXES.iter().find_map(|suffix| name.strip_suffix(suffix));
    owner.is_some_and(|owner| is_sqlite(&path.with_file_name(owner)))
}

/// Whether `path` is an SQLite database that qgraph did not make.
pub(crate) fn is_other_database(path: &Path) -> bool {
    !is_working_file(path)
        && is_sqlite(path)
        && probe(path).is_ok_and(|probe| is_graph(&probe).is_ok_and(|is_graph| !is_graph))
}

fn is_sqlite(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|own| own.is_file() && own.len() >= SMALLEST_PAGE)
        && probe(path).is_ok_and(|probe| match application_id(&probe) {
            Ok(_) => true,
            Err(error) => error.sqlite_error_code() == Some(ErrorCode::DatabaseCorrupt),
        })
}

/// A connection that only reads the header.
fn probe(path: &Path) -> Result<Connection> {
    let probe = connect(path, Access::Unlocked)?;
    // During a checkpoint the header may state a size that the file has yet to reach. SQLite would
    // call that corrupt, unless this setting is on.
    probe.set_db_config(DbConfig::SQLITE_DBCONFIG_WRITABLE_SCHEMA, true)?;
    Ok(probe)
}

fn application_id(connection: &Connection) -> rusqlite::Result<i64> {
    connection.pragma_query_value(None, "application_id", |row| row.get(0))
}

/// The absolute path of the file, which stays right if the working folder changes.
pub(super) fn resolve(path: &Path) -> Result<PathBuf> {
    fs::canonicalize(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => StoreError::Missing { path: path.to_owned() }.into(),
        _ => Error::file(path, error),
    })
}

pub(crate) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The bytes of a database with nothing in it.
pub(super) fn empty_image() -> Result<&'static [u8]> {
    static IMAGE: OnceLock<Vec<u8>> = OnceLock::new();
    if let Some(image) = IMAGE.get() {
        return Ok(image);
    }
    let schema = format::schema(CURRENT);
    let file = tempfile::NamedTempFile::new().map_err(disk)?;
    connect(file.path(), Access::Write)?.execute_batch(&format!(
        "PRAGMA page_size = {PAGE_SIZE};
         PRAGMA synchronous = OFF;
         BEGIN;
         PRAGMA application_id = {APPLICATION_ID};
         PRAGMA user_version = {CURRENT};
         {schema}
         INSERT INTO attribute (id, owner, name, folded_name)
         VALUES (1, 'object', 'ObjType', 'objtype'), (2, 'link', 'LinkType', 'linktype');
         INSERT INTO graph (object_type, link_type, revision) VALUES (1, 2, 0);
         INSERT INTO graph_state VALUES (0, 0, NULL);
         COMMIT;
         PRAGMA schema_version = {FIRST_SCHEMA_VERSION};
         PRAGMA journal_mode = WAL;"
    ))?;
    let image = fs::read(file.path()).map_err(disk)?;
    Ok(IMAGE.get_or_init(|| image))
}
