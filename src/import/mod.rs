//! Reading data files.

mod error;
mod folder;
mod options;
mod source;
mod summary;

use std::path::Path;

pub use error::DataError;
pub(crate) use folder::data_files_in;
pub use options::{DateOrder, LoadOptions};
pub use source::Source;
pub use summary::{FileSummary, LoadSummary};

use crate::{Database, Error, Result};

impl Database {
    /// Adds data files to the database, in any order and in one transaction.
    pub fn load(
        &self,
        _sources: impl IntoIterator<Item = impl Into<Source>>,
        _options: &LoadOptions,
    ) -> Result<LoadSummary> {
        Err(Error::Refused("no reader yet".into()))
    }

    /// Adds data files to the database at `path`, which is made if there is none. If a first load
    /// fails, it leaves no file behind.
    pub fn load_into(
        _path: impl AsRef<Path>,
        _sources: impl IntoIterator<Item = impl Into<Source>>,
        _options: &LoadOptions,
    ) -> Result<LoadSummary> {
        Err(Error::Refused("no reader yet".into()))
    }
}
