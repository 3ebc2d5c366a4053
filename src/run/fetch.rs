//! Completes a batch: the ends of its links, and the attributes of its items.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use rusqlite::types::Value as SqlValue;
use rusqlite::{Connection, Row};

use super::batch::Batch;
use super::columns::Column;
use super::subgraph::NamedValues;
use crate::value::Sort;
use crate::{Result, Value};

/// Objects recur from row to row, so each thread keeps about this many bytes of their attributes.
const CACHE_BYTES: usize = 24 << 20;

/// The form in which an item's attributes are handed on. Clones must be cheap.
pub(super) trait Form: Clone {
    fn new(attributes: Vec<NamedValues>) -> Self;

    /// Roughly the memory that it takes.
    fn size(&self) -> usize;
}

pub(super) struct Fetcher<F> {
    pub columns: Vec<Column>,
    with_attributes: bool,
    names: HashMap<i64, Arc<str>>,
    /// For each kind, its type attribute, and the form of an item that has no other.
    kinds: HashMap<(Sort, i64), (Option<NamedValues>, F)>,
    objects: HashMap<i64, F>,
    cached_bytes: usize,
}

/// An item's id, and its place in the batch.
type Wanted = (i64, usize);

impl<F: Form> Fetcher<F> {
    pub(super) fn new(
        connection: &Connection,
        columns: Vec<Column>,
        with_attributes: bool,
    ) -> Result<Self> {
        rusqlite::vtab::array::load_module(connection)?;
        let (names, kinds, objects) = Default::default();
        Ok(Self { columns, with_attributes, names, kinds, objects, cached_bytes: 0 })
    }

    /// Fills in the links' ends. Returns each item's attributes, or nothing if they are not wanted.
    pub(super) fn complete(
        &mut self,
        connection: &Connection,
        batch: &mut Batch,
    ) -> Result<Vec<Option<F>>> {
        if self.cached_bytes > CACHE_BYTES {
            (self.kinds, self.objects, self.cached_bytes) = Default::default();
        }
        let size = if self.with_attributes { batch.item_count() } else { 0 };
        let (mut forms, mut kinds) = (vec![None; size], vec![0; size]);
        for sort in [Sort::Object, Sort::Link] {
            let (mut lacking_row, mut lacking_values) = (Vec::new(), Vec::new());
            for (offset, column) in self.columns.iter().enumerate().filter(|(_, c)| c.sort == sort)
            {
                let needs_row = (sort == Sort::Link && column.ends.is_none())
                    || (self.with_attributes && column.kind.is_none());
                if !needs_row && !self.with_attributes {
                    continue;
                }
                let rows = 0..batch.row_count(self.columns.len());
                for place in rows.flat_map(|row| batch.cell(row * self.columns.len() + offset)) {
                    let id = batch.items[place].id;
                    if self.with_attributes {
                        if sort == Sort::Object
                            && let Some(known) = self.objects.get(&id)
                        {
                            forms[place] = Some(known.clone());
                            continue;
                        }
                        kinds[place] = column.kind.unwrap_or_default();
                        lacking_values.push((id, place));
                    }
                    lacking_row.extend(needs_row.then_some((id, place)));
                }
            }
            fetch_rows(connection, sort, lacking_row, batch, &mut kinds)?;
            self.fetch_values(connection, sort, lacking_values, &kinds, &mut forms)?;
        }
        Ok(forms)
    }

    fn fetch_values(
        &mut self,
        connection: &Connection,
        sort: Sort,
        mut wanted: Vec<Wanted>,
        kinds: &[i64],
        forms: &mut [Option<F>],
    ) -> Result<()> {
        let sql = match sort {
            Sort::Object => {
                "SELECT item, attribute, v.value FROM rarray(?1) AS r CROSS JOIN object_value AS v ON item = r.value"
            }
            Sort::Link => {
                "SELECT item, attribute, v.value FROM rarray(?1) AS r CROSS JOIN link_value AS v ON item = r.value"
            }
        };
        let mut values: Vec<(i64, i64, Value)> = Vec::new();
        for_each_row(connection, sql, &mut wanted, |row| {
            values.push((row.get(0)?, row.get(1)?, row.get(2)?));
            Ok(())
        })?;
        let mut values = values.into_iter().peekable();
        for mentions in wanted.chunk_by(|one, other| one.0 == other.0) {
            let (id, place) = mentions[0];
            let (types, plain) = self.kind(connection, sort, kinds[place])?;
            let form = if values.peek().is_some_and(|value| value.0 == id) {
                let mut attributes: Vec<_> = types.iter().cloned().collect();
                while let Some((_, attribute, first)) = values.next_if(|value| value.0 == id) {
                    let more =
                        std::iter::from_fn(|| values.next_if(|v| (v.0, v.1) == (id, attribute)));
                    let all = [first].into_iter().chain(more.map(|value| value.2)).collect();
                    attributes.push((self.name(connection, attribute)?, all));
                }
                F::new(attributes)
            } else {
                plain.clone()
            };
            for &(_, place) in mentions {
                forms[place] = Some(form.clone());
            }
            if sort == Sort::Object {
                self.cached_bytes += form.size();
                self.objects.insert(id, form);
            }
        }
        Ok(())
    }

