//! The subgraphs that an update has seen, kept for the statements that compute its values.

use rusqlite::params_from_iter;
use rusqlite::types::Value as SqlValue;

use super::items;
use crate::check::pattern::{ElementId, GroupId, Pattern};
use crate::check::table::Table;
use crate::engine::compile::Request;
use crate::engine::stop::Stop;
use crate::engine::{job, table};
use crate::plan::Projection;
use crate::sql::given::{TABLE, item_column, walk_column};
use crate::store::{Snapshot, Store};
use crate::{Cell, Error, Result, RunOptions, Subgraph, Walk};

/// A statement costs far more than a row does, so each inserts up to this many cells.
const CELLS_PER_STATEMENT: usize = 512;

/// A temporary table of subgraphs, laid out as [`crate::sql::given`] describes. It is on a
/// connection of its own, which sees the graph as it was before the write.
pub(super) struct GivenSubgraphs<'a> {
    pattern: &'a Pattern,
    connection: Snapshot,
    stop: &'a Stop,
    width: usize,
    /// The cells of the rows that have yet to be inserted, and the statement for a whole batch.
    held: Vec<SqlValue>,
    insert_batch: String,
    count: u64,
}

impl<'a> GivenSubgraphs<'a> {
    pub(super) fn new(pattern: &'a Pattern, store: &Store, stop: &'a Stop) -> Result<Self> {
        let mut columns = Vec::new();
        for &element in &pattern[GroupId::ROOT].elements {
            columns.push(format!("{} INTEGER", item_column(element)));
            columns.extend(has_walks(pattern, element).then(|| walk_column(element)));
        }
        if columns.is_empty() {
            // A query with no element at the top still has a subgraph, and a table needs a column.
            columns.push("unused".to_owned());
        }
        // The table goes again when the connection's transaction is rolled back.
        let (connection, _) = job::snapshot(store, stop).map_err(|error| stop.explain(error))?;
        connection.execute_batch(&format!("CREATE TEMP TABLE {TABLE} ({})", columns.join(", ")))?;
        let width = columns.len();
        let insert_batch = insertion(width, CELLS_PER_STATEMENT.div_ceil(width));
        Ok(Self { pattern, connection, stop, width, held: Vec::new(), insert_batch, count: 0 })
    }

    pub(super) fn add(&mut self, subgraph: &Subgraph) -> Result<()> {
        let (pattern, row_end) = (self.pattern, self.held.len() + self.width);
        for &element in &pattern[GroupId::ROOT].elements {
            if pattern[element].path.is_none() {
                self.held.push(only(&items(pattern, subgraph, element)?)?.to_owned().into());
            } else if has_walks(pattern, element) {
                let walk = only(subgraph.walks(&pattern[element].name).unwrap_or_default())?;
                self.held.extend([(walk.links.len() as i64).into(), spell(walk).into()]);
            } else {
                // The answer does not tell its length. A plan that needs it searches for it.
                self.held.push(0.into());
            }
        }
        self.held.resize(row_end, SqlValue::Null);
        self.count += 1;
        if self.held.len() >= CELLS_PER_STATEMENT {
            let mut insert = self.connection.prepare_cached(&self.insert_batch)?;
            let inserted = insert.execute(params_from_iter(self.held.drain(..)));
            inserted.map_err(|error| self.stop.explain(error.into()))?;
        }
        Ok(())
    }

    /// Gives `take` each row of `table`, over the subgraphs that were added.
    pub(super) fn each_row(
        &mut self,
        table: &Table,
        run: &RunOptions,
        take: impl FnMut(Vec<Cell>) -> Result<()>,
    ) -> Result<()> {
        let projection = Some(Projection { table, subgraphs: self.count });
        let request = Request { projection, ..Request::to_run(self.pattern) };
        self.make_ready()
            .and_then(|()| table::each_row(&self.connection, request, run, take))
            .map_err(|error| self.stop.explain(error))
    }

    fn make_ready(&mut self) -> Result<()> {
        if !self.held.is_empty() {
            let insert = insertion(self.width, self.held.len() / self.width);
            self.connection.execute(&insert, params_from_iter(self.held.drain(..)))?;
        }
        // This discards the sets that an earlier statement kept under keys of its own.
        self.stop.watch(&mut self.connection)
    }
}

fn has_walks(pattern: &Pattern, element: ElementId) -> bool {
    pattern[element].path.is_some() && pattern.is_shown(element)
}

fn insertion(width: usize, rows: usize) -> String {
    let row = format!("({})", vec!["?"; width].join(","));
    format!("INSERT OR FAIL INTO {TABLE} VALUES {}", vec![row; rows].join(","))
}

/// What an element of the top group matched.
pub(super) fn only<T>(matches: &[T]) -> Result<&T> {
    match matches {
        [one] => Ok(one),
        _ => Err(Error::internal("an unannotated element has other than one match")),
    }
}

/// The ids of a walk's objects and links in turn, with commas between them.
fn spell(walk: &Walk) -> String {
    let mut ids = Vec::new();
    for (step, object) in walk.objects.iter().enumerate() {
        ids.push(object.id.to_string());
        ids.extend(walk.links.get(step).map(|link| link.id.to_string()));
    }
    ids.join(",")
}
