//! The SQLite file.

mod error;

pub use error::StoreError;
