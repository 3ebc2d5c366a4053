//! What a writer must know of an attribute before it writes any value.

use rusqlite::Connection;

use crate::value::Sort;
use crate::{Result, Value};

/// The type of one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Integer,
    Real,
    Text,
}

impl Class {
    pub(crate) fn of(value: &Value) -> Self {
        match value {
            Value::Integer(_) => Self::Integer,
            Value::Real(_) => Self::Real,
            Value::Text(_) => Self::Text,
        }
    }
}

pub(crate) struct Attribute {
    pub id: i64,
    pub name: String,
    /// In Proximity's words.
    pub declared: Option<String>,
    /// The multi-column attribute that it is a column of, and its place there.
    pub row: Option<(String, i64)>,
    /// The types that its values have.
    pub classes: Vec<Class>,
    pub is_multi_valued: bool,
    /// Whether it is declared boolean, and is so.
    pub is_boolean: bool,
    /// A table of `item`, `position` and `value`.
    pub values: String,
}

impl Attribute {
    /// The type attribute comes first.
    pub(crate) fn of_items(connection: &Connection, sort: Sort) -> Result<Vec<Self>> {
        Self::of(connection, sort.word(), None)
    }

    /// `container` is for the attributes of subgraphs.
    pub(super) fn of(
        connection: &Connection,
        owner: &str,
        container: Option<i64>,
    ) -> Result<Vec<Self>> {
        let mut statement = connection.prepare_cached(
            "SELECT a.id, name, declared, row_name, row_column, item_count, number_count, text_count,
                    a.id IN (g.object_type, g.link_type) AS is_type
             FROM attribute AS a, graph AS g
             WHERE owner = ?1 AND container IS ?2 ORDER BY is_type DESC, a.id",
        )?;
        let mut rows = statement.query((owner, container))?;
        let mut attributes = Vec::new();
        while let Some(row) = rows.next()? {
            let (id, name, declared, row_name, row_column, items, numbers, texts, is_type): (
                i64,
                _,
                Option<String>,
                Option<_>,
                _,
                u64,
                u64,
                u64,
                bool,
            ) = row.try_into()?;
            let values = if is_type {
                format!(
                    "(SELECT id AS item, position, value FROM {owner} CROSS JOIN {owner}_type USING (kind))"
                )
            } else {
                format!("(SELECT item, position, value FROM {owner}_value WHERE attribute = {id})")
            };
            let any = |test: &str| {
                let select = format!("SELECT EXISTS (SELECT 1 FROM {values} WHERE {test})");
                connection.query_row(&select, [], |row| row.get::<_, bool>(0))
            };
            let classes = [
                (Class::Integer, numbers > 0 && any("typeof(value) = 'integer'")?),
                (Class::Real, numbers > 0 && any("typeof(value) = 'real'")?),
                (Class::Text, texts > 0),
            ];
            attributes.push(Self {
                id,
                name,
                is_boolean: declared.as_deref() == Some("bit")
                    && !any("value NOT IN ('true', 'false')")?,
                declared,
                row: row_name.zip(row_column),
                classes: classes
                    .into_iter()
                    .filter(|(_, has)| *has)
                    .map(|(class, _)| class)
                    .collect(),
                is_multi_valued: numbers + texts > items,
                values,
            });
        }
        Ok(attributes)
    }

    /// The type of its values of one class, as GraphML and Neo4j both name it.
    pub(super) fn type_name(&self, class: Class) -> &'static str {
        match class {
            Class::Integer => "long",
            Class::Real => "double",
            Class::Text if self.is_boolean => "boolean",
            Class::Text => "string",
        }
    }
}
