//! All that a write has gathered, in the parts that each hold one sort of record.

use rusqlite::Connection;

use super::attributes::Attributes;
use super::containers::Containers;
use super::ends::Ends;
use super::keys::Spaces;
use super::mentions::{Mention, Mentions};
use super::side::{Mode, Side};
use super::values::Values;
use super::{AttributeId, Cell, Fault, Owner, Place};
use crate::Result;
use crate::store::sort::Scratch;
use crate::value::Sort;

/// A [`Sink`](super::Sink) fills it, and hands it on to be written once every reference is resolved
/// and every kind numbered.
pub(super) struct Gathered<'a> {
    pub connection: &'a Connection,
    pub scratch: Scratch,
    pub attributes: Attributes,
    pub spaces: Spaces,
    pub objects: Side<'a>,
    pub links: Side<'a>,
    pub ends: Ends,
    mentions: Mentions,
    pub containers: Containers,
    pub container_values: Values,
    pub subgraph_values: Values,
}

impl<'a> Gathered<'a> {
    pub(super) fn new(connection: &'a Connection, scratch: Scratch, mode: Mode) -> Result<Self> {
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

    #[inline]
    pub(super) fn side(&mut self, sort: Sort) -> &mut Side<'a> {
        if sort == Sort::Object { &mut self.objects } else { &mut self.links }
    }

    /// Hands each cell of a row to the part that holds the values of its attribute's owner.
    #[inline]
    pub(super) fn append_row(
        &mut self,
        place: Place,
        columns: &[AttributeId],
        item: i64,
        cells: &[Option<Cell<'_>>],
    ) -> Result<()> {
        for (index, &attribute) in columns.iter().enumerate() {
            let cell = cells.get(index).copied().flatten().filter(Cell::is_value);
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

    /// Notes that a subgraph names an item, which must be there by the end of the load.
    pub(super) fn expect_member(&mut self, place: Place, sort: Sort, item: i64) -> Result<()> {
        self.ends.look_up(&mut self.objects)?;
        let side = if sort == Sort::Object { &mut self.objects } else { &mut self.links };
        // A link that waits for its ends may yet be left out.
        if !side.has(item)? || (sort == Sort::Link && self.ends.any_waiting()) {
            self.mentions.push(place, &mut side.items, item, Mention::Member)?;
        }
        Ok(())
    }

    /// Reports each record whose items never came. If `report` returns `Ok` the record is left out.
    pub(super) fn resolve(
        &mut self,
        mut report: impl FnMut(Place, Fault) -> Result<()>,
    ) -> Result<()> {
        self.ends.resolve(&mut self.objects, &mut self.links, &self.spaces, &mut report)?;
        self.mentions.resolve(&self.objects.items, &self.links.items, &mut report)?;
        self.containers.place_values(&mut self.container_values, report)
    }
}
