//! Carries the ends of links up to the result, where a run would otherwise search for each link.
//!
//! A carried end is one more variable, which goes wherever its edge goes.

use sea_query::Expr;

use super::blocks::Writer;
use super::expr::column;
use super::join::{Bindings, JoinBuilder};
use super::sqlite::END;
use crate::check::pattern::ElementId;
use crate::plan::Set;
use crate::plan::block::Source;

/// The sources (side 0) or the targets (1) of an edge's links.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LinkEnd {
    pub edge: ElementId,
    pub side: usize,
}

impl Writer<'_> {
    pub(super) fn carry(&mut self, end: LinkEnd) {
        let variable = self.names.add_variable(end.edge, ["_source", "_target"][end.side]);
        self.carried.push((variable, end));
    }

    /// The variables that go with the edges among `elements`.
    pub(super) fn ends_of(&self, elements: Set) -> impl Iterator<Item = ElementId> {
        let carried = self.carried.iter().filter(move |(_, end)| elements.has(end.edge));
        carried.map(|&(variable, _)| variable)
    }

    /// Binds the ends of the edges that `source` is the first to bind.
    pub(super) fn bind_ends(&self, source: &Source, join: &mut JoinBuilder) {
        let binds = source.binds(self.facts);
        let value = |variable, LinkEnd { edge, side }| -> Option<Expr> {
            Some(match source {
                Source::Relation { relation, .. } => {
                    column(self.names.relation(relation), self.names.variable(variable).to_owned())
                }
                // Either table may hold this edge's link.
                Source::Fork { .. } => join.get(self.facts.edge(edge)?.end(side)),
                _ => column(self.names.variable(edge), END[side]),
            })
        };
        let new: Bindings = (self.carried.iter())
            .filter(|(variable, end)| binds.has(end.edge) && join.bound(*variable).is_none())
            .filter_map(|&(variable, end)| Some((variable, value(variable, end)?)))
            .collect();
        new.into_iter().for_each(|(variable, value)| join.rebind(variable, value));
    }
}
