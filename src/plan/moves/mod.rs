//! The ways to add one atom to a join, and what each would cost.

mod edges;
mod index;
mod parts;
mod paths;
mod summaries;

use std::rc::Rc;

use super::atom::Atom;
use super::block::{Check, Estimate, Source, Step};
use super::environment::Environment;
use super::filter::Filter;
use super::order::{Action, Problem, State, Trail};
use super::predicate::{Attribute, Operand};
use super::{Set, Side, Slot, cost};
use crate::check::pattern::ElementId;

/// Lists the ways in which a partial join can go on.
pub(super) struct Enumerator<'a> {
    environment: &'a Environment<'a>,
    problem: &'a Problem<'a>,
    /// The vertices whose types some edge of the join shows.
    proven: Set,
    edges: Set<usize>,
}

/// A step, before its filters.
struct Move {
    source: Source,
    binds: Set,
    /// Rows made from each row so far.
    fan_out: f64,
    /// The cost for each row so far.
    cost: f64,
    /// The variables by which the new rows come in order, if they do.
    sorted_by: Option<Vec<ElementId>>,
    driver: Option<ElementId>,
}

impl<'a> Enumerator<'a> {
    pub(super) fn new(environment: &'a Environment, problem: &'a Problem) -> Self {
        let (mut proven, mut edges) = (problem.atoms.typed_by_reader, Set::EMPTY);
        for (place, atom) in problem.atoms.atoms.iter().enumerate() {
            let Atom::Edge { edge, is_outer } = *atom else { continue };
            edges = edges.with(place);
            for (facts, side) in environment
                .facts
                .edge(edge)
                .into_iter()
                .flat_map(|e| Side::BOTH.map(|side| (e, side)))
            {
                // An outer edge shows nothing of the rows that it keeps without matching.
                if facts.proves[side] && !(is_outer && problem.keys.has(facts.end(side))) {
                    proven = proven.with(facts.end(side));
                }
            }
        }
        Self { environment, problem, proven, edges }
    }

    /// The empty join, and each that starts by reading objects.
    pub(super) fn openings(&self) -> Vec<State> {
        let empty = State {
            done: Set::EMPTY,
            bound: self.problem.given,
            scattered: self.problem.given,
            unsorted: Some(self.problem.keys),
            estimate: Estimate { rows: 1.0, ..Estimate::default() },
            key_rows: None,
            trail: None,
        };
        let facts = self.environment.facts;
        let mut states = Vec::new();
        let vertices = self.startable().elements().filter(|&vertex| facts.edge(vertex).is_none());
        for vertex in vertices {
            states.extend(self.scans(vertex).into_iter().map(|scan| self.take(&empty, scan)));
        }
        if self.problem.needed.is_empty() && self.problem.atoms.atoms.is_empty() {
            let (source, binds, sorted_by, driver) = (Source::Unit, Set::EMPTY, None, None);
            states.push(
                self.take(
                    &empty,
                    Move { source, binds, fan_out: 1.0, cost: 0.0, sorted_by, driver },
                ),
            );
        }
        states.push(empty);
        states
    }

    /// The ways to read a vertex's objects.
    fn scans(&self, vertex: ElementId) -> Vec<Move> {
        let scan = |seed: Option<Rc<Filter>>| {
            let (fan_out, cost) = self.scan(vertex, seed.as_deref());
            let is_sorted = seed.is_some() || self.environment.facts[vertex].is_one_run();
            Move {
                source: Source::Vertex { vertex, seed },
                binds: Set::of(vertex),
                fan_out,
                cost,
                sorted_by: is_sorted.then(|| vec![vertex]),
                driver: Some(vertex),
            }
        };
        [None].into_iter().chain(self.seed(vertex).map(Some)).map(scan).collect()
    }

    /// What may be read first: nothing in a probe, and nothing that only an outer edge binds.
    fn startable(&self) -> Set {
        let facts = self.environment.facts;
        let (mut startable, mut path_ends) = (self.problem.needed, Set::EMPTY);
        for atom in &self.problem.atoms.atoms {
            match *atom {
                Atom::Edge { is_outer: true, .. } => return self.problem.keys,
                // A search cannot start without an object.
                Atom::Edge { edge, .. } if facts.path(edge).is_some() => {
                    path_ends |= facts.with_ends(edge)
                }
                Atom::Edge { edge, .. } => startable |= facts.with_ends(edge),
                _ => {}
            }
        }
        if self.problem.given.is_empty() {
            (startable - self.problem.atoms.typed_by_reader) | path_ends
        } else {
            Set::EMPTY
        }
    }

    /// The most selective filter through which an index can find the element.
    fn seed(&self, element: ElementId) -> Option<Rc<Filter>> {
        let filters =
            self.environment.facts[element].light.iter().chain(&self.problem.atoms.filters);
        let seeds =
            filters.filter(|filter| filter.variables == Set::of(element) && filter.is_seed());
        seeds.min_by(|one, other| one.selectivity.total_cmp(&other.selectivity)).cloned()
    }

    /// The rows and the cost of reading an element's items.
    fn scan(&self, element: ElementId, seed: Option<&Filter>) -> (f64, f64) {
        let population = self.environment.facts[element].population;
        match seed {
            None => (population, cost::SEARCH + population * cost::ROW),
            Some(seed) => {
                let listed = seed.listed.unwrap_or(population);
                (population * seed.selectivity, listed * (cost::INSERT + cost::LOCAL_SEARCH))
            }
        }
    }

