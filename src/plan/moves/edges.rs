//! The ways to read an edge's links, and how many each would find.

use super::{Enumerator, Move};
use crate::check::pattern::ElementId;
use crate::plan::Side;
use crate::plan::atom::Atom;
use crate::plan::block::{Access, Source};
use crate::plan::facts::EdgeFacts;
use crate::plan::order::State;
use crate::plan::{Set, cost};

/// Real graphs close cycles far more often than chance would.
const LEAST_CHANCE_OF_CLOSING: f64 = 0.02;

impl Enumerator<'_> {
    pub(super) fn edge_moves(
        &self,
        state: &State,
        id: ElementId,
        edge: &EdgeFacts,
        is_outer: bool,
    ) -> Vec<Move> {
        let facts = self.environment.facts;
        let ways = edge.ways();
        let links = facts[id].population * ways;
        let is_bound = Side::BOTH.map(|side| state.bound.has(edge.end(side)));
        let degree = |side: Side| self.degree(state, id, edge, side);
        let closing = || self.closing(state, id, edge);
        let is_loop = edge.end(Side::Source) == edge.end(Side::Target);
        let step = |access, fan_out: f64, cost, side: Option<Side>| Move {
            source: Source::Edge { edge: id, access, is_outer },
            binds: facts.with_ends(id),
            fan_out: if state.bound.has(id) { 1.0 } else { fan_out * edge.fitting },
            cost,
            sorted_by: side
                .filter(|_| edge.ends.directed && facts[id].is_one_run())
                .map(|side| vec![edge.end(side), edge.end(side.opposite()), id]),
            driver: side.map(|side| edge.end(side)),
        };

        let mut moves = Vec::new();
        if state.bound.has(id) && is_bound == [false; 2] {
            moves.push(step(Access::Id, 1.0, cost::SEARCH, None));
        }
        if state.bound.is_empty() {
            let loops = if is_loop { LEAST_CHANCE_OF_CLOSING } else { 1.0 };
            for side in Side::BOTH {
                let cost = links * cost::ROW * ways;
                moves.push(step(Access::Side(side), links * loops, cost, Some(side)));
                let can_merge = !edge.ends.directed && facts[id].is_one_run();
                if can_merge
                    && self.environment.is_tuned()
                    && self.problem.keys == Set::of(edge.end(side))
                {
                    let cost = cost + links * cost::ROW;
                    let merged = step(Access::Merged(side), links, cost, Some(side));
                    moves.push(Move { sorted_by: Some(vec![edge.end(side)]), ..merged });
                }
            }
            if let Some(seed) = self.seed(id).filter(|_| edge.ends.directed) {
                let (rows, cost) = self.scan(id, Some(&seed));
                moves.push(step(Access::Seed(seed), rows * loops, cost, None));
            }
        }
        // The table's index can still bring rows in a useful order, and it needs no cache.
        let keeps_order = state.unsorted.is_some_and(|keys| !keys.is_empty());
        let skips_table = self.environment.chunk_misses == Some(0.0) && !keeps_order;
        for side in Side::BOTH.into_iter().filter(|&side| is_bound[side]) {
            if self.environment.has_neighbour_index() {
                let fan_out = if is_bound[side.opposite()] { closing() } else { degree(side) };
                let cost = self.lookup(state, edge, side) + fan_out * cost::ROW;
                moves.push(step(Access::Neighbours(side), fan_out, cost, None));
            }
            if skips_table {
                continue;
            }
            let searches = edge.runs * ways * self.search(state, edge.end(side));
            let (fan_out, cost) = if is_bound[side.opposite()] {
                (closing(), searches + closing() * cost::ROW)
            } else if edge.ends.directed {
                (degree(side), searches + degree(side) * cost::ROW)
            } else {
                // Two indexes serve it, so SQLite also reads each link's row.
                (degree(side), searches + degree(side) * cost::SEARCH)
            };
            moves.push(step(Access::Side(side), fan_out, cost, Some(side)));
        }
        moves
    }

    /// How many of the edge's links the object on `side` has, for a row of `state`.
    pub(super) fn degree(&self, state: &State, id: ElementId, edge: &EdgeFacts, side: Side) -> f64 {
        let facts = self.environment.facts;
        let links = facts[id].population * edge.ways();
        links * self.skew(state, id, side) / facts[edge.end(side)].population
    }

    /// How many of them join its two ends, once both are bound.
    pub(super) fn closing(&self, state: &State, id: ElementId, edge: &EdgeFacts) -> f64 {
        let [one, other] = Side::BOTH.map(|side| self.degree(state, id, edge, side));
        let by_chance = one * other / (self.environment.facts[id].population * edge.ways());
        by_chance.max(LEAST_CHANCE_OF_CLOSING * one.min(other).min(1.0))
    }

    /// A vertex that was reached over links of the same types is more likely a hub.
    fn skew(&self, state: &State, id: ElementId, side: Side) -> f64 {
        let facts = self.environment.facts;
        let Some(edge) = facts.edge(id) else { return 1.0 };
        let is_alike = |place: usize| match self.problem.atoms.atoms[place] {
            Atom::Edge { edge: other_id, .. } => facts.edge(other_id).is_some_and(|other| {
                let same_side = other.end(side) == edge.end(side);
                let either_side =
                    !other.ends.directed && other.end(side.opposite()) == edge.end(side);
                (same_side || either_side) && facts[other_id].types == facts[id].types
            }),
            _ => false,
        };
        if (state.done & self.edges).members().any(is_alike) { edge.skew[side] } else { 1.0 }
    }

    pub(super) fn search(&self, state: &State, key: ElementId) -> f64 {
        if state.scattered.has(key) { cost::SEARCH } else { cost::LOCAL_SEARCH }
    }
}
