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
use super::failure::{Failure, Outcome};

/// Files that no command writes, and that other programs would fail to open.
const FOREIGN_EXTENSIONS: [&str; 8] =
    ["png", "jpg", "jpeg", "pdf", "svg", "xlsx", "xls", "parquet"];

/// The format that `--format` names, or else the one that a file's name asks for, as `answer.html`
/// does. `instead` says what to do for a file of a kind that cannot be written.
pub fn choose_format<T: ValueEnum>(
    named: Option<T>,
    path: Option<&Path>,
    instead: &str,
) -> Outcome<Option<T>> {
    let extension = path.and_then(Path::extension).unwrap_or_default().to_string_lossy();
    let extension = extension.to_lowercase();
    match named.or_else(|| T::from_str(&extension, false).ok()) {
        None if FOREIGN_EXTENSIONS.contains(&extension.as_str()) => {
            Err(Failure::Usage(format!("this cannot write a .{extension} file; {instead}")))
        }
        format => Ok(format),
    }
}
