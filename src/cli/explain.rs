//! `qgraph explain`

use clap::Args;

use super::failure::Outcome;
use super::flags::{GraphArgument, Parameters, QueryArgument, Reading, Within};
use super::output::Output;
use super::terminal;

const EXAMPLES: &str = "\
Examples:
  qgraph explain examples/films examples/queries/overlooked.qg
  qgraph explain films.db -e '(p:person where name = $who) --> (f)' --param who='Cary Grant'";

/// Show what a query means and how it would run, without running it
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Explain {
    #[command(flatten)]
    graph: GraphArgument,
    #[command(flatten)]
    query: QueryArgument,
    #[command(flatten)]
    parameters: Parameters,
    #[command(flatten)]
    within: Within,
    #[command(flatten)]
    reading: Reading,
}

impl Explain {
    pub fn execute(self) -> Outcome {
        self.graph.check_beside(&self.query)?;
        let mut options = self.parameters.run_options()?;
        options.from = self.within.from;
        let query = self.query.read()?;
        query.check()?;
        let database = self.graph.open(&self.reading)?;
        terminal::advise(&database.warnings(&query, &options)?);
        Output::stdout()?.print(&database.explain(&query, &options)?)
    }
}
