//! Compiles QGraph graph patterns to SQL and runs them on one SQLite file.
#![deny(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

mod advice;
mod cancel;
mod check;
mod draw;
mod error;
mod export;
mod formula;
mod import;
mod plan;
mod progress;
mod query;
mod render;
mod run;
mod sql;
mod store;
mod value;

pub use advice::Warning;
pub use cancel::Cancel;
pub use draw::DrawFormat;
pub use error::{Error, Result};
pub use export::*;
pub use import::*;
pub use progress::{Progress, ProgressReport};
pub use query::*;
pub use render::*;
pub use run::*;
pub use sql::*;
pub use store::*;
pub use value::Value;
