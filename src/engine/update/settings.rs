//! Which attributes a query's updates give to which of their targets.

use super::lists::{Entry, Holder, Lists, unite};
use crate::check::pattern::{ElementId, Pattern};
use crate::check::updates::Target;
use crate::query::expression::{Expression, Form};
use crate::query::terms::{AttributeName, Literal};
use crate::store::load::{AttributeId, Place, Sink};
use crate::value::Sort;
use crate::{Result, Value};

#[derive(Default)]
pub(super) struct Settings<'a> {
    /// Each attribute once, however it was spelled, so that `type(a)` and its name meet.
    attributes: Vec<AttributeId>,
    /// What `add object` and `add link` say themselves, unless a `set` or a `remove` overrules it.
    first_values: Vec<(Target, AttributeId, Value)>,
    /// Each `set` of a literal, and each `remove`.
    constants: Vec<(Target, Entry)>,
    pub computed: Vec<Computed<'a>>,
}

/// A `set` whose values come from a table.
#[derive(Clone, Copy)]
pub(super) struct Computed<'a> {
    pub target: Target,
    pub attribute: usize,
    pub value: &'a Expression<ElementId>,
}

impl<'a> Settings<'a> {
    pub(super) fn new(pattern: &'a Pattern, sink: &mut Sink<'_>) -> Self {
        let (updates, mut settings) = (&pattern.updates, Self::default());
        let types = updates.objects.iter().enumerate().flat_map(|(index, object)| {
            object
                .types
                .iter()
                .map(move |value| (Target::NewObject(index), &AttributeName::Type, value))
        });
        let links = updates.links.iter().enumerate();
        let links =
            links.map(|(index, link)| (Target::NewLink(index), &link.attribute, &link.value));
        for (target, name, Literal::Text(text) | Literal::Parameter(text)) in types.chain(links) {
            let attribute = find(sink, target.sort(pattern), name);
            let first = (target, attribute, literal(sink, attribute, text));
            if !settings.first_values.contains(&first) {
                settings.first_values.push(first);
            }
        }
        let assignments = updates.assignments.iter();
        let assignments = assignments.map(|own| (own.target, &own.attribute, Some(&own.value)));
        let removals = updates.removals.iter().map(|(target, name)| (*target, name, None));
        for (target, name, value) in assignments.chain(removals) {
            let id = find(sink, target.sort(pattern), name);
            settings.first_values.retain(|(own, attribute, _)| (*own, *attribute) != (target, id));
            let attribute = settings.place_of(id);
            let value = match value {
                None => None,
                Some(Expression { form: Form::Constant(own), .. }) => {
                    Some(literal(sink, id, &own.text))
                }
                Some(value) => {
                    settings.computed.push(Computed { target, attribute, value });
                    continue;
                }
            };
            settings.constants.push((target, Entry { attribute, value, repeat: 0 }));
        }
        settings
    }

    fn place_of(&mut self, attribute: AttributeId) -> usize {
        self.attributes.iter().position(|own| *own == attribute).unwrap_or_else(|| {
            self.attributes.push(attribute);
            self.attributes.len() - 1
        })
    }

    /// The elements of the pattern whose items get constants. One may come several times.
    pub(super) fn matched_with_constants(&self) -> impl Iterator<Item = ElementId> {
        self.constants.iter().filter_map(|(target, _)| match target {
            Target::Matched(element) => Some(*element),
            _ => None,
        })
    }

    pub(super) fn constants(&self, target: Target) -> impl Iterator<Item = &Entry> {
        self.constants.iter().filter(move |(own, _)| *own == target).map(|(_, entry)| entry)
    }

    pub(super) fn give_constants(
        &self,
        target: Target,
        holder: Holder,
        lists: &mut Lists,
    ) -> Result<()> {
        self.constants(target).try_for_each(|entry| lists.push(holder, entry))
    }

    /// Gives the item `id`, which `target` has just made, the values that it is made with.
    pub(super) fn give_first_values(
        &self,
        target: Target,
        id: i64,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let mut own = self.first_values.iter().filter(|(own, ..)| *own == target);
        own.try_for_each(|(_, attribute, value)| {
            sink.value(Place::default(), *attribute, id, value.into())
        })
    }

    /// Gives the item `id` all that every `set` and `remove` has for it, in place of its old values.
    pub(super) fn give(&self, mut entries: Vec<Entry>, id: i64, sink: &mut Sink<'_>) -> Result<()> {
        unite(&mut entries);
        entries.iter().try_for_each(|Entry { attribute, value, .. }| match value {
            Some(value) => {
                sink.value(Place::default(), self.attributes[*attribute], id, value.into())
            }
            None => sink.no_value(self.attributes[*attribute], id),
        })
    }
}

fn find(sink: &mut Sink<'_>, sort: Sort, name: &AttributeName) -> AttributeId {
    match name {
        AttributeName::Type => sink.type_attribute(sort),
        AttributeName::Named(name) => sink.attribute_as_declared(sort.into(), name),
    }
}

/// A literal has no sort, so it takes that of the values that the attribute has. Where they do not
/// settle it, it is a number if it would be written back the same, except as a type.
fn literal(sink: &Sink<'_>, attribute: AttributeId, text: &str) -> Value {
    let integer = text.parse().ok().map(Value::Integer);
    let real = || text.parse().ok().filter(|number: &f64| number.is_finite()).map(Value::Real);
    let number = integer.or_else(|| real().filter(|_| text.contains(['.', 'e', 'E'])));
    let is_type =
        [Sort::Object, Sort::Link].map(|sort| sink.type_attribute(sort)).contains(&attribute);
    let is_wanted = |number: &Value| match sink.holds_numbers_and_text(attribute) {
        (true, false) => true,
        (false, true) => false,
        _ => !is_type && number.to_string() == text,
    };
    number.filter(is_wanted).unwrap_or_else(|| Value::Text(text.to_owned()))
}
