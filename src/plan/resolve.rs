//! Turns conditions and constraints into predicates, and simplifies them.

use std::cell::RefCell;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::lower::{Choosing, Lowerer};
use super::predicate::{Attribute, Has, Operand, Predicate};
use super::statistics::{Kinds, Statistics};
use super::term::{self, Holds, Mention, Term};
use super::values::{self, ValueTest};
use super::{Set, Setting};
use crate::Value;
use crate::check::pattern::{Comparison, ElementId, Pattern};
use crate::formula::Formula;
use crate::query::expression::Check;
use crate::query::terms::{AttributeName, Literal, Test};
use crate::value::fold_name;

type Resolved = Formula<Predicate>;

pub(super) struct Resolver<'a> {
    pub pattern: &'a Pattern,
    setting: &'a Setting<'a>,
    statistics: Option<&'a Statistics>,
    /// What each attribute has been found to hold, by its id.
    sampled: RefCell<HashMap<i64, Holds>>,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(pattern: &'a Pattern, setting: &'a Setting<'a>) -> Self {
        Self { pattern, setting, statistics: setting.statistics, sampled: RefCell::default() }
    }

    pub(super) fn condition(&self, element: ElementId) -> Resolved {
        self.formula(&self.pattern[element].condition, true, &|leaf| self.comparison(leaf))
    }

    pub(super) fn constraint(&self, constraint: &Formula<Comparison>) -> Resolved {
        self.formula(constraint, true, &|comparison| self.comparison(comparison))
    }

    /// `formula` if `sense` is true and otherwise its negation, with `Not` moved to the leaves.
    fn formula<T>(
        &self,
        formula: &Formula<T>,
        sense: bool,
        resolve: &dyn Fn(&T) -> Resolved,
    ) -> Resolved {
        match formula {
            Formula::Leaf(leaf) if sense => resolve(leaf),
            Formula::Leaf(leaf) => self.negate(resolve(leaf)),
            Formula::Not(inner) => self.formula(inner, !sense, resolve),
            Formula::And(parts) | Formula::Or(parts) => {
                let parts = parts.iter().map(|part| self.formula(part, sense, resolve)).collect();
                self.join(parts, matches!(formula, Formula::And(_)) == sense)
            }
        }
    }

    fn negate(&self, leaf: Resolved) -> Resolved {
        match (leaf.truth(), leaf) {
            (Some(truth), _) => Formula::constant(!truth),
            (_, Formula::Leaf(Predicate::Kind(element, kinds))) => {
                self.kind(element, &self.all_kinds(element) - &kinds)
            }
            (_, leaf) => Formula::Not(Box::new(leaf)),
        }
    }

    /// The conjunction of `parts` if `all`, else their disjunction. Tests of one thing merge.
    fn join(&self, parts: Vec<Resolved>, all: bool) -> Resolved {
        let mut merger = Merger::default();
        for part in parts {
            match part {
                Formula::And(inner) if all => inner.into_iter().for_each(|p| merger.add(p, all)),
                Formula::Or(inner) if !all => inner.into_iter().for_each(|p| merger.add(p, all)),
                other => merger.add(other, all),
            }
        }
        let kinds = merger.kinds.into_iter().map(|(element, kinds)| self.kind(element, kinds));
        let tests = merger.tests.into_iter().map(|(operand, sense, tests)| {
            let test = if sense == all { Formula::all(tests) } else { values::any_of(tests) };
            let has = Formula::Leaf(Predicate::Has(Has { operand, test }));
            if sense { has } else { Formula::Not(Box::new(has)) }
        });
        let mut parts: Vec<_> = kinds.chain(tests).chain(merger.others).collect();
        if parts.iter().any(|part| part.truth() == Some(!all)) {
            return Formula::constant(!all);
        }
        parts.retain(|part| part.truth().is_none());
        if all { Formula::all(parts) } else { Formula::any(parts) }
    }

    fn comparison(&self, comparison: &Comparison) -> Resolved {
        match comparison {
            Comparison::Computed(check) => self.computed(check),
            Comparison::Test(element, test) => self.test(*element, test),
            Comparison::Identity { left, operator, right } if left == right => {
                Formula::constant(values::accepts(*operator, std::cmp::Ordering::Equal))
            }
            Comparison::Identity { left, operator, right } => {
                Formula::Leaf(Predicate::Identity(*left, *operator, *right))
            }
            Comparison::Attributes { left, operator, right, .. } => {
                let operand = |(element, name): &(ElementId, String)| self.named(*element, name);
                let (Some(left), Some(right)) = (operand(left), operand(right)) else {
                    return Formula::constant(false);
                };
                let (one, other) = (left.attribute.classes(), right.attribute.classes());
                if (one.numbers && other.numbers) || (one.texts && other.texts) {
                    Formula::Leaf(Predicate::Compare(left, *operator, right))
                } else {
                    Formula::constant(false)
                }
            }
        }
    }

    fn test(&self, element: ElementId, test: &Test) -> Resolved {
        let operand = match &test.attribute {
            AttributeName::Type => Some(Operand { element, attribute: Attribute::Type }),
            AttributeName::Named(name) => self.named(element, name),
        };
        let Some(operand) = operand else { return Formula::constant(false) };
        let test = match &test.comparison {
            None => Formula::Leaf(ValueTest::Any),
            // Binding has left no parameters.
            Some((operator, Literal::Text(literal) | Literal::Parameter(literal))) => {
                values::against_literal(*operator, literal, operand.attribute.classes())
            }
        };
        self.has(operand, test)
    }

    fn computed(&self, check: &Check<ElementId>) -> Resolved {
        match Lowerer::new(self, Choosing::Each { row: &[] }, Set::EMPTY).test(check) {
            term::Test::Passes(Term::Value(mention), test) => self.has(mention.operand, test),
            term::Test::Passes(Term::Constant(value), test) => {
                Formula::constant(values::passes(&test, &value))
            }
            test if test.terms().contains(&&Term::None) => Formula::constant(false),
            test => Formula::Leaf(self.by_id(&test).unwrap_or(Predicate::Computed(test))),
        }
    }

    /// The same test in a form that a join can start from, if it asks for items by their ids.
    fn by_id(&self, test: &term::Test) -> Option<Predicate> {
        let term::Test::Passes(Term::Id(element), Formula::Leaf(ValueTest::OneOf(options))) = test
        else {
            return None;
        };
        let numbers = options.iter().filter(|option| !matches!(option, Value::Text(_)));
        let ids = numbers.map(|own| if let Value::Integer(id) = own { Some(*id) } else { None });
        let ids = ids.collect::<Option<Vec<_>>>().filter(|ids| !ids.is_empty())?;
        let is_tuned = self.statistics.is_some() && !self.setting.is_set_based;
        (is_tuned && self.pattern[*element].path.is_none())
            .then_some(Predicate::IdIn(*element, ids))
    }

    /// Some value of the attribute passes the test.
    fn has(&self, operand: Operand, test: Formula<ValueTest>) -> Resolved {
        let element = operand.element;
        match (self.statistics, &operand.attribute) {
            _ if test.truth() == Some(false) => Formula::constant(false),
            (Some(statistics), Attribute::Type) => {
                let mut kinds = statistics.types(self.pattern[element].sort());
                kinds.retain(|(_, types)| types.iter().any(|value| values::passes(&test, value)));
                self.kind(element, kinds.into_iter().map(|(kind, _)| kind).collect())
            }
            _ => Formula::Leaf(Predicate::Has(Has { operand, test })),
        }
    }

    /// The row's value of an attribute, or `None` if it is known to have no values.
    pub(super) fn mention(&self, operand: Operand) -> Option<Mention> {
        let sort = self.pattern[operand.element].sort();
        let (mut holds, mut is_single) =
            (Holds::of_classes(operand.attribute.classes()), operand.attribute.is_single());
        match (&operand.attribute, self.statistics) {
            (Attribute::Type, Some(statistics)) => {
                let kinds = statistics.types(sort);
                let types = kinds.iter().flat_map(|(_, types)| *types);
                holds = types.map(Holds::of_value).fold(Holds::NOTHING, Holds::or);
                is_single = kinds.iter().all(|(_, types)| types.len() <= 1);
            }
            // Other engines need to know a column's type, and the statistics count only numbers.
            (Attribute::Stored(stored), _) if self.setting.is_set_based && holds.numbers() => {
                let occurs = |test| {
                    (self.setting.sample)(sort, &Has { operand: operand.clone(), test }) != Some(0)
                };
                let [number, integer] =
                    [ValueTest::IsNumber, ValueTest::IsInteger].map(Formula::Leaf);
                holds = *self.sampled.borrow_mut().entry(stored.id).or_insert_with(|| {
                    let real = Formula::And(vec![number, Formula::Not(Box::new(integer.clone()))]);
                    Holds { integers: occurs(integer), reals: occurs(real), ..holds }
                });
            }
            _ => {}
        }
        (holds != Holds::NOTHING).then_some(Mention { operand, choice: 0, is_single, holds })
    }

    /// `None` if the attribute is known to have no values.
    pub(super) fn named(&self, element: ElementId, name: &str) -> Option<Operand> {
        let name = fold_name(name);
        let attribute = match self.statistics {
            None => Attribute::Named(name),
            Some(statistics) => {
                match statistics.attributes.get(&(self.pattern[element].sort(), name))? {
                    stored if stored.is_type => Attribute::Type,
                    stored if stored.items == 0 => return None,
                    stored => Attribute::Stored(stored.clone()),
                }
            }
        };
        Some(Operand { element, attribute })
    }

    fn kind(&self, element: ElementId, kinds: Kinds) -> Resolved {
        if kinds.is_empty() {
            Formula::constant(false)
        } else if kinds == self.all_kinds(element) {
            Formula::constant(true)
        } else {
            Formula::Leaf(Predicate::Kind(element, kinds))
        }
    }

    fn all_kinds(&self, element: ElementId) -> Kinds {
        let sort = self.pattern[element].sort();
        self.statistics.map(|statistics| statistics.all_kinds(sort)).unwrap_or_default()
    }
}

