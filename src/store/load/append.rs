//! Writing what a sink has gathered into a database that may hold a graph, through SQL.

use rusqlite::Connection;

use super::delete::write_deletions;
use super::finish::{value_row, write_catalog, write_keys, write_objects};
use super::gathered::Gathered;
use super::items::State;
use super::known::leave_out_known_links;
use super::relink::{find_touched_links, relink};
use super::replace::replace_values;
use super::side::Mode;
use super::upkeep::{Novelty, Upkeep};
use super::values::AddedCounts;
use super::{Added, Cell};
use crate::Result;
use crate::store::insert::{Inserter, Rows};
use crate::store::pool::ROOM_FOR_WRITES;
use crate::value::Sort;

/// Below this many new rows, rebuilding an index would not repay changing the schema.
const FEWEST_ROWS_TO_REINDEX: u64 = 10_000;

/// SQLite sorts an index in runs as large as its cache, each a linked list. A run that fits the
/// processor's cache takes half the time for each row.
const SHORT_RUNS: &str = "PRAGMA cache_size = -1024";

/// Must be called within a write.
pub(super) fn append(mut all: Gathered<'_>) -> Result<Added> {
    let gathered = &mut all;
    let may_know_links =
        gathered.links.mode == Mode::Update && gathered.links.items.stored.count > 0;
    let known_links = may_know_links.then(|| leave_out_known_links(gathered)).transpose()?;
    // Links come first, while the table of objects still tells which kinds their ends had.
    let upkeep = append_links(gathered)?;
    write_deletions(gathered)?;
    append_objects(gathered)?;
    let novelty = Novelty {
        is_new_object: |id| gathered.objects.items.state(id) == State::New,
        last_stored_kind: gathered.links.items.kinds.stored_up_to,
    };
    upkeep.apply(gathered.connection, &novelty)?;
    let counts_by_table =
        vec![append_values(gathered, Sort::Object)?, append_values(gathered, Sort::Link)?];
    Ok(Added {
        known_links: known_links.unwrap_or_default(),
        ..write_catalog(all, counts_by_table)?
    })
}

fn append_links(gathered: &mut Gathered<'_>) -> Result<Upkeep> {
    let connection = gathered.connection;
    let (mut touched, mut upkeep) = (find_touched_links(gathered)?, Upkeep::new(&gathered.scratch));
    let (objects, links) = (&mut gathered.objects.items, &gathered.links.items);
    let mut rows = gathered.ends.found.take().sorted()?;
    bulk_insert(connection, "link", links.stored.count, links.added, || {
        let mut table = Inserter::new(connection, "link");
        while let Some(([id, source, target], _)) = rows.next_row()? {
            match links.state(id) {
                State::Absent => {}
                State::Stored | State::Retyped => {
                    touched.restate(connection, id, [source, target])?
                }
                State::New => {
                    objects.stored.recall(connection, source)?;
                    objects.stored.recall(connection, target)?;
                    let row = [id, links.kind(id), source, target];
                    upkeep.count_ends(row[1], [source, target].map(|end| objects.kind(end)), 1);
                    upkeep.add(row)?;
                    table.insert(row.map(Cell::Integer))?;
                }
            }
        }
        table.finish()
    })?;
    drop(rows);
    relink(gathered, touched, &mut upkeep)?;
    Ok(upkeep)
}

fn append_objects(gathered: &Gathered<'_>) -> Result<()> {
    let (connection, objects) = (gathered.connection, &gathered.objects.items);
    let mut retype =
        connection.prepare_cached("UPDATE OR FAIL object SET kind = ? WHERE id = ?")?;
    for id in objects.retyped() {
        gathered.scratch.cancel.check()?;
        retype.execute([objects.kind(id), id])?;
    }
    write_objects(objects, Inserter::new(connection, "object"))
}

/// Writes the keys and the values of objects, or of links.
fn append_values(gathered: &mut Gathered<'_>, sort: Sort) -> Result<AddedCounts> {
    let (connection, attributes) = (gathered.connection, &gathered.attributes.all);
    let side = if sort == Sort::Object { &mut gathered.objects } else { &mut gathered.links };
    let (name, keys) = (format!("{}_key", sort.word()), side.keys.added.take());
    bulk_insert(connection, &name, side.items.stored.count, keys.len(), || {
        write_keys(keys, &side.items, Inserter::new(connection, &name), |_, _, _| Ok(()))
    })?;
    let owned = attributes.iter().filter(|own| own.owner == sort.into());
    let stored = owned.map(|own| own.counts.values()).sum();
    let name = format!("{}_value", sort.word());
    bulk_insert(connection, &name, stored, side.values.len(), || {
        let mut table = Inserter::new(connection, &name);
        let added_counts = if side.mode.replaces() {
            replace_values(connection, side, attributes, &mut table)?
        } else {
            let state = |item| side.items.state(item);
            let insert = |key, value: Cell<'_>| table.insert(value_row(key, value));
            side.values.take().drain(attributes, state, Some(connection), insert)?
        };
        table.finish().map(|()| added_counts)
    })
}

/// Runs `insert`. If it adds a large share of the table, the indexes are built afresh afterwards,
/// since sorting is cheaper than finding each row's place.
fn bulk_insert<T>(
    connection: &Connection,
    table: &str,
    stored: u64,
    added: u64,
    insert: impl FnOnce() -> Result<T>,
) -> Result<T> {
    if added < FEWEST_ROWS_TO_REINDEX.max(stored / 2) {
        return insert();
    }
    let indexes: Vec<(String, String)> = connection
        .prepare("SELECT name, sql FROM sqlite_schema WHERE type = 'index' AND tbl_name = ? AND sql NOT NULL")?
        .query_map([table], |row| Ok((row.get(0)?, row.get(1)?)))?
        .collect::<Result<_, _>>()?;
    for (name, _) in &indexes {
        connection.execute(&format!("DROP INDEX \"{}\"", name.replace('"', "\"\"")), [])?;
    }
    let outcome = insert()?;
    connection.execute_batch(SHORT_RUNS)?;
    let built = indexes.iter().try_for_each(|(_, create)| connection.execute(create, []).map(drop));
    let restored = connection.execute_batch(ROOM_FOR_WRITES);
    Ok(built.and(restored).map(|()| outcome)?)
}
