//! An answer that is handed to Python as it is found.

use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use pyo3::prelude::*;
use qgraph::{Cancel, Database, Error, Meaning, Meanings, Row, Rows, RunOptions, Subgraph};

use crate::errors::exception;
use crate::query::Query;
use crate::values::{self, Items};
use crate::wait::{Watch, no_thread, worker};

/// How many may wait for Python, and so the most in one batch. One subgraph can be large.
const ROWS_AHEAD: usize = 2048;
const SUBGRAPHS_AHEAD: usize = 128;

/// What is asked for: a query's answer, or the container of this name.
#[derive(FromPyObject)]
pub enum Question {
    Query(Py<Query>),
    Container(String),
}

pub enum Answer {
    Rows(Rows),
    Subgraphs(Box<dyn Iterator<Item = qgraph::Result<Subgraph>> + Send>),
}

impl Question {
    pub fn start(&self, database: &Database, run: &RunOptions) -> qgraph::Result<Answer> {
        Ok(match self {
            Self::Query(own) if own.get().0.is_table() => {
                Answer::Rows(database.rows(&own.get().0, run)?)
            }
            Self::Query(own) => Answer::Subgraphs(Box::new(database.run(&own.get().0, run)?)),
            Self::Container(name) => {
                Answer::Subgraphs(Box::new(database.container_subgraphs(name, run)?))
            }
        })
    }
}

enum Found {
    Row(Row),
    Subgraph(Subgraph),
}

/// The running part of a stream, which its graph can stop too.
pub struct Feed {
    cancel: Cancel,
    /// A forked process has the memory of the feed's thread, but not the thread.
    process: u32,
    running: Mutex<Option<Running>>,
}

struct Running {
    found: Receiver<qgraph::Result<Found>>,
    thread: JoinHandle<()>,
}

impl Feed {
    /// Returns once the query has let go of the database.
    pub fn stop(&self) {
        self.cancel.cancel();
        if self.process == std::process::id()
            && let Some(Running { found, thread }) = self.running().take()
        {
            drop(found);
            let _ = thread.join();
        }
    }

    fn running(&self) -> MutexGuard<'_, Option<Running>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        self.stop();
        std::mem::forget(self.running.get_mut().map(Option::take));
    }
}

#[pyclass(frozen, module = "qgraph._native")]
pub struct Stream {
    pub feed: Arc<Feed>,
    #[pyo3(get)]
    columns: Vec<String>,
    meanings: Meanings,
    column_meanings: Vec<Option<Meaning>>,
    batch_size: usize,
    /// An error that is held back until what came before it has been handed out.
    failure: Mutex<Option<Error>>,
}

impl Stream {
    /// `cancel` is that of the run which gives `answer`.
    pub fn new(answer: Answer, meanings: Meanings, cancel: Cancel) -> PyResult<Self> {
        let (columns, column_meanings) = match &answer {
            Answer::Rows(rows) => {
                let columns = rows.columns().iter();
                columns.map(|own| (own.name().to_owned(), own.meaning(&meanings))).unzip()
            }
            Answer::Subgraphs(_) => Default::default(),
        };
        let batch_size = if let Answer::Rows(_) = answer { ROWS_AHEAD } else { SUBGRAPHS_AHEAD };
        let (sender, found) = sync_channel(batch_size);
        // Sending fails once Python has stopped listening, which ends the query.
        let forward = move || {
            let _ = match answer {
                Answer::Rows(mut all) => {
                    all.try_for_each(|own| sender.send(own.map(Found::Row)).ok())
                }
                Answer::Subgraphs(mut all) => {
                    all.try_for_each(|own| sender.send(own.map(Found::Subgraph)).ok())
                }
            };
        };
        let thread = worker().spawn(forward).map_err(no_thread)?;
        let running = Mutex::new(Some(Running { found, thread }));
        let feed = Arc::new(Feed { cancel, process: std::process::id(), running });
        Ok(Self { feed, columns, meanings, column_meanings, batch_size, failure: Mutex::default() })
    }

    /// `None` if nothing came in `time`.
    fn receive(&self, time: Duration) -> Option<qgraph::Result<Vec<Found>>> {
        let mut running = self.feed.running();
        let mut failure = self.failure.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(Running { found, .. }) = &*running else { return Some(Err(Error::Cancelled)) };
        let mut batch = Vec::new();
        if failure.is_none() {
            match found.recv_timeout(time) {
                Ok(first) => {
                    for next in [first].into_iter().chain(found.try_iter()).take(self.batch_size) {
                        match next {
                            Ok(next) => batch.push(next),
                            Err(error) => *failure = Some(error),
                        }
                    }
                }
                Err(RecvTimeoutError::Timeout) => return None,
                Err(RecvTimeoutError::Disconnected) => {
                    // A thread that panicked has closed the channel too, and its answer is not whole.
                    if let Some(Err(panic)) = running.take().map(|own| own.thread.join()) {
                        std::panic::resume_unwind(panic);
                    }
                }
            }
        }
        Some(failure.take_if(|_| batch.is_empty()).map_or(Ok(batch), Err))
    }
}

#[pymethods]
impl Stream {
    /// All that is ready, after waiting for the first. An empty list is the end.
    fn next_batch<'py>(
        &self,
        py: Python<'py>,
        listener: Option<Py<PyAny>>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        crate::graph::check_process(self.feed.process)?;
        // A caller such as `list()` may run no Python code that would notice Ctrl-C.
        py.check_signals()?;
        let watch = Watch::new(listener);
        let batch = py.detach(|| watch.until(|time| self.receive(time)))?.map_err(exception)?;
        let mut items = Items::new(py, &self.meanings);
        let made = batch.iter().map(|found| match found {
            Found::Row(row) => values::row(py, row, &self.column_meanings),
            Found::Subgraph(subgraph) => items.subgraph(subgraph),
        });
        made.collect()
    }

    fn close(&self, py: Python<'_>) {
        py.detach(|| self.feed.stop());
    }
}
