//! The temporary table through which a statement is given subgraphs that were found earlier.
//!
//! It has a row for each subgraph, and a column for each element of the top group. An item is given
//! by its id and a path edge by its number of steps. A named path edge has a second column, with the
//! ids of its walk's objects and links in turn.

use sea_query::{Query, SelectStatement};

use super::blocks::Writer;
use super::expr::{NO_LIMIT, column};
use super::join::Field;
use crate::check::pattern::ElementId;
use crate::plan::Variable;
use crate::plan::block::Relation;

pub(crate) const TABLE: &str = "qgraph_given";

pub(crate) fn item_column(element: ElementId) -> String {
    format!("item_{}", element.0)
}

pub(crate) fn walk_column(path: ElementId) -> String {
    format!("walk_{}", path.0)
}

impl Writer<'_> {
    /// The relation that reads the table, under the names that the rest of the statement uses.
    pub(super) fn given(&mut self, relation: &Relation) -> SelectStatement {
        let keys = relation.block.keys;
        let mut columns = vec![(Field::from(Variable::Rank), "rowid".to_owned())];
        columns.extend(keys.elements().map(|element| (element.into(), item_column(element))));
        for field in self.carried_with(keys) {
            if let Field::Walk(path) = field {
                columns.push((field, walk_column(path)));
            }
        }
        self.relation_fields.insert(relation.id, columns.iter().map(|(field, _)| *field).collect());
        let mut select = Query::select();
        for (field, name) in columns {
            select.expr_as(column(TABLE, name), self.names.variable(field).to_owned());
        }
        // Without a limit SQLite merges this into each join, and then searches it by scanning.
        select.from(TABLE).limit(NO_LIMIT).take()
    }
}
