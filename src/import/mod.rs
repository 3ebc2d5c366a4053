//! Reading data files.

mod error;

pub use error::DataError;
