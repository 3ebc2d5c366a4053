//! Tests that name what exists, and yet that no item passes.

use std::collections::HashSet;

use super::catalog::Attribute;
use super::words::{likely, list};
use super::{Adviser, Finding, MAX_VALUES, as_number};
use crate::check::pattern::ElementId;
use crate::error::{Message, Span};
use crate::plan::times;
use crate::query::expression::{Check, Comparator, Form};
use crate::query::terms::{AttributeName, Operator};
use crate::query::text::spell;
use crate::store::AttributeValues;
use crate::text::excerpt;
use crate::value::Sort;
use crate::{Result, Value};

// With `MAX_VALUES`, these keep advice to a fraction of a second.
const MAX_FINDINGS: usize = 5;
const MAX_TESTS: usize = 200;
const MAX_SEARCHES: usize = 10;
const MAX_VALUE_BYTES: usize = 200;
/// An attribute with no more distinct values than this has them listed.
const FEW_VALUES: usize = 8;

/// A message and its advice.
type Reason = (String, Option<String>);

impl Adviser<'_> {
    pub(super) fn find_unmatched(&self) -> Result<Vec<Finding>> {
        let mut found = self.find_unreached_bounds()?;
        let mut seen = HashSet::new();
        for (element, test) in self.tests().take(MAX_TESTS) {
            let AttributeName::Named(name) = &test.attribute else { continue };
            let Some(attribute) = self.items_of(element).attribute(name) else { continue };
            if found.len() >= MAX_FINDINGS || self.judge_test(element, test)?.is_some() {
                continue;
            }
            if seen.insert((element, attribute.id))
                && let Some(finding) =
                    self.on_other_types(element, &self.kinds_of(element), attribute, test.span)?
            {
                found.push(finding);
            } else if let Some((operator, literal)) = self.compared(test) {
                let reason = self.values(element, attribute).why_none_pass(operator, literal)?;
                found.extend(reason.map(|reason| finding(test.span, reason)));
            }
        }
        for check in self.checks().take(MAX_SEARCHES) {
            found.extend(self.fruitless_search(check)?);
        }
        found.truncate(MAX_FINDINGS);
        Ok(found)
    }

    /// `contains`, `starts with` or `ends with`, for a literal that no value has anywhere in it.
    fn fruitless_search(&self, check: &Check<ElementId>) -> Result<Option<Finding>> {
        if let Check::Compare { left, comparator, right, ignores_case: false } = check
            && !matches!(comparator, Comparator::Order(_))
            && let Form::Constant(literal) = &right.form
            && let Some((element, attribute)) = self.stored(left)
            && (1..=MAX_VALUES).contains(&attribute.texts)
        {
            let reason = self.values(element, attribute).why_none_contain(&literal.text)?;
            return Ok(reason.map(|reason| finding(right.span, reason)));
        }
        Ok(None)
    }

    fn values<'v>(&'v self, element: ElementId, attribute: &'v Attribute) -> Values<'v> {
        let sort = self.pattern[element].sort();
        Values {
            stored: AttributeValues::new(self.connection, sort, attribute.id),
            sort,
            attribute,
        }
    }
}

fn finding(span: Span, (message, advice): Reason) -> Finding {
    Finding { span, message, advice: advice.map(Message::from) }
}

/// The values of one attribute.
struct Values<'a> {
    stored: AttributeValues<'a>,
    sort: Sort,
    attribute: &'a Attribute,
}

impl Values<'_> {
    fn why_none_contain(&self, literal: &str) -> Result<Option<Reason>> {
        if self.stored.any_contains(literal)? {
            return Ok(None);
        }
        let texts = self.stored.distinct_texts(MAX_VALUE_BYTES, MAX_VALUES)?;
        let lower = literal.to_lowercase();
        let advice = match texts.iter().find(|text| text.to_lowercase().contains(&lower)) {
            Some(text) => {
                Some(format!("add `ignoring case` to find {}", spell::string(&excerpt(text))))
            }
            None if literal.contains(['%', '*']) => {
                Some("`%` and `*` are plain characters here, not wildcards".to_owned())
            }
            None => None,
        };
        let (word, name) = (self.sort.word(), spell::name(&excerpt(&self.attribute.name)));
        Ok(Some((
            format!("no {word} has {} in its {name}", spell::string(&excerpt(literal))),
            advice,
        )))
    }

    fn why_none_pass(&self, operator: Operator, literal: &str) -> Result<Option<Reason>> {
        let number =
            literal.parse().ok().map(Value::Integer).or(as_number(literal).map(Value::Real));
        let (word, sign) = (self.sort.word(), operator.sign());
        let text = (self.attribute.texts > 0).then_some(literal);
        if self.stored.any_passes(operator, text, number.clone())? {
            return Ok(None);
        }
        // Another spelling of the same instant may pass, which a comparison of text does not show.
        if let Some(day) = times::day_of(literal)
            && self.stored.any_contains(day)?
        {
            return Ok(None);
        }
        let shown =
            if number.is_some() { excerpt(literal) } else { spell::string(&excerpt(literal)) };
        let name = spell::name(&excerpt(&self.attribute.name));
        let advice = match operator {
            Operator::Eq if self.attribute.texts > 0 => self.nearest(literal)?,
            _ => self.range()?,
        };
        Ok(Some((format!("no {word} has {name} {sign} {shown}"), advice)))
    }

    fn nearest(&self, literal: &str) -> Result<Option<String>> {
        let values = self.stored.distinct_texts(MAX_VALUE_BYTES, MAX_VALUES)?;
        let values: Vec<_> = values.iter().map(String::as_str).collect();
        let quote = |value: &str| spell::string(&excerpt(value));
        Ok(match likely(literal, &values) {
            Some(near) => Some(format!("did you mean {}?", spell::string(near))),
            None if (1..=FEW_VALUES).contains(&values.len()) && self.attribute.numbers == 0 => {
                Some(format!("its values are {}", list(values.into_iter().map(quote), "and")))
            }
            None => None,
        })
    }

    fn range(&self) -> Result<Option<String>> {
        let spelled = |value| match value {
            Value::Text(text) => spell::string(&excerpt(&text)),
            number => number.to_string(),
        };
        Ok(self.stored.range()?.map(|(least, greatest)| {
            format!("its values run from {} to {}", spelled(least), spelled(greatest))
        }))
    }
}
