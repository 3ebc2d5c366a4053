//! `qgraph_reach`: the objects that walks from one object reach.
//!
//! It gives a row for each object that some walk of `least` to `most` steps reaches from `start`,
//! nearest first, or with a `goal` the row for that object alone. `hops` is the least number of
//! steps within the bounds, and `walk` lists the ids of one such walk's objects and links in turn.
//! `reversed_walk` lists the same from the far end, for an edge that is searched from its target.
//! Rows are found as they are asked for, so that `EXISTS` stops the search at its first find.

use std::ffi::CStr;

use super::arguments::Lists;
use super::{Arguments, Cell, TableFunction};
use crate::store::neighbours::meeting::{Bounds, Meeting};
use crate::store::neighbours::reader::Reader;
use crate::store::neighbours::search::Steps;
use crate::{Error, Result};

const OBJECT: usize = 0;
const HOPS: usize = 1;
const WALK: usize = 2;
const REVERSED_WALK: usize = 3;

const START: usize = 0;
const GOAL: usize = 1;
const KINDS: usize = 2;
const LEAST: usize = 4;
const MOST: usize = 5;
const LINKS: usize = 6;

#[derive(Default)]
pub(super) struct Reach {
    lists: Lists,
    /// The bounds and the number of the set of links that the searches were set up for.
    setting: Option<(Bounds, Option<i64>)>,
    searches: Meeting,
    ends: (i64, Option<i64>),
    /// How many rows this call has given, and the object and hops of the last.
    rows_given: usize,
    row: (i64, u64),
    /// The walk that was asked for last.
    text: String,
}

impl Reach {
    fn set_up(&mut self, reader: &mut Reader, arguments: &Arguments<'_>) -> Result<()> {
        let links = (!arguments.is_any(LINKS)).then(|| arguments.id_set(LINKS)).transpose()?;
        let reversed = self.lists.keys.iter().map(|&(kind, way)| reader.open(kind, way.reversed()));
        // A search with no goal never goes backward, so those lists are left unread.
        let reversed =
            if self.ends.1.is_some() { reversed.collect::<Result<_>>()? } else { Vec::new() };
        let Meeting { forward, backward, .. } = &mut self.searches;
        forward.steps = Steps { lists: self.lists.ids.clone(), links: links.clone() };
        backward.steps = Steps { lists: reversed, links };
        forward.forget();
        backward.forget();
        Ok(())
    }

    /// The object and the hops of the next row.
    fn next_row(&mut self, reader: &mut Reader) -> Result<Option<(i64, u64)>> {
        let Some((bounds, _)) = self.setting.filter(|(own, _)| own.least <= own.most) else {
            return Ok(None);
        };
        let start = match self.ends {
            (start, None) => start,
            (start, Some(goal)) if self.rows_given == 0 => {
                let hops = self.searches.distance(reader, [start, goal], bounds)?;
                return Ok(hops.map(|hops| (goal, hops)));
            }
            _ => return Ok(None),
        };
        let search = &mut self.searches.forward;
        if search.origin() != Some(start) {
            search.restart(reader, start, bounds.least, bounds.traces)?;
        }
        loop {
            if let Some(visit) = search.results().get(self.rows_given) {
                return Ok(Some((visit.object, search.hops(visit))));
            }
            if search.pending() == 0 || search.depth() >= bounds.most {
                return Ok(None);
            }
            search.expand(reader)?;
        }
    }

    fn walk(&mut self, reader: &mut Reader, is_reversed: bool) -> Result<String> {
        let (object, hops) = self.row;
        let mut ids = match self.ends.1 {
            Some(goal) => self.searches.walk(reader, goal, hops)?,
            None => (self.searches.forward.walk_to(object))
                .ok_or_else(|| Error::internal("an object that was found has no walk"))?,
        };
        if is_reversed {
            ids.reverse();
        }
        let (mut text, mut digits) = (String::new(), itoa::Buffer::new());
        for id in ids {
            text.extend([digits.format(id), ","]);
        }
        text.pop();
        Ok(text)
    }
}

impl TableFunction for Reach {
    const NAME: &'static CStr = c"qgraph_reach";
    const SCHEMA: &'static CStr = c"CREATE TABLE x (object INTEGER, hops INTEGER, walk TEXT,
        reversed_walk TEXT, qg_start HIDDEN, qg_goal HIDDEN, qg_kinds HIDDEN, qg_direction HIDDEN,
        qg_least HIDDEN, qg_most HIDDEN, qg_links HIDDEN)";
    const COLUMNS: usize = 4;
    const ARGUMENTS: usize = 7;

    fn call(&mut self, reader: &mut Reader, arguments: &Arguments<'_>) -> Result<()> {
        let optional =
            |index| (!arguments.is_any(index)).then(|| arguments.integer(index)).transpose();
        let bounds = Bounds {
            least: arguments.count(LEAST)?,
            most: if arguments.is_any(MOST) { i64::MAX as u64 } else { arguments.count(MOST)? },
            traces: arguments.columns_read & (1 << WALK | 1 << REVERSED_WALK) != 0,
        };
        let setting = Some((bounds, optional(LINKS)?));
        // It stays unset if this call fails, so that the next one sets the searches up afresh.
        let (earlier, had_goal) = (self.setting.take(), self.ends.1.is_some());
        self.ends = (arguments.integer(START)?, optional(GOAL)?);
        let has_other_lists = self.lists.update(reader, arguments, KINDS)?;
        if has_other_lists || earlier != setting || had_goal != self.ends.1.is_some() {
            self.set_up(reader, arguments)?;
        }
        (self.setting, self.rows_given) = (setting, 0);
        Ok(())
    }

    #[inline]
    fn advance(&mut self, reader: &mut Reader) -> Result<bool> {
        let Some(row) = self.next_row(reader)? else { return Ok(false) };
        (self.row, self.rows_given) = (row, self.rows_given + 1);
        Ok(true)
    }

    #[inline]
    fn cell(&mut self, reader: &mut Reader, column: usize) -> Result<Cell<'_>> {
        Ok(match column {
            OBJECT => Cell::Integer(self.row.0),
            HOPS => Cell::Integer(self.row.1 as i64),
            _ => {
                self.text = self.walk(reader, column == REVERSED_WALK)?;
                Cell::Text(self.text.as_bytes())
            }
        })
    }
}
