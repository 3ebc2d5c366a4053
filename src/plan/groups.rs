//! The one recursive rule: a group is a join of its own elements and of its children's summaries.
//!
//! A child is summarised in whichever of three ways is cheapest:
//!
//! - as a *relation*, with a row for each binding of its parameters, which the parent joins;
//! - as a *probe*, a subquery that each of the parent's rows runs, if it lists nothing;
//! - *fused*: the parent's own join is handed down into the child's, and grouped back out of it.
//!   One child at most is fused, since two would multiply each other's rows.

use std::rc::Rc;

use super::atom::{Atom, Atoms, Table};
use super::block::{Block, Count, Purpose, Relation, Shape};
use super::order::{Ordered, Problem};
use super::scope::{Role, Scope};
use super::{Planner, Set};
use crate::check::pattern::ElementId;

/// Older SQLite parses only so many nested subqueries.
const DEEPEST_PROBE: usize = 3;
const MOST_TESTS_IN_A_PROBE: usize = 8;
/// Probes and fused joins stay well inside SQLite's 64 tables.
const MOST_SHARED_ATOMS: usize = 20;
/// A fused child is joined anew for each link of each edge handed down to it. Only statistics can
/// say what parallel links make that cost.
const MOST_EDGES_FUSED_BLINDLY: usize = 2;

/// A scope whose children have their summaries.
struct Planned<'a> {
    scope: &'a Scope,
    children: Vec<(Planned<'a>, Table)>,
}

