//! Keeping the values of a repeated item, which is left out, from the item that has its id.

use foldhash::HashMap;

use super::id_map::IdMap;
use super::values::{decode, encode};
use super::{AttributeId, Cell, Sink};
use crate::Result;
use crate::store::sort::{Scratch, Sorter};
use crate::value::Sort;

/// The repeats among objects, or among links, in files that give values apart from their items.
pub(super) struct Repeats {
    /// The file that is being read, and the ids that it has added.
    file: usize,
    own: IdMap<bool>,
    /// Repeated ids of stored items. No file's values for them are kept.
    of_stored: IdMap<bool>,
    /// For each file, the ids that it repeated from another file.
    by_file: HashMap<usize, IdMap<bool>>,
    /// Values for items from elsewhere, since their repeat may be yet to come.
    /// Rows of: order of arrival, file, item, attribute, form, number, text.
    held: Sorter<7, 6>,
}

impl Repeats {
    fn new(scratch: &Scratch) -> Self {
        Self {
            file: 0,
            own: IdMap::default(),
            of_stored: IdMap::default(),
            by_file: HashMap::default(),
            held: Sorter::new(scratch),
        }
    }

    pub(super) fn note_added(&mut self, id: i64) {
        self.own.set(id, true);
    }

    /// Within one file, the values of an item and of its repeat cannot be told apart.
    pub(super) fn note_repeated(&mut self, id: i64, is_stored: bool) {
        if is_stored {
            self.of_stored.set(id, true);
        } else if !self.own.get(id) {
            self.by_file.entry(self.file).or_insert_with(IdMap::frugal).set(id, true);
        }
    }

    fn is_repeat(&self, file: usize, id: i64) -> bool {
        self.of_stored.get(id) || self.by_file.get(&file).is_some_and(|ids| ids.get(id))
    }

    /// Whether values that `file` gives to the existing item `id` must wait.
    pub(super) fn doubts(&self, file: usize, id: i64) -> bool {
        file == self.file && !self.own.get(id)
    }

    pub(super) fn hold(
        &mut self,
        item: i64,
        attribute: AttributeId,
        cell: Option<Cell<'_>>,
    ) -> Result<()> {
        let (form, number, text) = encode(cell);
        let row =
            [self.held.len() as i64, self.file as i64, item, attribute.0 as i64, form, number, 0];
        self.held.push_with_text(row, text.as_bytes())
    }
}

impl Sink<'_> {
    /// Says that `file` comes next, that it names items by id, and that the load goes on after a repeat.
    pub(crate) fn expect_repeats(&mut self, file: usize) {
        for side in [&mut self.objects, &mut self.links] {
            let repeats = side.repeats.get_or_insert_with(|| Repeats::new(&self.scratch));
            (repeats.file, repeats.own) = (file, IdMap::default());
        }
    }

    /// Gives the values that waited to their items, and returns how many were those of repeats.
    pub(crate) fn release_held_values(&mut self) -> Result<u64> {
        let mut left_out = 0;
        for sort in [Sort::Object, Sort::Link] {
            let Some(mut repeats) = self.side(sort).repeats.take() else { continue };
            let mut rows = repeats.held.take().sorted()?;
            while let Some(([_, file, item, attribute, form, number, _], text)) = rows.next_row()? {
                let cell = decode(form, number, text)?;
                if repeats.is_repeat(file as usize, item) {
                    left_out += u64::from(cell.is_some());
                } else {
                    self.give(sort, item, AttributeId(attribute as usize), cell)?;
                }
            }
        }
        Ok(left_out)
    }
}
