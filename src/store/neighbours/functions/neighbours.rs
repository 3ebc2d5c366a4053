//! `qgraph_neighbours`: a row for each link of an object.

use std::ffi::CStr;

use super::adjacency::Adjacency;
use super::{Arguments, Cell, TableFunction};
use crate::store::neighbours::reader::Reader;
use crate::{Error, Result};

const OBJECT: usize = 0;
const LINK: usize = 1;
const SOURCE: usize = 2;

#[derive(Default)]
pub(super) struct Neighbours {
    adjacency: Adjacency,
    /// The run of the present row, and how many of its entries have been given.
    run: usize,
    taken: usize,
}

impl TableFunction for Neighbours {
    const NAME: &'static CStr = c"qgraph_neighbours";
    const SCHEMA: &'static CStr =
        c"CREATE TABLE x (object INTEGER, link INTEGER, source INTEGER, target INTEGER,
        qg_start HIDDEN, qg_goal HIDDEN, qg_kinds HIDDEN, qg_direction HIDDEN)";
    const COLUMNS: usize = 4;
    const ARGUMENTS: usize = 4;

    #[inline]
    fn call(&mut self, reader: &mut Reader, arguments: &Arguments<'_>) -> Result<()> {
        (self.run, self.taken) = (0, 0);
        self.adjacency.call(reader, arguments)
    }

    #[inline]
    fn advance(&mut self, _: &mut Reader) -> Result<bool> {
        let runs = &self.adjacency.runs;
        if runs.get(self.run).is_some_and(|run| self.taken == run.entries.len()) {
            (self.run, self.taken) = (self.run + 1, 0);
        }
        self.taken += 1;
        Ok(self.run < runs.len())
    }

    #[inline]
    fn cell(&mut self, _: &mut Reader, column: usize) -> Result<Cell<'_>> {
        let run = self.adjacency.runs.get(self.run);
        let run = run.ok_or_else(|| Error::internal("a neighbour was read past the last"))?;
        let entry = run.entries.start + self.taken - 1;
        Ok(Cell::Integer(match column {
            OBJECT => run.chunk.neighbours().get(entry),
            LINK => run.chunk.links().get(entry),
            end => run.ends(self.adjacency.start, run.chunk.neighbours().get(entry))[end - SOURCE],
        }))
    }
}
