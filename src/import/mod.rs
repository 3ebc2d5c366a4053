//! Reading data files.
//!
//! Bytes ([`input`]) become text ([`encoding`], [`text`]), whose head tells the format ([`detect`]).
//! A reader for each format then fills the store's sink through a [`loader`].

mod aim;
mod answers;
#[cfg(feature = "xlsx")]
mod archive;
mod clash;
mod csv;
mod dangling;
mod date;
mod detect;
mod encoding;
mod expand;
mod file;
mod folder;
mod foreign;
mod graphml;
mod grid;
#[cfg(any(feature = "parquet", feature = "xlsx"))]
mod guard;
mod infer;
mod input;
mod json;
mod keys;
mod limits;
mod list;
mod load;
mod loader;
pub(crate) mod mapping;
mod missing;
mod network;
mod number;
mod options;
mod overrides;
mod proximity;
mod python;
mod reading;
mod row;
mod scanner;
mod source;
mod sqlite;
mod stream;
mod summary;
mod text;
mod tree;
#[cfg(feature = "xlsx")]
mod workbook;
mod xml;

use std::path::Path;

use load::Load;
pub use options::{DateOrder, LoadOptions, Quotes};
pub use source::Source;
pub use summary::{FileSummary, LoadSummary};

use crate::Result;
use crate::store::Store;

/// What writers of files, and advice on queries, must agree on with the readers.
pub(crate) mod conventions {
    pub(crate) use super::answers::{ANSWER_COLUMNS, PLACE_KEYS};
    pub(crate) use super::csv::is_padding;
    pub(crate) use super::date::{is_iso_date, respellings};
    pub(crate) use super::folder::data_files_in;
    pub(crate) use super::graphml::type_key;
    #[cfg(feature = "parquet")]
    pub(crate) use super::grid::{ANSWER_ENTRY, HEADINGS_ENTRY, Packer, Unpacker};
    pub(crate) use super::json::{list as json_list, spelled as json_value};
    pub(crate) use super::loader::is_type_name;
    pub(crate) use super::missing::DUMP_NULL;
    pub(crate) use super::network::SETTINGS_MEMBER;
    pub(crate) use super::proximity::type_setting;
    pub(crate) use super::xml::INSTRUCTION_TARGET;
    pub(crate) use crate::import::mapping::files_named_by;
}

pub(crate) fn load(
    store: &Store,
    sources: impl IntoIterator<Item = impl Into<Source>>,
    options: &LoadOptions,
) -> Result<LoadSummary> {
    let sources = sources.into_iter().map(Into::into).collect();
    let mut load = Load::prepare(sources, store.path(), options)?;
    let ((), added) =
        crate::store::load::ingest(store, &load.sink_options(), |sink| load.write(sink))?;
    Ok(load.summarise(&added))
}

pub(crate) fn load_into(
    path: impl AsRef<Path>,
    sources: impl IntoIterator<Item = impl Into<Source>>,
    options: &LoadOptions,
) -> Result<LoadSummary> {
    let sources = sources.into_iter().map(Into::into).collect();
    let mut load = Load::prepare(sources, path.as_ref(), options)?;
    let ((), added) = crate::store::load::ingest_at(path.as_ref(), &load.sink_options(), |sink| {
        load.write(sink)
    })?;
    Ok(load.summarise(&added))
}