    /// Pushes each way to add the atom at `place` to `state`.
    pub(super) fn extend(&self, state: &State, place: usize, next: &mut Vec<State>) {
        let first = next.len();
        match &self.problem.atoms.atoms[place] {
            &Atom::Edge { edge, is_outer } => {
                let is_last = state.done.len() + 1 == self.problem.atoms.atoms.len();
                let is_due =
                    is_last && state.trail.is_some() && self.problem.keys.is_within(state.bound);
                if let Some(facts) =
                    self.environment.facts.edge(edge).filter(|_| !is_outer || is_due)
                {
                    match &facts.path {
                        Some(path) => next.extend(self.search_path(state, edge, facts, path)),
                        None => {
                            let moves = self.edge_moves(state, edge, facts, is_outer);
                            next.extend(moves.into_iter().map(|step| self.take(state, step)));
                            next.extend(self.intersections(state, place));
                        }
                    }
                }
            }
            Atom::Value { slot, operand } if state.bound.has(operand.element) => {
                next.push(self.take(state, self.value_move(state, *slot, operand)));
            }
            Atom::Value { .. } => {}
            &Atom::Part(part) => next.extend(self.enter(state, part)),
            Atom::Summary(summary) => {
                next.extend(
                    summary.probe.as_ref().and_then(|probe| self.ask(state, summary, probe)),
                );
                next.extend(summary.star.and_then(|star| self.call(state, summary.keys, &star)));
                next.extend(summary.relation.as_ref().and_then(|r| self.join(state, summary, r)));
            }
        }
        for state in &mut next[first..] {
            state.done = state.done.with(place);
        }
    }

    fn value_move(&self, state: &State, slot: Slot, operand: &Operand) -> Move {
        let population = self.environment.facts[operand.element].population;
        let items = match &operand.attribute {
            Attribute::Stored(stored) => stored.items as f64,
            _ => population,
        };
        Move {
            source: Source::Value { slot, operand: operand.clone() },
            binds: Set::of(slot),
            fan_out: (items / population).min(1.0),
            cost: self.search(state, operand.element),
            sorted_by: Some(Vec::new()),
            driver: None,
        }
    }

    fn take(&self, state: &State, step: Move) -> State {
        let mut next = state.clone();
        let new = step.binds - state.bound;
        next.bound |= new;
        next.estimate.cost += state.estimate.rows * step.cost;
        next.estimate.rows = (state.estimate.rows * step.fan_out).min(cost::MOST_ROWS);
        if !new.is_empty() && !matches!(step.source, Source::Value { .. }) {
            next.scattered = new;
        }
        if state.trail.is_none() && state.bound.is_empty() {
            next.estimate.driver = step.driver;
            next.scattered = new - step.sorted_by.iter().flatten().take(1).copied().collect();
            if let Some(seed) = step.source.seed() {
                next.estimate.setup += seed.listed.unwrap_or_default() * cost::ROW / 2.0;
            }
        }
        next.unsorted = state.unsorted.and_then(|keys| sort(keys, state.bound, step.sorted_by));

        let mut checks = Vec::new();
        for filter in self.due_filters(state, new, &step.source) {
            let is_scattered = filter.variables.meets(next.scattered);
            let search = if is_scattered { cost::SEARCH } else { cost::LOCAL_SEARCH };
            let (cost, by_list) = filter.cost(next.estimate.rows, search);
            next.estimate.cost += cost;
            if by_list && !next.estimate.driver.is_some_and(|driver| filter.lists_by_range(driver))
            {
                next.estimate.setup += filter.listed.unwrap_or_default() * cost::INSERT;
            }
            next.estimate.rows *= filter.selectivity;
            let by_list = filter.listed.is_some() && self.environment.chooser.choose(by_list);
            checks.push(Check::Filter { filter, by_list });
        }
        if matches!(step.source, Source::Edge { is_outer: true, .. }) {
            next.estimate.rows += state.estimate.rows / (1.0 + step.fan_out);
        }
        if self.problem.keys.is_within(next.bound) {
            next.key_rows = next.key_rows.or(Some(next.estimate.rows));
        }
        let action = Action::Step(Step { source: step.source, checks, rows: next.estimate.rows });
        next.trail = Some(Rc::new(Trail { previous: state.trail.clone(), action }));
        next
    }

    /// The filters that a step which binds `new` makes possible, the cheap and the strict first.
    fn due_filters(&self, state: &State, new: Set, source: &Source) -> Vec<Rc<Filter>> {
        let facts = self.environment.facts;
        let mut due = Vec::new();
        // A relation's keys have passed their type tests and light filters already.
        if matches!(
            source,
            Source::Vertex { .. }
                | Source::Edge { .. }
                | Source::Common { .. }
                | Source::Equal { .. }
        ) {
            for element in new.elements() {
                let is_typed = matches!(source, Source::Vertex { .. }) || self.proven.has(element);
                due.extend(facts[element].type_filter.iter().filter(|_| !is_typed));
                due.extend(&facts[element].light);
            }
        }
        due.extend(self.problem.atoms.filters.iter().filter(|filter| {
            (state.trail.is_none() || filter.variables.meets(new))
                && filter.variables.is_within(state.bound | new)
        }));
        due.retain(|&filter| source.seed().is_none_or(|seed| !Rc::ptr_eq(seed, filter)));
        let rank = |filter: &Filter| filter.searches / (1.01 - filter.selectivity);
        due.sort_by(|one, other| rank(one).total_cmp(&rank(other)));
        due.into_iter().cloned().collect()
    }
}

/// The keys still out of order after a step, or `None` if it scatters them for good.
fn sort(mut keys: Set, bound: Set, sorted_by: Option<Vec<ElementId>>) -> Option<Set> {
    if keys.is_empty() {
        return Some(keys);
    }
    for variable in sorted_by?.into_iter().filter(|&variable| !bound.has(variable)) {
        if !keys.is_empty() && !keys.has(variable) {
            return None;
        }
        keys = keys - Set::of(variable);
    }
    Some(keys)
}
