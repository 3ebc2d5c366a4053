//! The public face of the library. Each method hands its work down to a lower layer.

pub mod builder;
mod database;
#[doc(hidden)]
pub mod editing;
#[cfg(test)]
mod index_tests;
pub mod mapping;
mod query;

pub use database::Database;
pub use query::Query;
