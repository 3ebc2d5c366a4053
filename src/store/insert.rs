//! Inserting many rows with each statement.

use rusqlite::{Connection, params_from_iter};

use super::Stored;
use super::load::Cell;
use crate::Result;

const ROWS_PER_STATEMENT: usize = 64;

/// Takes the rows of a table with `N` columns: through SQL, or straight into the pages of a draft.
pub(crate) trait Rows<const N: usize> {
    fn insert(&mut self, row: [Cell<'_>; N]) -> Result<()>;
    /// Rows may be held back until this is called.
    fn finish(self) -> Result<()>;
}

pub(crate) struct Inserter<'a, const N: usize> {
    connection: &'a Connection,
    table: String,
    full_statement: String,
    held: Vec<Stored>,
}

impl<'a, const N: usize> Inserter<'a, N> {
    pub(crate) fn new(connection: &'a Connection, table: impl Into<String>) -> Self {
        let table = table.into();
        let full_statement = insertion(&table, N, ROWS_PER_STATEMENT);
        Self { connection, table, full_statement, held: Vec::new() }
    }
}

/// With `OR FAIL`, SQLite keeps no journal for undoing a statement that fails halfway. None is
/// needed, since any failure rolls back the whole transaction.
pub(super) fn insertion(table: &str, columns: usize, rows: usize) -> String {
    let row = format!("({})", vec!["?"; columns].join(","));
    format!("INSERT OR FAIL INTO {table} VALUES {}", vec![row; rows].join(","))
}

impl<const N: usize> Rows<N> for Inserter<'_, N> {
    fn insert(&mut self, row: [Cell<'_>; N]) -> Result<()> {
        self.held.extend(row.map(|cell| Stored(cell.into())));
        if self.held.len() == N * ROWS_PER_STATEMENT {
            let mut statement = self.connection.prepare_cached(&self.full_statement)?;
            statement.execute(params_from_iter(self.held.drain(..)))?;
        }
        Ok(())
    }

    fn finish(self) -> Result<()> {
        if !self.held.is_empty() {
            let statement = insertion(&self.table, N, self.held.len() / N);
            self.connection.execute(&statement, params_from_iter(&self.held))?;
        }
        Ok(())
    }
}
