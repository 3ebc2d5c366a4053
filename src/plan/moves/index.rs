//! The ways to join that only the neighbour index offers: intersections and stars.

use std::rc::Rc;

use super::{Enumerator, Move};
use crate::check::pattern::ElementId;
use crate::plan::atom::Atom;
use crate::plan::block::{Source, Star};
use crate::plan::facts::EdgeFacts;
use crate::plan::order::State;
use crate::plan::{Set, Side, cost};

/// An edge that leads out of a join: one of its ends is bound, and the other is not.
struct Spoke<'a> {
    id: ElementId,
    edge: &'a EdgeFacts,
    /// The side of the bound end.
    side: Side,
}

impl Spoke<'_> {
    fn far(&self) -> ElementId {
        self.edge.end(self.side.opposite())
    }
}

impl Enumerator<'_> {
    /// The cost of finding the links of the object on `side`.
    pub(super) fn lookup(&self, state: &State, edge: &EdgeFacts, side: Side) -> f64 {
        match state.scattered.has(edge.end(side)) {
            true => self.scattered_lookup(edge),
            false => edge.runs * edge.ways() * cost::LOCAL_LOOKUP,
        }
    }

    fn scattered_lookup(&self, edge: &EdgeFacts) -> f64 {
        let misses = self.environment.chunk_misses.unwrap_or(0.0);
        edge.runs * edge.ways() * (cost::LOOKUP + misses * cost::CHUNK)
    }

    /// Joins the edge at `place` together with each later one that leads to the same new vertex.
    pub(super) fn intersections(&self, state: &State, place: usize) -> Vec<State> {
        let one = self.spoke(state, place).filter(|_| self.environment.has_neighbour_index());
        let Some(one) = one else { return Vec::new() };
        let later = (self.edges - state.done).members().filter(|&other| other > place);
        let join = |later: usize| {
            let other = self.spoke(state, later).filter(|other| other.far() == one.far())?;
            let mut next = self.take(state, self.intersection(state, &one, &other));
            next.done = next.done.with(later);
            Some(next)
        };
        later.filter_map(join).collect()
    }

    fn spoke(&self, state: &State, place: usize) -> Option<Spoke<'_>> {
        let Atom::Edge { edge: id, is_outer: false } = self.problem.atoms.atoms[place] else {
            return None;
        };
        let edge = self.environment.facts.link_edge(id).filter(|_| !state.bound.has(id))?;
        let side = Side::BOTH.into_iter().find(|&side| state.bound.has(edge.end(side)))?;
        Some(Spoke { id, edge, side }).filter(|spoke| !state.bound.has(spoke.far()))
    }

    fn intersection(&self, state: &State, one: &Spoke, other: &Spoke) -> Move {
        let facts = self.environment.facts;
        let [ours, theirs] = [one, other].map(|own| self.degree(state, own.id, own.edge, own.side));
        let lookups =
            self.lookup(state, one.edge, one.side) + self.lookup(state, other.edge, other.side);
        // The same rows as from following the shorter list, and testing each for the other edge.
        let (degree, closer) = if ours <= theirs { (ours, other) } else { (theirs, one) };
        let closing = self.closing(state, closer.id, closer.edge);
        let fan_out = degree * closing * one.edge.fitting * other.edge.fitting;
        Move {
            source: Source::Common { edges: [(one.id, one.side), (other.id, other.side)] },
            binds: facts.with_ends(one.id) | facts.with_ends(other.id),
            fan_out,
            cost: lookups + degree * cost::NEIGHBOUR + fan_out * cost::ROW,
            sorted_by: None,
            driver: None,
        }
    }

    /// `keys` are the ends of the star's edge that the join must have bound.
    pub(super) fn call(&self, state: &State, keys: Set, star: &Star) -> Option<State> {
        let edge = self.environment.facts.edge(star.edge)?;
        if state.trail.is_none() || !keys.is_within(state.bound) {
            return None;
        }
        // Between two objects it starts from the one that changes less often.
        let turns = star.has_goal && state.scattered.has(edge.end(star.side));
        let side = if turns { star.side.opposite() } else { star.side };
        let links = match star.has_goal {
            true => self.closing(state, star.edge, edge),
            false => self.degree(state, star.edge, edge, side),
        };
        let (min, max) = star.role.bounds();
        let kept = cost::chance_between(links, min, max);
        let counting = if star.counts_objects { cost::NEIGHBOUR } else { cost::COUNTED_NEIGHBOUR };
        // Within one call, a lookup is spared the two thirds of its cost that is SQLite's.
        let onward = star.onward.and_then(|(edge, _)| self.environment.facts.edge(edge));
        let counting = onward.map_or(counting, |edge| self.scattered_lookup(edge) / 3.0);
        let listing = star.gathered.len() as f64 * cost::NEIGHBOUR;
        let step = Move {
            source: Source::Star(Rc::new(Star { side, ..*star })),
            binds: Set::EMPTY,
            fan_out: kept,
            cost: self.lookup(state, edge, side) + links * (counting + listing),
            sorted_by: None,
            driver: None,
        };
        Some(self.take(state, step))
    }
}
