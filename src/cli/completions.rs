//! `qgraph completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::Cli;
use super::failure::Outcome;
use super::output::Output;

const EXAMPLES: &str = "\
Examples:
  qgraph completions bash > ~/.local/share/bash-completion/completions/qgraph
  qgraph completions zsh > ~/.zfunc/_qgraph
  qgraph completions fish > ~/.config/fish/completions/qgraph.fish";

/// Print a script that completes commands and flags in a shell
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn execute(self) -> Outcome {
        // The generator would panic on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "qgraph", &mut script);
        Output::stdout()?.print(&String::from_utf8_lossy(&script))
    }
}
