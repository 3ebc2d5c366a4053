//! The `qgraph` command. It parses flags and prints; the library does the work.
#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod cli;

fn main() -> std::process::ExitCode {
    cli::main(std::env::args_os())
}
