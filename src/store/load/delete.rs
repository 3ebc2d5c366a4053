//! Deleting objects and links, with their values, their keys and their places in containers.

use std::rc::Rc;

use rusqlite::Connection;
use rusqlite::types::Value as SqlValue;
use rusqlite::vtab::array::Array;

use super::attributes::Counts;
use super::gathered::Gathered;
use super::side::Side;
use crate::Result;
use crate::store::sort::{Scratch, Sorter};
use crate::store::{container, items};
use crate::value::Sort;

const ITEMS_PER_STATEMENT: usize = 4096;

/// Removes all that is stored of the deleted items. The links of deleted objects must have been
/// marked too.
pub(super) fn write_deletions(gathered: &mut Gathered<'_>) -> Result<()> {
    let connection = gathered.connection;
    if [&gathered.objects, &gathered.links]
        .iter()
        .all(|side| side.revision.deleted().next().is_none())
    {
        return Ok(());
    }
    items::prepare(connection)?;
    let containers: Vec<i64> = connection
        .prepare("SELECT id FROM container")?
        .query_map([], |row| row.get(0))?
        .collect::<Result<_, _>>()?;
    let mut holders = Vec::new();
    for side in [&mut gathered.objects, &mut gathered.links] {
        let deleted: Vec<i64> = side.revision.deleted().collect();
        for ids in deleted.chunks(ITEMS_PER_STATEMENT) {
            gathered.scratch.cancel.check()?;
            let ids: Array = Rc::new(ids.iter().copied().map(SqlValue::Integer).collect());
            delete_rows(connection, side, &ids)?;
            let mut leave = connection.prepare_cached(
                "DELETE FROM container_item WHERE container = ? AND sort = ? AND item IN rarray(?)",
            )?;
            for &container in &containers {
                let lost = leave.execute((container, side.items.sort.word(), Rc::clone(&ids)))?;
                if lost > 0 && !holders.contains(&container) {
                    holders.push(container);
                }
            }
        }
    }
    let is_deleted = |sort, id| match sort {
        Sort::Object => gathered.objects.revision.is_deleted(id),
        Sort::Link => gathered.links.revision.is_deleted(id),
    };
    holders.into_iter().try_for_each(|id| prune(connection, id, is_deleted, &gathered.scratch))
}

fn delete_rows(connection: &Connection, side: &mut Side<'_>, ids: &Array) -> Result<()> {
    let word = side.items.sort.word();
    let mut count = connection.prepare_cached(&format!(
        "SELECT attribute, count(DISTINCT item), sum(typeof(value) <> 'text'), sum(typeof(value) = 'text')
         FROM {word}_value WHERE item IN rarray(?) GROUP BY +attribute"
    ))?;
    for row in count.query_map((Rc::clone(ids),), |row| row.try_into())? {
        let (attribute, items, numbers, texts) = row?;
        side.revision.lose(attribute, Counts { items, numbers, texts });
        side.revision.values.deleted += numbers + texts;
    }
    for (table, column) in [("_value", "item"), ("_key", "item"), ("", "id")] {
        let sql = format!("DELETE FROM {word}{table} WHERE {column} IN rarray(?)");
        connection.prepare_cached(&sql)?.execute((Rc::clone(ids),))?;
    }
    Ok(())
}

/// Takes the deleted items out of one container's subgraphs.
///
/// This reads the whole container. An index by item would spare that, but would make every save
/// twice as slow and twice as large.
fn prune(
    connection: &Connection,
    id: i64,
    is_deleted: impl Fn(Sort, i64) -> bool,
    scratch: &Scratch,
) -> Result<()> {
    let sorts: Vec<_> = container::elements(connection, id)?.into_iter().map(|own| own.1).collect();
    let (mut doomed, mut subgraphs, mut latest) = (Sorter::<3>::new(scratch), 0_i64, None);
    let mut read = connection.prepare_cached(
        "SELECT subgraph, element, item FROM subgraph_item WHERE container = ? ORDER BY subgraph",
    )?;
    for row in read.query_map([id], |row| row.try_into())? {
        let (subgraph, element, item): (i64, usize, i64) = row?;
        if sorts.get(element).is_some_and(|&sort| is_deleted(sort, item)) {
            doomed.push([subgraph, element as i64, item])?;
        } else {
            subgraphs += i64::from(latest.replace(subgraph) != Some(subgraph));
        }
    }
    let mut delete = connection.prepare_cached(
        "DELETE FROM subgraph_item WHERE (container, subgraph, element, item) = (?, ?, ?, ?)",
    )?;
    let mut doomed = doomed.sorted()?;
    while let Some(([subgraph, element, item], _)) = doomed.next_row()? {
        delete.execute([id, subgraph, element, item])?;
    }
    connection.execute("UPDATE container SET subgraph_count = ? WHERE id = ?", [subgraphs, id])?;
    Ok(())
}
