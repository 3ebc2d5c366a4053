//! One object's links of some kinds, as the functions for single steps read them.
//!
//! Parallel links are separate entries. Taken both ways, a loop is one.

use std::ops::Range;
use std::sync::Arc;

use super::Arguments;
use super::arguments::Lists;
use crate::Result;
use crate::store::neighbours::Direction;
use crate::store::neighbours::chunk::Chunk;
use crate::store::neighbours::reader::Reader;

/// Some of one object's entries, in order of neighbour. It is never empty.
#[derive(Clone)]
pub(super) struct Run {
    pub chunk: Arc<Chunk>,
    pub entries: Range<usize>,
    pub direction: Direction,
}

impl Run {
    /// The source and the target of a link of this run, which joins `start` and `neighbour`.
    #[inline]
    pub(super) fn ends(&self, start: i64, neighbour: i64) -> [i64; 2] {
        if self.direction == Direction::Out { [start, neighbour] } else { [neighbour, start] }
    }
}

#[derive(Default)]
pub(super) struct Adjacency {
    pub start: i64,
    pub runs: Vec<Run>,
    lists: Lists,
    /// The start and the goal that `runs` are for. Rows often ask the same as the row before.
    held: Option<(i64, Option<i64>)>,
}

impl Adjacency {
    /// Reads the links that the arguments `start, goal, kinds, direction` name.
    #[inline]
    pub(super) fn call(&mut self, reader: &mut Reader, arguments: &Arguments<'_>) -> Result<()> {
        let goal = if arguments.is_any(1) { None } else { Some(arguments.integer(1)?) };
        self.aim(reader, arguments, arguments.integer(0)?, 2)?;
        self.read(reader, goal)
    }

    /// Turns to `start`, and to the kinds and the direction that the arguments from `index` name.
    #[inline]
    pub(super) fn aim(
        &mut self,
        reader: &mut Reader,
        arguments: &Arguments<'_>,
        start: i64,
        index: usize,
    ) -> Result<()> {
        let held = self.held.take();
        let are_new = self.lists.update(reader, arguments, index)?;
        (self.start, self.held) = (start, held.filter(|_| !are_new));
        Ok(())
    }

    /// Finds the links of the start: all of them, or those that lead to `goal`.
    #[inline]
    pub(super) fn read(&mut self, reader: &mut Reader, goal: Option<i64>) -> Result<()> {
        let &mut Self { start, ref mut runs, ref lists, ref mut held } = self;
        if held.take() != Some((start, goal)) {
            runs.clear();
            for (&list, &(_, direction)) in lists.ids.iter().zip(&lists.keys) {
                reader.each_run_to(list, start, goal, |chunk, run| {
                    let parts = without_repeats(lists, direction, start, chunk, run);
                    for entries in parts.into_iter().filter(|entries| !entries.is_empty()) {
                        runs.push(Run { chunk: Arc::clone(chunk), entries, direction });
                    }
                })?;
            }
        }
        *held = Some((start, goal));
        Ok(())
    }

    /// How many links were found.
    #[inline]
    pub(super) fn degree(&self) -> usize {
        self.runs.iter().map(|run| run.entries.len()).sum()
    }

    /// The number of such links that another object has.
    #[inline]
    pub(super) fn degree_of(&self, reader: &mut Reader, object: i64) -> Result<usize> {
        let mut degree = 0;
        for (&list, &(_, direction)) in self.lists.ids.iter().zip(&self.lists.keys) {
            reader.each_run(list, object, |chunk, run| {
                let [before, after] = without_repeats(&self.lists, direction, object, chunk, run);
                degree += before.len() + after.len();
            })?;
        }
        Ok(degree)
    }

    /// How many chunks the start's links fill, which is known before they are read.
    #[inline]
    pub(super) fn chunks_filled(&self, reader: &mut Reader) -> usize {
        self.lists.ids.iter().map(|&list| reader.chunks_filled(list, self.start)).sum()
    }
}

/// The parts of `run` on either side of the loops, if the list for the other direction gives those.
#[inline(always)]
fn without_repeats(
    lists: &Lists,
    direction: Direction,
    object: i64,
    chunk: &Chunk,
    run: Range<usize>,
) -> [Range<usize>; 2] {
    if lists.is_undirected && direction == Direction::In {
        let neighbours = chunk.neighbours();
        let loops =
            neighbours.leading(neighbours.lower_bound(run.clone(), object)..run.end, object);
        if !loops.is_empty() {
            return [run.start..loops.start, loops.end..run.end];
        }
    }
    [run, 0..0]
}
