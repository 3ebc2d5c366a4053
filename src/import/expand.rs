//! From the sources that a load is given to the files that it reads.

use std::path::Path;

use super::source::Origin;
use super::{LoadOptions, LoadSummary, Source, folder};
use crate::Result;
use crate::error::{Cure, DataError, message};
use crate::text::{listed, quoted};

/// Each file, and whether it was found in a folder.
pub(super) fn files(
    sources: Vec<Source>,
    database: &Path,
    options: &LoadOptions,
    summary: &mut LoadSummary,
) -> Result<Vec<(Source, bool)>> {
    let mut files = Vec::new();
    for source in sources {
        if let Some(parts) = source.parts(options) {
            files.extend(parts.into_iter().map(|part| (part, false)));
            continue;
        }
        let Some(path) = source.path().filter(|path| path.is_dir()) else {
            files.push((source, false));
            continue;
        };
        let listing = folder::list(path, Some(database), options)?;
        let name = |path: &Path| quoted(&path.file_name().unwrap_or_default().to_string_lossy());
        if listing.data.is_empty() {
            let others = listing.passed_over.iter().chain(&listing.answers);
            let found = match listed(others.map(|path| name(path))) {
                found if found.is_empty() => "it is empty".to_owned(),
                found => format!("it has only {found}, and folders inside it are not read"),
            };
            let mut message = message!("the folder has no data file; {found}");
            if listing.doubtful.iter().any(|path| folder::is_table_in_text(path, options)) {
                message = message!(
                    "{}. Name any that is data by itself; for tables that refer to each other, {} proposes a mapping",
                    message,
                    Cure::Map
                );
            }
            return Err(DataError::new(&path.display().to_string(), None, message).into());
        }
        for answer in &listing.answers {
            summary.warn(format!(
                "{} was passed over: it is an answer that qgraph wrote, not data",
                answer.display()
            ));
        }
        let doubtful: Vec<_> = listing.doubtful.iter().map(|path| name(path)).collect();
        if !doubtful.is_empty() {
            summary.warn(format!(
                "{}: passed over {}; name any that is data by itself",
                path.display(),
                listed(doubtful)
            ));
        }
        let typed = |path| (Source { origin: Origin::Path(path), ..source.clone() }, true);
        files.extend(listing.data.into_iter().map(typed));
    }
    Ok(files)
}
