//! `qgraph check`

use std::ffi::OsString;

use clap::{Args, ValueHint};

use super::failure::Outcome;
use super::flags::{Parameters, QueryArgument, Reading, open_graph};
use super::output::Output;
use super::terminal;

const EXAMPLES: &str = "\
Examples:
  qgraph check examples/queries/overlooked.qg
  qgraph check -e '(f:film where yaer > 1950)' --db films.db";

/// Check that a query is well formed, and that it fits a graph
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    #[command(flatten)]
    query: QueryArgument,
    /// Also warn of types, attributes and values that this database or data does not have
    #[arg(long, value_hint = ValueHint::AnyPath)]
    db: Option<OsString>,
    #[command(flatten)]
    parameters: Parameters,
}

impl Check {
    pub fn execute(self) -> Outcome {
        let options = self.parameters.run_options()?;
        let query = self.query.read()?;
        query.check()?;
        if let Some(graph) = &self.db {
            let database = open_graph(graph, &Reading::default())?;
            terminal::advise(&database.warnings(&query, &options)?);
            terminal::advise(&database.unmatched_tests(&query, &options)?);
        }
        Output::stdout()?.print("The query is well formed.")
    }
}
