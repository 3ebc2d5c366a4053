//! Runs printed SQL, and holds its rows to their documented shape.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::config::DbConfig;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::{OUT_OF_TIME, Outcome, ensure, said};
use crate::model::{Cell, Json, Numbers, Row, Table, Value, ids_in_cell};
use crate::reference::Expected;

/// Each cell of a row, after its column's name.
pub type Cells = Vec<(String, Cell)>;

pub fn connect(path: &Path) -> Connection {
    let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).unwrap();
    // Otherwise a wrong column name would read as text.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false).unwrap();
    connection
}

/// The names of the columns, and the rows.
pub fn query(
    connection: &mut Connection,
    sql: &str,
    limit: Duration,
) -> Outcome<(Vec<String>, Vec<Cells>)> {
    let deadline = Instant::now() + limit;
    connection.progress_handler(100_000, Some(move || Instant::now() > deadline)).map_err(said)?;
    let mut statement = connection.prepare(sql).map_err(said)?;
    ensure(statement.parameter_count() == 0, || "the statement has parameters".into())?;
    let names: Vec<String> = statement.column_names().map(str::to_owned).collect();
    let cells = |row: &rusqlite::Row| {
        let named = names.iter().enumerate();
        named.map(|(column, name)| Ok((name.clone(), cell(row.get_ref(column)?)))).collect()
    };
    let rows = statement.query_map([], cells).and_then(Iterator::collect).map_err(|error| {
        let is_late = error.sqlite_error_code() == Some(ErrorCode::OperationInterrupted);
        if is_late { OUT_OF_TIME.to_owned() } else { said(error) }
    })?;
    Ok((names, rows))
}

fn cell(value: ValueRef) -> Cell {
    match value {
        ValueRef::Null => Cell::None,
        ValueRef::Integer(number) => Cell::Value(Value::Integer(number)),
        ValueRef::Real(number) => Cell::Value(Value::Real(number)),
        ValueRef::Text(text) => Cell::Value(Value::text(&String::from_utf8_lossy(text))),
        ValueRef::Blob(bytes) => panic!("a cell holds the blob {bytes:?}"),
    }
}

pub fn expect_columns(mut names: Vec<String>, expected: &Expected) -> Outcome {
    if let Some(table) = expected.table() {
        return table.expect_names(&names);
    }
    names.sort();
    let wanted = expected.names.keys();
    ensure(names.iter().eq(wanted.clone()), || format!("the columns are {names:?}, not {wanted:?}"))
}

pub fn expect_rows(rows: Vec<Cells>, expected: &Expected) -> Outcome {
    match expected.table() {
        Some(table) => expect_table(rows, table),
        None if expected.paths.is_empty() => expect_subgraphs(rows, expected),
        None => expect_subgraphs(rows, &expected.without_paths()),
    }
}

fn expect_table(rows: Vec<Cells>, table: &Table) -> Outcome {
    let decoded = |pair: (Cell, &bool)| match pair {
        (Cell::Value(Value::Text(list)), true) => Json::parse(&list)?.cell(),
        (cell, _) => Ok(cell),
    };
    let row = |row: Cells| {
        let (names, cells): (Vec<_>, Vec<_>) = row.into_iter().unzip();
        table.expect_names(&names)?;
        cells.into_iter().zip(&table.lists).map(decoded).collect()
    };
    table.expect(&rows.into_iter().map(row).collect::<Outcome<Vec<_>>>()?, Numbers::Typed)
}

fn expect_subgraphs(rows: Vec<Cells>, expected: &Expected) -> Outcome {
    let ids = |(name, cell): (String, Cell)| {
        let is_single = expected.names.get(&name).is_some_and(|name| name.is_in_top_group);
        let ids = match &cell {
            Cell::Value(Value::Integer(id)) if is_single => BTreeSet::from([*id]),
            Cell::Value(Value::Text(list)) if !is_single => ids_in_cell(Some(list))?,
            Cell::None if !is_single => BTreeSet::new(),
            _ => return Err(format!("column {name:?} holds {cell:?}, which is of the wrong type")),
        };
        Ok((name, ids))
    };
    let subgraphs = rows.into_iter().map(|row| row.into_iter().map(ids).collect::<Outcome<Row>>());
    expected.expect_subgraphs(&subgraphs.collect::<Outcome<Vec<_>>>()?)
}

pub fn expect_count(rows: &[Cells], expected: &Expected) -> Outcome {
    let wanted = expected.len();
    let cells: Vec<_> = rows.iter().flatten().map(|(_, cell)| cell).collect();
    ensure(cells == [&Cell::Value(Value::Integer(wanted as i64))], || {
        format!("expected a count of {wanted}, found {rows:?}")
    })
}
