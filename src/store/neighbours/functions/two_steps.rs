//! `qgraph_two_steps`: one row with the sum of the degrees of an object's neighbours.

use std::ffi::CStr;

use super::adjacency::Adjacency;
use super::{Arguments, Cell, TableFunction};
use crate::Result;
use crate::store::neighbours::reader::Reader;

#[derive(Default)]
pub(super) struct TwoSteps {
    first: Adjacency,
    second: Adjacency,
    walk_count: i64,
    has_row: bool,
}

impl TableFunction for TwoSteps {
    const NAME: &'static CStr = c"qgraph_two_steps";
    const SCHEMA: &'static CStr = c"CREATE TABLE x (walk_count INTEGER, qg_start HIDDEN,
        qg_kinds HIDDEN, qg_direction HIDDEN, qg_next_kinds HIDDEN, qg_next_direction HIDDEN)";
    const COLUMNS: usize = 1;
    const ARGUMENTS: usize = 5;

    fn call(&mut self, reader: &mut Reader, arguments: &Arguments<'_>) -> Result<()> {
        let start = arguments.integer(0)?;
        self.first.aim(reader, arguments, start, 1)?;
        self.first.read(reader, None)?;
        self.second.aim(reader, arguments, start, 3)?;
        (self.walk_count, self.has_row) = (0, true);
        for run in &self.first.runs {
            let neighbours = run.chunk.neighbours();
            for entry in run.entries.clone() {
                let degree = self.second.degree_of(reader, neighbours.get(entry))?;
                self.walk_count = self.walk_count.saturating_add(degree as i64);
            }
        }
        Ok(())
    }

    fn advance(&mut self, _: &mut Reader) -> Result<bool> {
        Ok(std::mem::take(&mut self.has_row))
    }

    fn cell(&mut self, _: &mut Reader, _: usize) -> Result<Cell<'_>> {
        Ok(Cell::Integer(self.walk_count))
    }
}
