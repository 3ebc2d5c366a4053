//! Which files of a folder are data.

use std::fs;
use std::path::{Path, PathBuf};

use super::csv::Table;
use super::file::{DataFile, Format};
use super::input::Input;
use super::{LoadOptions, Source};
use crate::{Error, Result};

/// The extensions of CSV, GraphML and Proximity XML.
const MAIN_EXTENSIONS: [&str; 8] =
    ["csv", "tsv", "tab", "psv", "xml", "graphml", "edges", "edgelist"];
/// Files in the other formats count only in a folder that has none in the main ones. Beside those
/// they are mostly the same data again, such as the workbook that the CSV files were saved from.
const OTHER_EXTENSIONS: [&str; 11] =
    ["parquet", "pq", "xlsx", "xlsm", "gexf", "gml", "net", "paj", "mtx", "sif", "cyjs"];
/// These are data only if their content says so.
const NEUTRAL_EXTENSIONS: [&str; 3] = ["", "txt", "dat"];
const JSON_EXTENSIONS: [&str; 3] = ["json", "jsonl", "ndjson"];
/// Telling what JSON holds takes a whole pass, so a larger file is simply taken for data.
const JSON_BYTES_LOOKED_AT: u64 = 1 << 24;

/// A folder's entries, by name.
#[derive(Default)]
pub(super) struct Listing {
    pub data: Vec<PathBuf>,
    /// What `run -o` wrote in a format that data has too.
    pub answers: Vec<PathBuf>,
    pub passed_over: Vec<PathBuf>,
    /// Those of `passed_over` that a user could think were read.
    pub doubtful: Vec<PathBuf>,
}

/// What an entry's name or content says of its format.
#[derive(Clone, Copy, PartialEq)]
enum Tier {
    Main,
    Other,
}

/// The files that a load of `folder` reads.
pub(crate) fn data_files_in(folder: &Path, database: Option<&Path>) -> Result<Vec<PathBuf>> {
    Ok(list(folder, database, &LoadOptions::default())?.data)
}

/// `database` and its working files are left out, whatever they are called.
pub(super) fn list(
    folder: &Path,
    database: Option<&Path>,
    options: &LoadOptions,
) -> Result<Listing> {
    let database = database.and_then(|path| fs::canonicalize(path).ok());
    let is_database = |path: &Path| {
        let own = fs::canonicalize(path).unwrap_or_default().into_os_string();
        database.iter().any(|database| {
            let suffix =
                own.as_encoded_bytes().strip_prefix(database.as_os_str().as_encoded_bytes());
            matches!(suffix, Some(b"" | b"-wal" | b"-shm"))
        })
    };
    let mut entries = visible_entries(folder)?;
    entries.retain(|path| !is_database(path));
    let (mut listing, mut found) = (Listing::default(), Vec::new());
    for path in entries {
        match tier_by_name(&path).or_else(|| tier_by_content(&path, options)) {
            Some(_) if path.is_file() && is_answer(&path, options) => listing.answers.push(path),
            tier => found.push((files_of(&path, tier)?, tier, path)),
        }
    }
    let has_main =
        found.iter().any(|(files, tier, _)| *tier == Some(Tier::Main) && !files.is_empty());
    let wanted = if has_main { Tier::Main } else { Tier::Other };
    for (files, tier, path) in found {
        if tier == Some(wanted) && !files.is_empty() {
            listing.data.extend(files);
        } else {
            listing.doubtful.extend((tier.is_some() || may_hold_data(&path)).then(|| path.clone()));
            listing.passed_over.push(path);
        }
    }
    Ok(listing)
}

/// Spark writes `edges.csv` or `edges.parquet` as a folder of parts.
fn files_of(entry: &Path, tier: Option<Tier>) -> Result<Vec<PathBuf>> {
    if tier.is_none() || !entry.is_dir() {
        return Ok(vec![entry.to_owned()]);
    }
    let is_part =
        |part: &PathBuf| tier_by_name(part).or(is_json(part).then_some(Tier::Other)) == tier;
    Ok(visible_entries(entry)?.into_iter().filter(is_part).collect())
}

fn visible_entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| Error::file(folder, error))? {
        let entry = entry.map_err(|error| Error::file(folder, error))?;
        let name = entry.file_name();
        // Office keeps a `~$` file beside each open document.
        if ![".", "~$"].iter().any(|start| name.to_string_lossy().starts_with(start)) {
            entries.push(entry.path());
        }
    }
    entries.sort();
    Ok(entries)
}

/// In lower case, and without `.gz`.
pub(super) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

fn tier_by_name(path: &Path) -> Option<Tier> {
    let extension = extension(path);
    if MAIN_EXTENSIONS.contains(&extension.as_str()) {
        Some(Tier::Main)
    } else {
        OTHER_EXTENSIONS.contains(&extension.as_str()).then_some(Tier::Other)
    }
}

fn is_json(path: &Path) -> bool {
    JSON_EXTENSIONS.contains(&extension(path).as_str())
}

fn tier_by_content(path: &Path, options: &LoadOptions) -> Option<Tier> {
    let metadata = fs::metadata(path).ok()?;
    if is_json(path) && (metadata.is_dir() || metadata.len() > JSON_BYTES_LOOKED_AT) {
        return Some(Tier::Other);
    }
    if !metadata.is_file()
        || !(is_json(path) || NEUTRAL_EXTENSIONS.contains(&extension(path).as_str()))
    {
        return None;
    }
    let options = LoadOptions { header: None, ..options.clone() };
    let file =
        DataFile::open(&Source::from(path), &options).ok().filter(DataFile::declares_itself)?;
    let is_other =
        is_json(path) || file.input.grid.is_some() || matches!(file.format, Format::Network(_));
    Some(if is_other { Tier::Other } else { Tier::Main })
}

/// Whether a file with a name such as GTFS's `stops.txt` is a table, whatever its columns are called.
pub(super) fn is_table_in_text(path: &Path, options: &LoadOptions) -> bool {
    let is_table = |file: DataFile| file.table().is_some_and(Table::is_delimited);
    ["txt", "dat"].contains(&extension(path).as_str())
        && may_hold_data(path)
        && DataFile::open(&Source::from(path), options).is_ok_and(is_table)
}

fn may_hold_data(path: &Path) -> bool {
    ["txt", "dat", "xls", "ods", "zip", "bz2", "xz", "zst"].contains(&extension(path).as_str())
        && !path.file_stem().is_some_and(|stem| {
            ["readme", "license", "notice"].iter().any(|own| stem.eq_ignore_ascii_case(own))
        })
}

fn is_answer(path: &Path, options: &LoadOptions) -> bool {
    let mut start = Vec::new();
    let Ok(input) = Input::open(&Source::from(path), options) else { return false };
    if input.bytes(input.survey(options)).and_then(|mut bytes| bytes.next(&mut start)).is_err() {
        return false;
    }
    #[cfg(feature = "parquet")]
    if super::detect::starts_as_parquet(&start) {
        return super::grid::Parquet::is_answer(&input, options);
    }
    super::answers::starts_as_answer(&String::from_utf8_lossy(&start))
}
