//! Expressions that can only give none, and aggregates that pass over what they are given.

use super::comparisons::{AS_TEXT, reload};
use super::unknown::Usage;
use super::words::quoted;
use super::{Adviser, Finding, Term};
use crate::Result;
use crate::check::pattern::{Comparison, ElementId};
use crate::check::table::Column;
use crate::error::{Cure, Message, Span, Syntax, message};
use crate::import::conventions::is_iso_date;
use crate::query::expression::{AggregateFunction, Check, Form, Function};
use crate::query::terms::AttributeName;
use crate::query::text::spell;
use crate::text::excerpt;

/// A generated query may have thousands, and each may read a sample of values.
const MAX_PARTS: usize = 2_000;

impl Adviser<'_> {
    pub(super) fn judge_expressions(&self) -> Result<Vec<Finding>> {
        let mut found = Vec::new();
        let (mut checks, mut terms): (Vec<_>, Vec<&Term>) = (self.checks().collect(), Vec::new());
        // Of two findings with one message the first is kept, and these have the better advice.
        found.extend(self.unquoted_texts());
        for comparison in self.comparisons().take(MAX_PARTS) {
            found.extend(self.judge_attributes(comparison)?);
        }
        if let Some(table) = &self.pattern.table {
            checks.extend(table.having.leaves());
            terms.extend(table.columns.iter().filter_map(|column| match column {
                Column::Named { value, .. } => Some(value),
                Column::Everything(_) => None,
            }));
            for key in &table.order {
                found.extend(self.judge_order(&key.value, key.value.span)?);
                terms.push(&key.value);
            }
        }
        terms.extend(self.pattern.updates.assignments.iter().map(|own| &own.value));
        terms.extend(checks.iter().flat_map(|check| check.operands()));
        for part in terms.into_iter().flat_map(Term::parts).take(MAX_PARTS) {
            if let Form::Case { branches, .. } = &part.form {
                checks.extend(branches.iter().flat_map(|(test, _)| test.leaves()));
            }
            found.extend(self.judge_part(part)?);
        }
        for check in checks.into_iter().take(MAX_PARTS) {
            found.extend(self.judge_check(check)?);
        }
        Ok(found)
    }

    /// A constraint between two attributes.
    fn judge_attributes(&self, comparison: &Comparison) -> Result<Vec<Finding>> {
        let Comparison::Attributes { left, operator, right, span } = comparison else {
            return Ok(Vec::new());
        };
        let [left, right] = [left, right].map(|(element, name)| Term {
            form: Form::Attribute(*element, AttributeName::Named(name.clone())),
            span: *span,
        });
        if let Some(finding) = self.judge_sides(&left, *operator, &right, *span)? {
            return Ok(vec![finding]);
        }
        Ok([self.judge_part(&left)?, self.judge_part(&right)?].into_iter().flatten().collect())
    }

    /// In a condition, `name = Bacon` compares two attributes. The quotes were probably forgotten.
    fn unquoted_texts(&self) -> impl Iterator<Item = Finding> {
        let leaves = self.pattern.elements.iter().flat_map(|element| element.condition.leaves());
        leaves.filter_map(|leaf| {
            let (element, name, span) = match leaf {
                Comparison::Computed(Check::Compare { right, .. }) => match &right.form {
                    Form::Attribute(element, AttributeName::Named(name)) => {
                        (element, name, right.span)
                    }
                    _ => return None,
                },
                Comparison::Attributes { right: (element, name), span, .. } => {
                    (element, name, *span)
                }
                _ => return None,
            };
            self.unknown_attribute(*element, name, span, Usage::MaybeText)
        })
    }

    /// One node of an expression, leaving aside what is within it.
    fn judge_part(&self, part: &Term) -> Result<Option<Finding>> {
        match &part.form {
            Form::Attribute(element, AttributeName::Named(name)) => match self.stored(part) {
                None => Ok(self.unknown_attribute(*element, name, part.span, Usage::Value)),
                Some((_, attribute)) if self.holdings(*element, attribute)?.sorts.is_empty() => {
                    self.on_other_types(
                        *element,
                        self.possible_kinds(*element),
                        attribute,
                        part.span,
                    )
                }
                Some(_) => Ok(None),
            },
            Form::Attribute(element, AttributeName::Type) => Ok(self.untyped(*element, part.span)),
            Form::Call(function, operands) => {
                let judge = |(place, operand)| self.judge_operand(*function, place, operand);
                operands.iter().enumerate().find_map(|own| judge(own).transpose()).transpose()
            }
            Form::Aggregate(aggregate) => match (aggregate.function, &aggregate.argument) {
                (AggregateFunction::Sum, Some(summed)) => {
                    self.judge_sum("sum", "0", summed, part.span)
                }
                (AggregateFunction::Avg, Some(summed)) => {
                    self.judge_sum("avg", "none", summed, part.span)
                }
                (AggregateFunction::Min | AggregateFunction::Max, Some(ordered)) => {
                    self.judge_order(ordered, part.span)
                }
                _ => Ok(None),
            },
            _ => Ok(None),
        }
    }

    fn judge_operand(
        &self,
        function: Function,
        place: usize,
        operand: &Term,
    ) -> Result<Option<Finding>> {
        let is_of_dates = matches!(function, Function::Year | Function::Month | Function::Day);
        let wants_text = match function {
            Function::Coalesce | Function::Concatenate => return Ok(None),
            Function::Length | Function::Substring => place == 0,
            _ => is_of_dates,
        };
        let (sorts, subject) = (self.sorts_given(operand)?, self.subject(operand));
        let (has, needs, advice) = match (wants_text, function) {
            (true, _) if sorts.texts => {
                return self.judge_dates(operand).map(|own| own.filter(|_| is_of_dates));
            }
            (false, _) if sorts.numbers => return Ok(None),
            (true, _) if is_of_dates => (
                "numbers",
                "an ISO date",
                Some("if it is that number already, use it as it is".into()),
            ),
            (true, _) => ("numbers", "text", Some(AS_TEXT.into())),
            (false, Function::Add) => {
                let joining = Message::from("`||` joins texts");
                let advice = self.reload_of(operand).map(|cure| message!("{}; {}", &joining, cure));
                ("text", "a number", advice.or(Some(joining)))
            }
            (false, _) => ("text", "a number", self.reload_of(operand)),
        };
        let caveat = sorts.caveat();
        let message = format!(
            "{subject} holds only {has} where {needs} is needed, so this gives none{caveat}"
        );
        Ok(Some(Finding { span: operand.span, message, advice }))
    }

    fn judge_dates(&self, operand: &Term) -> Result<Option<Finding>> {
        let Some((element, attribute)) = self.stored(operand) else { return Ok(None) };
        let holdings = self.holdings(element, attribute)?;
        let is_date = |text: &String| text.get(..10).is_some_and(is_iso_date);
        let sample = holdings.texts.first().filter(|_| !holdings.texts.iter().any(is_date));
        Ok(sample.map(|sample| Finding {
            span: operand.span,
            message: format!(
                "{} holds text such as {}, which is not an ISO date, so this gives none",
                quoted(&attribute.name),
                spell::string(&excerpt(sample))
            ),
            advice: Some(message!(
                "if it should hold dates, load it with {}",
                Cure::column(&attribute.name, "date")
            )),
        }))
    }

    fn judge_sum(
        &self,
        word: &str,
        of_nothing: &str,
        summed: &Term,
        span: Span,
    ) -> Result<Option<Finding>> {
        if let Form::Id(element) = summed.form {
            let name = spell::name(&excerpt(&self.pattern[element].name));
            let advice = message!(
                "`count({name})` counts the items, and `{word}({name}.attribute)` takes their values"
            );
            let message = format!("this `{word}` is of ids, which measure nothing");
            return Ok(Some(Finding { span, message, advice: Some(advice) }));
        }
        let (sorts, subject) = (self.sorts_given(summed)?, self.subject(summed));
        let message = match sorts.numbers {
            false => format!(
                "{subject} holds only text, so its `{word}` is {of_nothing}{}",
                sorts.caveat()
            ),
            true if sorts.texts && self.stored(summed).is_some() => {
                format!("{subject} holds some text, which `{word}` leaves out")
            }
            true => return Ok(None),
        };
        Ok(Some(Finding { span, message, advice: self.reload_of(summed) }))
    }

    fn reload_of(&self, term: &Term) -> Option<Message> {
        self.stored(term).map(|(_, attribute)| reload(attribute))
    }

    /// Every test of expressions in a condition or a constraint.
    pub(super) fn checks(&self) -> impl Iterator<Item = &Check<ElementId>> {
        self.comparisons().filter_map(|comparison| match comparison {
            Comparison::Computed(check) => Some(check),
            _ => None,
        })
    }

    /// What a message calls `term`: an attribute by its name, and anything else as it was written.
    pub(super) fn subject(&self, term: &Term) -> String {
        self.stored(term).map_or_else(|| self.spelled(term), |(_, own)| quoted(&own.name))
    }

    pub(super) fn spelled(&self, term: &Term) -> String {
        if let Form::Attribute(element, AttributeName::Named(name)) = &term.form {
            return quoted(&format!("{}.{name}", self.pattern[*element].name));
        }
        let source = self.query.source.as_ref().filter(|own| own.syntax == Syntax::Text);
        let written = source.and_then(|own| own.text.get(term.span.start..term.span.end));
        written.filter(|text| !text.is_empty()).map_or("this expression".to_owned(), quoted)
    }
}
