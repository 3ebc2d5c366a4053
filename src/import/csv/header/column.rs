//! One column, as its heading and the options describe it.

use jiff::tz::TimeZone;

use super::Family;
use super::heading::{Heading, reserved_role, unescaped};
use crate::error::{Cure, Message, message};
use crate::import::overrides::{Override, Role, place_name};
use crate::import::reading::{Kind, List, Reading};
use crate::import::{date, limits};
use crate::store::load::Cell;
use crate::text::quoted;

#[derive(Clone, Debug)]
pub(in crate::import::csv) struct Column {
    /// Empty for `:ID`, `~label` and their like.
    pub name: String,
    pub role: Role,
    /// `None` until it is inferred.
    pub reading: Option<Reading>,
    /// Whether the options have spoken for it.
    pub is_chosen: bool,
    /// Whether a pass over its values has made its reading final.
    pub is_surveyed: bool,
    /// Whether its values alone gave it its reading.
    pub is_inferred: bool,
    /// Whether words such as `NA` are missing values in it.
    pub has_null_words: bool,
    /// Neptune's `(set)`: a value counts once, and a later row with the same id may add more.
    pub is_set: bool,
    /// Neo4j's `{label:Person}` on an id: a type for every row.
    pub label: Option<String>,
    /// Neo4j's `{timezone:+09:00}`: the zone of times that name none.
    pub zone: Option<TimeZone>,
    /// The type that its heading gives, if that is not known.
    unknown_type: Option<String>,
}

impl Column {
    pub(in crate::import::csv) fn new(name: String, role: Role, reading: Option<Reading>) -> Self {
        Self {
            name,
            role,
            reading,
            is_chosen: false,
            is_surveyed: false,
            is_inferred: false,
            has_null_words: false,
            is_set: false,
            label: None,
            zone: None,
            unknown_type: None,
        }
    }

    pub(super) fn of_heading(heading: &str, index: usize, family: Family) -> Result<Self, Message> {
        if heading.len() > limits::NAME_BYTES {
            return Err(limits::too_long("a column's name", limits::NAME_BYTES).into());
        }
        let named = |name: String| if name.is_empty() { place_name(index) } else { name };
        let list =
            if family == Family::Gremlin { List::EscapedSemicolons } else { List::Semicolons };
        if let Some(role) = reserved_role(heading, family) {
            let labels = Reading { list: Some(List::Separated(':')), ..Reading::TEXT };
            return Ok(Self::new(
                String::new(),
                role,
                heading.starts_with("_labels").then_some(labels),
            ));
        }
        let name = if family == Family::Gremlin { unescaped(heading) } else { heading.to_owned() };
        let untyped = Self::new(named(name), Role::Attribute, None);
        let Some(parts) = Heading::split(heading, family) else { return Ok(untyped) };
        if let Some(role) = parts.neo4j_role().filter(|_| family == Family::Neo4j) {
            // Neo4j splits labels, but not the type of a link. It stores an id only if that has a
            // name, so only then does the id's type matter.
            let list = (parts.word == "label").then_some(list);
            let id_type = parts.option("id-type").filter(|_| !parts.name.is_empty());
            let reading = id_type.and_then(Reading::named).unwrap_or(Reading::TEXT);
            let label = parts.option("label").map(str::to_owned);
            return Ok(Self {
                label,
                ..Self::new(parts.name, role, Some(Reading { list, ..reading }))
            });
        }
        let is_vector = parts.word == "vector" && parts.option("dimensions").is_some();
        let word = if is_vector {
            parts.option("coordinateType").unwrap_or("double")
        } else {
            &parts.word
        };
        let Some(reading) = Reading::named(word) else {
            let unknown_type = family.declares_types().then(|| word.to_owned());
            return Ok(Self { unknown_type, ..untyped });
        };
        let zone = parts.option("timezone").filter(|_| reading.kind == Kind::Date).map(|name| {
            let unknown = || message!("the column {} has an unknown time zone", quoted(heading));
            date::time_zone(name).ok_or_else(unknown)
        });
        let list = reading.list.or((parts.is_list || is_vector).then_some(list));
        Ok(Self {
            zone: zone.transpose()?,
            is_set: parts.argument.eq_ignore_ascii_case("set"),
            ..Self::new(named(parts.name), Role::Attribute, Some(Reading { list, ..reading }))
        })
    }

    /// Applies what the options say of it. A type makes it an ordinary column, unless `keeps_role`.
    pub(super) fn overruled(
        self,
        heading: &str,
        chosen: Option<Override>,
        keeps_role: bool,
    ) -> Result<Self, Message> {
        Ok(match chosen {
            Some(Override::Role(Role::Type)) if self.name.is_empty() => {
                Self { role: Role::Label, is_chosen: true, ..self }
            }
            Some(Override::Role(role)) => Self { role, is_chosen: true, ..self },
            Some(Override::Reading(reading)) if keeps_role => {
                Self { reading: Some(reading), ..self }
            }
            Some(Override::Reading(reading)) => {
                let list = reading.list.or(self.reading.and_then(|own| own.list));
                Self {
                    name: if self.name.is_empty() { heading.to_owned() } else { self.name },
                    role: Role::Attribute,
                    reading: Some(Reading { list, ..reading }),
                    is_chosen: true,
                    zone: self.zone.filter(|_| reading.kind == Kind::Date),
                    ..self
                }
            }
            None => match &self.unknown_type {
                None => self,
                Some(word) => {
                    return Err(message!(
                        "the column {} has the unknown type {}; use int, long, double, boolean, string or date, or give {}",
                        quoted(heading),
                        quoted(word),
                        Cure::column(heading, "string")
                    ));
                }
            },
        })
    }

    /// Whether it holds an item's key or one end of a link.
    pub(in crate::import::csv) fn names_items(&self) -> bool {
        matches!(self.role, Role::Key(_) | Role::Source(_) | Role::Target(_))
    }

    /// The id space of a key or an end.
    pub(in crate::import::csv) fn space(&self) -> Option<&str> {
        match &self.role {
            Role::Key(space) | Role::Source(space) | Role::Target(space) => Some(space),
            _ => None,
        }
    }

    pub(in crate::import::csv) fn set_space(&mut self, name: &str) {
        if let Role::Key(space) | Role::Source(space) | Role::Target(space) = &mut self.role {
            name.clone_into(space);
        }
    }

    /// Hands each value in one of its fields to `take`, or why it does not fit.
    #[inline]
    pub(in crate::import::csv) fn values(
        &self,
        text: &str,
        mut take: impl FnMut(Result<Cell<'_>, Message>),
    ) {
        let reading = self.reading.as_ref().unwrap_or(&Reading::TEXT);
        if self.zone.is_none() {
            return reading.values(text, take);
        }
        let single = Reading { list: None, ..*reading };
        if let Err(reason) = self.each_text(text, |own| single.values(own, &mut take)) {
            take(Err(reason.into()));
        }
    }

    /// Hands over the text of each value in a field, with the column's zone added to times.
    #[inline]
    pub(in crate::import::csv) fn each_text(
        &self,
        field: &str,
        mut take: impl FnMut(&str),
    ) -> Result<(), String> {
        let mut one = |text: &str| {
            let zoned = self.zone.as_ref().and_then(|zone| date::in_zone(text.trim(), zone));
            take(zoned.as_deref().unwrap_or(text));
        };
        match self.reading.and_then(|own| own.list) {
            Some(list) => list.split(field)?.iter().for_each(|part| one(&part.text)),
            None => one(field),
        }
        Ok(())
    }
}
