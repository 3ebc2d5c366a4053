//! SQLite's encodings of a number and of a row.

use crate::store::load::Cell;

/// Seven bits a byte, the highest first; a ninth byte holds eight.
#[inline]
pub(super) fn put_varint(out: &mut Vec<u8>, number: u64) {
    if number < 0x80 {
        return out.push(number as u8);
    }
    let has_ninth = number >> 56 != 0;
    let (high, last) =
        if has_ninth { (number >> 8, number as u8) } else { (number >> 7, number as u8 & 0x7f) };
    let groups = if has_ninth { 8 } else { (64 - high.leading_zeros()).div_ceil(7) };
    for group in (0..groups).rev() {
        out.push((high >> (7 * group)) as u8 | 0x80);
    }
    out.push(last);
}

/// The serial type of an integer, and how many bytes it takes.
#[inline]
fn integer_form(number: i64) -> (u8, usize) {
    const BY_SIZE: [(u8, usize); 8] =
        [(1, 1), (2, 2), (3, 3), (4, 4), (5, 6), (5, 6), (6, 8), (6, 8)];
    if matches!(number, 0 | 1) {
        return (8 + number as u8, 0);
    }
    let bits = 64 - (number ^ (number >> 63)).leading_zeros() as usize;
    BY_SIZE[bits / 8]
}

/// Replaces `out` with a row of a few columns. A table's id is kept outside its row, which has a
/// NULL in its place.
#[inline]
pub(super) fn encode(out: &mut Vec<u8>, first_is_null: bool, cells: &[Cell<'_>]) {
    out.clear();
    out.push(0);
    if first_is_null {
        out.push(0);
    }
    for cell in cells {
        match *cell {
            Cell::Integer(number) => out.push(integer_form(number).0),
            Cell::Real(_) => out.push(7),
            Cell::Text(text) => put_varint(out, text.len() as u64 * 2 + 13),
        }
    }
    out[0] = out.len() as u8;
    for cell in cells {
        match *cell {
            Cell::Integer(number) => {
                let unused = 8 - integer_form(number).1;
                out.extend_from_slice(&number.wrapping_shl(8 * unused as u32).to_be_bytes());
                out.truncate(out.len() - unused);
            }
            Cell::Real(number) => out.extend_from_slice(&number.to_be_bytes()),
            Cell::Text(text) => out.extend_from_slice(text.as_bytes()),
        }
    }
}
