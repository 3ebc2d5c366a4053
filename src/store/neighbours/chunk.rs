//! One chunk of an adjacency list, in compressed sparse row form.
//!
//! Its bytes are a CRC-32, four [packed arrays](super::packed), and their padding:
//!
//! | Array | Holds |
//! |---|---|
//! | objects | the objects that have entries here; only the first, if the rest follow it one by one |
//! | ends | for each object, the index just past its last entry |
//! | neighbours | each entry's neighbour |
//! | links | each entry's link |

use std::ops::Range;
use std::sync::Arc;

use super::packed::{self, Array, Layout};
use super::{Entry, ListKey};
use crate::error::StoreError;
use crate::{Error, Result};

/// Chunks are cut to this many entries, and may then grow by half before they are cut again.
pub(super) const USUAL_ENTRIES: usize = 1024;
pub(super) const MOST_ENTRIES: usize = USUAL_ENTRIES * 3 / 2;

/// If no more than this many ids go to each object that has entries, all the ids are given a place,
/// which lets an object be found with no search.
const IDS_PER_OBJECT: u64 = 3;

const CHECKSUM_BYTES: usize = 4;

/// Clones share the bytes.
#[derive(Clone)]
pub(super) struct Chunk {
    bytes: Arc<[u8]>,
    objects: Layout,
    ends: Layout,
    neighbours: Layout,
    links: Layout,
}

impl Chunk {
    /// The bytes of a chunk of `list`. The entries must ascend, and there must be some.
    pub(super) fn encode(list: ListKey, entries: &[Entry]) -> Vec<u8> {
        let (mut objects, mut ends) = (Vec::new(), Vec::new());
        for own in entries.chunk_by(|one, other| one[0] == other[0]) {
            objects.push(own[0][0]);
            ends.push(ends.last().unwrap_or(&0) + own.len() as i64);
        }
        if let [first, .., last] = objects[..]
            && last.abs_diff(first) < IDS_PER_OBJECT * objects.len() as u64
        {
            let mut for_every_id = Vec::new();
            for (object, end) in objects.iter().zip(ends) {
                let previous = for_every_id.last().copied().unwrap_or(0);
                for_every_id.resize(object.abs_diff(first) as usize, previous);
                for_every_id.push(end);
            }
            (objects, ends) = (vec![first], for_every_id);
        }
        let mut bytes = vec![0; CHECKSUM_BYTES];
        packed::write(&mut bytes, objects.iter().copied());
        packed::write(&mut bytes, ends.iter().copied());
        packed::write(&mut bytes, entries.iter().map(|entry| entry[1]));
        packed::write(&mut bytes, entries.iter().map(|entry| entry[2]));
        bytes.extend(packed::PADDING);
        seal(list, &mut bytes);
        bytes
    }

    /// Checks the bytes of a chunk of `list`. Whatever they hold, reading the chunk cannot panic.
    pub(super) fn decode(list: ListKey, bytes: Arc<[u8]>) -> Result<Self> {
        let (stored, rest) = bytes.split_first_chunk().ok_or_else(damaged)?;
        if *stored != checksum(list, rest) {
            return Err(damaged());
        }
        let mut at = CHECKSUM_BYTES;
        let mut next = || Layout::read(&bytes, &mut at).ok_or_else(damaged);
        let (objects, ends, neighbours, links) = (next()?, next()?, next()?, next()?);
        let chunk = Self { bytes, objects, ends, neighbours, links };
        let (entries, places) = (chunk.neighbours().len(), chunk.ends().len());
        let is_sound = (1..=MOST_ENTRIES).contains(&entries)
            && chunk.links().len() == entries
            && (1..=IDS_PER_OBJECT as usize * entries).contains(&places)
            && [1, places].contains(&chunk.objects().len());
        if is_sound { Ok(chunk) } else { Err(damaged()) }
    }

    /// The memory that it takes.
    pub(super) fn size(&self) -> usize {
        self.bytes.len() + size_of::<Self>()
    }

    #[inline]
    pub(super) fn neighbours(&self) -> Array<'_> {
        self.neighbours.within(&self.bytes)
    }

    #[inline]
    pub(super) fn links(&self) -> Array<'_> {
        self.links.within(&self.bytes)
    }

    /// The indexes of the entries of `object`.
    #[inline]
    pub(super) fn entries_of(&self, object: i64) -> Result<Range<usize>> {
        let (objects, places) = (self.objects(), self.ends().len());
        let place = if objects.len() == 1 {
            object.checked_sub(objects.get(0)).and_then(|place| usize::try_from(place).ok())
        } else {
            let place = objects.lower_bound(0..places, object);
            (place < places && objects.get(place) == object).then_some(place)
        };
        place.filter(|&place| place < places).map_or(Ok(0..0), |place| self.entries_at(place))
    }

    /// All its entries, ascending.
    pub(super) fn entries(&self) -> Result<Vec<Entry>> {
        let (objects, neighbours, links) = (self.objects(), self.neighbours(), self.links());
        let mut entries = Vec::with_capacity(neighbours.len());
        for place in 0..self.ends().len() {
            let object = if objects.len() == 1 {
                objects.get(0).wrapping_add(place as i64)
            } else {
                objects.get(place)
            };
            let entry = |index| [object, neighbours.get(index), links.get(index)];
            entries.extend(self.entries_at(place)?.map(entry));
        }
        Ok(entries)
    }

    #[inline]
    fn objects(&self) -> Array<'_> {
        self.objects.within(&self.bytes)
    }

    #[inline]
    fn ends(&self) -> Array<'_> {
        self.ends.within(&self.bytes)
    }

    #[inline]
    fn entries_at(&self, place: usize) -> Result<Range<usize>> {
        let ends = self.ends();
        let (start, end) = (if place == 0 { 0 } else { ends.get(place - 1) }, ends.get(place));
        if 0 <= start && start <= end && end <= self.neighbours().len() as i64 {
            Ok(start as usize..end as usize)
        } else {
            Err(damaged())
        }
    }
}

/// Puts the checksum of the rest of `bytes` at their start.
pub(super) fn seal(list: ListKey, bytes: &mut [u8]) {
    if let Some((stored, rest)) = bytes.split_first_chunk_mut() {
        *stored = checksum(list, rest);
    }
}

/// It covers the list too, so that a chunk cannot pass for one of another list.
fn checksum(list: ListKey, bytes: &[u8]) -> [u8; CHECKSUM_BYTES] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&list.kind.to_le_bytes());
    hasher.update(&[list.direction as u8]);
    hasher.update(bytes);
    hasher.finalize().to_le_bytes()
}

#[cold]
pub(super) fn damaged() -> Error {
    StoreError::damaged_index().into()
}
