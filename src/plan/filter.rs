//! Filters, with estimates of what they cost and let through.

use std::cell::Cell;
use std::rc::Rc;

use super::predicate::{Attribute, Has, Predicate};
use super::term::Test;
use super::values::ValueTest;
use super::{Set, Setting, cost};
use crate::Operator;
use crate::check::pattern::{ElementId, Pattern};
use crate::formula::Formula;
use crate::query::expression::Comparator;
use crate::value::Sort;

/// Tests beyond this many are guessed at rather than counted in the database.
const MOST_SAMPLES: usize = 32;
/// The share of texts that are guessed to contain another.
const SHARE_THAT_MATCHES: f64 = 0.02;

#[derive(Debug)]
pub(crate) struct Filter {
    pub formula: Formula<Predicate>,
    pub variables: Set,
    /// The share of rows that pass.
    pub selectivity: f64,
    /// Index searches for each row tested.
    pub searches: f64,
    /// Index entries read to list the ids that its tests name, if they can be listed.
    pub listed: Option<f64>,
}

impl Filter {
    /// A test that is taken to pass every row, as that of a vertex's types is: the estimates
    /// of its edges have allowed for it.
    pub(super) fn of(test: Predicate) -> Self {
        let searches = searches(&test);
        let formula = Formula::Leaf(test);
        Self { variables: formula.variables(), formula, selectivity: 1.0, searches, listed: None }
    }

    /// Whether the items that pass can be found through an index.
    pub(super) fn is_seed(&self) -> bool {
        let is_indexed = |part: &Formula<Predicate>| {
            matches!(
                part,
                Formula::Leaf(Predicate::Has(_) | Predicate::IdIn(..) | Predicate::InContainer(..))
            )
        };
        self.listed.is_some()
            && self.variables.len() == 1
            && match &self.formula {
                Formula::Or(parts) => parts.iter().all(is_indexed),
                other => is_indexed(other),
            }
    }

    /// Whether it is cheaper to find the few items that pass through an index than to test all.
    pub(crate) fn is_selective_seed(&self) -> bool {
        self.is_seed() && self.selectivity < 0.2
    }

    /// Whether it tests an expression.
    pub(crate) fn computes(&self) -> bool {
        self.formula.leaves().iter().any(|leaf| matches!(leaf, Predicate::Computed(_)))
    }

    /// Whether a range of the vertex's ids limits the work of listing those that pass.
    pub(super) fn lists_by_range(&self, ranged: ElementId) -> bool {
        matches!(self.formula, Formula::Leaf(Predicate::Degree { vertex, .. }) if vertex == ranged)
    }

    /// Whether it is small enough to repeat wherever its element is bound.
    pub(super) fn is_light(&self) -> bool {
        let size = |leaf: &&Predicate| match leaf {
            Predicate::Has(has) => has.test.leaves().into_iter().map(test_size).sum(),
            Predicate::IdIn(_, ids) => ids.len(),
            _ => 0,
        };
        self.listed.is_some() && self.formula.leaves().iter().map(size).sum::<usize>() <= 2500
    }

    /// The cost of testing `rows` rows, and whether listing the ids first is the cheaper way.
    pub(super) fn cost(&self, rows: f64, search: f64) -> (f64, bool) {
        let by_search = rows * (cost::COMPARE + self.searches * (search + cost::SUBQUERY));
        let by_list = self.listed.filter(|_| self.searches > 0.0).map(|listed| {
            let lookup =
                if listed < 5000.0 { cost::LOCAL_SEARCH / 2.0 } else { cost::LOCAL_SEARCH };
            listed * cost::INSERT + rows * self.formula.leaves().len() as f64 * lookup
        });
        by_list.filter(|&cost| cost < by_search).map_or((by_search, false), |cost| (cost, true))
    }
}

fn test_size(test: &ValueTest) -> usize {
    match test {
        ValueTest::OneOf(values) => values.len(),
        _ => 20,
    }
}

pub(super) struct Estimator<'a> {
    pattern: &'a Pattern,
    setting: &'a Setting<'a>,
    /// For each element, how many items have its types.
    pub populations: Vec<f64>,
    samples: Cell<usize>,
}

impl<'a> Estimator<'a> {
    pub(super) fn new(pattern: &'a Pattern, setting: &'a Setting, populations: Vec<f64>) -> Self {
        Self { pattern, setting, populations, samples: Cell::new(0) }
    }

    pub(super) fn filter(&self, formula: Formula<Predicate>) -> Rc<Filter> {
        let leaves = formula.leaves();
        let searches = leaves.iter().map(|leaf| searches(leaf)).sum();
        let mut listed = 0.0;
        let selectivity = self.selectivity(&formula, &mut listed).clamp(1e-9, 1.0);
        let can_list = leaves.len() <= 8
            && !leaves
                .iter()
                .any(|leaf| matches!(leaf, Predicate::Compare(..) | Predicate::Computed(_)));
        let (variables, listed) = (formula.variables(), can_list.then_some(listed));
        Rc::new(Filter { formula, variables, selectivity, searches, listed })
    }

