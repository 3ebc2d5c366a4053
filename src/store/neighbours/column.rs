//! All the values of one single-valued attribute, in memory and by item.
//!
//! Nothing of this is stored in the file. A run makes a column from the index of values once it has
//! searched for so many of them that reading them all would have cost no more.

use foldhash::HashMap;
use rusqlite::Connection;
use rusqlite::types::ValueRef;

use crate::Result;
use crate::value::Sort;

/// Up to this many ids for each item, every id has a place, and so an item is found with no search.
const IDS_PER_ITEM: u64 = 8;
/// The most that an item takes while its column is made, apart from its text.
pub(super) const BYTES_PER_ITEM: usize = 24;
const NO_VALUE: u32 = u32::MAX;

#[derive(Clone, Copy)]
enum Entry {
    Integer(i64),
    Real(f64),
    Text { start: u32, end: u32 },
}

/// For each item, the place of its value among the distinct ones.
enum Places {
    Dense { first_id: i64, places: Vec<u32> },
    Sparse(HashMap<i64, u32>),
}

pub(super) struct Column {
    places: Places,
    entries: Vec<Entry>,
    texts: Vec<u8>,
}

/// Whose attribute it is, and how many items have it.
pub(super) fn describe(connection: &Connection, attribute: i64) -> Result<(Sort, usize)> {
    let sql = "SELECT owner = 'link', item_count FROM attribute WHERE id = ?";
    let (is_of_links, items): (bool, _) =
        connection.query_row(sql, [attribute], |row| row.try_into())?;
    Ok((if is_of_links { Sort::Link } else { Sort::Object }, items))
}

impl Column {
    /// `None` if it would take more than `room` bytes, which must be below 4 GiB.
    pub(super) fn read(
        connection: &Connection,
        sort: Sort,
        attribute: i64,
        room: usize,
    ) -> Result<Option<Self>> {
        let word = sort.word();
        let mut statement = connection.prepare(&format!(
            "SELECT item, value FROM {word}_value INDEXED BY {word}_by_value WHERE attribute = ?"
        ))?;
        let mut rows = statement.query([attribute])?;
        let (places, entries, texts) = (Places::Sparse(HashMap::default()), Vec::new(), Vec::new());
        let (mut column, mut items) = (Self { places, entries, texts }, Vec::new());
        while let Some(row) = rows.next()? {
            let Some(place) = column.place_for(row.get_ref(1)?) else { return Ok(None) };
            items.push((row.get(0)?, place));
            if items.len() * BYTES_PER_ITEM + column.size() > room {
                return Ok(None);
            }
        }
        column.places = Places::of(items);
        Ok(Some(column))
    }

    /// Equal values come together, so only the last one need be compared.
    fn place_for(&mut self, value: ValueRef<'_>) -> Option<u32> {
        let is_repeat = match (self.entries.last().map(|&last| self.value_of(last)), value) {
            // By their bits, since 0.0 and -0.0 are equal but print differently.
            (Some(ValueRef::Real(last)), ValueRef::Real(own)) => last.to_bits() == own.to_bits(),
            (last, _) => last == Some(value),
        };
        if !is_repeat {
            let entry = match value {
                ValueRef::Integer(number) => Entry::Integer(number),
                ValueRef::Real(number) => Entry::Real(number),
                ValueRef::Text(text) => {
                    let start = self.texts.len().try_into().ok()?;
                    self.texts.extend_from_slice(text);
                    Entry::Text { start, end: self.texts.len().try_into().ok()? }
                }
                ValueRef::Null | ValueRef::Blob(_) => return None,
            };
            self.entries.push(entry);
        }
        (self.entries.len() - 1).try_into().ok()
    }

    /// The memory that it takes.
    pub(super) fn size(&self) -> usize {
        let places = match &self.places {
            Places::Dense { places, .. } => size_of_val(&places[..]),
            Places::Sparse(places) => places.capacity() * size_of::<(i64, u32)>(),
        };
        places + size_of_val(&self.entries[..]) + self.texts.len()
    }

    /// NULL if the item has no value.
    #[inline]
    pub(super) fn get(&self, item: i64) -> ValueRef<'_> {
        let place = match &self.places {
            Places::Dense { first_id, places } => {
                let offset = item.checked_sub(*first_id).and_then(|own| usize::try_from(own).ok());
                offset.and_then(|offset| places.get(offset))
            }
            Places::Sparse(places) => places.get(&item),
        };
        let entry = place.and_then(|&place| self.entries.get(place as usize));
        entry.map_or(ValueRef::Null, |&entry| self.value_of(entry))
    }

    #[inline]
    fn value_of(&self, entry: Entry) -> ValueRef<'_> {
        match entry {
            Entry::Integer(number) => ValueRef::Integer(number),
            Entry::Real(number) => ValueRef::Real(number),
            Entry::Text { start, end } => ValueRef::Text(&self.texts[start as usize..end as usize]),
        }
    }
}

impl Places {
    fn of(items: Vec<(i64, u32)>) -> Self {
        let ids = items.iter().map(|&(id, _)| id);
        let (first_id, last_id) = (ids.clone().min().unwrap_or(0), ids.max().unwrap_or(0));
        let span = last_id.abs_diff(first_id);
        if span > IDS_PER_ITEM * items.len() as u64 {
            return Self::Sparse(items.into_iter().collect());
        }
        let mut places = vec![NO_VALUE; span as usize + 1];
        for (id, place) in items {
            places[id.abs_diff(first_id) as usize] = place;
        }
        Self::Dense { first_id, places }
    }
}
