//! `qgraph draw`

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use qgraph::DrawFormat;

use super::failure::Outcome;
use super::flags::{QueryArgument, choose_format};
use super::output::Output;

const EXAMPLES: &str = "\
Examples:
  qgraph draw examples/queries/overlooked.qg -o query.svg
  qgraph draw -e '(a) -[[1..]]-> (b [2..])' --format dot | dot -Tpng -o query.png";

/// Draw a query in QGraph's notation
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Draw {
    #[command(flatten)]
    query: QueryArgument,
    /// What to write [default: as -o ends, or svg]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Svg,
    #[value(alias = "gv")]
    Dot,
}

impl Draw {
    pub fn execute(self) -> Outcome {
        let path = self.output.as_deref();
        let instead = "end its name in .svg, or pipe --format dot through Graphviz";
        let format = match choose_format(self.format, path, instead)? {
            None | Some(Format::Svg) => DrawFormat::Svg,
            Some(Format::Dot) => DrawFormat::Dot,
        };
        let drawing = self.query.read()?.draw(format);
        Output::open(path, self.query.path())?.print(&drawing)
    }
}
