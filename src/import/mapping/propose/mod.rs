//! Proposing a mapping file for [`tables`] whose keys may not be declared.
//!
//! One pass over each table finds its key ([`keys`]), and a second what refers to what ([`links`]).
//! Both start from [`names`]. Then each table gets its [`shape`], and all is [`print`](mod@print)ed.

mod draft;
mod keys;
mod links;
mod names;
mod print;
mod shape;
mod tables;

use std::path::Path;

use tables::Tables;

use crate::import::{LoadOptions, Source};
use crate::{Error, Result};

/// Proposes a mapping for SQLite databases, tables in files and folders of them, and returns the text
/// of a mapping file. Its comments give the evidence for each key and link.
///
/// `folder` is where that file will be kept, since its paths start there. With `None` they are
/// written as they were given.
pub fn propose(
    sources: impl IntoIterator<Item = impl Into<Source>>,
    folder: Option<&Path>,
    options: &LoadOptions,
) -> Result<String> {
    options.check()?;
    let mut tables = Tables::new(folder, options);
    sources.into_iter().try_for_each(|source| tables.add(source.into()))?;
    tables.find_unmapped_roles()?;
    let drafts = &mut tables.drafts;
    if drafts.is_empty() && tables.files.is_empty() {
        let others: String =
            tables.left_out.iter().map(|what| format!("; left out {what}")).collect();
        return Err(Error::refused(format!("there is no table to map{others}")));
    }
    for own in 0..drafts.len() {
        for index in 0..drafts[own].columns.len() {
            let words = &drafts[own].columns[index].words;
            let mut others = drafts.iter().filter(|other| other.name != drafts[own].name);
            drafts[own].columns[index].is_foreign =
                others.any(|other| words.is_key_of(&other.words));
        }
        // Columns that are named after a table refer to the key that is named so too.
        let mut others = drafts.iter().filter(|other| other.name != drafts[own].name);
        if others.any(|other| other.columns.iter().any(|it| it.words.is_key_of(&drafts[own].words)))
        {
            drafts[own].unmapped_key = None;
        }
        drafts[own].find_key()?;
    }
    for own in 0..drafts.len() {
        drafts[own].links = links::find(drafts, own)?;
    }
    let is_space_shared = shape::settle(drafts, !tables.files.is_empty())?;
    Ok(print::print(&tables, is_space_shared, options))
}
