//! Writing a plan's tables to the sink: objects first, then links.
//!
//! Each table is read once. Tables come after those that they refer to, so nearly every end is found
//! as its row is read. Only where tables refer to themselves or to each other must an end wait.

mod ends;
mod hashes;
mod report;
mod rows;

use ends::Ends;
use report::Report;
use rows::RowWriter;

use super::plan::{Plan, Target};
use super::relation::not_among;
use crate::import::input::Pass;
use crate::import::loader::LoadState;
use crate::store::load::{Name, Place, Sink};
use crate::value::{Sort, fold_name};
use crate::{Error, Result};

/// Where a load's items and its faults go.
struct Output<'a, 'sink> {
    sink: &'a mut Sink<'sink>,
    state: &'a mut LoadState,
    /// One for each of the plan's tables.
    reports: Vec<Report>,
}

impl Output<'_, '_> {
    fn link(&mut self, table: usize, source: i64, target: i64) -> Result<i64> {
        self.reports[table].links += 1;
        // Both ends exist and the link has no key, so the sink has nothing to object to.
        self.sink
            .link(Place::default(), None, Name::Id(source), Name::Id(target))?
            .map_err(Error::internal)
    }
}

impl Plan {
    /// It comes after the load's other files of objects, whose objects its ends may name. With `creates_ends`
    /// there are no objects at all, so a key that is new makes one.
    pub(in crate::import) fn write(
        &mut self,
        mut pass: Pass<'_>,
        creates_ends: bool,
        sink: &mut Sink<'_>,
        state: &mut LoadState,
    ) -> Result<()> {
        let is_unknown = |(name, _): &&(String, _)| !state.names.contains(&fold_name(name));
        if let Some((_, mistake)) = self.mentions.iter().find(is_unknown) {
            return Err(mistake.clone().into());
        }
        if !creates_ends {
            self.check_spaces(sink)?;
        }
        let reports = self.tables.iter_mut().map(Report::new).collect();
        let mut ends = Ends::new(self, creates_ends, sink);
        let mut output = Output { sink, state, reports };
        for index in self.order() {
            let table = &self.tables[index];
            let mut remarks = std::mem::take(&mut output.reports[index].remarks);
            let mut writer = RowWriter::new(self, index, &mut ends, &mut output);
            let outcome = table.relation.each_row(pass, &mut remarks, &mut |row| writer.write(row));
            output.reports[index].remarks = remarks;
            match outcome {
                Err(Error::Data(fault)) if fault.breaks_off => {
                    let options = &table.relation.options;
                    let rest = "; the rest of the file is left out too";
                    let fault = if options.skip_invalid { fault.and(rest) } else { fault };
                    output.state.fault(fault, options)?;
                }
                other => other?,
            }
            ends.finish_table(index, &mut output)?;
            pass.before += table.relation.size();
        }
        let Output { reports, state, .. } = output;
        for (report, table) in reports.into_iter().zip(&self.tables) {
            report.conclude(table, state);
        }
        Ok(())
    }

    /// Refuses an end whose objects come from no entry, no other file and no earlier load.
    fn check_spaces(&self, sink: &Sink<'_>) -> Result<()> {
        for table in &self.tables {
            for end in &table.ends {
                let Target { space, tables, .. } = &self.targets[end.target];
                if !tables.is_empty() || space.is_empty() || sink.space_names().contains(space) {
                    continue;
                }
                let mapped = self.objects().map(|(_, table)| table.entry.space());
                let mut known: Vec<_> =
                    mapped.chain(sink.space_names().iter().map(|own| &**own)).collect();
                known.retain(|name| !name.is_empty());
                known.sort_unstable();
                known.dedup();
                let message = not_among("objects called", space, "the graph", known.into_iter());
                let line = end.end.objects.as_ref().and_then(|name| name.line);
                return Err(table.entry.mistake(line, message));
            }
        }
        Ok(())
    }

    /// The mapping's own order, but that a table of objects waits for those that it refers to.
    fn order(&self) -> Vec<usize> {
        let mut is_placed = vec![false; self.tables.len()];
        let mut waiting: Vec<_> = self.objects().map(|(index, _)| index).collect();
        let mut order = Vec::new();
        while !waiting.is_empty() {
            let is_ready = |&index: &usize| {
                let ends = self.tables[index].ends.iter();
                let mut referred = ends.flat_map(|end| &self.targets[end.target].tables);
                referred.all(|&(other, _)| other == index || is_placed[other])
            };
            // In a cycle none is ready, and any will do.
            let next = waiting.remove(waiting.iter().position(is_ready).unwrap_or(0));
            is_placed[next] = true;
            order.push(next);
        }
        order.extend(
            (0..self.tables.len()).filter(|&index| self.tables[index].sort() == Sort::Link),
        );
        order
    }
}
