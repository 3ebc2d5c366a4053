//! `qgraph_common`: a row for each pair of links that lead from two objects to one neighbour.
//!
//! It goes through the links of the object that has fewer, and seeks each neighbour among the
//! other's, so its work follows the smaller degree.

use std::ffi::CStr;

use super::adjacency::{Adjacency, Run};
use super::{Arguments, Cell, TableFunction};
use crate::Result;
use crate::store::neighbours::reader::Reader;

const OBJECT: usize = 0;
const LINK: [usize; 2] = [1, 2];
/// The columns of a link's source and target follow each other.
const SOURCE: [usize; 2] = [3, 5];

/// An object whose links fill more chunks than this is asked about one neighbour at a time, and
/// the rest of its chunks stay unread.
const MOST_CHUNKS_TO_READ: usize = 2;

#[derive(Default)]
pub(super) struct Common {
    sides: [Adjacency; 2],
    /// The side that is gone through, and how many of its runs have been.
    fewer: usize,
    runs_done: usize,
    is_other_a_hub: bool,
    /// For the last of those runs, the rows still to give: an entry, and the other side's links to
    /// the same neighbour.
    matches: Vec<(usize, Run)>,
    row: [i64; 7],
}

impl Common {
    /// Finds the matches of the next run, and returns whether there was one.
    fn match_next_run(&mut self, reader: &mut Reader) -> Result<bool> {
        let [one, other] = &mut self.sides;
        let (own, other) = if self.fewer == 0 { (one, other) } else { (other, one) };
        let Some(run) = own.runs.get(self.runs_done) else { return Ok(false) };
        self.runs_done += 1;
        let ours = run.chunk.neighbours();
        if self.is_other_a_hub {
            for entry in run.entries.clone() {
                other.read(reader, Some(ours.get(entry)))?;
                self.matches.extend(other.runs.iter().map(|found| (entry, found.clone())));
            }
            return Ok(true);
        }
        for partner in &other.runs {
            let (theirs, mut rest) = (partner.chunk.neighbours(), partner.entries.clone());
            for entry in run.entries.clone() {
                let neighbour = ours.get(entry);
                rest.start = theirs.seek(rest.clone(), neighbour);
                if rest.is_empty() {
                    break;
                }
                let entries = theirs.leading(rest.clone(), neighbour);
                if !entries.is_empty() {
                    self.matches.push((entry, Run { entries, ..partner.clone() }));
                }
            }
        }
        Ok(true)
    }
}

impl TableFunction for Common {
    const NAME: &'static CStr = c"qgraph_common";
    const SCHEMA: &'static CStr = c"CREATE TABLE x (object INTEGER, link_a INTEGER, link_b INTEGER,
        source_a INTEGER, target_a INTEGER, source_b INTEGER, target_b INTEGER,
        qg_a HIDDEN, qg_kinds_a HIDDEN, qg_direction_a HIDDEN,
        qg_b HIDDEN, qg_kinds_b HIDDEN, qg_direction_b HIDDEN)";
    const COLUMNS: usize = 7;
    const ARGUMENTS: usize = 6;

    fn call(&mut self, reader: &mut Reader, arguments: &Arguments<'_>) -> Result<()> {
        self.matches.clear();
        let mut filled = [0; 2];
        for (place, side) in self.sides.iter_mut().enumerate() {
            side.aim(reader, arguments, arguments.integer(3 * place)?, 3 * place + 1)?;
            filled[place] = side.chunks_filled(reader);
        }
        self.fewer = usize::from(filled[1] < filled[0]);
        self.is_other_a_hub = filled[1 - self.fewer] > MOST_CHUNKS_TO_READ;
        self.runs_done = 0;
        self.sides[self.fewer].read(reader, None)?;
        if !self.is_other_a_hub && !self.sides[self.fewer].runs.is_empty() {
            self.sides[1 - self.fewer].read(reader, None)?;
            self.fewer = usize::from(self.sides[1].degree() < self.sides[0].degree());
        }
        Ok(())
    }

    fn advance(&mut self, reader: &mut Reader) -> Result<bool> {
        loop {
            let Some((entry, partner)) = self.matches.last_mut() else {
                if self.match_next_run(reader)? {
                    continue;
                }
                return Ok(false);
            };
            let Some(partner_entry) = partner.entries.next() else {
                self.matches.pop();
                continue;
            };
            let own = &self.sides[self.fewer].runs[self.runs_done - 1];
            let neighbour = own.chunk.neighbours().get(*entry);
            self.row[OBJECT] = neighbour;
            for (side, run, entry) in
                [(self.fewer, own, *entry), (1 - self.fewer, &*partner, partner_entry)]
            {
                self.row[LINK[side]] = run.chunk.links().get(entry);
                [self.row[SOURCE[side]], self.row[SOURCE[side] + 1]] =
                    run.ends(self.sides[side].start, neighbour);
            }
            return Ok(true);
        }
    }

    #[inline]
    fn cell(&mut self, _: &mut Reader, column: usize) -> Result<Cell<'_>> {
        Ok(Cell::Integer(self.row[column]))
    }
}
