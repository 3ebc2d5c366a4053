//! Chooses the order of a join, by a beam search over its atoms.

use std::collections::HashSet;
use std::rc::Rc;

use super::atom::{Atom, Atoms};
use super::block::{Block, Check, Estimate, Step};
use super::environment::Environment;
use super::moves::Enumerator;
use super::{Set, cost, parts};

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

/// `None` if the atoms cannot bind all that is needed without a cross product.
pub(super) fn order(problem: &Problem, environment: &Environment) -> Option<Ordered> {
    let with_parts = parts::with_parts(problem, environment.facts);
    let problem = &Problem { atoms: with_parts.as_ref().unwrap_or(problem.atoms), ..*problem };
    let atoms = &problem.atoms.atoms;
    let width = match atoms.len() {
        0..=10 => 48,
        11..=32 => 6,
        _ => 1,
    };
    let enumerator = Enumerator::new(environment, problem);
    // Each row so far is expected to cost one more search.
    let promise =
        |state: &State| environment.price(&state.estimate) + state.estimate.rows * cost::SEARCH;
    let mut states = enumerator.openings();
    for round in 0..atoms.len() {
        let mut next = Vec::new();
        for state in &states {
            // An intersection joins two atoms at once, and then waits for the others to catch up.
            if state.done.len() > round {
                next.push(state.clone());
                continue;
            }
            for place in (0..atoms.len()).filter(|&place| !state.done.has(place)) {
                enumerator.extend(state, place, &mut next);
            }
        }
        let mut seen = HashSet::new();
        states = environment.chooser.ranked(next, promise);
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
    let best = environment.chooser.cheapest(states, |state| environment.price(&state.estimate))?;
    Some(finish(best, atoms))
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
        if let Atom::Summary(summary) = atom
            && let Some(relation) =
                summary.relation.as_ref().filter(|_| summary.is_only_a_relation())
        {
            estimate.include(&relation.block.estimate);
        }
    }
    let is_sorted = state.unsorted == Some(Set::EMPTY);
    Ordered { steps, is_sorted, key_rows: state.key_rows.unwrap_or(estimate.rows), estimate }
}
