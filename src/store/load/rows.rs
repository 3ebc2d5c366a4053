//! Giving values to items, containers and subgraphs.

use super::pending::Mention;
use super::{AttributeId, Cell, Owner, Place, Sink};
use crate::Result;
use crate::value::Sort;

impl Sink<'_> {
    /// Appends a value. `item` is the id of an object, a link, a subgraph, or a container in its file.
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
            && self.has(sort, item)?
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
            if index == 0 && !self.has(sort, item)? {
                self.mention(place, sort, item, Mention::Value)?;
            }
            self.give(sort, item, attribute, cell)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn give(
        &mut self,
        sort: Sort,
        item: i64,
        attribute: AttributeId,
        cell: Option<Cell<'_>>,
    ) -> Result<()> {
        if attribute != self.type_attribute(sort) {
            self.side(sort).values.push(item, attribute, cell)?;
        } else if let Some(cell) = cell {
            self.side(sort).items.add_type(item, cell);
        }
        Ok(())
    }
}

fn is_value(cell: &Cell<'_>) -> bool {
    !matches!(cell, Cell::Real(number) if number.is_nan())
}
