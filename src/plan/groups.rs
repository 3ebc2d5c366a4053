//! The one recursive rule: a group is a join of its own elements and of its children's summaries.
//!
//! A child is summarised in whichever of four ways is cheapest:
//!
//! - as a *relation*, with a row for each binding of its parameters, which the parent joins;
//! - as a *probe*, a correlated subquery that each of the parent's rows runs, if it lists nothing;
//! - as a *star*, one call to the neighbour index for each of the parent's rows, if it is no more
//!   than an object's links;
//! - *fused*: the parent's own join is handed down into the child's, and grouped back out of it.
//!   One child at most is fused, since two would multiply each other's rows.

use std::rc::Rc;

use super::atom::{Atom, Atoms, Summary};
use super::block::{Block, Count, Purpose, Relation, Shape};
use super::context::Contexts;
use super::environment::Environment;
use super::filter::Filter;
use super::order::{Ordered, Problem, order};
use super::scope::{Role, Scope};
use super::{Facts, Set, degrees, stars};

/// Older SQLite parses only so many nested subqueries.
const DEEPEST_PROBE: usize = 3;
const MOST_TESTS_IN_A_PROBE: usize = 8;
/// Probes and fused joins stay well inside SQLite's 64 tables.
const MOST_SHARED_ATOMS: usize = 20;
/// A fused child is joined anew for each link of each edge handed down to it. Only statistics can
/// say what parallel links make that cost.
const MOST_EDGES_FUSED_BLINDLY: usize = 2;

/// Turns scopes into blocks.
pub(super) struct Summariser<'a> {
    pub environment: &'a Environment<'a>,
    facts: &'a Facts,
    contexts: Contexts<'a>,
}

/// A scope whose children have their summaries.
struct Planned<'a> {
    scope: &'a Scope,
    children: Vec<(Planned<'a>, Summary)>,
}

impl<'a> Summariser<'a> {
    /// `ranking` holds the only subgraphs that matter, if they have been chosen already.
    pub(super) fn new(environment: &'a Environment<'a>, ranking: Option<Rc<Relation>>) -> Self {
        Self {
            environment,
            facts: environment.facts,
            contexts: Contexts::new(environment, ranking),
        }
    }

    /// A row for each match of a scope that has no parameters. An order that brings together the
    /// rows that agree in `grouping` is preferred.
    pub(super) fn rows(&self, scope: &Scope, grouping: Set) -> Option<Block> {
        let planned = self.plan_children(scope, Set::EMPTY)?;
        let ordered = self.join(&planned, Atoms::default(), grouping, false)?;
        Some(ordered.into_block(scope.bound(), Set::EMPTY, Shape::Rows, self.facts))
    }

