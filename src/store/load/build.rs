//! Writing what a sink has gathered into an empty draft, page by page.

use std::path::Path;
use std::thread;

use super::attributes::Attribute;
use super::finish::{value_row, write_catalog, write_keys, write_objects};
use super::gathered::Gathered;
use super::items::Items;
use super::record::stored_text;
use super::value_index::ValueIndex;
use super::values::{AddedCounts, Values};
use super::{Added, Cell};
use crate::store::format;
use crate::store::insert::Rows;
use crate::store::neighbours::{Builder, Direction};
use crate::store::pages::{PageFile, Shape, Tree};
use crate::store::sort::{Scratch, Sorted, Sorter};
use crate::store::statistics::{Entry, LinkStatistics};
use crate::{Error, Result};

/// The connection is to the file `draft`, which has no items, log or other user.
pub(super) fn build(mut gathered: Gathered<'_>, draft: &Path) -> Result<Added> {
    let file = PageFile::open(draft, gathered.connection)?;
    let (scratch, attributes) = (&gathered.scratch, &gathered.attributes.all);
    let ends = gathered.ends.found.take();
    let sides = [&mut gathered.objects, &mut gathered.links]
        .map(|side| (side.keys.added.take(), side.values.take()));
    let (objects, links) = (&gathered.objects.items, &gathered.links.items);
    let build_the_rest = || -> Result<Vec<AddedCounts>> {
        build_objects(&file, objects, scratch)?;
        let mut counts_by_table = Vec::new();
        for ((keys, values), items) in sides.into_iter().zip([objects, links]) {
            build_keys(&file, keys, items, scratch)?;
            counts_by_table.push(build_values(&file, values, items, attributes, scratch)?);
        }
        Ok(counts_by_table)
    };
    let ((statistics, neighbours), counts_by_table) = thread::scope(|scope| -> Result<_> {
        let rest =
            thread::Builder::new().spawn_scoped(scope, build_the_rest).map_err(Error::no_thread)?;
        let built = build_links(&file, ends, links, objects, scratch);
        let counts_by_table = rest.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Ok((built?, counts_by_table?))
    })?;
    file.finish()?;
    let transaction = gathered.connection.unchecked_transaction()?;
    neighbours.into_iter().try_for_each(|lists| lists.save(&transaction))?;
    statistics.save(&transaction)?;
    let added = write_catalog(gathered, counts_by_table)?;
    format::conclude_write(&transaction)?;
    transaction.commit()?;
    Ok(added)
}

fn build_objects(file: &PageFile, objects: &Items, scratch: &Scratch) -> Result<()> {
    write_objects(objects, file.tree("object", Shape::ById)?)?;
    let mut by_kind = Sorter::<2>::new(scratch);
    objects.new_ones().try_for_each(|(id, kind)| by_kind.push([kind, id]))?;
    let (mut by_kind, mut index) = (by_kind.sorted()?, file.tree("object_by_kind", Shape::ByRow)?);
    while let Some((row, _)) = by_kind.next_row()? {
        index.insert(row.map(Cell::Integer))?;
    }
    Rows::<2>::finish(index)
}

fn build_keys(file: &PageFile, keys: Sorter<3, 2>, items: &Items, scratch: &Scratch) -> Result<()> {
    let word = items.sort.word();
    // Rows of: space, the key's first bytes as a number that settles most comparisons, key, item.
    let mut by_key = Sorter::<4, 2>::new(scratch);
    write_keys(
        keys,
        items,
        file.tree(&format!("{word}_key"), Shape::ById)?,
        |item, space, key| {
            let head = std::array::from_fn(|index| key.get(index).copied().unwrap_or(0));
            by_key.push_with_text([space, i64::from_be_bytes(head) ^ i64::MIN, 0, item], key)
        },
    )?;
    let mut by_key = by_key.sorted()?;
    let mut index = file.tree(&format!("{word}_by_key"), Shape::ByRow)?;
    while let Some(([space, _, _, item], key)) = by_key.next_row()? {
        index.insert([Cell::Integer(space), Cell::Text(stored_text(key)?), Cell::Integer(item)])?;
    }
    Rows::<3>::finish(index)
}

fn build_values(
    file: &PageFile,
    values: Values,
    items: &Items,
    attributes: &[Attribute],
    scratch: &Scratch,
) -> Result<AddedCounts> {
    let word = items.sort.word();
    let mut table = file.tree(&format!("{word}_value"), Shape::ByRow)?;
    let mut index = ValueIndex::new(scratch);
    let added_counts = values.drain(
        attributes,
        |item| items.state(item),
        None,
        |key, value| {
            table.insert(value_row(key, value))?;
            index.push(key, value)
        },
    )?;
    Rows::<4>::finish(table)?;
    index.write(file.tree(&format!("{word}_by_value"), Shape::ByRow)?)?;
    Ok(added_counts)
}

fn build_links(
    file: &PageFile,
    ends: Sorter<3>,
    links: &Items,
    objects: &Items,
    scratch: &Scratch,
) -> Result<(LinkStatistics, [Builder; 2])> {
    let (mut by_source, mut by_target) = (Sorter::new(scratch), Sorter::new(scratch));
    let (mut ends, mut table) = (ends.sorted()?, file.tree("link", Shape::ById)?);
    while let Some(([id, source, target], _)) = ends.next_row()? {
        let kind = links.kind(id);
        table.insert([id, kind, source, target].map(Cell::Integer))?;
        by_source.push([kind, source, target, id])?;
        by_target.push([kind, target, source, id])?;
    }
    Rows::<4>::finish(table)?;
    drop(ends);
    let start = |rows: Sorter<4>, name, direction| -> Result<_> {
        let (rows, tree) = (rows.sorted()?, file.tree(name, Shape::ByRow)?);
        Ok(LinkIndex { rows, tree, neighbours: Builder::new(direction, scratch) })
    };
    let mut by_source = start(by_source, "link_by_source", Direction::Out)?;
    let mut by_target = start(by_target, "link_by_target", Direction::In)?;
    let mut statistics = LinkStatistics::default();
    statistics.count(
        || by_source.write_next(),
        || by_target.write_next(),
        |object| objects.kind(object),
    )?;
    Rows::<4>::finish(by_source.tree)?;
    Rows::<4>::finish(by_target.tree)?;
    Ok((statistics, [by_source.neighbours, by_target.neighbours]))
}

/// The links in the order of one end. SQLite's index and the neighbour index are both written as
/// the statistics read them, so the links are sorted only once.
struct LinkIndex<'a> {
    rows: Sorted<4>,
    tree: Tree<'a>,
    neighbours: Builder,
}

impl LinkIndex<'_> {
    fn write_next(&mut self) -> Result<Option<Entry>> {
        let Some((row @ [kind, near, far, id], _)) = self.rows.next_row()? else { return Ok(None) };
        self.tree.insert(row.map(Cell::Integer))?;
        self.neighbours.push(kind, [near, far, id])?;
        Ok(Some([kind, near, far]))
    }
}
