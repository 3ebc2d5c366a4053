//! `qgraph load`

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use qgraph::{Database, Source};

use super::cures::as_flag;
use super::failure::Outcome;
use super::flags::Reading;
use super::progress::Bar;
use super::terminal;
use super::upgrade::UpgradeNotice;

const EXAMPLES: &str = "\
Examples:
  qgraph load films.db examples/films
  qgraph load social.db Person=people.csv KNOWS=friends.csv.gz
  qgraph load routes.db routes.graphml --skip-invalid
  qgraph load social.db Person=corrections.csv --update --dry-run";

/// Load CSV, GraphML or Proximity XML files into a database
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Load {
    /// The database, which is made if there is none
    #[arg(value_hint = ValueHint::FilePath)]
    db: PathBuf,
    /// Files or folders, in any order; - is standard input. TYPE= adds a type to every row
    #[arg(required = true, value_name = "[TYPE=]FILE", value_hint = ValueHint::AnyPath)]
    files: Vec<OsString>,
    /// Let a row whose key is in the database replace the attributes that it gives. A link with no
    /// key is added unless one with the same ends, types and values is there
    #[arg(long)]
    update: bool,
    /// Report what the load would do, and change nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Load {
    pub fn execute(self) -> Outcome {
        let _notice = UpgradeNotice::watch(&self.db);
        let bar = Bar::start("loading");
        let sources = self.files.iter().map(Source::from_argument);
        let mut options = self.reading.options(&bar);
        (options.update, options.dry_run) = (self.update, self.dry_run);
        let summary = Database::load_into(&self.db, sources, &options)?;
        drop(bar);
        terminal::note(&summary.reworded(as_flag).to_string());
        if self.dry_run {
            terminal::note("This was a dry run, so nothing was written.");
        }
        Ok(())
    }
}
