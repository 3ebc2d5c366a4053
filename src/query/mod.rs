//! Queries as written: reading, building and printing.

mod error;
pub(crate) mod terms;

pub use error::QueryError;
pub use terms::Operator;
