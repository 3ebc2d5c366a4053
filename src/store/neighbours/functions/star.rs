//! `qgraph_star`: one row that counts and lists the links of an object.
//!
//! It gives what grouping the rows of `qgraph_neighbours` would, without a row for each link. Its
//! lists are in step with each other, and NULL where there is no link.

use std::ffi::CStr;

use super::adjacency::{Adjacency, Run};
use super::{Arguments, Cell, TableFunction};
use crate::Result;
use crate::append;
use crate::store::neighbours::reader::Reader;

const LINK_COUNT: usize = 0;
const OBJECT_COUNT: usize = 1;
const OBJECTS: usize = 2;
const LINKS: usize = 3;
const SOURCES: usize = 4;

#[derive(Default)]
pub(super) struct Star {
    adjacency: Adjacency,
    has_row: bool,
    /// Room to work in.
    neighbours: Vec<i64>,
    list: Vec<u8>,
}

impl Star {
    fn object_count(&mut self) -> usize {
        self.neighbours.clear();
        for run in &self.adjacency.runs {
            let neighbours = run.chunk.neighbours();
            self.neighbours.extend(run.entries.clone().map(|entry| neighbours.get(entry)));
        }
        if self.adjacency.runs.len() > 1 {
            self.neighbours.sort_unstable();
        }
        let changes = self.neighbours.windows(2).filter(|pair| pair[0] != pair[1]).count();
        changes + usize::from(!self.neighbours.is_empty())
    }

    #[inline]
    fn list(&mut self, id: impl Fn(&Run, usize) -> i64) -> Cell<'_> {
        self.list.clear();
        for run in &self.adjacency.runs {
            for entry in run.entries.clone() {
                append::integer(&mut self.list, id(run, entry));
                self.list.push(b',');
            }
        }
        self.list.split_last().map_or(Cell::Null, |(_, list)| Cell::Text(list))
    }
}

impl TableFunction for Star {
    const NAME: &'static CStr = c"qgraph_star";
    const SCHEMA: &'static CStr = c"CREATE TABLE x (link_count INTEGER, object_count INTEGER,
        objects TEXT, links TEXT, sources TEXT, targets TEXT,
        qg_start HIDDEN, qg_goal HIDDEN, qg_kinds HIDDEN, qg_direction HIDDEN)";
    const COLUMNS: usize = 6;
    const ARGUMENTS: usize = 4;

    #[inline]
    fn call(&mut self, reader: &mut Reader, arguments: &Arguments<'_>) -> Result<()> {
        self.has_row = true;
        self.adjacency.call(reader, arguments)
    }

    #[inline]
    fn advance(&mut self, _: &mut Reader) -> Result<bool> {
        Ok(std::mem::take(&mut self.has_row))
    }

    #[inline]
    fn cell(&mut self, _: &mut Reader, column: usize) -> Result<Cell<'_>> {
        let start = self.adjacency.start;
        Ok(match column {
            LINK_COUNT => Cell::Integer(self.adjacency.degree() as i64),
            OBJECT_COUNT => Cell::Integer(self.object_count() as i64),
            OBJECTS => self.list(|run, entry| run.chunk.neighbours().get(entry)),
            LINKS => self.list(|run, entry| run.chunk.links().get(entry)),
            end => self.list(|run, entry| {
                run.ends(start, run.chunk.neighbours().get(entry))[end - SOURCES]
            }),
        })
    }
}
