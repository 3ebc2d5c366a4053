//! A temporary table that is filled a row at a time, for compiled statements to read.

use rusqlite::params_from_iter;
use rusqlite::types::Value as SqlValue;

use super::Snapshot;
use super::insert::insertion;
use crate::Result;

/// A statement costs far more than a row does, so each inserts about this many cells.
const CELLS_PER_STATEMENT: usize = 512;

/// Only its own connection sees it, and it goes with that connection's transaction. SQLite keeps
/// what does not fit its cache in a nameless file.
pub(crate) struct TemporaryTable {
    connection: Snapshot,
    name: &'static str,
    width: usize,
    full_statement: String,
    /// The cells of the rows that have yet to be inserted.
    held: Vec<SqlValue>,
}

impl TemporaryTable {
    /// There must be at least one column.
    pub(crate) fn create(
        connection: Snapshot,
        name: &'static str,
        columns: &[String],
    ) -> Result<Self> {
        connection.execute_batch(&format!("CREATE TEMP TABLE {name} ({})", columns.join(", ")))?;
        let width = columns.len();
        let full_statement = insertion(name, width, CELLS_PER_STATEMENT.div_ceil(width));
        Ok(Self { connection, name, width, full_statement, held: Vec::new() })
    }

    /// Moves the cells of `row` into the table. Any that it lacks are NULL.
    pub(crate) fn push(&mut self, row: &mut Vec<SqlValue>) -> Result<()> {
        row.resize(self.width, SqlValue::Null);
        self.held.append(row);
        if self.held.len() >= CELLS_PER_STATEMENT {
            let mut statement = self.connection.prepare_cached(&self.full_statement)?;
            statement.execute(params_from_iter(self.held.drain(..)))?;
        }
        Ok(())
    }

    /// The connection on which the table, with every row so far, can be read.
    pub(crate) fn flushed(&mut self) -> Result<&mut Snapshot> {
        if !self.held.is_empty() {
            let statement = insertion(self.name, self.width, self.held.len() / self.width);
            self.connection.execute(&statement, params_from_iter(self.held.drain(..)))?;
        }
        Ok(&mut self.connection)
    }
}
