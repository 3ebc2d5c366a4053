//! Arguments that several commands take.

mod graph;
mod query;
mod reading;
mod results;

use std::path::Path;

use clap::ValueEnum;

pub use self::graph::{GraphArgument, open_graph};
pub use self::query::{Parameters, QueryArgument};
pub use self::reading::Reading;
pub use self::results::Results;

/// The format that a file's name asks for, as `answer.html` does.
pub fn format_of<T: ValueEnum>(path: Option<&Path>) -> Option<T> {
    T::from_str(path?.extension()?.to_str()?, true).ok()
}
