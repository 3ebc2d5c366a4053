//! The ways to add one atom to a join, and what each would cost.

use std::rc::Rc;

use super::atom::{Atom, Table};
use super::block::{Access, Block, Check, Estimate, Join, Relation, Source, Step};
use super::facts::EdgeFacts;
use super::filter::Filter;
use super::order::{Action, Problem, State, Trail};
use super::predicate::{Attribute, Operand};
use super::scope::Role;
use super::{Planner, Set, cost};
use crate::check::pattern::ElementId;

/// Real graphs close cycles far more often than chance would.
const LEAST_CHANCE_OF_CLOSING: f64 = 0.02;

pub(super) struct Mover<'a> {
    planner: &'a Planner<'a>,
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

impl<'a> Mover<'a> {
    pub(super) fn new(planner: &'a Planner, problem: &'a Problem) -> Self {
        let (mut proven, mut edges) = (problem.atoms.vouched, Set::EMPTY);
        for (place, atom) in problem.atoms.atoms.iter().enumerate() {
            let Atom::Edge { edge, is_outer } = *atom else { continue };
            edges = edges.with(place);
            for (facts, side) in planner.facts.edge(edge).into_iter().flat_map(|e| [(e, 0), (e, 1)])
            {
                // An outer edge shows nothing of the rows that it keeps without matching.
                if facts.proves[side] && !(is_outer && problem.keys.has(facts.end(side))) {
                    proven = proven.with(facts.end(side));
                }
            }
        }
        Self { planner, problem, proven, edges }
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
        let facts = self.planner.facts;
        let mut states = Vec::new();
        let vertices = self.startable().iter().filter(|&vertex| facts.edge(vertex).is_none());
        for vertex in vertices {
            for seed in [None].into_iter().chain(self.seed(vertex).map(Some)) {
                let (fan_out, cost) = self.scan(vertex, seed.as_deref());
                let is_sorted = seed.is_some() || facts[vertex].is_one_run();
                let step = Move {
                    source: Source::Vertex { vertex, seed },
                    binds: Set::of(vertex),
                    fan_out,
                    cost,
                    sorted_by: is_sorted.then(|| vec![vertex]),
                    driver: Some(vertex),
                };
                states.push(self.take(&empty, step));
            }
        }
        states.push(empty);
        states
    }

    /// What may be read first: nothing in a probe, and nothing that only an outer edge binds.
    fn startable(&self) -> Set {
        let mut startable = self.problem.needed;
        for atom in &self.problem.atoms.atoms {
            match *atom {
                Atom::Edge { is_outer: true, .. } => return self.problem.keys,
                Atom::Edge { edge, .. } => startable |= self.planner.facts.with_ends(edge),
                _ => {}
            }
        }
        if self.problem.given.is_empty() {
            startable - self.problem.atoms.vouched
        } else {
            Set::EMPTY
        }
    }

    /// The most selective filter through which an index can find the element.
    fn seed(&self, element: ElementId) -> Option<Rc<Filter>> {
        let filters = self.planner.facts[element].light.iter().chain(&self.problem.atoms.filters);
        let seeds =
            filters.filter(|filter| filter.variables == Set::of(element) && filter.is_seed());
        seeds.min_by(|one, other| one.selectivity.total_cmp(&other.selectivity)).cloned()
    }

