//! What every pass of the planner consults.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::block::{Block, Estimate, Purpose, Relation};
use super::choice::Chooser;
use super::facts::Types;
use super::predicate::Operand;
use super::statistics::Kinds;
use super::{Facts, RelationId, Set, Setting, Slot, set};
use crate::check::pattern::ElementId;
use crate::value::Sort;

/// A plan that threads can share is worth somewhat more work.
const DISCOUNT_FOR_SPLITTING: f64 = 0.8;

pub(super) struct Environment<'a> {
    pub facts: &'a Facts,
    pub setting: &'a Setting<'a>,
    pub chooser: Chooser,
    /// The elements by whose ids the work may be divided among threads.
    pub divisible: Set,
    /// The chance that a lookup at a random place of the neighbour index must read its chunk again,
    /// because the cache is too small. `None` if the plan may not use that index.
    pub chunk_misses: Option<f64>,
    slots: RefCell<Vec<Operand>>,
    relation_count: Cell<usize>,
}

impl<'a> Environment<'a> {
    pub(super) fn new(facts: &'a Facts, setting: &'a Setting<'a>) -> Self {
        let (divisible, slots, relation_count) = Default::default();
        Self {
            facts,
            setting,
            chooser: Chooser::new(setting.seed),
            divisible,
            chunk_misses: chunk_misses(facts, setting),
            slots,
            relation_count,
        }
    }

    /// Whether the plan is for SQLite, and for a database whose statistics are known.
    pub(super) fn is_tuned(&self) -> bool {
        self.setting.statistics.is_some() && !self.setting.is_set_based
    }

    /// Whether ordinary joins may go through the neighbour index.
    pub(super) fn has_neighbour_index(&self) -> bool {
        self.chunk_misses.is_some()
    }

    /// Whether the plan must make do with the tables' own indexes, and has statistics to do it by.
    pub(super) fn needs_shortcuts(&self) -> bool {
        self.is_tuned() && !self.has_neighbour_index()
    }

    /// What a plan costs the user, who may have several cores.
    pub(super) fn price(&self, estimate: &Estimate) -> f64 {
        let is_split = estimate.driver.is_some_and(|driver| self.can_split(driver));
        let shared = if is_split { estimate.cost - estimate.setup } else { 0.0 };
        estimate.cost - shared * (1.0 - DISCOUNT_FOR_SPLITTING)
    }

    pub(super) fn can_split(&self, element: ElementId) -> bool {
        self.divisible.has(element) && self.facts.edge(element).is_none()
    }

    /// The slot for an attribute's value, if no item has two values and there is a slot to spare.
    pub(super) fn slot(&self, operand: &Operand) -> Option<Slot> {
        let mut slots = self.slots.borrow_mut();
        let has_room = slots.len() < set::MOST_SLOTS;
        if operand.attribute.is_single() && !slots.contains(operand) && has_room {
            slots.push(operand.clone());
        }
        slots.iter().position(|known| known == operand).map(Slot)
    }

    /// What each slot holds.
    pub(super) fn slots(&self) -> Vec<Operand> {
        self.slots.borrow().clone()
    }

    /// `block` as a table that other blocks can read. `context` is the relation that limited the
    /// bindings that it looked at, if one did.
    pub(super) fn relation(
        &self,
        block: Block,
        subject: impl Into<Option<ElementId>>,
        purpose: Purpose,
        context: Option<&Relation>,
    ) -> Rc<Relation> {
        let limited = context.map_or(Set::EMPTY, |context| context.block.keys);
        let limit = context.map_or(1.0, |context| context.block.estimate.rows.max(1.0));
        let domain = |key: ElementId| match self.facts[key].domain() {
            domain if limited.has(key) => domain.min(limit),
            domain => domain,
        };
        let bindings = limit * (block.keys - limited).elements().map(domain).product::<f64>();
        Rc::new(Relation {
            id: RelationId(self.relation_count.replace(self.relation_count.get() + 1)),
            subject: subject.into(),
            purpose,
            lists: block.lists(),
            list_depth: block.list_depth(),
            domains: block.keys.elements().map(|key| (key, domain(key))).collect(),
            coverage: (block.estimate.rows / bindings).clamp(0.01, 1.0),
            block,
        })
    }
}

fn chunk_misses(facts: &Facts, setting: &Setting) -> Option<f64> {
    let statistics = setting.statistics.filter(|_| setting.has_index)?;
    let mut kinds = Kinds::new();
    for element in (0..facts.len()).map(|place| &facts[ElementId(place)]) {
        if let (Some(_), Types::Kinds(own)) = (&element.edge, &element.types) {
            kinds.extend(own);
        }
    }
    // Some kinds are read in both directions.
    let entries = 1.5 * statistics.population(Sort::Link, &kinds);
    Some(1.0 - (statistics.cached_links? / entries.max(1.0)).min(1.0))
}
