//! The stored links that a write touches: those that it deletes, retypes or moves, and those at an
//! object that it deletes or retypes.

use foldhash::HashMap;
use rusqlite::{Connection, Row};

use super::gathered::Gathered;
use super::id_map::IdMap;
use super::stored_items::Lookups;
use super::upkeep::{LinkRow, Upkeep};
use crate::Result;
use crate::store::sort::Sorter;

const SELECT: &str = "SELECT id, kind, source, target FROM link";

pub(super) struct TouchedLinks {
    /// Their rows as they are stored. One may come several times.
    rows: Sorter<4>,
    /// The ends of those that a load gives other ends.
    moved: IdMap<Option<[i64; 2]>>,
}

impl TouchedLinks {
    /// Notes the ends that a record gives to the stored link `id`.
    pub(super) fn restate(
        &mut self,
        connection: &Connection,
        id: i64,
        ends: [i64; 2],
    ) -> Result<()> {
        let row = stored_link(connection, id)?;
        if row[2..] != ends {
            self.moved.set(id, Some(ends));
            self.rows.push(row)?;
        }
        Ok(())
    }
}

fn link_row(row: &Row<'_>) -> rusqlite::Result<LinkRow> {
    Ok([row.get(0)?, row.get(1)?, row.get(2)?, row.get(3)?])
}

fn stored_link(connection: &Connection, id: i64) -> Result<LinkRow> {
    let sql = "SELECT id, kind, source, target FROM link WHERE id = ?";
    Ok(connection.prepare_cached(sql)?.query_row([id], link_row)?)
}

/// Must come before any table is changed.
pub(super) fn find_touched_links(gathered: &Gathered<'_>) -> Result<TouchedLinks> {
    let mut rows = Sorter::new(&gathered.scratch);
    for id in gathered.links.deleted_or_retyped() {
        gathered.scratch.cancel.check()?;
        rows.push(stored_link(gathered.connection, id)?)?;
    }
    if !look_up_links_of_objects(gathered, &mut rows)? {
        scan_for_links_of_objects(gathered, &mut rows)?;
    }
    Ok(TouchedLinks { rows, moved: IdMap::frugal() })
}

/// Returns false if it gave up, because reading every link would have been cheaper.
fn look_up_links_of_objects(gathered: &Gathered<'_>, rows: &mut Sorter<4>) -> Result<bool> {
    let connection = gathered.connection;
    let mut objects = gathered.objects.deleted_or_retyped().peekable();
    if objects.peek().is_none() {
        return Ok(true);
    }
    // The indexes of links start with the kind, so each kind that could be there is tried.
    let mut lookups = Lookups::in_table_of(gathered.links.items.stored.count);
    let mut sides = Vec::new();
    for end in ["source", "target"] {
        let mut kinds: HashMap<i64, Vec<i64>> = HashMap::default();
        let sql = format!("SELECT DISTINCT {end}_kind, kind FROM link_kind_ends");
        for row in connection.prepare(&sql)?.query_map([], |row| row.try_into())? {
            let (object_kind, link_kind) = row?;
            kinds.entry(object_kind).or_default().push(link_kind);
        }
        sides.push((kinds, connection.prepare(&format!("{SELECT} WHERE kind = ? AND {end} = ?"))?));
    }
    for object in objects {
        gathered.scratch.cancel.check()?;
        let object_kind = gathered.objects.items.stored_kind(object)?;
        for (kinds, find) in &mut sides {
            for &kind in kinds.get(&object_kind).into_iter().flatten() {
                if !lookups.spend() {
                    return Ok(false);
                }
                find.query_map([kind, object], link_row)?.try_for_each(|row| rows.push(row?))?;
            }
        }
    }
    Ok(true)
}

fn scan_for_links_of_objects(gathered: &Gathered<'_>, rows: &mut Sorter<4>) -> Result<()> {
    let mut objects = IdMap::default();
    gathered.objects.deleted_or_retyped().for_each(|id| objects.set(id, true));
    for row in gathered.connection.prepare(SELECT)?.query_map([], link_row)? {
        let row @ [_, _, source, target] = row?;
        if objects.get(source) || objects.get(target) {
            rows.push(row)?;
        }
    }
    Ok(())
}

/// Rewrites the rows of the links that change, marks those that go with their objects as
/// deleted, and tells `upkeep` of it all. The table `object` must not have been changed yet.
pub(super) fn relink(
    gathered: &mut Gathered<'_>,
    touched: TouchedLinks,
    upkeep: &mut Upkeep,
) -> Result<()> {
    let connection = gathered.connection;
    let mut rewrite = connection.prepare_cached(
        "UPDATE OR FAIL link SET kind = ?2, source = ?3, target = ?4 WHERE id = ?1",
    )?;
    let (mut rows, mut previous) = (touched.rows.sorted()?, None);
    while let Some((old @ [id, kind, source, target], _)) = rows.next_row()? {
        if previous.replace(id) == Some(id) {
            continue;
        }
        let (objects, links) = (&mut gathered.objects, &mut gathered.links);
        let ends = touched.moved.get(id).unwrap_or([source, target]);
        for end in [source, target].into_iter().chain(ends) {
            objects.items.stored.recall(connection, end)?;
        }
        links.items.stored.note(id, kind)?;
        let old_ends = [objects.items.stored_kind(source)?, objects.items.stored_kind(target)?];
        upkeep.count_ends(kind, old_ends, -1);
        if links.revision.is_deleted(id) || ends.iter().any(|&end| objects.revision.is_deleted(end))
        {
            links.revision.delete(id);
            upkeep.remove(old)?;
            continue;
        }
        let new = [id, links.items.kind(id), ends[0], ends[1]];
        upkeep.count_ends(new[1], ends.map(|end| objects.items.kind(end)), 1);
        if new != old {
            rewrite.execute(new)?;
            upkeep.remove(old)?;
            upkeep.add(new)?;
        }
        if ends != [source, target] {
            links.revision.note_changed(id);
        }
    }
    Ok(())
}
