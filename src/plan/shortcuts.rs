//! Two ways to spare work that skewed degrees would waste.

use std::rc::Rc;

use super::block::{Access, Source, Step};
use super::filter::Filter;
use super::predicate::Predicate;
use super::scope::{Role, Scope};
use super::{Planner, Set, cost};
use crate::check::pattern::ElementId;

/// Below this skew, comparing two degrees costs more than it saves.
const LEAST_SKEW_TO_COMPARE: f64 = 4.0;

/// A test of degrees that passes more rows than this is not worth making.
const MOST_PASSING: f64 = 0.5;

impl Planner<'_> {
    /// A group that must count `n` objects over one edge needs `n` links at that edge's other
    /// end. Testing that first can spare the rest of the group's join.
    pub(super) fn degree_filters(&self, scope: &Scope, keys: Set) -> Vec<Rc<Filter>> {
        let min = match scope.role {
            Role::Required { min, .. } | Role::Absent { min } if min >= 2 && self.is_tuned() => min,
            _ => return Vec::new(),
        };
        let filters = scope.edges(self.facts).filter_map(|id| {
            let edge = self.facts.edge(id).filter(|edge| edge.ends.directed)?;
            let is_counted = |side| scope.counted == Set::of(edge.end(side));
            let side = (0..2).find(|&side| keys.has(edge.end(side)) && is_counted(1 - side))?;
            let (vertex, links) = (edge.end(side), self.facts[id].population);
            // Skew would raise this, but a mean that hubs have raised says little of small counts.
            let degree = links / self.facts[vertex].population;
            Some(Rc::new(Filter {
                selectivity: cost::chance_between(degree, min - 1, None),
                listed: Some(links * (cost::ROW + cost::AGGREGATE) / cost::INSERT),
                searches: 1.0 + (min as f64).min(degree * edge.skew[side]) * cost::ROW,
                ..Filter::of(Predicate::Degree { vertex, edge: id, side, min })
            }))
        });
        filters.filter(|filter| self.dice.choose(filter.selectivity < MOST_PASSING)).collect()
    }

    /// Where two steps find the common neighbours of two vertices, lets each row start from
    /// whichever of the two has fewer.
    pub(super) fn fork(&self, steps: Vec<Step>, mut bound: Set) -> Vec<Step> {
        let mut forked = Vec::new();
        let mut steps = steps.into_iter().peekable();
        while let Some(step) = steps.next() {
            let source = steps.peek().and_then(|next| self.common_neighbours(&step, next, bound));
            let step = match source.and_then(|source| Some((source, steps.next()?))) {
                Some((source, next)) => {
                    Step { source, checks: [step.checks, next.checks].concat(), ..next }
                }
                None => step,
            };
            bound |= step.source.binds(self.facts);
            forked.push(step);
        }
        forked
    }

    fn common_neighbours(&self, first: &Step, second: &Step, bound: Set) -> Option<Source> {
        let edge = |step: &Step| match step.source {
            Source::Edge { edge, access: Access::Side(_), is_outer: false } if !bound.has(edge) => {
                Some(edge)
            }
            _ => None,
        };
        let edges: [ElementId; 2] = [edge(first)?, edge(second)?];
        let (one, other) = (self.facts.edge(edges[0])?, self.facts.edge(edges[1])?);
        let side =
            (0..2).find(|&side| bound.has(one.end(side)) && !bound.has(one.end(1 - side)))?;
        let are_alike = one.ends.directed
            && other.ends.directed
            && self.facts[edges[0]].types == self.facts[edges[1]].types
            && other.end(1 - side) == one.end(1 - side)
            && bound.has(other.end(side));
        let pays = one.skew[side] >= LEAST_SKEW_TO_COMPARE && first.checks.is_empty();
        (are_alike && self.is_tuned() && self.dice.choose(pays))
            .then_some(Source::Fork { edges, side })
    }

    /// Whether the plan is for SQLite, and for a database whose statistics are known.
    fn is_tuned(&self) -> bool {
        self.setting.statistics.is_some() && !self.setting.is_set_based
    }
}
