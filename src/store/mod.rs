//! The SQLite file.

mod database;
mod error;
mod file;
pub(crate) mod load;
mod staging;
mod transaction;

pub use database::Database;
pub(crate) use database::Watch;
pub use error::StoreError;
pub(crate) use transaction::revision;
