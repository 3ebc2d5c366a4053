//! Writing what a sink has gathered into an empty draft, page by page.

use std::path::Path;
use std::thread;

use super::attributes::Attribute;
use super::finish::{value_row, write_keys, write_links, write_objects};
use super::items::Items;
use super::value_index::ValueIndex;
use super::values::{Tally, Values};
use super::{Added, Cell, Sink};
use crate::store::insert::Rows;
use crate::store::pages::{PageFile, Shape, Tree};
use crate::store::sort::{Scratch, Sorted, Sorter};
use crate::store::statistics::{Entry, LinkStatistics};
use crate::{Error, Result};

impl Sink<'_> {
    /// The sink's connection is to the file `draft`, which has no items, log or other user.
    pub(super) fn build(mut self, draft: &Path) -> Result<Added> {
        self.settle()?;
        let file = PageFile::open(draft, self.connection)?;
        let (scratch, attributes) = (&self.scratch, &self.attributes.all);
        let ends = self.ends.take();
        let sides = [&mut self.objects, &mut self.links]
            .map(|side| (side.keys.added.take(), side.values.take()));
        let (objects, links) = (&self.objects.items, &self.links.items);
        let build_the_rest = || -> Result<Vec<Tally>> {
            build_objects(&file, objects, scratch)?;
            let mut tallies = Vec::new();
            for ((keys, values), items) in sides.into_iter().zip([objects, links]) {
                write_keys(
                    keys,
                    items,
                    file.tree(&format!("{}_key", items.sort.word()), Shape::ById)?,
                )?;
                tallies.push(build_values(&file, values, items, attributes, scratch)?);
            }
            Ok(tallies)
        };
        let (statistics, tallies) = thread::scope(|scope| -> Result<_> {
            let rest = thread::Builder::new()
                .spawn_scoped(scope, build_the_rest)
                .map_err(Error::no_thread)?;
            let statistics = build_links(&file, ends, links, objects, scratch);
            let tallies = rest.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            Ok((statistics?, tallies?))
        })?;
        file.finish()?;
        let transaction = self.connection.unchecked_transaction()?;
        let added = self.write_catalogue(&statistics, tallies)?;
        transaction.execute("UPDATE graph SET revision = revision + 1", [])?;
        transaction.commit()?;
        Ok(added)
    }
}

fn build_objects(file: &PageFile, objects: &Items, scratch: &Scratch) -> Result<()> {
    write_objects(objects, file.tree("object", Shape::ById)?)?;
    let mut by_kind = Sorter::<2>::new(scratch);
    objects.iter().try_for_each(|(id, kind, _)| by_kind.push([kind, id]))?;
    let (mut by_kind, mut index) = (by_kind.sorted()?, file.tree("object_by_kind", Shape::ByRow)?);
    while let Some((row, _)) = by_kind.next_row()? {
        index.insert(row.map(Cell::Integer))?;
    }
    Rows::<2>::finish(index)
}

fn build_values(
    file: &PageFile,
    values: Values,
    items: &Items,
    attributes: &[Attribute],
    scratch: &Scratch,
) -> Result<Tally> {
    let word = items.sort.word();
    let mut table = file.tree(&format!("{word}_value"), Shape::ByRow)?;
    let mut index = ValueIndex::new(scratch);
    let tally = values.drain(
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
    Ok(tally)
}

fn build_links(
    file: &PageFile,
    ends: Sorter<3>,
    links: &Items,
    objects: &Items,
    scratch: &Scratch,
) -> Result<LinkStatistics> {
    let (mut by_source, mut by_target) = (Sorter::new(scratch), Sorter::new(scratch));
    write_links(ends, links, file.tree("link", Shape::ById)?, |[id, kind, source, target]| {
        by_source.push([kind, source, target, id])?;
        by_target.push([kind, target, source, id])
    })?;
    let mut by_source = LinkIndex(by_source.sorted()?, file.tree("link_by_source", Shape::ByRow)?);
    let mut by_target = LinkIndex(by_target.sorted()?, file.tree("link_by_target", Shape::ByRow)?);
    let mut statistics = LinkStatistics::default();
    statistics.count(
        || by_source.write_next(),
        || by_target.write_next(),
        |object| objects.kind(object),
    )?;
    Rows::<4>::finish(by_source.1)?;
    Rows::<4>::finish(by_target.1)?;
    Ok(statistics)
}

/// An index that is written as the statistics read it.
struct LinkIndex<'a>(Sorted<4>, Tree<'a>);

impl LinkIndex<'_> {
    fn write_next(&mut self) -> Result<Option<Entry>> {
        let Some((row @ [kind, near, far, _], _)) = self.0.next_row()? else { return Ok(None) };
        self.1.insert(row.map(Cell::Integer))?;
        Ok(Some([kind, near, far]))
    }
}
