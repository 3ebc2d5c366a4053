//! Small sets that the search for a join order can copy freely.

use std::marker::PhantomData;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::check::pattern::ElementId;

const WORDS: usize = 6;

/// No member's index reaches this.
pub(crate) const CAPACITY: usize = WORDS * 64;

pub(crate) trait Member: Copy {
    fn index(self) -> usize;
    fn from_index(index: usize) -> Self;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Set<T = ElementId>([u64; WORDS], PhantomData<T>);

impl<T: Member> Set<T> {
    pub(crate) const EMPTY: Self = Self([0; WORDS], PhantomData);

    pub(crate) fn of(member: T) -> Self {
        Self::EMPTY.with(member)
    }

    pub(crate) fn with(mut self, member: T) -> Self {
        self.0[member.index() / 64] |= 1 << (member.index() % 64);
        self
    }

    pub(crate) fn has(&self, member: T) -> bool {
        self.0[member.index() / 64] >> (member.index() % 64) & 1 == 1
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0 == [0; WORDS]
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        (self - other).is_empty()
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    /// The members, ascending.
    pub(crate) fn iter(mut self) -> impl Iterator<Item = T> {
        let mut word = 0;
        std::iter::from_fn(move || {
            while *self.0.get(word)? == 0 {
                word += 1;
            }
            let bit = self.0[word].trailing_zeros() as usize;
            self.0[word] &= self.0[word] - 1;
            Some(T::from_index(word * 64 + bit))
        })
    }

    fn combine(mut self, other: Self, operation: fn(u64, u64) -> u64) -> Self {
        for word in 0..WORDS {
            self.0[word] = operation(self.0[word], other.0[word]);
        }
        self
    }
}

impl<T: Member> Default for Set<T> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<T: Member> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        members.into_iter().fold(Self::EMPTY, Self::with)
    }
}

impl<T: Member> BitOr for Set<T> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.combine(other, |left, right| left | right)
    }
}

impl<T: Member> BitOrAssign for Set<T> {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl<T: Member> BitAnd for Set<T> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.combine(other, |left, right| left & right)
    }
}

impl<T: Member> Sub for Set<T> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, |left, right| left & !right)
    }
}

impl Member for usize {
    fn index(self) -> usize {
        self
    }

    fn from_index(index: usize) -> Self {
        index
    }
}

impl Member for ElementId {
    fn index(self) -> usize {
        self.0
    }

    fn from_index(index: usize) -> Self {
        Self(index)
    }
}
