//! What readers of data files, and the updates of a query, write to.

use rusqlite::Connection;

use super::attributes::Attributes;
use super::containers::Containers;
use super::ends::Ends;
use super::finish::Gathered;
use super::keys::Spaces;
use super::mentions::{Mention, Mentions};
use super::repeats::Repeats;
use super::side::{Mode, Side};
use super::values::Values;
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
pub(crate) struct Sink<'a> {
    connection: &'a Connection,
    scratch: Scratch,
    attributes: Attributes,
    spaces: Spaces,
    objects: Side<'a>,
    links: Side<'a>,
    ends: Ends,
    mentions: Mentions,
    containers: Containers,
    container_values: Values,
    subgraph_values: Values,
}

impl<'a> Sink<'a> {
    /// A sink for a query's updates.
    pub(crate) fn for_updates(connection: &'a Connection, scratch: Scratch) -> Result<Self> {
        Self::new(connection, scratch, Mode::Edit)
    }

    fn new(connection: &'a Connection, scratch: Scratch, mode: Mode) -> Result<Self> {
        Ok(Self {
            connection,
            attributes: Attributes::read(connection)?,
            spaces: Spaces::read(connection)?,
            objects: Side::new(connection, Sort::Object, mode, &scratch)?,
            links: Side::new(connection, Sort::Link, mode, &scratch)?,
            ends: Ends::new(&scratch),
            mentions: Mentions::new(&scratch),
            containers: Containers::read(connection, &scratch)?,
            container_values: Values::new(&scratch),
            subgraph_values: Values::new(&scratch),
            scratch,
        })
    }

    pub(super) fn for_files(
        connection: &'a Connection,
        scratch: Scratch,
        options: &SinkOptions,
    ) -> Result<Self> {
        let mode = if options.update { Mode::Update } else { Mode::Add };
        let mut sink = Self::new(connection, scratch, mode)?;
        let sides = [&mut sink.objects, &mut sink.links];
        for (side, name) in sides.into_iter().zip([&options.object_type, &options.link_type]) {
            if let Some(name) = name {
                type_attribute::choose(connection, &mut sink.attributes, &mut side.items, name)?;
            }
        }
        Ok(sink)
    }

