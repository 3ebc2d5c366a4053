//! What readers of data files, and the updates of a query, write to.

use rusqlite::Connection;

use super::gathered::Gathered;
use super::repeats::Repeats;
use super::side::Mode;
use super::{
    Accepted, Added, AttributeId, Cell, ContainerId, Fault, Name, Owner, Place, SinkOptions, Space,
    append, type_attribute,
};
use crate::store::sort::Scratch;
use crate::value::Sort;
use crate::{Error, Result};

/// Takes records in any order: a link, a value or a subgraph may come before the items it names.
///
/// It hands each record to the part that gathers its sort, in sorters that spill to disk. Nothing
/// is written until the end, when all can go into the tables in the tables' own order.
pub(crate) struct Sink<'a>(Gathered<'a>);

impl<'a> Sink<'a> {
    /// A sink for a query's updates.
    pub(crate) fn for_updates(connection: &'a Connection, scratch: Scratch) -> Result<Self> {
        Gathered::new(connection, scratch, Mode::Edit).map(Self)
    }

    pub(super) fn for_files(
        connection: &'a Connection,
        scratch: Scratch,
        options: &SinkOptions,
    ) -> Result<Self> {
        let mode = if options.update { Mode::Update } else { Mode::Add };
        let mut all = Gathered::new(connection, scratch, mode)?;
        let sides = [&mut all.objects, &mut all.links];
        for (side, name) in sides.into_iter().zip([&options.object_type, &options.link_type]) {
            if let Some(name) = name {
                type_attribute::choose(connection, &mut all.attributes, &mut side.items, name)?;
            }
        }
        Ok(Self(all))
    }

    /// Whether the database or this load has any object.
    pub(crate) fn has_objects(&self) -> bool {
        !self.0.objects.items.is_empty()
    }

    /// Every id that is handed out from now on is above this.
    pub(crate) fn last_id(&mut self, sort: Sort) -> i64 {
        self.0.side(sort).items.last_id()
    }

    /// The id space `name`; empty for files that name none.
    pub(crate) fn space(&mut self, name: &str) -> Space {
        self.0.spaces.find_or_add(name)
    }

    /// The id spaces of this load so far, and of earlier ones.
    pub(crate) fn space_names(&self) -> &[String] {
        &self.0.spaces.0
    }

    /// The object that has `key`, from this load or an earlier one.
    #[inline]
    pub(crate) fn find_object(&mut self, space: Space, key: &str) -> Result<Option<i64>> {
        self.0.objects.find(Name::Key(space, key))
    }

    /// Adds an object and returns its id, which is the next free one unless `name` gives it. In a
    /// load that updates, `name` may be that of a stored object, whose id is then returned.
    pub(crate) fn object(&mut self, name: Option<Name<'_>>) -> Accepted<i64> {
        self.0.scratch.cancel.check()?;
        self.0.objects.add(name, &self.0.spaces)
    }

    /// The same for a link. If an end never appears, `resolve` reports it.
    pub(crate) fn link(
        &mut self,
        place: Place,
        name: Option<Name<'_>>,
        source: Name<'_>,
        target: Name<'_>,
    ) -> Accepted<i64> {
        self.0.scratch.cancel.check()?;
        let added = self.0.links.add(name, &self.0.spaces)?;
        if let Ok(id) = added {
            self.0.ends.push(place, id, [source, target], &mut self.0.objects)?;
        }
        Ok(added)
    }

    /// Deletes a stored item, and with an object its links. It wins over any values that the item is
    /// given. No link may be added to a deleted object.
    pub(crate) fn delete(&mut self, sort: Sort, id: i64) -> Result<()> {
        if !self.0.side(sort).has(id)? {
            return Err(Error::internal("an update deletes an item that is not stored"));
        }
        self.0.side(sort).revision.delete(id);
        Ok(())
    }

    pub(crate) fn deletes_object(&self, id: i64) -> bool {
        self.0.objects.revision.is_deleted(id)
    }

    /// Finds or makes an attribute. `declared` is kept for exports.
    pub(crate) fn attribute(
        &mut self,
        owner: Owner,
        name: &str,
        declared: Option<&str>,
    ) -> AttributeId {
        self.0.attributes.declare(owner, name, declared)
    }

    /// Finds an attribute and leaves its declared type as it is, or makes one that is kept only if
    /// it gets a value.
    pub(crate) fn attribute_as_declared(&mut self, owner: Owner, name: &str) -> AttributeId {
        self.0.attributes.find_or_try_out(owner, name)
    }

    /// The attributes `name.column` of a multi-column attribute, from each column's name and type.
    /// It fails with the name of a column that is the type attribute.
    pub(crate) fn columns(
        &mut self,
        owner: Owner,
        name: &str,
        columns: &[(&str, &str)],
    ) -> Result<Vec<AttributeId>, String> {
        self.0.attributes.declare_row(owner, name, columns)
    }

    /// Where labels go. It stays valid if `offer_type_attribute` renames it.
    pub(crate) fn type_attribute(&self, sort: Sort) -> AttributeId {
        self.0.attributes.type_attribute(sort)
    }