    /// `outer` holds the edges outside `scope` that each match of the whole query needs.
    fn plan_children<'s>(&self, scope: &'s Scope, outer: Set) -> Option<Planned<'s>> {
        let skeleton = outer | scope.skeleton(self.facts);
        let mut children = Vec::new();
        for child in &scope.children {
            let outside = self.outside(child, skeleton);
            let planned = self.plan_children(child, outside)?;
            let summary = self.summarise(&planned, &scope.constraints, outside)?;
            children.push((planned, summary));
        }
        Some(Planned { scope, children })
    }

    /// The edges of `skeleton` that touch nothing private to `scope`. Another copy of the scope may
    /// bind its elements too, but to other items.
    fn outside(&self, scope: &Scope, skeleton: Set) -> Set {
        let private = scope.private();
        skeleton.elements().filter(|&edge| !self.facts.with_ends(edge).meets(private)).collect()
    }

    /// The distinct bindings of a projection's keys. Its parameters are elements of `parent`.
    pub(super) fn members(&self, scope: &Scope, parent: Option<&Scope>) -> Option<Rc<Relation>> {
        let outside =
            self.outside(scope, parent.map_or(Set::EMPTY, |parent| parent.skeleton(self.facts)));
        self.summarise(&self.plan_children(scope, outside)?, &[], outside)?.relation
    }

    /// `constraints` are those of the scope's parent.
    fn summarise(
        &self,
        planned: &Planned,
        constraints: &[Rc<Filter>],
        outer: Set,
    ) -> Option<Summary> {
        let (environment, scope) = (self.environment, planned.scope);
        let (role, keys) = (scope.role, scope.keys(self.facts));
        let probe = self.probe(planned, keys).map(Rc::new);
        // Without statistics a probe is the safer guess: its cost is bounded by its parent's rows.
        if environment.setting.statistics.is_none() && probe.is_some() && !role.is_required() {
            return Some(Summary { role, keys, relation: None, probe, star: None });
        }
        // Bindings that the parent will reject at no cost need no summary.
        let free = constraints.iter().filter(|filter| {
            filter.searches == 0.0 && filter.variables.is_within(keys) && environment.is_tuned()
        });
        let inner = scope.skeleton(self.facts);
        let contexts = self.contexts.find(scope.parameters(self.facts), outer - inner, inner);
        // The parent binds these keys itself, and in set-based SQL each type test is a join.
        let skips_types = environment.setting.is_set_based && !role.is_required();
        let typed_by_reader = if skips_types { keys } else { Set::EMPTY };
        let starts = [None].into_iter().chain(contexts.into_iter().map(Some));
        let by_degree = degrees::filters(scope, keys, environment);
        let by_degree = (!by_degree.is_empty()).then_some((None, by_degree));
        let starts = starts.map(|context| (context, Vec::new())).chain(by_degree);
        let options = starts.filter_map(|(context, mut filters)| {
            filters.extend(free.clone().cloned());
            let atoms = Atoms { filters, typed_by_reader, ..Atoms::default() };
            let atoms = atoms.with(context.clone().map(Summary::inner));
            let block = self.grouped(planned, atoms, keys, false)?;
            Some(environment.relation(block, scope.subject()?, purpose(scope), context.as_deref()))
        });
        let options = options.collect();
        let relation =
            environment.chooser.cheapest(options, |r| environment.price(&r.block.estimate))?;
        Some(Summary {
            role,
            keys,
            relation: Some(relation),
            probe,
            star: stars::of(scope, environment),
        })
    }

    /// The scope's matches, joined with `atoms` and grouped by `keys`.
    fn grouped(&self, planned: &Planned, atoms: Atoms, keys: Set, is_outer: bool) -> Option<Block> {
        let scope = planned.scope;
        let ordered = self.join(planned, atoms, keys, is_outer)?;
        let shape = match (scope.count(self.facts), scope.role) {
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
        Some(ordered.into_block(keys, scope.gathered(self.facts), shape, self.facts))
    }

    /// A row for each binding of `keys` and of the scope's own elements that matches.
    fn join(&self, planned: &Planned, atoms: Atoms, keys: Set, is_outer: bool) -> Option<Ordered> {
        let environment = self.environment;
        let atoms = atoms.with_own(planned.scope, is_outer, environment);
        let needed = keys | planned.scope.bound();
        let order = |atoms: Atoms| {
            order(&Problem { atoms: &atoms, given: Set::EMPTY, needed, keys }, environment)
        };
        let summaries = planned.children.iter().map(|(_, summary)| summary.clone());
        let apart = order(atoms.clone().with(summaries));
        let fused = self.fuse(planned, atoms, needed).and_then(order);
        let options = apart.into_iter().chain(fused).collect();
        environment.chooser.cheapest(options, |ordered| environment.price(&ordered.estimate))
    }

    /// Hands `atoms` down into the costliest child. Returns what the parent must then join.
    fn fuse(&self, planned: &Planned, atoms: Atoms, keys: Set) -> Option<Atoms> {
        let environment = self.environment;
        if keys.is_empty() || atoms.atoms.len() + planned.children.len() > MOST_SHARED_ATOMS {
            return None;
        }
        let edges = keys.elements().filter(|&key| self.facts.edge(key).is_some()).count();
        if environment.setting.statistics.is_none() && edges > MOST_EDGES_FUSED_BLINDLY {
            return None;
        }
        let children = planned.children.iter().enumerate();
        let options = children.clone().filter(|(_, (child, _))| self.can_fuse(child.scope));
        let (place, (child, summary)) =
            environment.chooser.cheapest(options.collect(), |(_, (_, summary))| {
                let cost = summary.relation.as_ref().map_or(0.0, |r| r.block.estimate.cost);
                if summary.only_filters() { 1.0 / cost } else { -cost }
            })?;
        let siblings = children.filter(|&(other, _)| other != place).map(|(_, (_, s))| s.clone());
        // A sibling's lists and weights would be repeated for each of the fused child's rows.
        let (filters, others): (Vec<_>, Vec<_>) = siblings.partition(Summary::only_filters);
        let block = self.grouped(child, atoms.with(filters), keys, !summary.role.is_required())?;
        let fused = environment.relation(block, child.scope.subject()?, Purpose::Group, None);
        Some(Atoms::default().with([Summary::inner(fused)]).with(others))
    }

    fn can_fuse(&self, scope: &Scope) -> bool {
        if scope.is_shared || scope.must_stand_apart() {
            return false;
        }
        match scope.role {
            Role::Required { .. } => true,
            // One outer join can hold one link, and the tests of that link and its far end.
            Role::Optional { .. } => {
                let edges: Vec<_> = scope.edges(self.facts).collect();
                let is_one_link = |edge| {
                    self.facts.link_edge(edge).is_some()
                        && scope.own.is_within(self.facts.with_ends(edge))
                };
                !self.environment.setting.is_set_based
                    && scope.children.is_empty()
                    && matches!(edges[..], [edge] if is_one_link(edge))
                    && scope.constraints.iter().all(|filter| filter.variables.meets(scope.own))
            }
            Role::Absent { .. } | Role::Weight { .. } => false,
        }
    }

    fn probe(&self, planned: &Planned, given: Set) -> Option<Block> {
        let (environment, scope) = (self.environment, planned.scope);
        let is_possible = !environment.setting.is_set_based && !scope.must_stand_apart();
        if !is_possible || scope.is_listed || given.is_empty() {
            return None;
        }
        let mut atoms = Atoms::default().with_own(scope, false, environment);
        for (_, summary) in &planned.children {
            let probe = summary.probe.clone().filter(|probe| depth(probe) < DEEPEST_PROBE);
            let asked = Summary { relation: None, probe, ..*summary };
            atoms.atoms.push(Atom::Summary(Some(asked).filter(|own| !own.is_only_a_relation())?));
        }
        let is_small = atoms.atoms.len() <= MOST_SHARED_ATOMS
            && atoms.filters.iter().all(|f| f.formula.leaves().len() <= MOST_TESTS_IN_A_PROBE);
        let problem = Problem { atoms: &atoms, given, needed: scope.own, keys: Set::EMPTY };
        let ordered = order(is_small.then_some(&problem)?, environment)?;
        let probe = ordered.into_probe(given, scope.role, scope.count(self.facts));
        // Many rows ask a shared group the same question, and a hub makes each answer costly.
        let repeats_work = scope.is_shared && environment.is_tuned() && !probe.is_one_search();
        (!repeats_work).then_some(probe)
    }
}

fn purpose(scope: &Scope) -> Purpose {
    if scope.exports.is_empty() { Purpose::Group } else { Purpose::Members }
}

fn depth(probe: &Block) -> usize {
    1 + probe.probes().map(|inner| depth(inner)).max().unwrap_or(0)
}
