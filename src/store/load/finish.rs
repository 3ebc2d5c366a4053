//! Writing out what a sink has gathered: the parts that a first load and a later one share.

use std::collections::BTreeMap;

use rusqlite::Connection;

use super::gathered::Gathered;
use super::items::{Items, State};
use super::record::stored_text;
use super::side::Side;
use super::upkeep::is_gone;
use super::values::AddedCounts;
use super::{Added, Cell, ChangeCounts, Changes, KnownLinks};
use crate::Result;
use crate::store::insert::{Inserter, Rows};
use crate::store::sort::Sorter;
use crate::value::Sort;

/// Writes all but the items, their keys, their values and the statistics of links.
/// `counts_by_table` have counted the values that were written.
pub(super) fn write_catalog(
    mut all: Gathered<'_>,
    mut counts_by_table: Vec<AddedCounts>,
) -> Result<Added> {
    let connection = all.connection;
    let values_before: u64 = all.attributes.all.iter().map(|own| own.counts.values()).sum();
    all.spaces.save(connection)?;
    save_object_kinds(connection, &all.objects)?;
    all.objects.items.kinds.save(connection)?;
    all.links.items.kinds.save(connection)?;
    all.containers.save(connection, |sort, item| match sort {
        Sort::Object => all.objects.items.has(item),
        Sort::Link => all.links.items.has(item),
    })?;
    for (values, table) in
        [(all.container_values, "container_value"), (all.subgraph_values, "subgraph_value")]
    {
        let mut table = Inserter::new(connection, table);
        let insert = |key, value: Cell<'_>| table.insert(value_row(key, value));
        counts_by_table.push(values.drain(
            &all.attributes.all,
            |_| State::Stored,
            Some(connection),
            insert,
        )?);
        table.finish()?;
    }
    for added_counts in counts_by_table {
        for (attribute, added) in all.attributes.all.iter_mut().zip(added_counts) {
            attribute.counts.add(added);
        }
    }
    let mut values = ChangeCounts::default();
    for side in [&mut all.objects, &mut all.links] {
        side.revision.count_types(&side.items);
        for attribute in &mut all.attributes.all {
            attribute.counts.subtract(side.revision.lost_values(attribute.id))?;
        }
        values.changed += side.revision.values.changed;
        values.deleted += side.revision.values.deleted;
    }
    all.attributes.save(connection)?;
    let attributes = &all.attributes;
    let values_after: u64 = attributes.all.iter().map(|own| own.counts.values()).sum();
    values.added = (values_after + values.deleted).saturating_sub(values_before);
    let [objects, links] =
        [&all.objects, &all.links].map(|side| side.revision.counts(side.items.added));
    Ok(Added {
        changes: Changes { objects, links, values },
        known_links: KnownLinks::default(),
        containers: all.containers.added.len() as u64,
    })
}

#[inline]
pub(super) fn value_row(key: [i64; 3], value: Cell<'_>) -> [Cell<'_>; 4] {
    let [item, attribute, position] = key.map(Cell::Integer);
    [item, attribute, position, value]
}

pub(super) fn write_objects(objects: &Items, mut table: impl Rows<2>) -> Result<()> {
    for (id, kind) in objects.new_ones() {
        table.insert([id, kind].map(Cell::Integer))?;
    }
    table.finish()
}

/// `each` sees every row that is written: item, space, key.
pub(super) fn write_keys(
    keys: Sorter<3, 2>,
    items: &Items,
    mut table: impl Rows<3>,
    mut each: impl FnMut(i64, i64, &[u8]) -> Result<()>,
) -> Result<()> {
    let mut keys = keys.sorted()?;
    while let Some(([item, space, _], key)) = keys.next_row()? {
        if items.has(item) {
            table.insert([
                Cell::Integer(item),
                Cell::Integer(space),
                Cell::Text(stored_text(key)?),
            ])?;
            each(item, space, key)?;
        }
    }
    table.finish()
}

/// Moves the count of each kind that gained or lost objects, and removes those with none left.
/// The table `object` must already hold the changes.
fn save_object_kinds(connection: &Connection, side: &Side<'_>) -> Result<()> {
    let (objects, revision) = (&side.items, &side.revision);
    let mut growth: BTreeMap<i64, i64> = BTreeMap::new();
    objects.new_ones().for_each(|(_, kind)| *growth.entry(kind).or_default() += 1);
    for id in side.deleted_or_retyped() {
        *growth.entry(objects.stored_kind(id)?).or_default() -= 1;
        if !revision.is_deleted(id) {
            *growth.entry(objects.kind(id)).or_default() += 1;
        }
    }
    let mut save = connection.prepare_cached(
        "REPLACE INTO object_kind
         VALUES (?1, coalesce((SELECT object_count FROM object_kind WHERE id = ?1), 0) + ?2,
                 coalesce((SELECT min(id) FROM object WHERE kind = ?1), 0),
                 coalesce((SELECT max(id) FROM object WHERE kind = ?1), 0))
         RETURNING object_count",
    )?;
    for (kind, change) in growth {
        if is_gone(save.query_row([kind, change], |row| row.get(0))?)? {
            connection.execute("DELETE FROM object_kind WHERE id = ?", [kind])?;
        }
    }
    Ok(())
}
