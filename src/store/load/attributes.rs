//! The `attribute` table while a load adds to it.

use foldhash::HashMap;
use rusqlite::{Connection, params};

use super::{AttributeId, ContainerId, Owner};
use crate::value::{Sort, fold_name};
use crate::{Error, Result, StoreError, Value};

pub(super) struct Attribute {
    pub id: i64,
    pub owner: Owner,
    pub name: String,
    /// `None` until a file has mentioned the attribute.
    declared: Option<Option<String>>,
    /// The multi-column attribute that it is a column of, and its place there.
    pub row: Option<(String, usize)>,
    pub counts: Counts,
    /// Whether it stays in the database even if this write leaves it no values. One that a file
    /// has declared does, but a misspelt name that an update removes again should leave no trace.
    stays_when_empty: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub items: u64,
    pub numbers: u64,
    pub texts: u64,
}

impl Counts {
    pub(super) fn values(self) -> u64 {
        self.numbers + self.texts
    }

    /// Counts one more item, which has `values`. An item with none does not count.
    pub(super) fn add_item<'a>(&mut self, values: impl ExactSizeIterator<Item = &'a Value>) {
        self.items += u64::from(values.len() > 0);
        for value in values {
            *if matches!(value, Value::Text(_)) { &mut self.texts } else { &mut self.numbers } += 1;
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.items += other.items;
        self.numbers += other.numbers;
        self.texts += other.texts;
    }

    pub(super) fn subtract(&mut self, other: Self) -> Result<()> {
        let less = |own: u64, lost| {
            own.checked_sub(lost)
                .ok_or_else(|| Error::internal("an attribute's count fell below zero"))
        };
        self.items = less(self.items, other.items)?;
        self.numbers = less(self.numbers, other.numbers)?;
        self.texts = less(self.texts, other.texts)?;
        Ok(())
    }
}

/// In order of id.
pub(super) struct Attributes {
    pub all: Vec<Attribute>,
    by_name: HashMap<(Owner, String), AttributeId>,
    /// For objects and for links: the type attribute, and whether a file may still name it.
    types: [(AttributeId, bool); 2],
}

impl Owner {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Object => "object",
            Self::Link => "link",
            Self::Container => "container",
            Self::Subgraph(_) => "subgraph",
        }
    }
}

impl Attributes {
    pub(super) fn read(connection: &Connection) -> Result<Self> {
        let mut statement = connection.prepare_cached(
            "SELECT id, owner, container, name, declared, row_name, row_column,
                    item_count, number_count, text_count
             FROM attribute ORDER BY id",
        )?;
        let rows = statement.query_map([], |row| {
            let owner = match (row.get::<_, String>(1)?.as_str(), row.get(2)?) {
                (_, Some(container)) => Owner::Subgraph(ContainerId(container)),
                ("object", _) => Owner::Object,
                ("link", _) => Owner::Link,
                _ => Owner::Container,
            };
            Ok(Attribute {
                id: row.get(0)?,
                owner,
                name: row.get(3)?,
                declared: Some(row.get(4)?),
                row: row.get::<_, Option<_>>(5)?.zip(row.get(6)?),
                counts: Counts { items: row.get(7)?, numbers: row.get(8)?, texts: row.get(9)? },
                stays_when_empty: row.get::<_, u64>(7)? == 0,
            })
        })?;
        let mut all: Vec<Attribute> = rows.collect::<Result<_, _>>()?;
        let mut type_attribute = |word: &str| -> Result<(AttributeId, bool)> {
            let sql = format!("SELECT {word}_type, {word}_type_is_open FROM graph");
            let (id, is_open): (i64, bool) =
                connection.query_row(&sql, [], |row| Ok((row.get(0)?, row.get(1)?)))?;
            let index = all.iter().position(|attribute| attribute.id == id);
            let index =
                index.ok_or_else(|| StoreError::Damaged { detail: "no type attribute".into() })?;
            if is_open {
                all[index].declared = None;
            }
            Ok((AttributeId(index), is_open))
        };
        let types = [type_attribute("object")?, type_attribute("link")?];
        let named = |(index, own): (usize, &Attribute)| {
            ((own.owner, fold_name(&own.name)), AttributeId(index))
        };
        Ok(Self { by_name: all.iter().enumerate().map(named).collect(), all, types })
    }

    #[inline]
    pub(super) fn type_attribute(&self, sort: Sort) -> AttributeId {
        self.types[sort as usize].0
    }

    pub(super) fn find(&self, owner: Owner, name: &str) -> Option<AttributeId> {
        self.by_name.get(&(owner, fold_name(name))).copied()
    }

    pub(super) fn find_or_add(&mut self, owner: Owner, name: &str) -> AttributeId {
        if let Some(found) = self.find(owner, name) {
            // A file that uses the default name has named the type attribute too.
            if let Some((_, is_open)) = self.types.iter_mut().find(|own| **own == (found, true)) {
                *is_open = false;
                self.all[found.0].name = name.to_owned();
            }
            return found;
        }
        let added = AttributeId(self.all.len());
        self.by_name.insert((owner, fold_name(name)), added);
        self.all.push(Attribute {
            id: self.all.last().map_or(1, |last| last.id + 1),
            owner,
            name: name.to_owned(),
            declared: None,
            row: None,
            counts: Counts::default(),
            stays_when_empty: true,
        });
        added
    }

