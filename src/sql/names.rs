//! Aliases, made from the query's own names.

use std::collections::{HashMap, HashSet};

use super::faults::Faults;
use super::join::Field;
use crate::check::pattern::Pattern;
use crate::plan::block::{Purpose, Relation};
use crate::plan::predicate::{Attribute, Operand};
use crate::plan::term::Term;
use crate::plan::{Answer, Plan, RelationId, Slot, Variable};
use crate::value::fold_name;

/// PostgreSQL cuts a name at 63 bytes, and a suffix may follow.
const LONGEST_STEM: usize = 40;

/// Names that an alias must not hide, or that an engine treats specially as a column's.
const TAKEN: &str = "object link object_value link_value object_type link_type link_kind \
    object_attributes link_attributes container_item json_each qg_object qg_link qg_object_type \
    qg_link_type qg_object_value qg_link_value attribute graph qg_steps qg_walks qg_levels qgraph_given \
    frontier_object matches weight true false rowid";

/// Engines ignore case in names, so no two of these differ in case alone.
pub(crate) struct Names {
    used: HashSet<String>,
    fields: HashMap<Field, String>,
    relations: HashMap<RelationId, String>,
    pub(super) faults: Faults,
}

impl Names {
    pub(crate) fn new(pattern: &Pattern, plan: &Plan) -> Self {
        let used = TAKEN.split(' ').map(str::to_owned).collect();
        let (fields, relations, faults) = Default::default();
        let mut names = Self { used, fields, relations, faults };
        for element in pattern.element_ids() {
            names.add(element.into(), &pattern[element].name, "");
        }
        if let Answer::Table(table) = &plan.answer {
            // In some engines a result column hides a table of the same name.
            names.used.extend(table.columns.iter().map(|column| fold_name(&column.name)));
        }
        names.add(Variable::Rank.into(), "place", "");
        names.add(Field::RowNumber, "row", "_id");
        for (slot, operand) in plan.slots.iter().enumerate() {
            names.add(Slot(slot).into(), &names.stem(operand), "");
        }
        for relation in plan.relations() {
            let suffix = match relation.purpose {
                Purpose::Group => "_group",
                Purpose::Members => "_members",
                Purpose::Ranking => "_ranked",
                Purpose::Given => "_given",
                Purpose::Reach => "_reach",
                Purpose::Keys => "_keys",
                Purpose::Stage => "_stage",
            };
            let subject =
                relation.subject.map_or("result", |subject| names.variable(subject)).to_owned();
            let name = names.fresh(&subject, suffix);
            names.relations.insert(relation.id, name);
        }
        names
    }

    /// The alias of the table that a variable is read from, and its column's name in a relation.
    pub(crate) fn variable(&self, field: impl Into<Field>) -> &str {
        self.known(self.fields.get(&field.into()))
    }

    pub(crate) fn relation(&self, relation: &Relation) -> &str {
        self.known(self.relations.get(&relation.id))
    }

    fn known<'a>(&self, name: Option<&'a String>) -> &'a str {
        name.map_or_else(
            || {
                self.faults.internal("a variable or a relation has no name");
                ""
            },
            String::as_str,
        )
    }

    /// Names a field that is carried along with an edge.
    pub(super) fn carry(&mut self, field: Field) {
        let Some(edge) = field.carrier() else { return };
        let stem = self.variable(edge).to_owned();
        match field {
            Field::End(_, side) => self.add(field, &stem, ["_source", "_target"][side]),
            _ => {
                self.add(field, &stem, "_walk");
                self.add(Field::Step(edge), &stem, "_link");
            }
        }
    }

    /// What to call a column that holds `term`.
    pub(super) fn of_term(&self, term: &Term) -> String {
        match term {
            Term::Id(element) | Term::Walk(element) => format!("{}_id", self.variable(*element)),
            Term::Value(mention) => self.stem(&mention.operand),
            Term::Aggregate(aggregate) => {
                let argument =
                    aggregate.argument.as_ref().map_or("rows".to_owned(), |own| self.of_term(own));
                format!("{}_{argument}", aggregate.function.word())
            }
            _ => "computed".to_owned(),
        }
    }

    fn add(&mut self, field: Field, stem: &str, suffix: &str) {
        let name = self.fresh(stem, suffix);
        self.fields.insert(field, name);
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
