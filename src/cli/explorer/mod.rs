//! The explorer: a page in the browser, and the server on this machine that answers it.
//!
//! `server` accepts connections, `guard` decides who is let in, and `dispatch` takes a request to an
//! asset or to a handler in `routes`. Handlers are ordinary blocking functions that know nothing of
//! HTTP. The endpoints are private to the page, and may change in any release.

mod answers;
mod assets;
mod call;
mod dispatch;
mod editing;
mod guard;
mod limits;
mod objects;
mod overview;
mod question;
mod reply;
mod routes;
mod server;
mod updates;

use std::io;
use std::net::TcpListener;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use qgraph::{Cancel, Database, Info};

use self::call::Call;
use self::dispatch::Site;
use self::guard::Guard;
use self::reply::{Refusal, Reply};

/// The one graph that a server shows. No request can choose another.
pub struct Graph {
    pub database: Database,
    /// What the page calls it.
    pub name: String,
    pub is_writable: bool,
    /// Whether it was loaded from data files into a database that ends with the server.
    pub is_temporary: bool,
    /// What the graph held when it was last described.
    pub info: Mutex<Option<Arc<Info>>>,
}

pub struct Explorer {
    listener: TcpListener,
    site: Site,
}

impl Explorer {
    /// `timeout` is how long the work of one request may take.
    pub fn new(listener: TcpListener, graph: Graph, timeout: Duration) -> io::Result<Self> {
        let guard = Guard::new(listener.local_addr()?.port())?;
        Ok(Self { listener, site: Site::new(guard, graph, timeout) })
    }

    /// The address of the page, with the token that lets it read the graph.
    pub fn address(&self) -> String {
        self.site.guard.address()
    }

    /// An address that leads to the page once. It is for a browser's command line, which other
    /// users of the machine can read.
    pub fn launch_address(&self) -> String {
        self.site.guard.launch_address()
    }

    /// Answers requests until `stop` is cancelled, and then cancels those that are under way.
    pub fn serve(self, stop: &Cancel) -> io::Result<()> {
        server::serve(self.listener, self.site, stop)
    }
}
