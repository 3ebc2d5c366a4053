//! Appends short texts to a buffer in copies of a fixed size, which need no call to `memcpy`.

const BLOCK: usize = 16;
const EIGHT_DIGITS: i64 = 100_000_000;

/// A text that is written many times.
pub(crate) struct Fragment {
    blocks: Vec<[u8; BLOCK]>,
    length: usize,
}

impl Fragment {
    pub(crate) fn new(text: &[u8]) -> Self {
        let padded =
            |chunk: &[u8]| std::array::from_fn(|place| chunk.get(place).copied().unwrap_or(0));
        Self { blocks: text.chunks(BLOCK).map(padded).collect(), length: text.len() }
    }

    #[inline(always)]
    pub(crate) fn write(&self, buffer: &mut Vec<u8>) {
        let end = buffer.len() + self.length;
        for block in &self.blocks {
            buffer.extend_from_slice(block);
        }
        buffer.truncate(end);
    }
}

/// Ids are most of what JSON output holds. `itoa` branches on a number's length, which the processor
/// cannot predict; this has no such branch, and takes fewer instructions.
#[inline(always)]
pub(crate) fn integer(buffer: &mut Vec<u8>, number: i64) {
    if !(1..EIGHT_DIGITS).contains(&number) {
        return buffer.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    }
    let digits = eight_digits(number.unsigned_abs());
    let zeros = digits.trailing_zeros() / 8;
    let end = buffer.len() + 8 - zeros as usize;
    let text = (digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros);
    buffer.extend_from_slice(&text.to_le_bytes());
    buffer.truncate(end);
}

/// The eight decimal digits of `number`, one in each byte, with the first in the lowest byte.
///
/// It splits them into two groups of four, then four of two, then eight of one. Each split divides
/// all the groups at once, by multiplying with a fixed-point reciprocal of 100 or of 10.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | ((fours - hundreds * 100) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - tens * 10) << 8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_are_written_as_the_standard_library_writes_them() {
        let halves = (0..10_000).flat_map(|half| [half, half * 10_000, half * 10_001]);
        for number in halves.chain([EIGHT_DIGITS, -1, i64::MIN, i64::MAX]) {
            let mut buffer = b"x".to_vec();
            integer(&mut buffer, number);
            assert_eq!(buffer, format!("x{number}").as_bytes());
        }
    }

    #[test]
    fn a_fragment_of_any_length_is_written_whole() {
        for length in 0..50 {
            let text: Vec<u8> = (0..length).collect();
            let mut buffer = b"x".to_vec();
            Fragment::new(&text).write(&mut buffer);
            assert_eq!(buffer, [b"x", &text[..]].concat());
        }
    }
}
