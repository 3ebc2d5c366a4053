//! Which files of a folder are data.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

const DATA_EXTENSIONS: [&str; 8] =
    ["csv", "tsv", "tab", "psv", "xml", "graphml", "edges", "edgelist"];

/// The data files directly in `folder`, by name.
pub(crate) fn data_files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| Error::file(folder, error))? {
        let entry = entry.map_err(|error| Error::file(folder, error))?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        if name.rsplit_once('.').is_some_and(|(_, ending)| DATA_EXTENSIONS.contains(&ending)) {
            files.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}