    /// The rows and the cost of reading an element's items.
    fn scan(&self, element: ElementId, seed: Option<&Filter>) -> (f64, f64) {
        let population = self.planner.facts[element].population;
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
                if let Some(facts) = self.planner.facts.edge(edge).filter(|_| !is_outer || is_due) {
                    let moves = self.edge_moves(state, edge, facts, is_outer);
                    next.extend(moves.into_iter().map(|step| self.take(state, step)));
                }
            }
            Atom::Value { slot, operand } if state.bound.has(operand.element) => {
                next.push(self.take(state, self.value_move(state, *slot, operand)));
            }
            Atom::Value { .. } => {}
            Atom::Table(table) => {
                next.extend(table.probe.as_ref().and_then(|probe| self.ask(state, table, probe)));
                next.extend(table.relation.as_ref().and_then(|r| self.join(state, table, r)));
            }
        }
        for state in &mut next[first..] {
            state.done = state.done.with(place);
        }
    }

    fn edge_moves(
        &self,
        state: &State,
        id: ElementId,
        edge: &EdgeFacts,
        is_outer: bool,
    ) -> Vec<Move> {
        let facts = self.planner.facts;
        let ways = if edge.ends.directed { 1.0 } else { 2.0 };
        let links = facts[id].population * ways;
        let is_bound = [0, 1].map(|side| state.bound.has(edge.end(side)));
        let degree = |side| links * self.skew(state, id, side) / facts[edge.end(side)].population;
        let closing = || {
            let by_chance = degree(0) * degree(1) / links;
            by_chance.max(LEAST_CHANCE_OF_CLOSING * degree(0).min(degree(1)).min(1.0))
        };
        let is_loop = edge.end(0) == edge.end(1);
        let step = |access, fan_out: f64, cost, side: Option<usize>| Move {
            source: Source::Edge { edge: id, access, is_outer },
            binds: facts.with_ends(id),
            fan_out: if state.bound.has(id) { 1.0 } else { fan_out * edge.fitting },
            cost,
            sorted_by: side
                .filter(|_| edge.ends.directed && facts[id].is_one_run())
                .map(|side| vec![edge.end(side), edge.end(1 - side), id]),
            driver: side.map(|side| edge.end(side)),
        };

        let mut moves = Vec::new();
        if state.bound.is_empty() {
            let loops = if is_loop { LEAST_CHANCE_OF_CLOSING } else { 1.0 };
            for side in [0, 1] {
                let cost = links * cost::ROW * ways;
                moves.push(step(Access::Side(side), links * loops, cost, Some(side)));
            }
            if let Some(seed) = self.seed(id).filter(|_| edge.ends.directed) {
                let (rows, cost) = self.scan(id, Some(&seed));
                moves.push(step(Access::Seed(seed), rows * loops, cost, None));
            }
        }
        for side in [0, 1].into_iter().filter(|&side| is_bound[side]) {
            let searches = edge.runs * ways * self.search(state, edge.end(side));
            let (fan_out, cost) = if is_bound[1 - side] {
                (closing(), searches + closing() * cost::ROW)
            } else if edge.ends.directed {
                (degree(side), searches + degree(side) * cost::ROW)
            } else {
                // Two indexes serve it, so SQLite also reads each link's row.
                (degree(side), searches + degree(side) * cost::LOCAL_SEARCH)
            };
            moves.push(step(Access::Side(side), fan_out, cost, Some(side)));
        }
        moves
    }

    /// A vertex that was reached over links of the same types is more likely a hub.
    fn skew(&self, state: &State, id: ElementId, side: usize) -> f64 {
        let facts = self.planner.facts;
        let Some(edge) = facts.edge(id) else { return 1.0 };
        let is_alike = |place: usize| match self.problem.atoms.atoms[place] {
            Atom::Edge { edge: other_id, .. } => facts.edge(other_id).is_some_and(|other| {
                let same_side = other.end(side) == edge.end(side);
                let either_side = !other.ends.directed && other.end(1 - side) == edge.end(side);
                (same_side || either_side) && facts[other_id].types == facts[id].types
            }),
            _ => false,
        };
        if (state.done & self.edges).iter().any(is_alike) { edge.skew[side] } else { 1.0 }
    }

    fn search(&self, state: &State, key: ElementId) -> f64 {
        if state.scattered.has(key) { cost::SEARCH } else { cost::LOCAL_SEARCH }
    }

    fn value_move(&self, state: &State, slot: ElementId, operand: &Operand) -> Move {
        let population = self.planner.facts[operand.element].population;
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

    fn ask(&self, state: &State, table: &Table, probe: &Rc<Block>) -> Option<State> {
        // A weight is worked out for each final row, so it cannot be had earlier.
        let is_weight = matches!(table.role, Role::Weight { .. });
        let is_early = is_weight && !self.edges.is_within(state.done);
        if state.trail.is_none() || !table.keys.is_within(state.bound) || is_early {
            return None;
        }
        let is_local = !table.keys.is_within(state.scattered);
        let saving = if is_local { cost::SEARCH - cost::LOCAL_SEARCH } else { 0.0 };
        let mut next = state.clone();
        next.estimate.cost +=
            state.estimate.rows * (probe.estimate.cost - saving).max(cost::SUBQUERY);
        if !is_weight {
            next.estimate.rows *= probe.estimate.rows;
        }
        let action = Action::Probe(Rc::clone(probe), next.estimate.rows);
        next.trail = Some(Rc::new(Trail { previous: state.trail.clone(), action }));
        Some(next)
    }

    fn join(&self, state: &State, table: &Table, relation: &Rc<Relation>) -> Option<State> {
        let is_first = state.bound.is_empty() && state.trail.is_none();
        let is_covered = !is_first && table.keys.is_within(state.bound);
        let join = match table.role {
            Role::Optional { max } if is_covered => Join::Optional { max },
            Role::Absent { .. } if is_covered => Join::Absent,
            role if role.is_required() && (is_first || table.keys.meets(state.bound)) => {
                Join::Inner
            }
            _ => return None,
        };
        let built = &relation.block.estimate;
        let fan_out = match (join, &table.probe) {
            (Join::Optional { .. }, _) => 1.0,
            (_, Some(probe)) if is_covered => probe.estimate.rows,
            (Join::Absent, None) => (1.0 - relation.coverage).max(0.05),
            _ if is_covered => relation.coverage,
            _ => {
                let bound = relation.domains.iter().filter(|(key, _)| state.bound.has(*key));
                bound.fold(built.rows, |rows, (_, domain)| rows / domain).max(0.01)
            }
        };
        let step = Move {
            source: Source::Relation { relation: Rc::clone(relation), join },
            binds: table.keys,
            fan_out,
            cost: fan_out * cost::ROW + cost::LOCAL_SEARCH,
            sorted_by: None,
            driver: built.driver,
        };
        let mut next = self.take(state, step);
        if !is_first {
            // SQLite stores the rows, and then indexes them.
            let cost = built.rows * 2.0 * cost::INSERT;
            next.estimate.include(&Estimate { cost, driver: built.driver, ..Estimate::default() });
        }
        if table.probe.is_some() {
            next.estimate.include(built);
        }
        Some(next)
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
            if by_list {
                next.estimate.setup += filter.listed.unwrap_or_default() * cost::INSERT;
            }
            next.estimate.rows *= filter.selectivity;
            let by_list = filter.listed.is_some() && self.planner.dice.choose(by_list);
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
        let facts = self.planner.facts;
        let mut due = Vec::new();
        // A relation's keys have passed their type tests and light filters already.
        if matches!(source, Source::Vertex { .. } | Source::Edge { .. }) {
            for element in new.iter() {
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