    /// Whether the attribute had any numbers before this write, and whether it had any text.
    pub(crate) fn holds_numbers_and_text(&self, attribute: AttributeId) -> (bool, bool) {
        let counts = self.0.attributes.all[attribute.0].counts;
        (counts.numbers > 0, counts.texts > 0)
    }

    /// The same for the attribute `name`, which need not exist.
    pub(crate) fn stored_numbers_and_text(&self, sort: Sort, name: &str) -> (bool, bool) {
        let attribute = self.0.attributes.find(sort.into(), name);
        attribute.map_or((false, false), |own| self.holds_numbers_and_text(own))
    }

    /// Names the type attribute, unless an option, an earlier load or an earlier offer has, or
    /// `name` is an ordinary attribute already. Returns whether `name` is now the type attribute.
    pub(crate) fn offer_type_attribute(&mut self, sort: Sort, name: &str) -> bool {
        self.0.attributes.offer_type(sort, name)
    }

    /// Appends a value. `item` is the id of an object, a link, a subgraph, or a container in its file.
    /// In a write that replaces values, those that an item is given take the place of its old ones.
    #[inline]
    pub(crate) fn value(
        &mut self,
        place: Place,
        attribute: AttributeId,
        item: i64,
        cell: Cell<'_>,
    ) -> Result<()> {
        if cell.is_value() {
            self.0.append_row(place, &[attribute], item, &[Some(cell)])
        } else {
            Ok(())
        }
    }

    /// Takes the attribute away from a stored item, in a write that replaces values.
    pub(crate) fn no_value(&mut self, attribute: AttributeId, item: i64) -> Result<()> {
        self.0.append_row(Place::default(), &[attribute], item, &[None])
    }

    /// Appends a row, of one column or several, for an item that may turn out to be a repeat.
    pub(crate) fn row(
        &mut self,
        place: Place,
        columns: &[AttributeId],
        item: i64,
        cells: &[Option<Cell<'_>>],
    ) -> Result<()> {
        let owner = columns.first().map(|first| self.0.attributes.all[first.0].owner);
        if let Some(sort) = owner.and_then(Owner::sort)
            && self.0.side(sort).has(item)?
            && let Some(repeats) = &mut self.0.side(sort).repeats
            && repeats.doubts(place.file, item)
        {
            let mut row = columns.iter().zip(cells);
            return row.try_for_each(|(&column, cell)| {
                repeats.hold(item, column, cell.filter(Cell::is_value))
            });
        }
        self.0.append_row(place, columns, item, cells)
    }

    /// Adds a container. It keeps `id` if that is free; values name it by `id` either way.
    pub(crate) fn container(
        &mut self,
        parent: Option<ContainerId>,
        name: &str,
        id: Option<i64>,
    ) -> Accepted<ContainerId> {
        self.0.scratch.cancel.check()?;
        Ok(self.0.containers.add(parent, name, id))
    }

    /// Notes that the container which a file calls `id` is left out, so that its values are too.
    pub(crate) fn leave_out_container(&mut self, id: i64) {
        self.0.containers.note_file_id(id, None);
    }

    /// Puts an item in a subgraph under the name `element`.
    pub(crate) fn member(
        &mut self,
        place: Place,
        container: ContainerId,
        subgraph: i64,
        element: &str,
        sort: Sort,
        item: i64,
    ) -> Result<()> {
        self.0.expect_member(place, sort, item)?;
        self.0.containers.add_member(container, subgraph, element, sort, item)
    }

    /// Says that `file` comes next, that it names items by id, and that the load goes on after a repeat.
    pub(crate) fn expect_repeats(&mut self, file: usize) {
        for side in [&mut self.0.objects, &mut self.0.links] {
            side.repeats.get_or_insert_with(|| Repeats::new(&self.0.scratch)).begin_file(file);
        }
    }

    /// Gives the values that waited to their items, and returns how many were those of repeats.
    pub(crate) fn release_held_values(&mut self) -> Result<u64> {
        Ok(self.0.objects.release_held_values(&self.0.attributes)?
            + self.0.links.release_held_values(&self.0.attributes)?)
    }

    /// Reports each record whose items never came. If `report` returns `Ok` the record is left out,
    /// a link with its values.
    pub(crate) fn resolve(&mut self, report: impl FnMut(Place, Fault) -> Result<()>) -> Result<()> {
        self.0.resolve(report)
    }

    /// Adds all that it has gathered to the database. It must be called within a write.
    pub(crate) fn append(self) -> Result<Added> {
        append::append(self.finish()?)
    }

    /// Ends the gathering.
    pub(super) fn finish(mut self) -> Result<Gathered<'a>> {
        self.release_held_values()?;
        self.resolve(|_, fault| Err(Error::refused(fault.message)))?;
        for side in [&mut self.0.objects, &mut self.0.links] {
            side.keys.forget();
            side.items.number_kinds();
        }
        Ok(self.0)
    }
}
