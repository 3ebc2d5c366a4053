//! `GRAPH`: a database, or data to load into a temporary one.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use qgraph::{Database, Source};

use super::{QueryArgument, Reading};
use crate::cli::cures::as_flag;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::progress::Bar;
use crate::cli::{signals, terminal};

#[derive(Args)]
pub struct GraphArgument {
    /// A database, a data file, a folder of data files, or - for standard input
    #[arg(value_hint = ValueHint::AnyPath)]
    graph: OsString,
}

impl GraphArgument {
    pub fn open(&self, reading: &Reading) -> Outcome<Database> {
        open_graph(&self.graph, reading)
    }

    pub fn path(&self) -> Option<PathBuf> {
        Source::from_argument(&self.graph).path().map(Path::to_owned)
    }

    pub fn name(&self) -> String {
        self.path().map_or("standard input".into(), |path| path.display().to_string())
    }

    /// Whether it is data, which is read into a database that will not outlive the command.
    pub fn is_data(&self) -> bool {
        self.path().is_none_or(|path| path.exists() && !is_graph(&path))
    }

    /// Refuses `flag`, which writes, if what it wrote would be lost when the command ends.
    pub fn check_is_database(&self, flag: &str) -> Outcome {
        if self.is_data() {
            return Err(Failure::refused(format!(
                "{flag} needs a database, and {} is data that is read afresh each time; \
                 make a database from it with `qgraph load`",
                self.name()
            )));
        }
        Ok(())
    }

    /// Refuses a pair of arguments that are the wrong way round, or that both read standard input.
    pub fn check_beside(&self, query: &QueryArgument) -> Outcome {
        if self.path().is_none() && query.is_stdin() {
            let reason = "only one of GRAPH and QUERY can come from standard input";
            return Err(Failure::Usage(reason.into()));
        }
        match query.path() {
            Some(path) if path.is_dir() || is_sqlite(path) => Err(Failure::Usage(format!(
                "{} is not a query; give the graph first, and then the query",
                terminal::harmless(&path.display().to_string())
            ))),
            _ => Ok(()),
        }
    }
}

pub fn open_graph(argument: &OsStr, reading: &Reading) -> Outcome<Database> {
    let source = Source::from_argument(argument);
    match source.path() {
        Some(path) if is_graph(path) => {
            if reading.is_used() {
                terminal::warning("flags for reading data files do nothing to a database");
            }
            return Ok(Database::open(path)?);
        }
        Some(path) if matches!(path.try_exists(), Ok(false)) => {
            let path = path.display();
            return Err(Failure::refused(format!(
                "there is no database, data file or folder at {path}; check the path"
            )));
        }
        _ => {}
    }
    let bar = Bar::start("loading");
    let options = reading.options(&bar);
    let database = Database::temporary()?;
    if let Some(folder) = database.path().parent() {
        signals::delete_on_exit(folder);
    }
    let summary = database.load([source], &options)?.reworded(as_flag);
    drop(bar);
    summary.warnings.iter().for_each(|warning| terminal::warning(warning));
    Ok(database)
}

/// Another program's SQLite database is data.
fn is_graph(path: &Path) -> bool {
    is_sqlite(path) && !Source::from(path).is_other_database()
}

/// Only a regular file is looked into, because bytes that are read from a pipe here would be missing
/// from the load. Call this before the database is opened: on POSIX, closing any descriptor of a
/// file releases all of the process's locks on it, SQLite's included.
fn is_sqlite(path: &Path) -> bool {
    let mut start = [0; 16];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"SQLite format 3\0"
}
