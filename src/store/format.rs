//! The versions of the file format, and noticing that another program has edited a file.

use std::fmt::Write;
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicI64, Ordering};

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OptionalExtension};

use crate::error::StoreError;
use crate::text::quoted;
use crate::value::Sort;
use crate::{Error, Result};

/// "QGph"
pub(super) const APPLICATION_ID: i64 = 0x5147_7068;
/// The version that every write leaves a file in.
pub(super) const CURRENT: i64 = 2;

const TABLES: &str = include_str!("../../schema/sqlite.sql");
const INDEXES: &str = include_str!("../../schema/sqlite-indexes.sql");
const ADDED_IN_2: &str = include_str!("../../schema/sqlite-format-2.sql");

/// The one table that has no triggers to report an edit by another program, since they write to it.
const STATE_TABLE: &str = "graph_state";
const EVENTS: [&str; 3] = ["insert", "update", "delete"];

/// The other parts of the schema that answers depend on, and that could be dropped unnoticed.
const REQUIRED: [&str; 9] = [
    STATE_TABLE,
    "object_by_kind",
    "link_by_source",
    "link_by_target",
    "object_by_value",
    "link_by_value",
    "neighbour_chunk_by_end",
    "object_by_key",
    "link_by_key",
];

/// Each table of the current format, with the names of its columns. The files of the schema give
/// each column a line of its own, and only constraints and comments start with no small letter.
static COLUMNS: LazyLock<Vec<(&str, Vec<&str>)>> = LazyLock::new(|| {
    let first_word = |line: &'static str| line.split_whitespace().next();
    let table = |statement: &'static str| {
        let lines = statement.lines().skip(1).take_while(|line| !line.starts_with(')'));
        let is_name = |word: &&str| word.starts_with(|first: char| first.is_ascii_lowercase());
        Some((first_word(statement)?, lines.filter_map(first_word).filter(is_name).collect()))
    };
    let statements = [TABLES, ADDED_IN_2].map(|file| file.split("\nCREATE TABLE ").skip(1));
    statements.into_iter().flatten().filter_map(table).collect()
});

fn guarded_tables() -> impl Iterator<Item = &'static str> {
    COLUMNS.iter().map(|(table, _)| *table).filter(|table| *table != STATE_TABLE)
}

/// The statements that make the schema of a file of format `version`.
pub(super) fn schema(version: i64) -> String {
    let mut sql = [TABLES, INDEXES].concat();
    if version >= 2 {
        sql += ADDED_IN_2;
        for (table, event) in guarded_tables().flat_map(|own| EVENTS.map(|event| (own, event))) {
            let _ = writeln!(
                sql,
                "CREATE TRIGGER qgraph_{table}_{event} AFTER {} ON {table} \
                 BEGIN UPDATE graph_state SET edited_table = '{table}'; END;",
                event.to_uppercase()
            );
        }
    }
    sql
}

/// The format version of the snapshot that `connection` sees.
pub(crate) fn version(connection: &Connection) -> Result<i64> {
    match header(connection, "user_version")? {
        0 => Ok(if has_table(connection, STATE_TABLE)? { 2 } else { 1 }),
        version => Ok(version),
    }
}

fn header(connection: &Connection, field: &str) -> rusqlite::Result<i64> {
    connection.pragma_query_value(None, field, |row| row.get(0))
}

fn has_table(connection: &Connection, name: &str) -> rusqlite::Result<bool> {
    connection
        .prepare("SELECT 1 FROM sqlite_schema WHERE type = 'table' AND name = ?")?
        .exists([name])
}

/// Whether the database is a graph. A copy that `.dump` or `.clone` made in the `sqlite3` shell has
/// a blank header, and is known by a few tables that no other program would have together.
pub(crate) fn is_graph(connection: &Connection) -> rusqlite::Result<bool> {
    let has = |table| has_table(connection, table).unwrap_or(false);
    Ok(match header(connection, "application_id")? {
        0 => ["link_kind_ends", "object_value", "subgraph_item"].into_iter().all(has),
        id => id == APPLICATION_ID,
    })
}

/// What is wrong with the header of such a copy, if the database is one.
pub(super) fn blank_header(connection: &Connection) -> Result<Option<&'static str>> {
    let is_blank =
        header(connection, "application_id")? == 0 || header(connection, "user_version")? == 0;
    Ok(is_blank.then_some("its header is blank, as that of a copy from `.dump` or `.clone` is"))
}

pub(super) fn write_header(connection: &Connection) -> Result<()> {
    connection.pragma_update(None, "application_id", APPLICATION_ID)?;
    Ok(connection.pragma_update(None, "user_version", CURRENT)?)
}

