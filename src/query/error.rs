//! Faults in a query.

/// Faults in a query.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct QueryError(String);
