//! Aliases, made from the query's own names.

use std::collections::HashSet;

use crate::check::pattern::{ElementId, Pattern};
use crate::plan::Plan;
use crate::plan::block::{Purpose, Relation};
use crate::plan::predicate::{Attribute, Operand};
use crate::value::fold_name;

/// PostgreSQL cuts a name at 63 bytes, and a suffix may follow.
const LONGEST_STEM: usize = 40;

/// Names that an alias must not hide, or that an engine treats specially as a column's.
const TAKEN: &str = "object link object_value link_value object_type link_type link_kind \
    object_attributes link_attributes container_item json_each qg_object qg_link qg_object_type \
    qg_link_type qg_object_value qg_link_value matches weight true false rowid";

/// Engines ignore case in names, so no two of these differ in case alone.
pub(crate) struct Names {
    used: HashSet<String>,
    variables: Vec<String>,
    /// In an order in which each reads only those before it.
    relations: Vec<(*const Relation, String)>,
}

impl Names {
    pub(crate) fn new(pattern: &Pattern, plan: &Plan) -> Self {
        let used = TAKEN.split(' ').map(str::to_owned).collect();
        let mut names = Self { used, variables: Vec::new(), relations: Vec::new() };
        for element in &pattern.elements {
            let name = names.fresh(&element.name, "");
            names.variables.push(name);
        }
        for operand in &plan.slots {
            let name = names.fresh(&names.stem(operand), "");
            names.variables.push(name);
        }
        for relation in plan.relations() {
            let suffix = match relation.purpose {
                Purpose::Group => "_group",
                Purpose::Reach => "_reach",
                Purpose::Keys => "_keys",
                Purpose::Stage => "_stage",
            };
            let subject = names.variable(relation.subject).to_owned();
            let name = names.fresh(&subject, suffix);
            names.relations.push((relation, name));
        }
        names
    }

    /// The alias of the table that a variable is read from, and its column's name in a relation.
    pub(crate) fn variable(&self, variable: ElementId) -> &str {
        &self.variables[variable.0]
    }

    /// A new variable, named after `subject`.
    pub(super) fn add_variable(&mut self, subject: ElementId, suffix: &str) -> ElementId {
        let stem = self.variable(subject).to_owned();
        let name = self.fresh(&stem, suffix);
        self.variables.push(name);
        ElementId(self.variables.len() - 1)
    }

    pub(crate) fn relation(&self, relation: &Relation) -> &str {
        let known = self.relations.iter().find(|(known, _)| std::ptr::eq(*known, relation));
        known.map_or("", |(_, name)| name)
    }

    /// An alias, unlike any other, for a table of an attribute's values.
    pub(super) fn values(&mut self, operand: &Operand) -> String {
        self.fresh(&self.stem(operand), "")
    }

    fn stem(&self, operand: &Operand) -> String {
        let attribute = match &operand.attribute {
            Attribute::Type => "type",
            Attribute::Named(name) => name,
            Attribute::Stored(stored) => &stored.name,
        };
        format!("{}_{attribute}", self.variable(operand.element))
    }

    /// A name that is not in use, as like `wanted` and `suffix` as it can be.
    pub(super) fn fresh(&mut self, wanted: &str, suffix: &str) -> String {
        let stem = harmless(wanted);
        let mut name = format!("{stem}{suffix}");
        let mut number = 1;
        while name.is_empty() || !self.used.insert(fold_name(&name)) {
            // The jump keeps thousands of like names from each trying every number.
            number = if number < 9 { number + 1 } else { number.max(self.used.len()) + 1 };
            name = format!("{stem}{suffix}_{number}");
        }
        name
    }
}

/// A short form of `text` with only letters, digits and `_`, safe in an alias or a comment.
pub(super) fn harmless(text: &str) -> String {
    let kept = text.char_indices().take_while(|&(place, _)| place < LONGEST_STEM);
    kept.map(|(_, letter)| if letter.is_alphanumeric() { letter } else { '_' }).collect()
}
