//! A fault in a data file.

/// A fault in a data file.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct DataError(String);
