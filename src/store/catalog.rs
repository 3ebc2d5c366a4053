//! The catalog: a graph's kinds, its attributes and their statistics, read as plain data.
//!
//! The planner, the warnings, the writers of answers and `info` all learn about a graph from here.

use std::collections::BTreeMap;

use rusqlite::{Connection, Row};

use super::Stored;
use super::format;
use super::neighbours::CACHED_ENTRIES;
use crate::Result;
use crate::plan::Container;
use crate::plan::statistics::{KindEnds, Kinds, LinkKind, ObjectKind, Statistics, StoredAttribute};
use crate::value::{Sort, fold_name};

/// With more kinds and pairs of kinds than this, lists of them would cost more than they save.
const MOST_KINDS_TO_PLAN_WITH: i64 = 20_000;

/// The whole catalog. Kinds that no item has are left out.
pub(crate) fn read(connection: &Connection) -> Result<Statistics> {
    let mut catalog = Statistics {
        object_kinds: object_kinds(connection)?,
        link_kinds: link_kinds(connection)?,
        cached_links: (format::version(connection)? >= 2).then_some(CACHED_ENTRIES as f64),
        ..Statistics::default()
    };
    for sort in [Sort::Object, Sort::Link] {
        for attribute in attributes(connection, sort)? {
            catalog.attributes.insert((sort, fold_name(&attribute.name)), attribute);
        }
    }
    Ok(catalog)
}

/// `None` if the database has so many kinds that it is better planned for as if it were unknown.
pub(crate) fn for_planning(connection: &Connection) -> Result<Option<Statistics>> {
    let sql = "SELECT (SELECT count(*) FROM object_kind) + (SELECT count(*) FROM link_kind_ends)";
    let size: i64 = connection.prepare_cached(sql)?.query_row([], |row| row.get(0))?;
    (size <= MOST_KINDS_TO_PLAN_WITH).then(|| read(connection)).transpose()
}

/// The attributes of objects or of links: the type attribute, then the rest in order of loading.
pub(crate) fn attributes(connection: &Connection, sort: Sort) -> Result<Vec<StoredAttribute>> {
    let mut statement = connection.prepare_cached(
        "SELECT id, name, id IN (object_type, link_type) AS is_type,
                item_count, number_count, text_count
         FROM attribute, graph WHERE owner = ? ORDER BY is_type DESC, id",
    )?;
    let attributes = statement.query_map([sort.word()], |row| {
        let (id, name, is_type, items, numbers, texts) = row.try_into()?;
        Ok(StoredAttribute { id, name, is_type, items, numbers, texts })
    })?;
    Ok(attributes.collect::<Result<_, _>>()?)
}

/// The names of the attributes that some item of `kinds` has, or of any kind, in the same order.
pub(crate) fn attributes_of(
    connection: &Connection,
    sort: Sort,
    kinds: Option<&Kinds>,
) -> Result<Vec<String>> {
    let word = sort.word();
    let listed = |kinds: &Kinds| kinds.iter().map(i64::to_string).collect::<Vec<_>>().join(", ");
    let of_kinds = kinds.map_or("TRUE".to_owned(), |kinds| format!("+kind IN ({})", listed(kinds)));
    let mut names = Vec::new();
    for attribute in attributes(connection, sort)? {
        let rows = match attribute.is_type {
            true => format!("{word}_type WHERE"),
            false => format!(
                "{word}_value CROSS JOIN {word} ON id = item WHERE attribute = {} AND",
                attribute.id
            ),
        };
        if connection.prepare(&format!("SELECT 1 FROM {rows} {of_kinds}"))?.exists([])? {
            names.push(attribute.name);
        }
    }
    Ok(names)
}

/// How many objects and links a container holds.
pub(crate) fn container(connection: &Connection, id: i64) -> Result<Container> {
    let size = |sort: Sort| {
        let sql = "SELECT count(*) FROM container_item WHERE container = ?1 AND sort = ?2";
        connection.query_row(sql, (id, sort.word()), |row| row.get(0))
    };
    Ok(Container { id, objects: size(Sort::Object)?, links: size(Sort::Link)? })
}

fn object_kinds(connection: &Connection) -> Result<BTreeMap<i64, ObjectKind>> {
    let mut kinds = BTreeMap::new();
    let sql = "SELECT id, object_count, first_id, last_id FROM object_kind WHERE object_count > 0";
    each_row(connection, sql, |row| {
        let (id, count, first_id, last_id): (i64, _, _, _) = row.try_into()?;
        kinds.insert(id, ObjectKind { types: Vec::new(), count, first_id, last_id });
        Ok(())
    })?;
    each_row(connection, "SELECT kind, value FROM object_type ORDER BY kind, position", |row| {
        let (kind, Stored(value)): (i64, _) = row.try_into()?;
        kinds.entry(kind).and_modify(|kind| kind.types.push(value));
        Ok(())
    })?;
    Ok(kinds)
}

fn link_kinds(connection: &Connection) -> Result<BTreeMap<i64, LinkKind>> {
    let mut kinds = BTreeMap::new();
    let sql = "SELECT id, link_count, pair_count, loop_count > 0, two_way > 0,
                      source_squares, target_squares
               FROM link_kind WHERE link_count > 0";
    each_row(connection, sql, |row| {
        let kind = LinkKind {
            types: Vec::new(),
            count: row.get(1)?,
            pairs: row.get(2)?,
            has_loops: row.get(3)?,
            is_two_way: row.get(4)?,
            squares: [row.get(5)?, row.get(6)?],
            ends: Vec::new(),
        };
        kinds.insert(row.get(0)?, kind);
        Ok(())
    })?;
    each_row(connection, "SELECT kind, value FROM link_type ORDER BY kind, position", |row| {
        let (kind, Stored(value)): (i64, _) = row.try_into()?;
        kinds.entry(kind).and_modify(|kind| kind.types.push(value));
        Ok(())
    })?;
    let sql = "SELECT kind, source_kind, target_kind, link_count FROM link_kind_ends";
    each_row(connection, sql, |row| {
        let (kind, source, target, count): (i64, _, _, _) = row.try_into()?;
        let ends = KindEnds { kinds: [source, target], count };
        kinds.entry(kind).and_modify(|kind| kind.ends.push(ends));
        Ok(())
    })?;
    Ok(kinds)
}

fn each_row(
    connection: &Connection,
    sql: &str,
    take: impl FnMut(&Row<'_>) -> rusqlite::Result<()>,
) -> Result<()> {
    Ok(connection.prepare_cached(sql)?.query_map([], take)?.collect::<rusqlite::Result<()>>()?)
}
