//! The parts of a join, before they have an order.

use std::rc::Rc;

use super::block::{Block, Relation};
use super::filter::Filter;
use super::predicate::{Operand, Predicate};
use super::scope::{Role, Scope};
use super::{Planner, Set};
use crate::check::pattern::ElementId;
use crate::formula::Formula;

/// Variables for values are numbered after the elements.
const MOST_SLOTS: usize = 64;

#[derive(Clone, Debug)]
pub(super) enum Atom {
    Edge { edge: ElementId, is_outer: bool },
    Value { slot: ElementId, operand: Operand },
    Table(Table),
}

/// Something to join on its keys or, if it has a probe, to ask about row by row.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub role: Role,
    pub keys: Set,
    /// `None` only inside a probe.
    pub relation: Option<Rc<Relation>>,
    pub probe: Option<Rc<Block>>,
}

impl Table {
    pub(super) fn inner(relation: Rc<Relation>) -> Self {
        Self {
            role: Role::EXISTS,
            keys: relation.block.keys,
            relation: Some(relation),
            probe: None,
        }
    }

    /// Whether it only accepts or rejects rows, and adds no list or weight to them.
    pub(super) fn is_bare(&self) -> bool {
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
    pub vouched: Set,
}

impl Atoms {
    pub(super) fn with(mut self, tables: impl IntoIterator<Item = Table>) -> Self {
        self.atoms.extend(tables.into_iter().map(Atom::Table));
        self
    }

    pub(super) fn of_edges(edges: Set) -> Self {
        let atoms = edges.iter().map(|edge| Atom::Edge { edge, is_outer: false }).collect();
        Self { atoms, ..Self::default() }
    }
}

impl Planner<'_> {
    /// Adds a scope's own edges, conditions and constraints.
    pub(super) fn add_own(&self, mut atoms: Atoms, scope: &Scope, is_outer: bool) -> Atoms {
        atoms.atoms.extend(scope.edges(self.facts).map(|edge| Atom::Edge { edge, is_outer }));
        let heavy = scope.own.iter().flat_map(|element| &self.facts[element].heavy);
        for filter in heavy.chain(&scope.constraints) {
            let through_slots =
                if is_outer { None } else { self.through_slots(filter, &mut atoms) };
            atoms.filters.push(through_slots.unwrap_or_else(|| Rc::clone(filter)));
        }
        atoms
    }

    /// A comparison of single-valued attributes as two joins, so that each value is fetched
    /// once for its own item and not once for each pair.
    fn through_slots(&self, filter: &Filter, atoms: &mut Atoms) -> Option<Rc<Filter>> {
        let Formula::Leaf(Predicate::Compare(left, operator, right)) = &filter.formula else {
            return None;
        };
        let slots = [self.slot(left)?, self.slot(right)?];
        for (slot, operand) in slots.into_iter().zip([left, right]) {
            let is_there = |atom: &Atom| matches!(atom, Atom::Value { slot: s, .. } if *s == slot);
            if !atoms.atoms.iter().any(is_there) {
                atoms.atoms.push(Atom::Value { slot, operand: operand.clone() });
            }
        }
        let mixed = [left, right].iter().any(|side| side.attribute.classes().is_mixed());
        let test = Predicate::Slots { left: slots[0], operator: *operator, right: slots[1], mixed };
        Some(Rc::new(Filter { selectivity: filter.selectivity, ..Filter::of(test) }))
    }

    fn slot(&self, operand: &Operand) -> Option<ElementId> {
        let mut slots = self.slots.borrow_mut();
        if operand.attribute.is_single() && !slots.contains(operand) && slots.len() < MOST_SLOTS {
            slots.push(operand.clone());
        }
        slots
            .iter()
            .position(|known| known == operand)
            .map(|place| ElementId(self.facts.len() + place))
    }
}
