//! Checking the file's pages, and that its tables, indexes, views and triggers are all there.

use std::sync::OnceLock;

use foldhash::HashMap;
use rusqlite::{Connection, ErrorCode};

use super::{Mode, Problem};
use crate::error::StoreError;
use crate::store::format;
use crate::text::{counted, listed, printable};
use crate::{Error, Result};

/// The tables that can be made again from the others.
const DERIVED_TABLES: [&str; 6] = [
    "object_kind",
    "link_kind",
    "link_kind_ends",
    "container_item",
    "graph_state",
    "neighbour_chunk",
];

/// The first few faults that SQLite's own check finds.
pub(super) fn check_pages(connection: &Connection) -> Result<Vec<Problem>> {
    let findings = connection.prepare("PRAGMA integrity_check(5)").and_then(|mut check| {
        check.query_map([], |row| row.get(0))?.collect::<Result<Vec<String>, _>>()
    });
    let findings = match findings {
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseCorrupt) => {
            vec![error.to_string()]
        }
        other => other?,
    };
    let lines = findings.iter().flat_map(|own| own.lines());
    let faults = lines.filter(|line| *line != "ok" && !line.starts_with("***"));
    let problem = |fault| {
        Problem::new("sqlite_schema", 0, format!("SQLite finds damage: {}", printable(fault)))
    };
    Ok(faults.map(problem).collect())
}

/// Rebuilds SQLite's indexes if its check finds faults. Damage that outlasts this is an error.
pub(super) fn mend_indexes(connection: &Connection) -> Result<Vec<Problem>> {
    let problems = check_pages(connection)?;
    if !problems.is_empty() {
        connection.execute_batch("REINDEX")?;
        if let Some(lasting) = check_pages(connection)?.first() {
            return Err(damaged(lasting.to_string()));
        }
    }
    Ok(problems)
}

pub(super) fn check_header(connection: &Connection) -> Result<Option<Problem>> {
    Ok(format::blank_header(connection)?.map(|fault| Problem::new("sqlite_schema", 0, fault)))
}

/// Finds the parts of the schema of format `version` that are missing, or that are attached to
/// another table than they should be. Whatever else a user has added is left alone. What no repair
/// could mend is an error.
pub(super) fn check(connection: &Connection, version: i64, mode: Mode) -> Result<Vec<Problem>> {
    format::check_columns(connection)?;
    let present: HashMap<_, _> =
        parts(connection)?.into_iter().map(|part| (part.name, part.table)).collect();
    let mut missing = Vec::new();
    for Part { sort, name, table, sql } in wanted_parts(version)? {
        if present.get(name) == Some(table) {
            continue;
        }
        if sort == "table" && !DERIVED_TABLES.contains(&name.as_str()) {
            return Err(damaged(format!("the table `{name}` is gone, or has been renamed")));
        }
        if mode == Mode::Repair {
            connection.execute_batch(&format!("DROP {sort} IF EXISTS {name}; {sql}"))?;
        }
        missing.push(format!("{sort} `{name}`"));
    }
    if mode == Mode::Repair && version >= 2 {
        let sql = "INSERT INTO graph_state SELECT 0, 0, NULL WHERE NOT EXISTS (SELECT 1 FROM graph_state)";
        connection.execute(sql, [])?;
    }
    let count = missing.len() as u64;
    let message = format!("the schema lacks {}: {}", counted(count, "part"), listed(missing));
    Ok((count > 0).then(|| Problem::new("sqlite_schema", count, message)).into_iter().collect())
}

struct Part {
    sort: String,
    name: String,
    table: String,
    sql: String,
}

/// The parts of a new file of format `version`. Making one costs more than checking a small graph.
fn wanted_parts(version: i64) -> Result<&'static [Part]> {
    static BY_VERSION: [OnceLock<Vec<Part>>; 2] = [const { OnceLock::new() }; 2];
    let known = &BY_VERSION[usize::from(version >= 2)];
    if let Some(parts) = known.get() {
        return Ok(parts);
    }
    let model = Connection::open_in_memory()?;
    model.execute_batch(&format::schema(version))?;
    let parts = parts(&model)?;
    Ok(known.get_or_init(|| parts))
}

/// In the order in which they were made.
fn parts(connection: &Connection) -> Result<Vec<Part>> {
    let mut statement = connection.prepare(
        "SELECT type, name, tbl_name, sql FROM sqlite_schema WHERE sql NOT NULL ORDER BY rowid",
    )?;
    let parts = statement.query_map([], |row| {
        let (sort, name, table, sql) = row.try_into()?;
        Ok(Part { sort, name, table, sql })
    })?;
    Ok(parts.collect::<Result<_, _>>()?)
}

fn damaged(detail: String) -> Error {
    StoreError::Damaged { detail }.into()
}
