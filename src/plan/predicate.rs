//! Conditions and constraints, as the planner and the SQL see them.

use super::statistics::{Kinds, StoredAttribute};
use super::term::Test;
use super::values::{Classes, ValueTest};
use super::{Set, Slot};
use crate::Operator;
use crate::check::pattern::ElementId;
use crate::formula::Formula;
use crate::plan::Side;

/// A leaf of a filter. In a filter, `Not` stands only directly above a leaf.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Predicate {
    /// Some value of an attribute passes a test.
    Has(Has),
    /// Some pair of values satisfies the operator.
    Compare(Operand, Operator, Operand),
    Identity(ElementId, Operator, ElementId),
    /// Some choice of values passes a test of expressions.
    Computed(Test),
    // The rest arise only with statistics, and so only on a qgraph database.
    Kind(ElementId, Kinds),
    IdBetween(ElementId, i64, i64),
    /// The item has one of these ids.
    IdIn(ElementId, Vec<i64>),
    InContainer(ElementId, i64),
    /// The vertex is on `side` of at least `min` links of the edge's types.
    Degree {
        vertex: ElementId,
        edge: ElementId,
        side: Side,
        min: u64,
    },
    /// Compares two values that steps have bound. `mixed` if their classes may differ.
    Slots {
        left: Slot,
        operator: Operator,
        right: Slot,
        mixed: bool,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Has {
    pub operand: Operand,
    pub test: Formula<ValueTest>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Operand {
    pub element: ElementId,
    pub attribute: Attribute,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Attribute {
    /// The type attribute, whatever its name.
    Type,
    /// By folded name, where there are no statistics. It may turn out to be the type attribute.
    Named(String),
    /// An attribute other than the type attribute, known to have values.
    Stored(StoredAttribute),
}

impl Attribute {
    pub(crate) fn classes(&self) -> Classes {
        match self {
            Self::Stored(stored) => {
                Classes { numbers: stored.numbers > 0, texts: stored.texts > 0 }
            }
            Self::Type | Self::Named(_) => Classes { numbers: true, texts: true },
        }
    }

    pub(crate) fn is_single(&self) -> bool {
        matches!(self, Self::Stored(stored) if stored.is_single())
    }
}

impl Predicate {
    fn variables(&self) -> Set {
        match self {
            Self::Computed(test) => test.variables(),
            Self::Has(has) => Set::of(has.operand.element),
            Self::Compare(left, _, right) => Set::of(left.element).with(right.element),
            Self::Slots { left, right, .. } => Set::of(*left).with(*right),
            Self::Identity(left, _, right) => Set::of(*left).with(*right),
            Self::Degree { vertex: element, .. }
            | Self::Kind(element, _)
            | Self::IdBetween(element, ..)
            | Self::IdIn(element, _)
            | Self::InContainer(element, _) => Set::of(*element),
        }
    }
}

impl Formula<Predicate> {
    pub(crate) fn variables(&self) -> Set {
        self.leaves().into_iter().fold(Set::EMPTY, |all, leaf| all | leaf.variables())
    }
}
