//! A plan as one SQL statement.

mod options;

pub use options::{Dialect, SqlOptions};
