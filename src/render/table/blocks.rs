//! A table's rows for people to read: a block at a time, with a label for each item.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use rusqlite::Connection;

use crate::check::pattern::Pattern;
use crate::check::table::Column as Returned;
use crate::query::expression::Form;
use crate::render::Job;
use crate::render::label::{Described, joined};
use crate::store::{Store, items};
use crate::value::Sort;
use crate::{Attributes, Cell, Result, Row, Rows, Value};

/// A block ends at whichever of these comes first, so memory does not grow with the table.
const BLOCK_ROWS: usize = 1_000;
const BLOCK_VALUES: usize = 100_000;

/// What a cell shows.
pub(in crate::render) enum Shown {
    None,
    One(Entry),
    /// The first entries of a list of `length`.
    List {
        entries: Vec<Entry>,
        length: usize,
        is_walk: bool,
    },
}

pub(in crate::render) enum Entry {
    Value(Value),
    /// The label is empty if the item has nothing to be known by, or the run wants ids only.
    Item {
        id: i64,
        label: String,
    },
}

pub(in crate::render) struct Blocks<'a> {
    store: &'a Store,
    rows: Rows,
    columns: Vec<Content>,
    has_labels: bool,
}

/// What the cells of a column stand for.
struct Content {
    items: Option<Sort>,
    is_walk: bool,
}

type Labels = HashMap<(Sort, i64), String>;

impl<'a> Blocks<'a> {
    pub(super) fn new(job: &Job<'a>, pattern: &Pattern, rows: Rows) -> Result<Self> {
        let is_walk = |wanted: &str| {
            pattern.table.iter().flat_map(|table| &table.columns).any(|column| {
                matches!(column, Returned::Named { name, value } if name == wanted
                    && matches!(value.form, Form::Id(element) if pattern[element].path.is_some()))
            })
        };
        let columns = rows.columns().iter();
        let columns = columns.map(|own| Content { items: own.items, is_walk: is_walk(own.name()) });
        let columns = columns.collect();
        Ok(Self { store: job.database, rows, columns, has_labels: job.run.attributes })
    }

    pub(in crate::render) fn names(&self) -> impl Iterator<Item = &str> {
        self.rows.columns().iter().map(|column| column.name())
    }

    /// For each column, whether its cells stand for objects.
    pub(in crate::render) fn object_columns(&self) -> impl Iterator<Item = bool> {
        self.columns.iter().map(|content| content.items == Some(Sort::Object))
    }

    /// Passes over as many as `count` rows, and returns how many there were.
    pub(in crate::render) fn skip(&mut self, count: u64) -> Result<u64> {
        crate::render::skip(&mut self.rows, count)
    }

    /// The next rows, or none at the end. A list keeps its first `most_listed` entries.
    pub(in crate::render) fn next(&mut self, most_listed: usize) -> Result<Vec<Vec<Shown>>> {
        let (mut rows, mut size) = (Vec::new(), 0);
        while rows.len() < BLOCK_ROWS && size < BLOCK_VALUES {
            let Some(row) = self.rows.next().transpose()? else { break };
            size += row.cells().iter().flat_map(values).map(weight).sum::<usize>();
            rows.push(row);
        }
        let labels = self.labels(&rows, most_listed)?;
        let show = |row: &Row| {
            let cells = row.cells().iter().zip(&self.columns);
            cells.map(|(cell, content)| content.show(cell, &labels, most_listed)).collect()
        };
        Ok(rows.iter().map(show).collect())
    }

    fn labels(&self, rows: &[Row], most_listed: usize) -> Result<Labels> {
        let mut labels = Labels::new();
        for sort in [Sort::Object, Sort::Link].into_iter().filter(|_| self.has_labels) {
            let cells = rows.iter().flat_map(|row| row.cells().iter().zip(&self.columns));
            let ids: BTreeSet<_> = cells
                .filter(|(_, content)| content.items == Some(sort))
                .flat_map(|(cell, _)| values(cell).iter().take(most_listed))
                .filter_map(|value| if let Value::Integer(id) = value { Some(*id) } else { None })
                .collect();
            if !ids.is_empty() {
                self.store.read(|connection| read_labels(connection, sort, &ids, &mut labels))?;
            }
        }
        Ok(labels)
    }
}

impl Content {
    fn show(&self, cell: &Cell, labels: &Labels, most_listed: usize) -> Shown {
        let entry = |value: &Value| match (self.items, value) {
            (Some(sort), &Value::Integer(id)) => {
                Entry::Item { id, label: labels.get(&(sort, id)).cloned().unwrap_or_default() }
            }
            _ => Entry::Value(value.clone()),
        };
        match cell {
            Cell::None => Shown::None,
            Cell::Value(value) => Shown::One(entry(value)),
            Cell::List(all) => Shown::List {
                entries: all.iter().take(most_listed).map(entry).collect(),
                length: all.len(),
                is_walk: self.is_walk,
            },
        }
    }
}

fn values(cell: &Cell) -> &[Value] {
    match cell {
        Cell::None => &[],
        Cell::Value(value) => std::slice::from_ref(value),
        Cell::List(values) => values,
    }
}

/// A long text counts as several values.
fn weight(value: &Value) -> usize {
    if let Value::Text(text) = value { 1 + text.len() / 64 } else { 1 }
}

fn read_labels(
    connection: &Connection,
    sort: Sort,
    ids: &BTreeSet<i64>,
    labels: &mut Labels,
) -> Result<()> {
    items::prepare(connection)?;
    let mut values: HashMap<i64, Vec<(i64, Vec<Value>)>> = HashMap::new();
    items::each_value(connection, sort, ids.iter().copied(), |item, attribute, value| {
        let own = values.entry(item).or_default();
        match own.last_mut() {
            Some((last, all)) if *last == attribute => all.push(value),
            _ => own.push((attribute, vec![value])),
        }
    })?;
    let type_attribute: Arc<str> = items::type_attribute_name(connection, sort)?.into();
    let mut names: HashMap<i64, Arc<str>> = HashMap::new();
    for row in items::rows(connection, sort, ids.iter().copied())? {
        let types = items::types_of_kind(connection, sort, row.kind)?;
        let mut all = vec![(Arc::clone(&type_attribute), types)];
        for (attribute, values) in values.remove(&row.id).unwrap_or_default() {
            let name = match names.get(&attribute) {
                Some(name) => Arc::clone(name),
                None => items::attribute_name(connection, attribute)?.into(),
            };
            names.insert(attribute, Arc::clone(&name));
            all.push((name, values));
        }
        let attributes = Attributes::new(all);
        labels.insert((sort, row.id), label(sort, &Described::new(&attributes, &type_attribute)));
    }
    Ok(())
}

/// An item's label without its id, which stands beside it.
fn label(sort: Sort, described: &Described) -> String {
    let types = joined(described.types, "/");
    match (sort, described.link_detail()) {
        (Sort::Object, _) => described.name().unwrap_or(types),
        (Sort::Link, Some(detail)) if types.is_empty() => detail,
        (Sort::Link, Some(detail)) => format!("{types} ({detail})"),
        (Sort::Link, None) => types,
    }
}
