//! What the statistics say of a graph's types and attributes.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use rusqlite::Connection;

use crate::query::terms::AttributeName;
use crate::store::Stored;
use crate::value::{Sort, fold_name};
use crate::{Result, Value};

pub(super) type Kinds = BTreeSet<i64>;

pub(super) struct Catalog {
    objects: Items,
    links: Items,
    pub joins: Vec<Join>,
}

/// Some link of this kind leads from an object of one kind to an object of the other.
pub(super) struct Join {
    pub kind: i64,
    pub source: i64,
    pub target: i64,
}

/// What is known of objects, or of links.
#[derive(Default)]
pub(super) struct Items {
    /// The type values of each kind that some item has.
    pub kinds: BTreeMap<i64, Vec<Value>>,
    /// Each type, as a query would write it, with the kinds that have it.
    pub types: BTreeMap<String, Kinds>,
    /// By folded name. The type attribute is not among them.
    attributes: HashMap<String, Attribute>,
    type_attribute: String,
    folded_type_attribute: String,
}

pub(super) struct Attribute {
    pub id: i64,
    pub name: String,
    pub numbers: u64,
    pub texts: u64,
}

impl Catalog {
    pub(super) fn read(connection: &Connection) -> Result<Self> {
        let mut statement = connection.prepare_cached(
            "SELECT kind, source_kind, target_kind FROM link_kind_ends
             WHERE link_count > 0 ORDER BY link_count DESC",
        )?;
        let joins = statement.query_map([], |row| {
            let (kind, source, target) = row.try_into()?;
            Ok(Join { kind, source, target })
        })?;
        Ok(Self {
            joins: joins.collect::<Result<_, _>>()?,
            objects: Items::read(connection, Sort::Object)?,
            links: Items::read(connection, Sort::Link)?,
        })
    }

    pub(super) fn of(&self, sort: Sort) -> &Items {
        match sort {
            Sort::Object => &self.objects,
            Sort::Link => &self.links,
        }
    }
}

impl Items {
    fn read(connection: &Connection, sort: Sort) -> Result<Self> {
        let word = sort.word();
        let mut items = Self::default();
        let mut statement = connection.prepare_cached(&format!(
            "SELECT id, value FROM {word}_kind LEFT JOIN {word}_type ON kind = id
             WHERE {word}_count > 0"
        ))?;
        let mut rows = statement.query([])?;
        while let Some(row) = rows.next()? {
            let (kind, value): (i64, Option<Stored>) = row.try_into()?;
            let value = value.map(|Stored(value)| value);
            if let Some(value) = &value {
                items.types.entry(value.to_string()).or_default().insert(kind);
            }
            items.kinds.entry(kind).or_default().extend(value);
        }

        let mut statement = connection.prepare_cached(
            "SELECT id, name, number_count, text_count, id IN (object_type, link_type)
             FROM attribute, graph WHERE owner = ?",
        )?;
        let mut rows = statement.query([word])?;
        while let Some(row) = rows.next()? {
            let (id, name, numbers, texts, is_type): (_, String, _, _, bool) = row.try_into()?;
            if is_type {
                items.folded_type_attribute = fold_name(&name);
                items.type_attribute = name;
            } else if numbers + texts > 0 {
                items.attributes.insert(fold_name(&name), Attribute { id, name, numbers, texts });
            }
        }
        Ok(items)
    }

    pub(super) fn is_type(&self, attribute: &AttributeName) -> bool {
        match attribute {
            AttributeName::Type => true,
            AttributeName::Named(name) => self.is_type_name(name),
        }
    }

    pub(super) fn is_type_name(&self, name: &str) -> bool {
        fold_name(name) == self.folded_type_attribute
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.get(&fold_name(name))
    }

    /// The attributes that have values, in the order in which they were loaded.
    pub(super) fn attribute_names(&self) -> Vec<&str> {
        let mut attributes: Vec<_> = self.attributes.values().collect();
        attributes.sort_by_key(|attribute| attribute.id);
        let names = attributes.into_iter().map(|attribute| attribute.name.as_str());
        names.chain((!self.types.is_empty()).then_some(self.type_attribute.as_str())).collect()
    }

    /// The kinds that have `literal` among their types.
    pub(super) fn kinds_of_type(&self, literal: &str) -> Kinds {
        let Some(number) = super::as_number(literal) else {
            return self.types.get(literal).cloned().unwrap_or_default();
        };
        let is_equal = |value: &Value| match value {
            Value::Integer(own) => *own as f64 == number,
            Value::Real(own) => *own == number,
            Value::Text(own) => own == literal,
        };
        let kinds = self.kinds.iter().filter(|(_, types)| types.iter().any(is_equal));
        kinds.map(|(kind, _)| *kind).collect()
    }

    /// Each kind's types as `a:b`, without repeats. A kind that has none gives the empty string.
    pub(super) fn spell(&self, kinds: impl IntoIterator<Item = i64>) -> Vec<String> {
        let mut seen = HashSet::new();
        let types = kinds.into_iter().filter(|kind| seen.insert(*kind));
        let types = types.filter_map(|kind| self.kinds.get(&kind));
        types
            .map(|types| types.iter().map(Value::to_string).collect::<Vec<_>>().join(":"))
            .collect()
    }
}
