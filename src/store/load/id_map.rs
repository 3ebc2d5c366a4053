//! A map from integers that is an array wherever they lie close together.

use foldhash::HashMap;

/// The array may have this many slots for each entry, beyond a free allowance.
const SLOTS_PER_ENTRY: u64 = 8;
const FREE_SLOTS: u64 = 1 << 20;
const FEW_FREE_SLOTS: u64 = 1 << 10;

/// The default value stands for no entry.
pub(super) struct IdMap<V> {
    first: i64,
    dense: Vec<V>,
    sparse: HashMap<i64, V>,
    writes: u64,
    free_slots: u64,
}

impl<V> Default for IdMap<V> {
    fn default() -> Self {
        Self {
            first: 0,
            dense: Vec::new(),
            sparse: HashMap::default(),
            writes: 0,
            free_slots: FREE_SLOTS,
        }
    }
}

impl<V: Copy + Default + PartialEq> IdMap<V> {
    /// For where maps are many: one entry then costs kilobytes at most, and not megabytes.
    pub(super) fn frugal() -> Self {
        Self { free_slots: FEW_FREE_SLOTS, ..Self::default() }
    }

    #[inline]
    fn slot(&self, id: i64) -> u64 {
        if id < self.first { u64::MAX } else { id.abs_diff(self.first) }
    }

    #[inline]
    pub(super) fn get(&self, id: i64) -> V {
        match usize::try_from(self.slot(id)).ok().and_then(|slot| self.dense.get(slot)) {
            Some(&value) if value != V::default() => value,
            _ if self.sparse.is_empty() => V::default(),
            _ => self.sparse.get(&id).copied().unwrap_or_default(),
        }
    }

    #[inline]
    pub(super) fn set(&mut self, id: i64, value: V) {
        if self.writes == 0 && id >= self.free_slots as i64 {
            self.first = id;
        }
        self.writes += 1;
        let slot = self.slot(id);
        if slot >= self.free_slots + SLOTS_PER_ENTRY * self.writes {
            self.sparse.insert(id, value);
            return;
        }
        let slot = slot as usize;
        if slot >= self.dense.len() {
            self.dense.resize(slot + 256, V::default());
        }
        self.dense[slot] = value;
        if !self.sparse.is_empty() {
            self.sparse.remove(&id);
        }
    }

    /// Ascending by id.
    pub(super) fn iter(&self) -> impl Iterator<Item = (i64, V)> {
        let mut sparse: Vec<_> = self.sparse.iter().map(|(&id, &value)| (id, value)).collect();
        sparse.sort_unstable_by_key(|(id, _)| *id);
        let is_entry = |(_, value): &(i64, V)| *value != V::default();
        let mut sparse = sparse.into_iter().filter(is_entry).peekable();
        let mut dense =
            (self.first..=i64::MAX).zip(self.dense.iter().copied()).filter(is_entry).peekable();
        std::iter::from_fn(move || {
            let bound = dense.peek().map_or(i64::MAX, |(id, _)| *id);
            sparse.next_if(|(id, _)| *id <= bound).or_else(|| dense.next())
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn a_frugal_map_stays_small_while_it_has_few_entries() {
        let mut map = IdMap::frugal();
        [1, 900_000].into_iter().for_each(|id| map.set(id, id));
        assert!(map.dense.len() < 2000 && map.get(900_000) == 900_000);
    }

    #[test]
    fn agrees_with_a_plain_map() {
        let centres = [0, FREE_SLOTS as i64 + 4000, 1 << 40, i64::MIN, i64::MAX];
        for (seed, first) in (0..).zip(centres) {
            let mut random = fastrand::Rng::with_seed(seed);
            let (mut map, mut plain) = (IdMap::default(), BTreeMap::from([(first, 1)]));
            map.set(first, 1_u8);
            for _ in 0..5000 {
                let id = random.choice(centres).unwrap().saturating_add(random.i64(-50..50));
                assert_eq!(map.get(id), plain.get(&id).copied().unwrap_or(0));
                let value = random.u8(..4);
                map.set(id, value);
                plain.insert(id, value);
            }
            assert!(map.iter().eq(plain.into_iter().filter(|(_, value)| *value != 0)));
        }
    }
}