    fn kind(
        &mut self,
        connection: &Connection,
        sort: Sort,
        kind: i64,
    ) -> Result<&(Option<NamedValues>, F)> {
        use std::collections::hash_map::Entry;
        let slot = match self.kinds.entry((sort, kind)) {
            Entry::Occupied(known) => return Ok(known.into_mut()),
            Entry::Vacant(slot) => slot,
        };
        let word = sort.word();
        let name = format!("SELECT name FROM graph CROSS JOIN attribute ON id = {word}_type");
        let name: String = connection.prepare_cached(&name)?.query_row([], |row| row.get(0))?;
        let values = format!("SELECT value FROM {word}_type WHERE kind = ?1 ORDER BY position");
        let values: Vec<Value> = (connection.prepare_cached(&values)?)
            .query_map([kind], |row| row.get(0))?
            .collect::<rusqlite::Result<_>>()?;
        let types = (!values.is_empty()).then(|| (name.into(), values));
        let plain = F::new(types.iter().cloned().collect());
        self.cached_bytes += 2 * plain.size();
        Ok(slot.insert((types, plain)))
    }

    fn name(&mut self, connection: &Connection, attribute: i64) -> Result<Arc<str>> {
        if let Some(name) = self.names.get(&attribute) {
            return Ok(Arc::clone(name));
        }
        let mut statement =
            connection.prepare_cached("SELECT name FROM attribute WHERE id = ?1")?;
        let name: String = statement.query_row([attribute], |row| row.get(0))?;
        Ok(Arc::clone(self.names.entry(attribute).or_insert(name.into())))
    }
}

/// Reads the items' own rows, for their kinds and, of links, their ends.
fn fetch_rows(
    connection: &Connection,
    sort: Sort,
    mut wanted: Vec<Wanted>,
    batch: &mut Batch,
    kinds: &mut [i64],
) -> Result<()> {
    let sql = match sort {
        Sort::Object => "SELECT id, kind, 0, 0 FROM rarray(?1) CROSS JOIN object ON id = value",
        Sort::Link => {
            "SELECT id, kind, source, target FROM rarray(?1) CROSS JOIN link ON id = value"
        }
    };
    let mut rows: Vec<(i64, i64, [i64; 2])> = Vec::with_capacity(wanted.len());
    for_each_row(connection, sql, &mut wanted, |row| {
        rows.push((row.get(0)?, row.get(1)?, [row.get(2)?, row.get(3)?]));
        Ok(())
    })?;
    let mut wanted = wanted.into_iter().peekable();
    for (id, kind, ends) in rows {
        while let Some((_, place)) = wanted.next_if(|wanted| wanted.0 <= id) {
            batch.items[place].ends = ends;
            if let Some(slot) = kinds.get_mut(place) {
                *slot = kind;
            }
        }
    }
    Ok(())
}

/// Sorts `wanted`, and runs `sql` over its distinct ids, so that each search starts near the last.
fn for_each_row(
    connection: &Connection,
    sql: &str,
    wanted: &mut [Wanted],
    take: impl FnMut(&Row) -> rusqlite::Result<()>,
) -> Result<()> {
    if wanted.is_empty() {
        return Ok(());
    }
    wanted.sort_unstable_by_key(|wanted| wanted.0);
    let ids =
        wanted.chunk_by(|one, other| one.0 == other.0).map(|same| SqlValue::Integer(same[0].0));
    let ids = Rc::new(ids.collect::<Vec<_>>());
    Ok(connection
        .prepare_cached(sql)?
        .query_map((ids,), take)?
        .collect::<rusqlite::Result<()>>()?)
}