    #[inline]
    fn side(&mut self, sort: Sort) -> &mut Side<'a> {
        if sort == Sort::Object { &mut self.objects } else { &mut self.links }
    }

    /// Whether the database or this load has any object.
    pub(crate) fn has_objects(&self) -> bool {
        !self.objects.items.is_empty()
    }

    /// Every id that is handed out from now on is above this.
    pub(crate) fn last_id(&mut self, sort: Sort) -> i64 {
        self.side(sort).items.last_id()
    }

    /// The id space `name`; empty for files that name none.
    pub(crate) fn space(&mut self, name: &str) -> Space {
        self.spaces.find_or_add(name)
    }

    /// The id spaces of this load so far, and of earlier ones.
    pub(crate) fn space_names(&self) -> &[String] {
        &self.spaces.0
    }

    /// The object that has `key`, from this load or an earlier one.
    #[inline]
    pub(crate) fn find_object(&mut self, space: Space, key: &str) -> Result<Option<i64>> {
        self.objects.find(Name::Key(space, key))
    }

    /// Adds an object and returns its id, which is the next free one unless `name` gives it. In a
    /// load that updates, `name` may be that of a stored object, whose id is then returned.
    pub(crate) fn object(&mut self, name: Option<Name<'_>>) -> Accepted<i64> {
        self.scratch.cancel.check()?;
        self.objects.add(name, &self.spaces)
    }

    /// The same for a link. If an end never appears, `resolve` reports it.
    pub(crate) fn link(
        &mut self,
        place: Place,
        name: Option<Name<'_>>,
        source: Name<'_>,
        target: Name<'_>,
    ) -> Accepted<i64> {
        self.scratch.cancel.check()?;
        let added = self.links.add(name, &self.spaces)?;
        if let Ok(id) = added {
            self.ends.push(place, id, [source, target], &mut self.objects)?;
        }
        Ok(added)
    }

    /// Deletes a stored item, and with an object its links. It wins over any values that the item is
    /// given. No link may be added to a deleted object.
    pub(crate) fn delete(&mut self, sort: Sort, id: i64) -> Result<()> {
        if !self.side(sort).has(id)? {
            return Err(Error::internal("an update deletes an item that is not stored"));
        }
        self.side(sort).revision.delete(id);
        Ok(())
    }

    pub(crate) fn deletes_object(&self, id: i64) -> bool {
        self.objects.revision.is_deleted(id)
    }

    /// Finds or makes an attribute. `declared` is kept for exports.
    pub(crate) fn attribute(
        &mut self,
        owner: Owner,
        name: &str,
        declared: Option<&str>,
    ) -> AttributeId {
        let attribute = self.attributes.find_or_add(owner, name);
        self.attributes.declare(attribute, declared);
        attribute
    }

    /// Finds an attribute and leaves its declared type as it is, or makes one that is kept only if
    /// it gets a value.
    pub(crate) fn attribute_as_declared(&mut self, owner: Owner, name: &str) -> AttributeId {
        self.attributes.find_or_try_out(owner, name)
    }

    /// The attributes `name.column` of a multi-column attribute, from each column's name and type.
    /// It fails with the name of a column that is the type attribute.
    pub(crate) fn columns(
        &mut self,
        owner: Owner,
        name: &str,
        columns: &[(&str, &str)],
    ) -> Result<Vec<AttributeId>, String> {
        let ids: Vec<_> = columns
            .iter()
            .map(|(column, declared)| {
                self.attribute(owner, &format!("{name}.{column}"), Some(declared))
            })
            .collect();
        let types = owner.sort().map(|sort| self.type_attribute(sort));
        if let Some(column) = types.filter(|types| ids.contains(types)) {
            return Err(self.attributes.all[column.0].name.clone());
        }
        self.attributes.join_in_row(owner, name, &ids);
        Ok(ids)
    }

    /// Where labels go. It stays valid if `offer_type_attribute` renames it.
    pub(crate) fn type_attribute(&self, sort: Sort) -> AttributeId {
        self.attributes.type_attribute(sort)
    }

    /// Whether the attribute had any numbers before this write, and whether it had any text.
    pub(crate) fn holds_numbers_and_text(&self, attribute: AttributeId) -> (bool, bool) {
        let counts = self.attributes.all[attribute.0].counts;
        (counts.numbers > 0, counts.texts > 0)
    }

    /// The same for the attribute `name`, which need not exist.
    pub(crate) fn stored_numbers_and_text(&self, sort: Sort, name: &str) -> (bool, bool) {
        let attribute = self.attributes.find(sort.into(), name);
        attribute.map_or((false, false), |own| self.holds_numbers_and_text(own))
    }

    /// Names the type attribute, unless an option, an earlier load or an earlier offer has, or
    /// `name` is an ordinary attribute already. Returns whether `name` is now the type attribute.
    pub(crate) fn offer_type_attribute(&mut self, sort: Sort, name: &str) -> bool {
        self.attributes.offer_type(sort, name)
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
        if is_value(&cell) {
            self.append_row(place, &[attribute], item, &[Some(cell)])
        } else {
            Ok(())
        }
    }

    /// Takes the attribute away from a stored item, in a write that replaces values.
    pub(crate) fn no_value(&mut self, attribute: AttributeId, item: i64) -> Result<()> {
        self.append_row(Place::default(), &[attribute], item, &[None])
    }

    /// Appends a row, of one column or several, for an item that may turn out to be a repeat.
    pub(crate) fn row(
        &mut self,
        place: Place,
        columns: &[AttributeId],
        item: i64,
        cells: &[Option<Cell<'_>>],
    ) -> Result<()> {
        let owner = columns.first().map(|first| self.attributes.all[first.0].owner);
        if let Some(sort) = owner.and_then(Owner::sort)
            && self.side(sort).has(item)?
            && let Some(repeats) = &mut self.side(sort).repeats
            && repeats.doubts(place.file, item)
        {
            let mut row = columns.iter().zip(cells);
            return row
                .try_for_each(|(&column, cell)| repeats.hold(item, column, cell.filter(is_value)));
        }
        self.append_row(place, columns, item, cells)
    }

    #[inline]
    fn append_row(
        &mut self,
        place: Place,
        columns: &[AttributeId],
        item: i64,
        cells: &[Option<Cell<'_>>],
    ) -> Result<()> {
        for (index, &attribute) in columns.iter().enumerate() {
            let cell = cells.get(index).copied().flatten().filter(is_value);
            let sort = match self.attributes.all[attribute.0].owner {
                Owner::Object => Sort::Object,
                Owner::Link => Sort::Link,
                Owner::Container => {
                    self.containers.hold_value(place, item, attribute, cell);
                    continue;
                }
                Owner::Subgraph(_) => {
                    self.subgraph_values.push(item, attribute, cell)?;
                    continue;
                }
            };
            let side = if sort == Sort::Object { &mut self.objects } else { &mut self.links };
            if index == 0 && !side.has(item)? {
                self.mentions.push(place, &mut side.items, item, Mention::Value)?;
            }
            side.give(item, attribute, cell, &self.attributes)?;
        }
        Ok(())
    }

    /// Adds a container. It keeps `id` if that is free; values name it by `id` either way.
    pub(crate) fn container(
        &mut self,
        parent: Option<ContainerId>,
        name: &str,
        id: Option<i64>,
    ) -> Accepted<ContainerId> {
        self.scratch.cancel.check()?;
        Ok(self.containers.add(parent, name, id))
    }

    /// Notes that the container which a file calls `id` is left out, so that its values are too.
    pub(crate) fn leave_out_container(&mut self, id: i64) {
        self.containers.note_file_id(id, None);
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
        self.ends.look_up(&mut self.objects)?;
        let side = if sort == Sort::Object { &mut self.objects } else { &mut self.links };
        // A link that waits for its ends may yet be left out.
        if !side.has(item)? || (sort == Sort::Link && self.ends.any_waiting()) {
            self.mentions.push(place, &mut side.items, item, Mention::Member)?;
        }
        self.containers.add_member(container, subgraph, element, sort, item)
    }

    /// Says that `file` comes next, that it names items by id, and that the load goes on after a repeat.
    pub(crate) fn expect_repeats(&mut self, file: usize) {
        for side in [&mut self.objects, &mut self.links] {
            side.repeats.get_or_insert_with(|| Repeats::new(&self.scratch)).begin_file(file);
        }
    }

    /// Gives the values that waited to their items, and returns how many were those of repeats.
    pub(crate) fn release_held_values(&mut self) -> Result<u64> {
        Ok(self.objects.release_held_values(&self.attributes)?
            + self.links.release_held_values(&self.attributes)?)
    }

    /// Reports each record whose items never came. If `report` returns `Ok` the record is left out,
    /// a link with its values.
    pub(crate) fn resolve(
        &mut self,
        mut report: impl FnMut(Place, Fault) -> Result<()>,
    ) -> Result<()> {
        self.ends.resolve(&mut self.objects, &mut self.links, &self.spaces, &mut report)?;
        self.mentions.resolve(&self.objects.items, &self.links.items, &mut report)?;
        self.containers.place_values(&mut self.container_values, report)
    }

    /// Adds all that it has gathered to the database. It must be called within a write.
    pub(crate) fn append(self) -> Result<Added> {
        append::append(self.finish()?)
    }

    /// Ends the gathering.
    pub(super) fn finish(mut self) -> Result<Gathered<'a>> {
        self.release_held_values()?;
        self.resolve(|_, fault| Err(Error::refused(fault.message)))?;
        for side in [&mut self.objects, &mut self.links] {
            side.keys.forget();
            side.items.number_kinds();
        }
        Ok(Gathered {
            connection: self.connection,
            scratch: self.scratch,
            attributes: self.attributes,
            spaces: self.spaces,
            objects: self.objects,
            links: self.links,
            ends: self.ends.found,
            containers: self.containers,
            container_values: self.container_values,
            subgraph_values: self.subgraph_values,
        })
    }
}

fn is_value(cell: &Cell<'_>) -> bool {
    !matches!(cell, Cell::Real(number) if number.is_nan())
}
