//! `qgraph serve`

use std::io::ErrorKind;
use std::net::{Ipv4Addr, TcpListener};
use std::thread;
use std::time::Duration;

use clap::Args;

use super::explorer::{Explorer, Graph};
use super::failure::{Failure, Outcome};
use super::flags::{GraphArgument, Reading};
use super::output::Output;
use super::run::seconds;
use super::upgrade::UpgradeNotice;
use super::{signals, terminal};

/// A browser keeps a page's history and theme by its port, so the same one is tried each time.
const USUAL_PORT: u16 = 7447;

const EXAMPLES: &str = "\
Examples:
  qgraph serve examples/films
  qgraph serve films.db --write
  qgraph serve films.db --port 8080 --no-open";

/// Explore a graph in the browser: draw a query, and see its answer
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Serve {
    #[command(flatten)]
    graph: GraphArgument,
    /// The port on 127.0.0.1, or 0 for any free one [default: 7447 if it is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address; do not open a browser
    #[arg(long)]
    no_open: bool,
    /// Let the page carry out updates, each after a dry run
    #[arg(long)]
    write: bool,
    /// Stop any request that takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "300")]
    timeout: Duration,
    #[command(flatten)]
    reading: Reading,
}

impl Serve {
    pub fn execute(self) -> Outcome {
        if self.write {
            self.graph.check_is_database("--write")?;
        }
        // The port is taken before the graph is opened, so that it is refused before a long load.
        let listener = self.listen()?;
        let database = self.graph.open(&self.reading)?;
        let path = self.graph.path().filter(|_| self.write);
        let _notice = path.as_deref().map(UpgradeNotice::watch);
        let graph = Graph {
            database,
            name: self.graph.name(),
            is_writable: self.write,
            is_temporary: self.graph.is_data(),
            info: Default::default(),
        };
        let cannot_serve = |error| Failure::refused(format!("cannot serve the page: {error}"));
        let explorer = Explorer::new(listener, graph, self.timeout).map_err(cannot_serve)?;

        let stop = signals::cancel();
        Output::stdout()?.print(&explorer.address())?;
        let mode = if self.write { "updates allowed" } else { "read-only" };
        terminal::note(&format!("Serving {} ({mode}). Ctrl-C stops it.", self.graph.name()));
        if !self.no_open {
            open_browser(explorer.launch_address());
        }
        explorer.serve(&stop).map_err(cannot_serve)?;
        // Only a signal ends the server, and the exit status says which.
        Err(qgraph::Error::Cancelled.into())
    }

    fn listen(&self) -> Outcome<TcpListener> {
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let bound = match self.port {
            Some(port) => bind(port),
            None => bind(USUAL_PORT).or_else(|_| bind(0)),
        };
        bound.map_err(|error| {
            let port = self.port.unwrap_or_default();
            let reason = match error.kind() {
                ErrorKind::AddrInUse => format!("port {port} is in use"),
                _ => format!("cannot listen on port {port}: {error}"),
            };
            Failure::refused(format!("{reason}; choose another with --port, or leave it out"))
        })
    }
}

/// Some systems' openers return only when the browser is closed, so this has a thread of its own.
fn open_browser(address: String) {
    let cannot_open = || terminal::note("No browser could be opened; open the address above.");
    let open = move || open::that(address).unwrap_or_else(|_| cannot_open());
    if thread::Builder::new().spawn(open).is_err() {
        cannot_open();
    }
}
