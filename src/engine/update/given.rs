//! The subgraphs that an update has seen, kept for the statements that compute its values.

use rusqlite::types::Value as SqlValue;

use super::items;
use crate::check::pattern::{ElementId, GroupId, Pattern};
use crate::check::table::Table;
use crate::engine::compile::Request;
use crate::engine::stop::Stop;
use crate::engine::{job, table};
use crate::plan::Projection;
use crate::sql::given::{TABLE, item_column, walk_column};
use crate::store::{Store, TemporaryTable};
use crate::{Cell, Error, Result, RunOptions, Subgraph, Walk};

/// A temporary table of subgraphs, laid out as [`crate::sql::given`] describes. It is on a
/// connection of its own, which sees the graph as it was before the write.
pub(super) struct GivenSubgraphs<'a> {
    pattern: &'a Pattern,
    table: TemporaryTable,
    stop: &'a Stop,
    /// Room for one row, which is empty between subgraphs.
    row: Vec<SqlValue>,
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
        let table = job::snapshot(store, stop, &Default::default())
            .and_then(|(connection, _)| TemporaryTable::create(connection, TABLE, &columns))
            .map_err(|error| stop.explain(error))?;
        Ok(Self { pattern, table, stop, row: Vec::new(), count: 0 })
    }

    pub(super) fn add(&mut self, subgraph: &Subgraph) -> Result<()> {
        let pattern = self.pattern;
        for &element in &pattern[GroupId::ROOT].elements {
            if pattern[element].path.is_none() {
                self.row.push(only(&items(pattern, subgraph, element)?)?.to_owned().into());
            } else if has_walks(pattern, element) {
                let walk = only(subgraph.walks(&pattern[element].name).unwrap_or_default())?;
                self.row.extend([(walk.links.len() as i64).into(), spell(walk).into()]);
            } else {
                // The answer does not tell its length. A plan that needs it searches for it.
                self.row.push(0.into());
            }
        }
        self.count += 1;
        self.table.push(&mut self.row).map_err(|error| self.stop.explain(error))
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
        let outcome = self.table.flushed().and_then(|connection| {
            // Watching anew discards the sets that an earlier statement kept under keys of its own.
            self.stop.watch(connection, &Default::default())?;
            table::each_row(connection, request, run, take)
        });
        outcome.map_err(|error| self.stop.explain(error))
    }
}

fn has_walks(pattern: &Pattern, element: ElementId) -> bool {
    pattern[element].path.is_some() && pattern.is_shown(element)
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