impl Planner<'_> {
    /// A row for each match of the whole query.
    pub(super) fn top(&self, root: &Scope) -> Option<Block> {
        let planned = self.plan_children(root, Set::EMPTY)?;
        let ordered = self.join(&planned, Atoms::default(), Set::EMPTY, false)?;
        Some(self.block(ordered, root.own, Set::EMPTY, Shape::Rows))
    }

    fn plan_children<'a>(&self, scope: &'a Scope, outer: Set) -> Option<Planned<'a>> {
        let skeleton = outer | scope.skeleton(self.facts);
        let mut children = Vec::new();
        for child in &scope.children {
            let planned = self.plan_children(child, skeleton)?;
            let table = self.summarise(&planned, scope, skeleton)?;
            children.push((planned, table));
        }
        Some(Planned { scope, children })
    }

    fn summarise(&self, planned: &Planned, parent: &Scope, skeleton: Set) -> Option<Table> {
        let (role, keys) = (planned.scope.role, planned.scope.parameters(self.facts));
        let probe = self.probe(planned, keys).map(Rc::new);
        // Without statistics a probe is the safer guess: its cost is bounded by its parent's rows.
        if self.setting.statistics.is_none() && probe.is_some() && !role.is_required() {
            return Some(Table { role, keys, relation: None, probe });
        }
        // Bindings that the parent will reject at no cost need no summary.
        let free = parent.constraints.iter().filter(|filter| {
            filter.searches == 0.0 && filter.variables.is_within(keys) && self.is_tuned()
        });
        let inner = planned.scope.skeleton(self.facts);
        let contexts = self.contexts(keys, skeleton - inner, inner).into_iter().map(Some);
        // The parent binds these keys itself, and in set-based SQL each type test is a join.
        let vouched =
            if self.setting.is_set_based && !role.is_required() { keys } else { Set::EMPTY };
        let starts = [None].into_iter().chain(contexts).map(|context| (context, Vec::new()));
        let by_degree = self.degree_filters(planned.scope, keys);
        let by_degree = (!by_degree.is_empty()).then_some((None, by_degree));
        let options = starts.chain(by_degree).filter_map(|(context, mut filters)| {
            filters.extend(free.clone().cloned());
            let atoms = Atoms { filters, vouched, ..Atoms::default() };
            let atoms = atoms.with(context.clone().map(Table::inner));
            let block = self.grouped(planned, atoms, keys, false)?;
            Some(self.relation(block, subject(planned.scope)?, Purpose::Group, context.as_deref()))
        });
        let relation = self.dice.cheapest(options.collect(), |r| self.price(&r.block.estimate))?;
        Some(Table { role, keys, relation: Some(Rc::new(relation)), probe })
    }

    /// The scope's matches, joined with `atoms` and grouped by `keys`.
    fn grouped(&self, planned: &Planned, atoms: Atoms, keys: Set, is_outer: bool) -> Option<Block> {
        let scope = planned.scope;
        let ordered = self.join(planned, atoms, keys, is_outer)?;
        let gathered = if scope.is_listed { scope.own } else { Set::EMPTY };
        let shape = match (self.count(scope), scope.role) {
            // No later step sees these rows, so the upper bound must apply here.
            (count, Role::Optional { max }) if is_outer => Shape::Grouped {
                role: Role::Required { min: 0, max },
                count: match (count, scope.edges(self.facts).next()) {
                    (Count::Rows, Some(edge)) => Count::Present(edge),
                    _ => count,
                },
            },
            (count, role) => Shape::Grouped { role, count },
        };
        Some(self.block(ordered, keys, gathered, shape))
    }

    /// A row for each binding of `keys` and of the scope's own elements that matches.
    fn join(&self, planned: &Planned, atoms: Atoms, keys: Set, is_outer: bool) -> Option<Ordered> {
        let atoms = self.add_own(atoms, planned.scope, is_outer);
        let needed = keys | planned.scope.own;
        let order =
            |atoms: Atoms| self.order(&Problem { atoms: &atoms, given: Set::EMPTY, needed, keys });
        let tables = planned.children.iter().map(|(_, table)| table.clone());
        let apart = order(atoms.clone().with(tables));
        let fused = self.fuse(planned, atoms, needed).and_then(order);
        let options = apart.into_iter().chain(fused).collect();
        self.dice.cheapest(options, |ordered| self.price(&ordered.estimate))
    }

    /// Hands `atoms` down into the costliest child. Returns what the parent must then join.
    fn fuse(&self, planned: &Planned, atoms: Atoms, keys: Set) -> Option<Atoms> {
        if keys.is_empty() || atoms.atoms.len() + planned.children.len() > MOST_SHARED_ATOMS {
            return None;
        }
        let edges = keys.iter().filter(|&key| self.facts.edge(key).is_some()).count();
        if self.setting.statistics.is_none() && edges > MOST_EDGES_FUSED_BLINDLY {
            return None;
        }
        let children = planned.children.iter().enumerate();
        let options =
            children.clone().filter(|(_, (child, _))| self.can_fuse(child.scope)).collect();
        let (place, (child, table)) = self.dice.cheapest(options, |(_, (_, table))| {
            let cost = table.relation.as_ref().map_or(0.0, |relation| relation.block.estimate.cost);
            if table.is_bare() { 1.0 / cost } else { -cost }
        })?;
        let siblings =
            children.filter(|&(other, _)| other != place).map(|(_, (_, table))| table.clone());
        let (bare, laden): (Vec<_>, Vec<_>) = siblings.partition(Table::is_bare);
        let block = self.grouped(child, atoms.with(bare), keys, !table.role.is_required())?;
        let fused = self.relation(block, subject(child.scope)?, Purpose::Group, None);
        Some(Atoms::default().with([Table::inner(Rc::new(fused))]).with(laden))
    }

    fn can_fuse(&self, scope: &Scope) -> bool {
        match scope.role {
            Role::Required { .. } => true,
            // One outer join can hold one link, and the tests of that link and its far end.
            Role::Optional { .. } => {
                let edges: Vec<_> = scope.edges(self.facts).collect();
                !self.setting.is_set_based
                    && scope.children.is_empty()
                    && matches!(edges[..], [edge] if scope.own.is_within(self.facts.with_ends(edge)))
                    && scope.constraints.iter().all(|filter| filter.variables.meets(scope.own))
            }
            Role::Absent { .. } | Role::Weight { .. } => false,
        }
    }

    fn probe(&self, planned: &Planned, given: Set) -> Option<Block> {
        let scope = planned.scope;
        if self.setting.is_set_based || scope.is_listed || given.is_empty() {
            return None;
        }
        let mut atoms = self.add_own(Atoms::default(), scope, false);
        for (_, table) in &planned.children {
            let probe = table.probe.clone().filter(|probe| depth(probe) < DEEPEST_PROBE)?;
            atoms.atoms.push(Atom::Table(Table { relation: None, probe: Some(probe), ..*table }));
        }
        let is_small = atoms.atoms.len() <= MOST_SHARED_ATOMS
            && atoms.filters.iter().all(|f| f.formula.leaves().len() <= MOST_TESTS_IN_A_PROBE);
        let problem = Problem { atoms: &atoms, given, needed: scope.own, keys: Set::EMPTY };
        let ordered = self.order(is_small.then_some(&problem)?)?;
        Some(Block::probe(ordered, scope.role, self.count(scope)))
    }

    fn count(&self, scope: &Scope) -> Count {
        let uncounted = scope.own - scope.counted;
        let is_determined = |element| {
            let ends = self.facts.with_ends(element) - Set::of(element);
            self.facts.edge(element).is_some_and(|edge| edge.is_unique) && !ends.meets(uncounted)
        };
        if uncounted.iter().all(is_determined) {
            Count::Rows
        } else {
            Count::Distinct(scope.counted)
        }
    }

    /// `block` as a table. `context` is what limited the bindings that it looked at.
    pub(super) fn relation(
        &self,
        block: Block,
        subject: ElementId,
        purpose: Purpose,
        context: Option<&Relation>,
    ) -> Relation {
        let limited = context.map_or(Set::EMPTY, |context| context.block.keys);
        let limit = context.map_or(1.0, |context| context.block.estimate.rows.max(1.0));
        let domain = |key| match self.facts[key].domain() {
            domain if limited.has(key) => domain.min(limit),
            domain => domain,
        };
        let domains = block.keys.iter().map(|key| (key, domain(key))).collect();
        let bindings = limit * (block.keys - limited).iter().map(domain).product::<f64>();
        let coverage = (block.estimate.rows / bindings).clamp(0.01, 1.0);
        Relation { domains, coverage, ..Relation::new(block, subject, purpose) }
    }
}

fn subject(scope: &Scope) -> Option<ElementId> {
    scope.counted.iter().next()
}

fn depth(probe: &Block) -> usize {
    1 + probe.probes().map(|inner| depth(inner)).max().unwrap_or(0)
}
