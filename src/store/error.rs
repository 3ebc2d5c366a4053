//! A failure of the database.

/// A failure of the database.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct StoreError(String);
