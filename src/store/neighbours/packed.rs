//! Arrays of integers, bit-packed so that any one can be read without unpacking the rest.
//!
//! An array is stored as its length (4 bytes), its width in bits (1 byte), its least number
//! (8 bytes), and then each number's distance from the least. Everything is little-endian.

use std::ops::Range;

const HEADER_BYTES: usize = 13;
/// A number is read with one load of 8 bytes, which may run this far past the end of its array.
pub(super) const PADDING: [u8; 8] = [0; 8];
/// A wider number could straddle 9 bytes, so it is given all 64 bits, which keeps it aligned.
const WIDEST_PACKED: u32 = 56;

/// So many numbers are quicker to step over than to search.
const LINEAR_STEPS: usize = 8;

/// Appends an array to `out`.
pub(super) fn write(out: &mut Vec<u8>, numbers: impl Iterator<Item = i64> + Clone) {
    let (length, least, greatest) =
        numbers.clone().fold((0_u32, i64::MAX, i64::MIN), |(length, least, greatest), number| {
            (length + 1, least.min(number), greatest.max(number))
        });
    let width = u64::BITS - greatest.abs_diff(least).leading_zeros();
    let width = if width > WIDEST_PACKED { u64::BITS } else { width };
    out.extend(length.to_le_bytes());
    out.push(width as u8);
    out.extend(least.to_le_bytes());
    let (mut waiting, mut waiting_bits) = (0_u128, 0);
    for number in numbers {
        waiting |= u128::from(number.abs_diff(least)) << waiting_bits;
        waiting_bits += width;
        if waiting_bits >= u64::BITS {
            out.extend((waiting as u64).to_le_bytes());
            (waiting, waiting_bits) = (waiting >> u64::BITS, waiting_bits - u64::BITS);
        }
    }
    out.extend(&waiting.to_le_bytes()[..waiting_bits.div_ceil(8) as usize]);
}

/// Where an array lies within some bytes, and how it is packed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    start: usize,
    length: usize,
    width: usize,
    mask: u64,
    least: i64,
}

impl Layout {
    /// Reads the header at `*at` and moves past the array. `None` if the array and the padding
    /// after it do not fit in `bytes`.
    pub(super) fn read(bytes: &[u8], at: &mut usize) -> Option<Self> {
        let (length, rest) = bytes.get(*at..)?.split_first_chunk()?;
        let (&width, rest) = rest.split_first()?;
        let least = i64::from_le_bytes(*rest.first_chunk()?);
        let (length, width) = (u32::from_le_bytes(*length) as usize, u32::from(width));
        if width > WIDEST_PACKED && width != u64::BITS {
            return None;
        }
        let start = *at + HEADER_BYTES;
        *at = start.checked_add(length.checked_mul(width as usize)?.div_ceil(8))?;
        let mask = ((1_u128 << width) - 1) as u64;
        let layout = Self { start, length, width: width as usize, mask, least };
        (bytes.len().checked_sub(*at)? >= PADDING.len()).then_some(layout)
    }

    /// `bytes` must be those that it was read from.
    #[inline]
    pub(super) fn within(self, bytes: &[u8]) -> Array<'_> {
        Array { bytes: &bytes[self.start..], layout: self }
    }
}

/// An array that can be read.
#[derive(Clone, Copy)]
pub(super) struct Array<'a> {
    bytes: &'a [u8],
    layout: Layout,
}

impl Array<'_> {
    pub(super) fn len(&self) -> usize {
        self.layout.length
    }

    /// `index` must be less than the length.
    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> i64 {
        let Layout { width, mask, least, .. } = self.layout;
        let bit = index * width;
        let mut word = [0; 8];
        word.copy_from_slice(&self.bytes[bit / 8..bit / 8 + 8]);
        least.wrapping_add((u64::from_le_bytes(word) >> (bit % 8) & mask) as i64)
    }

    /// The first index in `range` whose number is at least `wanted`, or else the end of the range.
    /// The numbers there must ascend.
    #[inline]
    pub(super) fn lower_bound(&self, range: Range<usize>, wanted: i64) -> usize {
        let Range { mut start, mut end } = range;
        while start < end {
            let middle = start + (end - start) / 2;
            if self.get(middle) < wanted {
                start = middle + 1;
            } else {
                end = middle;
            }
        }
        start
    }

    /// The same, in a time that follows the distance to the answer and not the length of the range.
    #[inline]
    pub(super) fn seek(&self, range: Range<usize>, wanted: i64) -> usize {
        let Range { mut start, end } = range;
        let near = end.min(start + LINEAR_STEPS);
        while start < near && self.get(start) < wanted {
            start += 1;
        }
        if start < near {
            return start;
        }
        let mut step = LINEAR_STEPS;
        while start + step < end && self.get(start + step) < wanted {
            (start, step) = (start + step, step * 2);
        }
        self.lower_bound(start..end.min(start + step), wanted)
    }

    /// The indexes from the start of `range` on whose number is `wanted`.
    #[inline]
    pub(super) fn leading(&self, range: Range<usize>, wanted: i64) -> Range<usize> {
        range.start..range.clone().find(|&index| self.get(index) != wanted).unwrap_or(range.end)
    }
}
