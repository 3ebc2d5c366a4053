//! What a writer knows before the first subgraph.

use rusqlite::Connection;

use crate::Result;
use crate::value::Sort;

/// The attributes that a database's objects and links can have.
pub(super) struct Outline {
    pub objects: Columns,
    pub links: Columns,
}

/// The attributes of one sort of item.
pub(super) struct Columns {
    pub type_attribute: String,
    /// Those that some item has, the type attribute first.
    pub names: Vec<String>,
}

impl Outline {
    pub(super) fn read(connection: &Connection) -> Result<Self> {
        Ok(Self {
            objects: Columns::read(connection, Sort::Object)?,
            links: Columns::read(connection, Sort::Link)?,
        })
    }
}

impl Columns {
    fn read(connection: &Connection, sort: Sort) -> Result<Self> {
        let mut statement = connection.prepare_cached(
            "SELECT a.name, a.id IN (g.object_type, g.link_type) AS is_type, a.item_count > 0
             FROM attribute AS a, graph AS g WHERE a.owner = ?1 ORDER BY is_type DESC, a.id",
        )?;
        let mut columns = Self { type_attribute: String::new(), names: Vec::new() };
        let mut rows = statement.query([sort.word()])?;
        while let Some(row) = rows.next()? {
            let (name, is_type, is_used): (String, bool, bool) = row.try_into()?;
            if is_type {
                columns.type_attribute.clone_from(&name);
            }
            if is_used {
                columns.names.push(name);
            }
        }
        Ok(columns)
    }
}
