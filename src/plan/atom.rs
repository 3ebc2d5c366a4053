//! The parts of a join, before they have an order.

use std::rc::Rc;

use super::block::{Block, Relation, Star};
use super::environment::Environment;
use super::filter::Filter;
use super::predicate::{Operand, Predicate};
use super::scope::{Role, Scope};
use super::{Set, Slot};
use crate::Operator;
use crate::check::pattern::ElementId;
use crate::formula::Formula;

#[derive(Clone, Debug)]
pub(super) enum Atom {
    Edge {
        edge: ElementId,
        is_outer: bool,
    },
    Value {
        slot: Slot,
        operand: Operand,
    },
    Summary(Summary),
    /// Variables that no other atom connects to the rest. One of them must be read afresh.
    Part(Set),
}

/// A child scope's matches: a relation to join on its keys, or a probe or a star for each row.
#[derive(Clone, Debug)]
pub(super) struct Summary {
    pub role: Role,
    pub keys: Set,
    /// `None` only inside a probe.
    pub relation: Option<Rc<Relation>>,
    pub probe: Option<Rc<Block>>,
    pub star: Option<Star>,
}

impl Summary {
    pub(super) fn inner(relation: Rc<Relation>) -> Self {
        Self {
            role: Role::EXISTS,
            keys: relation.block.keys,
            relation: Some(relation),
            probe: None,
            star: None,
        }
    }

    /// Whether its relation must be built in any order of the join.
    pub(super) fn is_only_a_relation(&self) -> bool {
        self.probe.is_none() && self.star.is_none()
    }

    /// Whether it only accepts or rejects rows, and adds no list or weight to them.
    pub(super) fn only_filters(&self) -> bool {
        !matches!(self.role, Role::Weight { .. })
            && self.relation.as_ref().is_none_or(|relation| relation.lists.is_empty())
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Atoms {
    pub atoms: Vec<Atom>,
    /// Beyond the light filters, which go wherever their elements do.
    pub filters: Vec<Rc<Filter>>,
    /// Vertices whose types need no test here, since the reader of these rows makes its own.
    pub typed_by_reader: Set,
}

impl Atoms {
    pub(super) fn with(mut self, summaries: impl IntoIterator<Item = Summary>) -> Self {
        self.atoms.extend(summaries.into_iter().map(Atom::Summary));
        self
    }

    pub(super) fn of_edges(edges: Set) -> Self {
        let atoms = edges.elements().map(|edge| Atom::Edge { edge, is_outer: false }).collect();
        Self { atoms, ..Self::default() }
    }

    /// Adds a scope's own edges, conditions and constraints.
    pub(super) fn with_own(
        mut self,
        scope: &Scope,
        is_outer: bool,
        environment: &Environment,
    ) -> Self {
        let facts = environment.facts;
        self.atoms.extend(scope.edges(facts).map(|edge| Atom::Edge { edge, is_outer }));
        self.atoms.extend(scope.input.clone().map(Summary::inner).map(Atom::Summary));
        let heavy = scope.own.elements().flat_map(|element| &facts[element].heavy);
        for filter in heavy.chain(&scope.constraints) {
            let through_slots =
                if is_outer { None } else { self.through_slots(filter, environment) };
            self.filters.push(through_slots.unwrap_or_else(|| Rc::clone(filter)));
        }
        self
    }

    /// A comparison of single-valued attributes as two joins, so that each value is fetched
    /// once for its own item and not once for each pair.
    fn through_slots(&mut self, filter: &Filter, environment: &Environment) -> Option<Rc<Filter>> {
        let Formula::Leaf(Predicate::Compare(left, operator, right)) = &filter.formula else {
            return None;
        };
        if *operator == Operator::Eq && environment.facts.has_parts {
            // It may be what joins two parts.
            return None;
        }
        let slots = [environment.slot(left)?, environment.slot(right)?];
        for (slot, operand) in slots.into_iter().zip([left, right]) {
            let is_there = |atom: &Atom| matches!(atom, Atom::Value { slot: s, .. } if *s == slot);
            if !self.atoms.iter().any(is_there) {
                self.atoms.push(Atom::Value { slot, operand: operand.clone() });
            }
        }
        let mixed = [left, right].iter().any(|side| side.attribute.classes().is_mixed());
        let test = Predicate::Slots { left: slots[0], operator: *operator, right: slots[1], mixed };
        Some(Rc::new(Filter { selectivity: filter.selectivity, ..Filter::of(test) }))
    }
}
