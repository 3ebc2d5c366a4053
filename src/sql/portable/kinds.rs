//! A database's kinds as tests of type values, since the portable tables have only those.

use std::collections::BTreeSet;

use super::PortableLayout;
use crate::Value;
use crate::check::pattern::ElementId;
use crate::formula::Formula;
use crate::plan::predicate::{Attribute, Has, Operand, Predicate};
use crate::plan::statistics::{Kinds, Statistics};
use crate::plan::values::ValueTest;
use crate::value::Sort;

type TypeSet<'a> = BTreeSet<&'a str>;

/// Whether the portable tables tell every kind from the others, so that what the statistics
/// prove of a kind can be used there. They do not keep the order of types, or their repeats.
pub(crate) fn can_name_kinds(statistics: &Statistics) -> bool {
    [Sort::Object, Sort::Link].into_iter().all(|sort| {
        let mut seen = BTreeSet::new();
        statistics.types(sort).into_iter().all(|(_, types)| {
            types.iter().all(|value| matches!(value, Value::Text(_))) && seen.insert(texts(types))
        })
    })
}

fn texts(values: &[Value]) -> TypeSet<'_> {
    let texts = values.iter().filter_map(|value| match value {
        Value::Text(text) => Some(text.as_str()),
        _ => None,
    });
    texts.collect()
}

pub(super) fn is_type(operand: &Operand) -> bool {
    operand.attribute == Attribute::Type
}

pub(super) fn type_of(element: ElementId) -> Operand {
    Operand { element, attribute: Attribute::Type }
}

pub(super) fn has_type(element: ElementId, test: Formula<ValueTest>) -> Formula<Predicate> {
    Formula::Leaf(Predicate::Has(Has { operand: type_of(element), test }))
}

impl PortableLayout<'_> {
    fn kinds(&self, element: ElementId) -> impl Iterator<Item = (i64, TypeSet<'_>)> {
        let kinds = self.statistics.map(|statistics| statistics.types(self.sort(element)));
        kinds.into_iter().flatten().map(|(kind, types)| (kind, texts(types)))
    }

    /// Whether no item has two of `types`.
    pub(super) fn at_most_one_of(&self, element: ElementId, types: &[Value]) -> bool {
        let types = texts(types);
        let has_one = |(_, own): (_, TypeSet)| own.intersection(&types).count() <= 1;
        types.len() == 1 || (self.statistics.is_some() && self.kinds(element).all(has_one))
    }

    pub(super) fn has_kind(&self, element: ElementId, kinds: &Kinds) -> Formula<Predicate> {
        let (wanted, others): (Vec<_>, Vec<_>) =
            self.kinds(element).partition(|(kind, _)| kinds.contains(kind));
        if others.is_empty() {
            return Formula::constant(true);
        }
        let has_any = |types: TypeSet| {
            let types = types.into_iter().map(|text| Value::Text(text.to_owned()));
            has_type(element, Formula::Leaf(ValueTest::OneOf(types.collect())))
        };
        let elsewhere: TypeSet = others.iter().flat_map(|(_, types)| types).copied().collect();
        let (mut telling, mut ways) = (TypeSet::new(), Vec::new());
        for (_, types) in wanted.iter() {
            if !types.is_disjoint(&telling) {
                continue;
            }
            if let Some(text) = types.difference(&elsewhere).next() {
                telling.insert(text);
                continue;
            }
            // No one type tells this kind: it takes all of its own, and none that a rival adds.
            let rivals = others.iter().filter(|(_, theirs)| theirs.is_superset(types));
            let added: TypeSet =
                rivals.flat_map(|(_, theirs)| theirs.difference(types)).copied().collect();
            let lacks = (!added.is_empty()).then(|| Formula::Not(Box::new(has_any(added))));
            let has_each = types.iter().map(|&text| has_any([text].into()));
            ways.push(Formula::all(has_each.chain(lacks).collect()));
        }
        ways.extend((!telling.is_empty()).then(|| has_any(telling)));
        Formula::any(ways)
    }

    pub(super) fn without_kinds(&self, formula: &Formula<Predicate>) -> Formula<Predicate> {
        let each = |parts: &[_]| parts.iter().map(|part| self.without_kinds(part)).collect();
        match formula {
            Formula::Leaf(Predicate::Kind(element, kinds)) => self.has_kind(*element, kinds),
            Formula::Leaf(_) => formula.clone(),
            Formula::Not(inner) => Formula::Not(Box::new(self.without_kinds(inner))),
            Formula::And(parts) => Formula::And(each(parts)),
            Formula::Or(parts) => Formula::Or(each(parts)),
        }
    }
}