    fn selectivity(&self, formula: &Formula<Predicate>, listed: &mut f64) -> f64 {
        match formula {
            Formula::Leaf(leaf) => self.leaf_selectivity(leaf, listed),
            Formula::Not(inner) => (1.0 - self.selectivity(inner, listed)).max(0.05),
            Formula::And(parts) => parts.iter().map(|p| self.selectivity(p, listed)).product(),
            Formula::Or(parts) => {
                1.0 - parts.iter().map(|p| 1.0 - self.selectivity(p, listed)).product::<f64>()
            }
        }
    }

    fn leaf_selectivity(&self, leaf: &Predicate, listed: &mut f64) -> f64 {
        let (element, matches) = match leaf {
            Predicate::Has(has) => {
                if let Some(values) = values_read(has) {
                    *listed += values * (cost::ROW + cost::COMPARE) / cost::INSERT;
                }
                (has.operand.element, self.matches(has))
            }
            Predicate::IdIn(element, ids) => (*element, ids.len() as f64),
            Predicate::InContainer(element, _) => {
                let size = self.setting.container.map(|c| c.size(self.sort(*element)));
                (*element, size.unwrap_or_default())
            }
            Predicate::Identity(left, Operator::Eq, _) => return 1.0 / self.populations[left.0],
            Predicate::Identity(_, operator, _)
            | Predicate::Compare(_, operator, _)
            | Predicate::Slots { operator, .. } => return share(*operator),
            Predicate::Computed(Test::Relates(_, Comparator::Order(operator), _)) => {
                return share(*operator);
            }
            Predicate::Computed(_)
            | Predicate::Kind(..)
            | Predicate::IdBetween(..)
            | Predicate::Degree { .. } => {
                return 0.5;
            }
        };
        *listed += matches;
        (matches.max(0.5) / self.populations[element.0]).min(1.0)
    }

    fn matches(&self, has: &Has) -> f64 {
        let element = has.operand.element;
        let Attribute::Stored(stored) = &has.operand.attribute else {
            return self.populations[element.0] * guess(&has.test);
        };
        let guessed = stored.items as f64 * guess(&has.test);
        if values_read(has).is_some()
            || self.samples.replace(self.samples.get() + 1) >= MOST_SAMPLES
        {
            return guessed;
        }
        match (self.setting.sample)(self.sort(element), has) {
            Some(counted) if counted < super::SAMPLE_LIMIT => counted as f64,
            Some(at_least) => guessed.max(2.0 * at_least as f64),
            None => guessed,
        }
    }

    fn sort(&self, element: ElementId) -> Sort {
        self.pattern[element].sort()
    }
}

/// How many values must be read to list those that pass, if no range of the index holds them.
fn values_read(has: &Has) -> Option<f64> {
    let is_unindexed =
        |test: &Formula<ValueTest>| matches!(test, Formula::Leaf(ValueTest::Matches(_)));
    let reads_all = match &has.test {
        Formula::Or(parts) => parts.iter().any(is_unindexed),
        other => is_unindexed(other),
    };
    match &has.operand.attribute {
        Attribute::Stored(stored) if reads_all => Some(stored.texts as f64),
        _ => None,
    }
}

fn searches(leaf: &Predicate) -> f64 {
    match leaf {
        Predicate::Has(_)
        | Predicate::Kind(..)
        | Predicate::InContainer(..)
        | Predicate::Degree { .. } => 1.0,
        Predicate::Compare(..) => 2.0,
        Predicate::Computed(test) => {
            test.terms().into_iter().map(|term| term.mentions(true).len() as f64).sum()
        }
        Predicate::Identity(..)
        | Predicate::IdBetween(..)
        | Predicate::IdIn(..)
        | Predicate::Slots { .. } => 0.0,
    }
}

fn guess(test: &Formula<ValueTest>) -> f64 {
    let of_leaf = |leaf: &ValueTest| match leaf {
        ValueTest::Any | ValueTest::IsNumber | ValueTest::IsInteger => 1.0,
        ValueTest::Matches(pattern) if pattern.comparator == Comparator::Order(Operator::Ne) => {
            share(Operator::Ne)
        }
        ValueTest::Matches(_) => SHARE_THAT_MATCHES,
        ValueTest::OneOf(values) => 0.001 * values.len() as f64,
        ValueTest::Against(operator, _) => share(*operator),
    };
    test.leaves().into_iter().map(of_leaf).fold(0.0, f64::max).min(1.0)
}

fn share(operator: Operator) -> f64 {
    match operator {
        Operator::Eq => 0.05,
        Operator::Ne => 0.95,
        _ => 0.4,
    }
}
