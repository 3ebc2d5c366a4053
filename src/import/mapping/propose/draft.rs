//! One table, and what has been found out about it.

use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::HashMap;
use foldhash::quality::FixedState;

use super::names::{Hint, Name};
use crate::Result;
use crate::import::mapping::relation::Relation;
use crate::import::overrides::Role;
use crate::import::row::Row;
use crate::import::sqlite::{SqliteFile, Table};

/// What exports of databases write for a missing value, in columns of text too.
pub(super) const NULL_WORDS: [&str; 2] = ["NULL", "null"];
const USUAL_ENDS: [(&str, &str); 3] = [("source", "target"), ("src", "dst"), ("from", "to")];

pub(super) struct Draft {
    /// The table's name, which is its type.
    pub name: String,
    /// The same, unless another table has taken it.
    pub space: String,
    pub more_types: Vec<String>,
    /// As the mapping file will give it.
    pub path: String,
    /// Its name within a database or a workbook.
    pub part: Option<String>,
    pub database: Option<Rc<SqliteFile>>,
    pub relation: Relation,
    /// Further files with the same columns, as Spark writes them.
    pub more_parts: Vec<Relation>,
    /// The ends of its rows, if a load with no mapping would take them for links.
    pub unmapped_ends: Option<[usize; 2]>,
    /// The column that such a load would take for its key, since the ends of links are its values.
    pub unmapped_key: Option<usize>,
    /// Where those ends are not in one table: how many rows have one that names no object at all.
    pub stray_ends: u64,
    pub words: Name,
    pub columns: Vec<Column>,
    pub rows: u64,
    /// How often each of [`NULL_WORDS`] stands in a column of text.
    pub null_words: [u64; 2],
    pub key: Option<Key>,
    /// Why a column that is named like a key is none.
    pub false_key: Option<String>,
    pub links: Vec<Link>,
    pub shape: Shape,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Objects,
    Links,
    /// Links whose ends are for the ordinary reader of CSV to find.
    File,
}

pub(super) struct Column {
    pub words: Name,
    /// Whether it is named like the key of another table.
    pub is_foreign: bool,
    pub filled: u64,
    pub has_text: bool,
    /// Whether it has fractions, dates or booleans, which no one takes for keys.
    pub is_measure: bool,
}

pub(super) struct Key {
    pub columns: Vec<usize>,
    pub basis: Basis,
    /// The hash of each key, with that of its row.
    pub hashes: HashMap<u64, u64>,
}

/// Why some columns may be the key, from the strongest reason to the weakest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Basis {
    Declared,
    /// The ends of a list of edges are its values.
    Ends,
    Name,
    /// They only stand first.
    Place,
}

/// Columns that may refer to another draft, and how their values bear that out.
pub(super) struct Link {
    pub columns: Vec<usize>,
    pub target: usize,
    /// The target's columns, if they are not its key.
    pub other_key: Vec<String>,
    /// It is `None` for a foreign key that is declared.
    pub hint: Option<Hint>,
    pub filled: u64,
    pub unmatched: u64,
    pub first_unmatched: Option<String>,
    /// Why it is written only as a comment, if it is.
    pub doubt: Option<&'static str>,
}

impl Draft {
    pub(super) fn survey(&self, visit: &mut dyn FnMut(&Row)) -> Result<()> {
        let mut visit = |row: &Row| {
            if row.flaw.is_none() {
                visit(row);
            }
            Ok(())
        };
        std::iter::once(&self.relation)
            .chain(&self.more_parts)
            .try_for_each(|part| part.survey(&mut visit))
    }

    pub(super) fn declared(&self) -> Option<&Table> {
        self.database.as_ref()?.schema.table(self.part.as_ref()?)
    }

    /// Whether it is in a database that declares foreign keys, and so can be taken at its word.
    pub(super) fn is_fully_declared(&self) -> bool {
        let mut tables = self.database.iter().flat_map(|database| &database.schema.tables);
        tables.any(|table| !table.foreign_keys.is_empty())
    }

    /// The places of the columns that a database calls `names`.
    pub(super) fn places(&self, names: &[String]) -> Vec<usize> {
        names.iter().filter_map(|name| self.relation.find(name).ok()).collect()
    }

    pub(super) fn names(&self, columns: &[usize]) -> Vec<&str> {
        columns.iter().map(|&column| self.relation.columns[column].as_str()).collect()
    }

    pub(super) fn column_named(&self, name: &str) -> Option<usize> {
        self.relation.columns.iter().position(|own| own.eq_ignore_ascii_case(name))
    }

    pub(super) fn column_with_role(&self, is_wanted: fn(&Role) -> bool) -> Option<usize> {
        (0..self.columns.len()).find(|&own| self.relation.role(own).as_ref().is_some_and(is_wanted))
    }

    /// Its columns `source` and `target`, or the like.
    pub(super) fn usual_ends(&self) -> Option<[usize; 2]> {
        let source = self.column_with_role(|role| matches!(role, Role::Source(_)));
        let target = self.column_with_role(|role| matches!(role, Role::Target(_)));
        let ends = USUAL_ENDS.iter().find_map(|(from, to)| {
            Some([source.or(self.column_named(from))?, target.or(self.column_named(to))?])
        });
        ends.filter(|ends| ends.iter().all(|&end| !self.columns[end].is_measure))
    }

    pub(super) fn sure_links(&self) -> impl Iterator<Item = &Link> + Clone {
        self.links.iter().filter(|link| link.doubt.is_none())
    }
}

/// Whether a file has a word there that the mapping will declare to be no value.
pub(super) fn is_null_word(row: &Row, column: usize) -> bool {
    row.spelling(column).is_some_and(|text| NULL_WORDS.contains(&text))
}

/// Keys are compared by hash, so that a table's keys take little memory whatever their length.
pub(super) fn hash(key: &str) -> u64 {
    FixedState::default().hash_one(key)
}