/// Sorts the operands of one `and` or `or` into those that merge and those that do not.
#[derive(Default)]
struct Merger {
    kinds: std::collections::BTreeMap<ElementId, Kinds>,
    tests: Vec<(Operand, bool, Vec<Formula<ValueTest>>)>,
    places: HashMap<(Operand, bool), usize>,
    others: Vec<Resolved>,
}

impl Merger {
    fn add(&mut self, part: Resolved, all: bool) {
        let (sense, leaf) = match part {
            Formula::Not(inner) => (false, *inner),
            other => (true, other),
        };
        match leaf {
            Formula::Leaf(Predicate::Kind(element, kinds)) => {
                let merged = self.kinds.entry(element).or_insert_with(|| kinds.clone());
                *merged = if all { &*merged & &kinds } else { &*merged | &kinds };
            }
            // Each comparison picks its own value, so two that must both hold merge only
            // where there is one value to pick.
            Formula::Leaf(Predicate::Has(has))
                if sense != all || has.operand.attribute.is_single() =>
            {
                match self.places.entry((has.operand.clone(), sense)) {
                    Entry::Occupied(place) => self.tests[*place.get()].2.push(has.test),
                    Entry::Vacant(place) => {
                        place.insert(self.tests.len());
                        self.tests.push((has.operand, sense, vec![has.test]));
                    }
                }
            }
            other if sense => self.others.push(other),
            other => self.others.push(Formula::Not(Box::new(other))),
        }
    }
}
