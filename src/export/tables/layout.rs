//! The portable tables, and the statement that reads each from the store.

use rusqlite::Connection;

use crate::Result;
use crate::value::Sort;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Items,
    Types,
    Values,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    Id,
    /// A type, or an attribute's name.
    Name,
    Integer,
    Real,
    Text,
}

#[derive(Debug)]
pub(super) struct Table {
    pub name: &'static str,
    pub sort: Sort,
    pub content: Content,
    pub columns: &'static [(&'static str, Cell)],
}

const ID: (&str, Cell) = ("id", Cell::Id);
const SOURCE: (&str, Cell) = ("source", Cell::Id);
const TARGET: (&str, Cell) = ("target", Cell::Id);
const TYPE: (&str, Cell) = ("type", Cell::Name);
const VALUE: &[(&str, Cell)] = &[
    ID,
    ("name", Cell::Name),
    ("integer_value", Cell::Integer),
    ("real_value", Cell::Real),
    ("text_value", Cell::Text),
];

#[rustfmt::skip]
pub(super) const TABLES: [Table; 6] = [
    Table { name: "qg_object", sort: Sort::Object, content: Content::Items, columns: &[ID] },
    Table { name: "qg_link", sort: Sort::Link, content: Content::Items, columns: &[ID, SOURCE, TARGET] },
    Table { name: "qg_object_type", sort: Sort::Object, content: Content::Types, columns: &[ID, TYPE] },
    Table { name: "qg_link_type", sort: Sort::Link, content: Content::Types, columns: &[ID, SOURCE, TARGET, TYPE] },
    Table { name: "qg_object_value", sort: Sort::Object, content: Content::Values, columns: VALUE },
    Table { name: "qg_link_value", sort: Sort::Link, content: Content::Values, columns: VALUE },
];

impl Table {
    pub(super) fn file(&self) -> String {
        format!("{}.csv", self.name)
    }

    /// Rows of one type or attribute come together, so that an engine can skip the others' blocks.
    pub(super) fn select(&self, container: Option<i64>) -> String {
        let sort = self.sort.word();
        let ends = if self.sort == Sort::Link { ", i.source, i.target" } else { "" };
        let is_kept = container.map_or_else(|| "TRUE".to_owned(), |id| self.is_in(id));
        let types = |test: &str| {
            format!(
                "(SELECT DISTINCT value, kind FROM {sort}_type WHERE typeof(value) {test} 'text'
                  ORDER BY value, kind) AS t CROSS JOIN {sort} AS i ON i.kind = t.kind"
            )
        };
        match self.content {
            Content::Items => format!("SELECT i.id{ends} FROM {sort} AS i WHERE {is_kept}"),
            Content::Types => {
                format!("SELECT i.id{ends}, t.value FROM {} WHERE {is_kept}", types("="))
            }
            Content::Values => format!(
                "SELECT id, name, iif(typeof(value) = 'integer', value, NULL),
                   iif(typeof(value) = 'real', value, NULL), iif(typeof(value) = 'text', value, NULL)
                 FROM (SELECT item AS id, folded_name AS name, value FROM {sort}_attributes
                       UNION ALL SELECT i.id, ':TYPE', t.value FROM {}) AS i
                 WHERE {is_kept}",
                types("<>")
            ),
        }
    }

    /// A container may hold a link without its ends, which the portable tables may not.
    fn is_in(&self, container: i64) -> String {
        let holds = |sort: Sort, id: &str| {
            format!(
                "EXISTS (SELECT 1 FROM container_item AS c
                         WHERE c.container = {container} AND c.sort = '{}' AND c.item = {id})",
                sort.word()
            )
        };
        match self.sort {
            Sort::Object => holds(Sort::Object, "i.id"),
            Sort::Link => format!(
                "{} AND EXISTS (SELECT 1 FROM link AS l WHERE l.id = i.id AND {} AND {})",
                holds(Sort::Link, "i.id"),
                holds(Sort::Object, "l.source"),
                holds(Sort::Object, "l.target"),
            ),
        }
    }
}

/// About how many rows the whole graph makes: each item, its type twice, and its other values.
pub(super) fn row_estimate(connection: &Connection) -> Result<u64> {
    let select = "
        SELECT 3 * (SELECT coalesce(sum(object_count), 0) FROM object_kind)
             + 3 * (SELECT coalesce(sum(link_count), 0) FROM link_kind)
             + coalesce(sum(number_count + text_count), 0)
        FROM attribute AS a, graph
        WHERE owner IN ('object', 'link') AND a.id NOT IN (graph.object_type, graph.link_type)";
    Ok(connection.query_row(select, [], |row| row.get::<_, i64>(0))?.unsigned_abs())
}