    /// The same, but a new attribute is kept only if it gets a value.
    pub(super) fn find_or_try_out(&mut self, owner: Owner, name: &str) -> AttributeId {
        let is_new = self.find(owner, name).is_none();
        let attribute = self.find_or_add(owner, name);
        self.all[attribute.0].stays_when_empty &= !is_new;
        attribute
    }

    /// Finds or makes an attribute. It keeps its declared type for as long as all files agree on it.
    pub(super) fn declare(
        &mut self,
        owner: Owner,
        name: &str,
        declared: Option<&str>,
    ) -> AttributeId {
        let attribute = self.find_or_add(owner, name);
        let own = self.all[attribute.0].declared.get_or_insert_with(|| declared.map(str::to_owned));
        if !own.as_deref().zip(declared).is_some_and(|(own, new)| own.eq_ignore_ascii_case(new)) {
            *own = None;
        }
        attribute
    }

    /// The same for each column of the attribute `name`, from the column's name and type. It fails
    /// with the name of a column that is the type attribute.
    pub(super) fn declare_row(
        &mut self,
        owner: Owner,
        name: &str,
        columns: &[(&str, &str)],
    ) -> Result<Vec<AttributeId>, String> {
        let ids: Vec<_> = columns
            .iter()
            .map(|(column, declared)| {
                self.declare(owner, &format!("{name}.{column}"), Some(declared))
            })
            .collect();
        let types = owner.sort().map(|sort| self.type_attribute(sort));
        if let Some(column) = types.filter(|types| ids.contains(types)) {
            return Err(self.all[column.0].name.clone());
        }
        self.join_in_row(owner, name, &ids);
        Ok(ids)
    }

    /// Makes `columns` columns of the attribute `name`, after any others that it has.
    fn join_in_row(&mut self, owner: Owner, name: &str, columns: &[AttributeId]) {
        let folded = fold_name(name);
        let rows = self.all.iter().filter(|own| own.owner == owner).flat_map(|own| &own.row);
        let last =
            rows.filter(|(own, _)| fold_name(own) == folded).max_by_key(|(_, column)| column);
        let (name, mut next) =
            last.map_or((name.to_owned(), 0), |(own, column)| (own.clone(), column + 1));
        for column in columns {
            self.all[column.0].row.get_or_insert_with(|| {
                next += 1;
                (name.clone(), next - 1)
            });
        }
    }

    /// Renames the type attribute if it is still open and `name` is free. Returns whether `name`
    /// is now the type attribute.
    pub(super) fn offer_type(&mut self, sort: Sort, name: &str) -> bool {
        let (attribute, is_open) = self.types[sort as usize];
        let found = self.find(sort.into(), name);
        if !is_open || found.is_some_and(|found| found != attribute) {
            return found == Some(attribute);
        }
        let old_name = std::mem::replace(&mut self.all[attribute.0].name, name.to_owned());
        self.by_name.remove(&(sort.into(), fold_name(&old_name)));
        self.by_name.insert((sort.into(), fold_name(name)), attribute);
        self.set_type(sort, attribute);
        true
    }

    pub(super) fn set_type(&mut self, sort: Sort, attribute: AttributeId) {
        self.types[sort as usize] = (attribute, false);
    }

    /// The kinds must have been saved, since the type attributes are counted from them.
    pub(super) fn save(&mut self, connection: &Connection) -> Result<()> {
        for sort in [Sort::Object, Sort::Link] {
            let (attribute, is_open) = self.types[sort as usize];
            let attribute = &mut self.all[attribute.0];
            let word = sort.word();
            let sql = format!(
                "SELECT coalesce(sum({word}_count * (position = 0)), 0),
                        coalesce(sum({word}_count * (typeof(value) <> 'text')), 0),
                        coalesce(sum({word}_count * (typeof(value) = 'text')), 0)
                 FROM {word}_type JOIN {word}_kind ON id = kind"
            );
            attribute.counts = connection.query_row(&sql, [], |row| {
                Ok(Counts { items: row.get(0)?, numbers: row.get(1)?, texts: row.get(2)? })
            })?;
            connection.execute(
                &format!("UPDATE graph SET {word}_type = ?, {word}_type_is_open = ?"),
                params![attribute.id, is_open && attribute.counts.items == 0],
            )?;
        }
        let mut replace = connection
            .prepare_cached("REPLACE INTO attribute VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")?;
        for (index, attribute) in self.all.iter().enumerate() {
            let Attribute { id, owner, name, declared, row, counts, stays_when_empty } = attribute;
            let is_type = self.types.iter().any(|(own, _)| own.0 == index);
            if counts.items == 0 && !(*stays_when_empty || is_type || row.is_some()) {
                connection.execute("DELETE FROM attribute WHERE id = ?", [id])?;
                continue;
            }
            let container =
                if let Owner::Subgraph(container) = owner { Some(container.0) } else { None };
            replace.execute(params![
                id,
                owner.word(),
                name,
                fold_name(name),
                counts.items,
                counts.numbers,
                counts.texts,
                container,
                declared.as_ref().and_then(Option::as_ref),
                row.as_ref().map(|(name, _)| name),
                row.as_ref().map(|(_, column)| column),
            ])?;
        }
        Ok(())
    }
}
