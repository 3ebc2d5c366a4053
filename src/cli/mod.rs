//! A file for each command, and what they share.

mod check;
mod completions;
mod containers;
mod convert;
mod cures;
mod draw;
mod explain;
#[cfg(feature = "serve")]
mod explorer;
mod export;
mod failure;
mod flags;
mod info;
mod load;
mod map;
mod output;
mod progress;
mod repair;
mod run;
#[cfg(feature = "serve")]
mod serve;
mod signals;
mod sql;
mod terminal;
mod upgrade;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::failure::Outcome;

const EXAMPLES: &str = "\
Examples:
  qgraph info examples/films
  qgraph run examples/films -e '(p:person) -[:directed [1..]]-> (f:film [3..])'
  qgraph run examples/films examples/queries/overlooked.qg -o answer.html

`qgraph COMMAND --help` explains one command.";

/// Finds patterns in a graph, by compiling QGraph queries to SQL
#[derive(Parser)]
#[command(name = "qgraph", bin_name = "qgraph", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Load(load::Load),
    Map(map::Map),
    Run(run::Run),
    #[cfg(feature = "serve")]
    Serve(serve::Serve),
    Info(info::Info),
    Check(check::Check),
    Draw(draw::Draw),
    Explain(explain::Explain),
    Sql(sql::Sql),
    Convert(convert::Convert),
    Export(export::Export),
    Containers(containers::Containers),
    Verify(verify::Verify),
    Repair(repair::Repair),
    Upgrade(upgrade::Upgrade),
    Completions(completions::Completions),
}

/// `arguments` start with the program's name. The Python package calls this too.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let mut parser = Cli::command();
    let matches = parser.try_get_matches_from_mut(arguments).unwrap_or_else(|error| error.exit());
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    match cli.command.execute() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            let name = matches.subcommand_name().unwrap_or_default();
            failure.report(parser.find_subcommand_mut(name))
        }
    }
}

impl Command {
    fn execute(self) -> Outcome {
        match self {
            Self::Load(command) => command.execute(),
            Self::Map(command) => command.execute(),
            Self::Run(command) => command.execute(),
            #[cfg(feature = "serve")]
            Self::Serve(command) => command.execute(),
            Self::Info(command) => command.execute(),
            Self::Check(command) => command.execute(),
            Self::Draw(command) => command.execute(),
            Self::Explain(command) => command.execute(),
            Self::Sql(command) => command.execute(),
            Self::Convert(command) => command.execute(),
            Self::Export(command) => command.execute(),
            Self::Containers(command) => command.execute(),
            Self::Verify(command) => command.execute(),
            Self::Repair(command) => command.execute(),
            Self::Upgrade(command) => command.execute(),
            Self::Completions(command) => command.execute(),
        }
    }
}
