//! A source of repeatable choices.

use std::cell::RefCell;
use std::ops::RangeInclusive;

/// Draws through a shared reference, so that one choice can be an argument of another.
pub struct Dice(RefCell<fastrand::Rng>);

impl Dice {
    /// `purpose` keeps apart the streams that are drawn for one seed.
    pub fn new(purpose: &str, seed: u64) -> Self {
        let mix = |state: u64, byte: u8| fastrand::Rng::with_seed(state ^ u64::from(byte)).u64(..);
        Self(RefCell::new(fastrand::Rng::with_seed(purpose.bytes().fold(seed << 8, mix))))
    }

    pub fn between(&self, range: RangeInclusive<usize>) -> usize {
        self.0.borrow_mut().u64(*range.start() as u64..=*range.end() as u64) as usize
    }

    pub fn percent(&self, chance: usize) -> bool {
        self.between(0..=99) < chance
    }

    pub fn pick<T: Clone>(&self, choices: &[T]) -> T {
        choices[self.between(0..=choices.len() - 1)].clone()
    }

    pub fn any<T: Clone>(&self, choices: impl IntoIterator<Item = T>) -> Option<T> {
        let choices: Vec<T> = choices.into_iter().collect();
        (!choices.is_empty()).then(|| self.pick(&choices))
    }

    pub fn shuffle<T>(&self, items: &mut [T]) {
        self.0.borrow_mut().shuffle(items);
    }
}
