//! Updates that would do something else than their writer probably meant.
//!
//! The expressions of `set` are judged with all the others, in [`super::expressions`].

use super::sorts::Sorts;
use super::unknown::Usage;
use super::words::quoted;
use super::{Adviser, Finding, as_number};
use crate::Result;
use crate::check::updates::{Assignment, Target};
use crate::query::expression::Form;
use crate::query::terms::AttributeName;
use crate::query::text::spell;
use crate::text::excerpt;

impl Adviser<'_> {
    pub(super) fn judge_updates(&self) -> Result<Vec<Finding>> {
        // The checked updates are in the order of the written ones, which have the names and places.
        let (checked, written) = (&self.pattern.updates, &self.query.draft.updates);
        let mut found = Vec::new();
        for ((target, name), property) in checked.removals.iter().zip(&written.removals) {
            if let (Target::Matched(element), AttributeName::Named(name)) = (target, name) {
                let span = property.owner.span;
                found.extend(self.unknown_attribute(*element, name, span, Usage::Value));
            }
        }
        for (assignment, (property, _)) in checked.assignments.iter().zip(&written.assignments) {
            found.extend(self.type_as_attribute(assignment, &property.owner.text));
            found.extend(self.text_among_numbers(assignment)?);
        }
        Ok(found)
    }

    /// `set a.type = …`, in a graph whose types are in an attribute of another name.
    fn type_as_attribute(&self, assignment: &Assignment, owner: &str) -> Option<Finding> {
        let AttributeName::Named(name) = &assignment.attribute else { return None };
        let items = self.catalog.of(assignment.target.sort(&self.pattern));
        let is_new = items.attribute(name).is_none() && !items.is_type_name(name);
        (is_new && name.eq_ignore_ascii_case("type")).then(|| Finding {
            span: assignment.value.span,
            message: format!("this makes a new attribute {}, and changes no type", quoted(name)),
            advice: Some(
                format!("to give types, write `set type({}) = …`", spell::name(&excerpt(owner)))
                    .into(),
            ),
        })
    }

    /// A literal that is not a number, for an attribute that has held nothing but numbers.
    fn text_among_numbers(&self, assignment: &Assignment) -> Result<Option<Finding>> {
        let Assignment { target, attribute: AttributeName::Named(name), value } = assignment else {
            return Ok(None);
        };
        let sort = target.sort(&self.pattern);
        let (Form::Constant(literal), Some(attribute)) =
            (&value.form, self.catalog.of(sort).attribute(name))
        else {
            return Ok(None);
        };
        let sorts = match target {
            Target::Matched(element) => self.holdings(*element, attribute)?.sorts,
            _ => Sorts::of(attribute),
        };
        if !sorts.numbers || sorts.texts || as_number(&literal.text).is_some() {
            return Ok(None);
        }
        let message = format!(
            "{} holds only numbers, and this gives it the text {}{}",
            quoted(&attribute.name),
            spell::string(&excerpt(&literal.text)),
            sorts.caveat()
        );
        let advice = "sums and comparisons with numbers pass over text; for no value, use `remove`";
        Ok(Some(Finding { span: value.span, message, advice: Some(advice.into()) }))
    }
}
