//! Which attributes' text stands for something else: types, booleans or dates.

use std::collections::BTreeMap;

use rusqlite::Connection;

use crate::Result;
use crate::store::items::type_attribute_name;
use crate::value::{Sort, fold_name};

/// What the text values of an attribute stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meaning {
    /// The types of items.
    Type,
    /// `true` and `false`.
    Boolean,
    /// Dates in ISO 8601, with or without times.
    Date,
}

/// The [`Meaning`] of each attribute that has one, from
/// [`Database::meanings`](crate::Database::meanings).
///
/// It is the type with which the attribute was loaded. For one that an update made, or whose loads
/// disagreed, the values decide. It is a hint: an update may have stored any text since.
#[derive(Clone, Debug, Default)]
pub struct Meanings(BTreeMap<(Sort, String), Meaning>);

impl Meanings {
    /// That of the objects' attribute `name`, which ignores case.
    pub fn of_object_attribute(&self, name: &str) -> Option<Meaning> {
        self.of(Sort::Object, name)
    }

    /// That of the links' attribute `name`, which ignores case.
    pub fn of_link_attribute(&self, name: &str) -> Option<Meaning> {
        self.of(Sort::Link, name)
    }

    pub(crate) fn of(&self, sort: Sort, name: &str) -> Option<Meaning> {
        self.0.get(&(sort, fold_name(name))).copied()
    }

    /// `is_date` comes from the layer that reads dates.
    pub(crate) fn read(connection: &Connection, is_date: fn(&str) -> bool) -> Result<Self> {
        let mut meanings = BTreeMap::new();
        let mut attributes = connection.prepare_cached(
            "SELECT id, name, declared, number_count FROM attribute
             WHERE owner = ? AND text_count > 0",
        )?;
        for sort in [Sort::Object, Sort::Link] {
            let mut rows = attributes.query([sort.word()])?;
            while let Some(row) = rows.next()? {
                let (id, name, declared, numbers): (i64, String, Option<String>, i64) =
                    row.try_into()?;
                let meaning = match declared.map(|own| own.to_ascii_lowercase()).as_deref() {
                    Some("bit") => Some(Meaning::Boolean),
                    Some("date" | "timestamp") => Some(Meaning::Date),
                    None if numbers == 0 => of_values(connection, sort, id, is_date)?,
                    _ => None,
                };
                meanings.extend(meaning.map(|meaning| ((sort, fold_name(&name)), meaning)));
            }
            let types = fold_name(&type_attribute_name(connection, sort)?);
            meanings.insert((sort, types), Meaning::Type);
        }
        Ok(Self(meanings))
    }
}

/// Judges by the least value, the greatest and the second least, which the index gives at once.
fn of_values(
    connection: &Connection,
    sort: Sort,
    attribute: i64,
    is_date: fn(&str) -> bool,
) -> Result<Option<Meaning>> {
    let values = format!("FROM {}_value WHERE attribute = ?1", sort.word());
    let least = format!("SELECT min(value) {values}");
    let sql =
        format!("SELECT ({least}), (SELECT max(value) {values}), ({least} AND value > ({least}))");
    let texts = connection.prepare_cached(&sql)?.query_row([attribute], |row| {
        Ok([0, 1, 2].map(|place| row.get::<_, String>(place).ok()))
    })?;
    let all = |test: fn(&str) -> bool| {
        texts[0].is_some() && texts.iter().flatten().all(|text| test(text))
    };
    Ok(if all(|text| matches!(text, "true" | "false")) {
        Some(Meaning::Boolean)
    } else {
        all(is_date).then_some(Meaning::Date)
    })
}
