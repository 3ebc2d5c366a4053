//! Writing a graph to files.

mod output;
mod tables;

use std::path::Path;

pub use output::OutputFile;
use output::OutputFolder;

use crate::{Cancel, Database, Error, Progress, Result};

/// A format that [`Database::export`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// One file of Proximity data XML, with ids and containers.
    Xml,
    /// One GraphML file.
    GraphMl,
    /// A folder of CSV files with Neo4j's headers.
    Csv,
    /// A folder with the portable tables, and scripts that load them into other engines.
    Tables,
}

/// What to export.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// Writes only the objects and links of this container.
    pub container: Option<String>,
    /// Stops the export and leaves what was at its path.
    pub cancel: Cancel,
    /// Hears how far the export has come.
    pub progress: Progress,
}

/// What an export wrote.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportSummary {
    /// Objects written.
    pub objects: u64,
    /// Links written.
    pub links: u64,
    /// Containers written.
    pub containers: u64,
    /// What the format could not hold, a sentence each.
    pub warnings: Vec<String>,
}

impl Database {
    /// Writes one snapshot of the graph to the file or folder `path`. If it fails, what was there
    /// stays as it was.
    pub fn export(
        &self,
        format: ExportFormat,
        path: impl AsRef<Path>,
        options: &ExportOptions,
    ) -> Result<ExportSummary> {
        let path = path.as_ref();
        self.read(|_connection| {
            let _folder = OutputFolder::create(path, self.path())?;
            let _ = options;
            Err(Error::Refused(format!("no writer for {format:?} yet")))
        })
    }
}
