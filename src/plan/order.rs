//! Chooses the order of a join, by a beam search over its atoms.

use std::collections::HashSet;
use std::rc::Rc;

use super::atom::{Atom, Atoms};
use super::block::{Block, Check, Estimate, Step};
use super::moves::Mover;
use super::{Planner, Set, cost};
use crate::check::pattern::ElementId;

/// A plan that threads can share is worth somewhat more work.
const DISCOUNT_FOR_SPLITTING: f64 = 0.8;

pub(super) struct Problem<'a> {
    pub atoms: &'a Atoms,
    /// Bound from the start: the parameters of a probe.
    pub given: Set,
    /// To be bound by the end.
    pub needed: Set,
    /// What the rows will be grouped by. An order that brings each group together saves a sort.
    pub keys: Set,
}

pub(super) struct Ordered {
    pub steps: Vec<Step>,
    pub estimate: Estimate,
    /// The rows there were when the last key was bound.
    pub key_rows: f64,
    pub is_sorted: bool,
}

/// A join that has been begun.
#[derive(Clone)]
pub(super) struct State {
    pub done: Set<usize>,
    pub bound: Set,
    /// Variables that jump about from row to row.
    pub scattered: Set,
    /// The keys by which rows are not yet in order, or `None` once they never will be.
    pub unsorted: Option<Set>,
    pub estimate: Estimate,
    pub key_rows: Option<f64>,
    pub trail: Option<Rc<Trail>>,
}

pub(super) struct Trail {
    pub previous: Option<Rc<Trail>>,
    pub action: Action,
}

pub(super) enum Action {
    Step(Step),
    Probe(Rc<Block>, f64),
}

impl Planner<'_> {
    /// `None` if the atoms cannot bind all that is needed without a cross product.
    pub(super) fn order(&self, problem: &Problem) -> Option<Ordered> {
        let atoms = &problem.atoms.atoms;
        let width = match atoms.len() {
            0..=10 => 48,
            11..=32 => 6,
            _ => 1,
        };
        let mover = Mover::new(self, problem);
        let mut states = mover.openings();
        for _ in atoms {
            let mut next = Vec::new();
            for state in &states {
                for place in (0..atoms.len()).filter(|&place| !state.done.has(place)) {
                    mover.extend(state, place, &mut next);
                }
            }
            let mut seen = HashSet::new();
            states = self.dice.ranked(next, |state| self.promise(state));
            states.retain(|state| {
                seen.len() < width && seen.insert((state.done, state.bound, state.unsorted))
            });
        }
        let needed = problem.atoms.filters.iter().fold(problem.needed, |all, f| all | f.variables);
        states.retain(|state| needed.is_within(state.bound) && state.trail.is_some());
        for state in &mut states {
            if state.unsorted != Some(Set::EMPTY) {
                state.estimate.cost += state.estimate.rows * cost::SORT;
            }
        }
        let best = self.dice.cheapest(states, |state| self.price(&state.estimate))?;
        let mut ordered = finish(best, atoms);
        self.subtract(&mut ordered.steps);
        Some(Ordered { steps: self.fork(ordered.steps, problem.given), ..ordered })
    }

    /// What a plan costs the user, who may have several cores.
    pub(super) fn price(&self, estimate: &Estimate) -> f64 {
        let is_split = estimate.driver.is_some_and(|driver| self.can_split(driver));
        let shared = if is_split { estimate.cost - estimate.setup } else { 0.0 };
        estimate.cost - shared * (1.0 - DISCOUNT_FOR_SPLITTING)
    }

    pub(super) fn can_split(&self, variable: ElementId) -> bool {
        self.root.has(variable) && self.facts.edge(variable).is_none()
    }

    fn promise(&self, state: &State) -> f64 {
        self.price(&state.estimate) + state.estimate.rows * cost::SEARCH
    }
}

fn finish(state: State, atoms: &[Atom]) -> Ordered {
    let trail: Vec<_> =
        std::iter::successors(state.trail.as_deref(), |trail| trail.previous.as_deref()).collect();
    let mut steps: Vec<Step> = Vec::new();
    for link in trail.into_iter().rev() {
        match (&link.action, steps.last_mut()) {
            (Action::Step(step), _) => steps.push(step.clone()),
            (Action::Probe(probe, rows), Some(step)) => {
                step.checks.push(Check::Probe(Rc::clone(probe)));
                step.rows = *rows;
            }
            // A probe is never the first action.
            (Action::Probe(..), None) => {}
        }
    }
    // What must be built in any order was left out of the search, where it would only delay it.
    let mut estimate = state.estimate;
    for atom in atoms {
        if let Atom::Table(table) = atom
            && let (Some(relation), None) = (&table.relation, &table.probe)
        {
            estimate.include(&relation.block.estimate);
        }
    }
    let is_sorted = state.unsorted == Some(Set::EMPTY);
    Ordered { steps, is_sorted, key_rows: state.key_rows.unwrap_or(estimate.rows), estimate }
}
