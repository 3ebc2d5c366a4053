//! What a handler is given.

use std::sync::{Arc, PoisonError};

use hyper::StatusCode;
use hyper::body::Bytes;
use qgraph::{Cancel, Database, Info, RunOptions};
use serde::de::DeserializeOwned;

use super::{Graph, Refusal};

/// A request that the guard has let in.
pub struct Call {
    graph: Arc<Graph>,
    body: Bytes,
    cancel: Cancel,
}

impl Call {
    pub fn new(graph: Arc<Graph>, body: Bytes, cancel: Cancel) -> Self {
        Self { graph, body, cancel }
    }

    pub fn json<T: DeserializeOwned>(&self) -> Result<T, Refusal> {
        serde_json::from_slice(&self.body).map_err(|error| {
            let message = format!("the request cannot be read: {error}");
            Refusal::with_status(StatusCode::BAD_REQUEST, message)
        })
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Only the handlers of `Work::Write` may call its methods that write.
    pub fn database(&self) -> &Database {
        &self.graph.database
    }

    /// What the graph held when a page last asked for its overview.
    pub fn info(&self) -> Result<Arc<Info>, Refusal> {
        let known = self.graph.info.lock().unwrap_or_else(PoisonError::into_inner).clone();
        known.map_or_else(|| self.fresh_info(), Ok)
    }

    /// What the graph holds now. This reads every attribute value.
    pub fn fresh_info(&self) -> Result<Arc<Info>, Refusal> {
        let info = Arc::new(self.database().info_with_cancel(&self.cancel)?);
        *self.graph.info.lock().unwrap_or_else(PoisonError::into_inner) = Some(Arc::clone(&info));
        Ok(info)
    }

    /// Thrown when the client goes away, the time is up, or the server stops.
    pub fn cancel(&self) -> Cancel {
        self.cancel.clone()
    }

    /// Options for a run that ends when the request does.
    pub fn run_options(&self) -> RunOptions {
        let mut options = RunOptions::default();
        options.cancel = self.cancel();
        options
    }
}
