//! Ways to spare work by what the statistics say of degrees.

use std::rc::Rc;

use super::block::{Access, Check, Shape, Source, Step};
use super::filter::Filter;
use super::predicate::Predicate;
use super::scope::{Role, Scope};
use super::{Planner, Set, cost};
use crate::check::pattern::ElementId;

/// Below this skew, comparing two degrees costs more than it saves.
const LEAST_SKEW_TO_COMPARE: f64 = 4.0;

/// Up to this many times the mean, a degree is too low to be worth comparing.
const FEW_FOR_THE_MEAN: f64 = 1.5;

/// A test of degrees that passes more rows than this is not worth making.
const MOST_PASSING: f64 = 0.5;

/// Merging this many links costs about as much as one search.
const LINKS_MERGED_PER_SEARCH: f64 = 2.0;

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

    /// Where the first step reads objects and searches each for a link that it must lack,
    /// subtracts the ends of all such links instead, if they are few.
    pub(super) fn subtract(&self, steps: &mut [Step]) {
        let Some(Step { source, checks, .. }) = steps.first_mut() else { return };
        let Source::Vertex { vertex, seed: None } = *source else { return };
        let Some((edge, side)) = checks.first().and_then(|check| self.lacked_link(check, vertex))
        else {
            return;
        };
        let [objects, links] = [vertex, edge].map(|element| &self.facts[element]);
        let pays = links.population <= objects.population * LINKS_MERGED_PER_SEARCH;
        if self.is_tuned() && objects.is_one_run() && links.is_one_run() && self.dice.choose(pays) {
            *source = Source::Unlinked { vertex, edge, side };
            checks.remove(0);
        }
    }

    /// The edge and the vertex's side of it, if all that `check` asks is that it has no such link.
    fn lacked_link(&self, check: &Check, vertex: ElementId) -> Option<(ElementId, usize)> {
        let Check::Probe(probe) = check else { return None };
        let [Step { source: Source::Edge { edge, .. }, checks, .. }] = &probe.steps[..] else {
            return None;
        };
        let is_negated =
            matches!(probe.shape, Shape::Grouped { role: Role::Absent { min: 1 }, .. });
        let facts = self.facts.edge(*edge).filter(|facts| facts.ends.directed)?;
        let side =
            (0..2).find(|&side| facts.end(side) == vertex && facts.end(1 - side) != vertex)?;
        (is_negated && checks.is_empty()).then_some((*edge, side))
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
        let degree = self.facts[edges[0]].population / self.facts[one.end(side)].population;
        let few = (degree * FEW_FOR_THE_MEAN).ceil() as u64;
        (are_alike && self.is_tuned() && self.dice.choose(pays)).then_some(Source::Fork {
            edges,
            side,
            few,
        })
    }

    /// Whether the plan is for SQLite, and for a database whose statistics are known.
    pub(super) fn is_tuned(&self) -> bool {
        self.setting.statistics.is_some() && !self.setting.is_set_based
    }
}