/// Refuses a database in which a table of qgraph's has gained, lost or renamed a column. No trigger
/// notices that, and no repair could undo it without guessing or losing what a user has added.
pub(super) fn check_columns(connection: &Connection) -> Result<()> {
    // Running this also makes the connection notice a changed schema, which preparing alone does not.
    let present: Vec<String> = connection
        .prepare("SELECT name FROM sqlite_schema WHERE type = 'table'")?
        .query_map([], |row| row.get(0))?
        .collect::<Result<_, _>>()?;
    // A table that is missing is another fault, or is one that an older format lacks.
    for (table, wanted) in
        COLUMNS.iter().filter(|(table, _)| present.iter().any(|own| own == table))
    {
        let statement = connection.prepare(&format!("SELECT * FROM {table}"))?;
        let found: Vec<&str> = statement.column_names().collect();
        let same = found.iter().zip(wanted).take_while(|(own, other)| own == other).count();
        let change = match (found.get(same), wanted.get(same)) {
            (Some(own), Some(other)) => format!("has {} in place of `{other}`", quoted(own)),
            (Some(own), None) => format!("has gained the column {}", quoted(own)),
            (None, Some(other)) => format!("has lost the column `{other}`"),
            (None, None) => continue,
        };
        return Err(Error::refused(format!(
            "another program has altered the table `{table}`, which {change}; undo that with \
             `ALTER TABLE`, and keep columns of your own in a table of your own"
        )));
    }
    Ok(())
}

/// The same, but a format that is too new is an error.
pub(super) fn readable_version(connection: &Connection, shown: &Path) -> Result<i64> {
    let version = version(connection)?;
    if version > CURRENT {
        // Closing the connection must leave such a file untouched too.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        return Err(StoreError::Newer { path: shown.to_owned(), version, newest: CURRENT }.into());
    }
    Ok(version)
}

/// Keeps one file from giving wrong answers. It remembers the last schema that it found whole, by the
/// number that SQLite raises with every change to it, and so reads a schema only once.
#[derive(Debug)]
pub(super) struct Guard {
    whole_schema: AtomicI64,
}

impl Guard {
    pub(super) fn new() -> Self {
        // No schema has this number. A new file's proves nothing, since `.backup` gives it to any copy.
        Self { whole_schema: AtomicI64::new(i64::MIN) }
    }

    /// Refuses a snapshot that could give wrong answers, and returns its format version. The
    /// transaction must not have changed anything yet.
    pub(super) fn check(&self, connection: &Connection, shown: &Path) -> Result<i64> {
        let refuse = |reason: Option<String>| match reason {
            Some(reason) => Err(Error::from(StoreError::NeedsRepair { reason })),
            None => Ok(()),
        };
        let version = readable_version(connection, shown)?;
        refuse(blank_header(connection)?.map(str::to_owned))?;
        if version >= 2 {
            let schema = header(connection, "schema_version")?;
            if schema != self.whole_schema.load(Ordering::Relaxed) {
                check_columns(connection)?;
                refuse(dropped_part(connection)?)?;
                self.whole_schema.store(schema, Ordering::Relaxed);
            }
            refuse(edited_rows(connection)?)?;
        }
        Ok(version)
    }
}

fn dropped_part(connection: &Connection) -> Result<Option<String>> {
    // A table that is renamed takes its triggers along, so their names no longer fit it.
    static COUNT_PARTS: LazyLock<String> = LazyLock::new(|| {
        format!(
            "SELECT count(*) FROM sqlite_schema WHERE iif(type = 'trigger',
                 substr(name, 1, length(name) - 7) = 'qgraph_' || tbl_name, name IN ('{}'))",
            REQUIRED.join("', '")
        )
    });
    let parts: usize = connection.prepare_cached(&COUNT_PARTS)?.query_row([], |row| row.get(0))?;
    let is_lacking = parts < guarded_tables().count() * EVENTS.len() + REQUIRED.len();
    Ok(is_lacking.then(|| "another program has dropped a table, an index or a trigger".to_owned()))
}

/// Which table another program has changed since a file of format 2 was last repaired, if any.
pub(super) fn edited_rows(connection: &Connection) -> Result<Option<String>> {
    let mut state =
        connection.prepare_cached("SELECT CAST(edited_table AS TEXT) FROM graph_state")?;
    let table = state.query_row([], |row| row.get(0)).optional()?;
    let table: Option<String> = table.unwrap_or_else(|| Some(STATE_TABLE.to_owned()));
    Ok(table.map(|table| format!("another program has changed the table {}", quoted(&table))))
}

/// The highest id that an object, or a link, has ever had. New ids follow it, so that an id never
/// comes to mean another item.
pub(crate) fn last_id(connection: &Connection, sort: Sort) -> Result<i64> {
    let word = sort.word();
    let sql = format!(
        "SELECT max(last_{word}_id, coalesce((SELECT max(id) FROM {word}), 0)) FROM graph_state"
    );
    Ok(connection.prepare_cached(&sql)?.query_row([], |row| row.get(0))?)
}

/// The last act of every write: it advances the revision, and records the highest ids.
pub(super) fn conclude_write(connection: &Connection) -> Result<()> {
    connection.prepare_cached("UPDATE graph SET revision = revision + 1")?.execute([])?;
    record_last_ids(connection)
}

pub(super) fn record_last_ids(connection: &Connection) -> Result<()> {
    let ids = [last_id(connection, Sort::Object)?, last_id(connection, Sort::Link)?];
    let sql = "UPDATE graph_state SET last_object_id = ?, last_link_id = ?";
    connection.prepare_cached(sql)?.execute(ids)?;
    Ok(())
}
