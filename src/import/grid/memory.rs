//! A table that the calling program holds, such as a data frame.

use std::fmt;
use std::sync::Arc;

use super::{Grid, GridRow, GridRows, Heading};
use crate::import::input::{Input, Pass};
use crate::import::limits;
use crate::import::reading::{List, Reading};
use crate::text::quoted;
use crate::{Result, Value};

const ROWS_BETWEEN_CHECKS: u64 = 1 << 12;
/// What a cell counts as in a load's progress, which is measured in bytes.
const CELL_BYTES: u64 = 8;

type Fill = dyn Fn(u64, &mut [Vec<Value>]) -> Result<(), String> + Send + Sync;

/// The arguments of [`Source::table`](crate::Source::table).
#[derive(Clone)]
pub(in crate::import) struct MemoryTable {
    pub columns: Vec<(String, String)>,
    pub rows: u64,
    pub fill: Arc<Fill>,
}

impl MemoryTable {
    pub(in crate::import) fn size(&self) -> u64 {
        self.bytes_before(self.rows)
    }

    fn bytes_before(&self, row: u64) -> u64 {
        // The bound keeps the sum of a load's sizes from overflowing.
        row.saturating_mul(self.columns.len() as u64 * CELL_BYTES).min(1 << 48)
    }

    pub(in crate::import) fn grid(&self, input: &Input) -> Result<Box<dyn Grid>> {
        if !(1..=limits::COLUMNS).contains(&self.columns.len()) {
            let (count, limit) = (self.columns.len(), limits::COLUMNS);
            let message = format!("the table has {count} columns, and needs from 1 to {limit}");
            return Err(input.fault(None, message).into());
        }
        let heading = |(name, kind): &(String, String)| {
            let reading = Reading::named(kind).ok_or_else(|| {
                let (name, kind) = (quoted(name), quoted(kind));
                input.fault(None, format!("the column {name} has the unknown type {kind}"))
            })?;
            let list = reading.list.map(|_| List::Json);
            Ok(Heading { name: name.clone(), reading: Reading { list, ..reading } })
        };
        let headings = self.columns.iter().map(heading).collect::<Result<_>>()?;
        Ok(Box::new(MemoryGrid { table: self.clone(), headings }))
    }
}

impl fmt::Debug for MemoryTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MemoryTable").field("columns", &self.columns).finish_non_exhaustive()
    }
}

struct MemoryGrid {
    table: MemoryTable,
    headings: Vec<Heading>,
}

impl Grid for MemoryGrid {
    fn describe(&self) -> &'static str {
        "table"
    }

    fn headings(&self) -> &[Heading] {
        &self.headings
    }

    fn rows<'a>(&'a self, input: &'a Input, pass: Pass<'a>) -> Result<Box<dyn GridRows + 'a>> {
        let activity = format!("{} {}", pass.verb, input.name);
        Ok(Box::new(Rows { grid: self, pass, activity, next: 0 }))
    }
}

struct Rows<'a> {
    grid: &'a MemoryGrid,
    pass: Pass<'a>,
    activity: String,
    next: u64,
}

impl GridRows for Rows<'_> {
    fn next(&mut self, row: &mut GridRow) -> Result<bool> {
        let (MemoryGrid { table, headings }, options) = (self.grid, self.pass.options);
        if self.next == table.rows {
            return Ok(false);
        }
        if self.next.is_multiple_of(ROWS_BETWEEN_CHECKS) {
            options.cancel.check()?;
            let done = self.pass.before + table.bytes_before(self.next);
            options.progress.report(&self.activity, done, Some(self.pass.total));
        }
        row.start(self.next + 1, headings.len());
        row.flaw = (table.fill)(self.next, &mut row.cells).err();
        self.next += 1;
        for (cell, heading) in row.cells.iter_mut().zip(headings) {
            cell.retain(|value| match value {
                Value::Real(number) => !number.is_nan(),
                Value::Text(text) => !options.names_null(text),
                Value::Integer(_) => true,
            });
            if cell.len() > 1 && heading.reading.list.is_none() {
                let name = quoted(&heading.name);
                row.flaw = Some(format!("{name} has several values, but its type is no list"));
            }
        }
        Ok(true)
    }
}
