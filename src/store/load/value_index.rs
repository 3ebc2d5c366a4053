//! The entries of an index by value, put in SQLite's order.

use super::Cell;
use super::record::stored_text;
use crate::Result;
use crate::store::insert::Rows;
use crate::store::sort::{Scratch, Sorter};

/// So much of a text goes into its row as two numbers, which compare without a look elsewhere.
const HEAD_BYTES: usize = 15;

const INTEGER: i64 = 0;
const REAL: i64 = 1;
const NEGATIVE_ZERO: i64 = 2;

/// Rows of: attribute and whether the value is text, two numbers that order the value, the rest
/// of a long text, item, and position with a number's form in its low bits.
pub(super) struct ValueIndex(Sorter<6, 3>);

/// Turns the bits of a double into an integer of the same order, and back.
fn flip_negative(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}

impl ValueIndex {
    pub(super) fn new(scratch: &Scratch) -> Self {
        Self(Sorter::new(scratch))
    }

    pub(super) fn push(
        &mut self,
        [item, attribute, position]: [i64; 3],
        cell: Cell<'_>,
    ) -> Result<()> {
        // Integers and doubles are ordered together, exactly: by the nearest double, then the rest.
        let (nearest, rest, form) = match cell {
            Cell::Integer(number) => {
                let nearest = number as f64;
                (nearest, (i128::from(number) - nearest as i128) as i64, INTEGER)
            }
            Cell::Real(number) if number == 0.0 && number.is_sign_negative() => {
                (0.0, 0, NEGATIVE_ZERO)
            }
            Cell::Real(number) => (number, 0, REAL),
            Cell::Text(text) => {
                let (start, tail) = text.as_bytes().split_at(text.len().min(HEAD_BYTES));
                let mut head = [0; HEAD_BYTES + 1];
                head[..start.len()].copy_from_slice(start);
                head[HEAD_BYTES] = start.len() as u8;
                let head = u128::from_be_bytes(head);
                let (high, low) = ((head >> 64) as i64 ^ i64::MIN, head as i64 ^ i64::MIN);
                return self
                    .0
                    .push_with_text([attribute << 1 | 1, high, low, 0, item, position << 2], tail);
            }
        };
        let order = flip_negative(nearest.to_bits() as i64);
        self.0.push([attribute << 1, order, rest, 0, item, position << 2 | form])
    }

    /// Writes rows of attribute, value, item and position.
    pub(super) fn write(self, mut index: impl Rows<4>) -> Result<()> {
        let mut rows = self.0.sorted()?;
        let mut text = Vec::new();
        while let Some(([attribute, high, low, _, item, position], tail)) = rows.next_row()? {
            let nearest = f64::from_bits(flip_negative(high) as u64);
            let value = match (attribute & 1, position & 3) {
                (0, INTEGER) => Cell::Integer((nearest as i128 + i128::from(low)) as i64),
                (0, REAL) => Cell::Real(nearest),
                (0, _) => Cell::Real(-0.0),
                _ => {
                    text.clear();
                    text.extend_from_slice(&(high ^ i64::MIN).to_be_bytes());
                    text.extend_from_slice(&(low ^ i64::MIN).to_be_bytes());
                    text.truncate(usize::from(text[HEAD_BYTES]));
                    text.extend_from_slice(tail);
                    Cell::Text(stored_text(&text)?)
                }
            };
            let [attribute, item, position] =
                [attribute >> 1, item, position >> 2].map(Cell::Integer);
            index.insert([attribute, value, item, position])?;
        }
        index.finish()
    }
}
