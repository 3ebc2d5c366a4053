//! What a load read and what it inferred.

use std::fmt;

use super::DataError;

/// What a load read and what it inferred. It displays as a report for people.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadSummary {
    /// Objects added.
    pub objects: u64,
    /// Links added.
    pub links: u64,
    /// Attribute values added, types included.
    pub values: u64,
    /// Containers added.
    pub containers: u64,
    /// The files, in the order in which they were read.
    pub files: Vec<FileSummary>,
    /// How many faulty records were left out.
    pub skipped: u64,
    /// The first hundred of those faults.
    pub faults: Vec<DataError>,
    /// What a user should hear of even when the rest is not shown: guesses, and things left out.
    pub warnings: Vec<String>,
}

/// What a load found in one file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FileSummary {
    /// The file, as it was named.
    pub name: String,
    /// Its format in words, such as `Neo4j CSV, gzipped`.
    pub format: String,
    /// Objects read.
    pub objects: u64,
    /// Links read.
    pub links: u64,
    /// What was inferred, a sentence each.
    pub notes: Vec<String>,
}

impl fmt::Display for LoadSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Loaded {} objects and {} links.", self.objects, self.links)
    }
}
