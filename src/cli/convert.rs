//! `qgraph convert`

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use super::failure::Outcome;
use super::flags::QueryArgument;
use super::output::Output;

const EXAMPLES: &str = "\
Examples:
  qgraph convert examples/queries/prolific.qg --to xml -o prolific.qg2.xml
  qgraph convert prolific.qg2.xml --to text";

/// Convert a query between the text syntax and Proximity's XML
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Convert {
    #[command(flatten)]
    query: QueryArgument,
    /// The syntax to write
    #[arg(long, value_name = "SYNTAX")]
    to: Syntax,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Syntax {
    Text,
    Xml,
}

impl Convert {
    pub fn execute(self) -> Outcome {
        let query = self.query.read()?;
        let text = match self.to {
            Syntax::Text => query.to_text(),
            Syntax::Xml => query.to_xml(),
        };
        Output::open(self.output.as_deref(), self.query.path())?.print(&text)
    }
}
