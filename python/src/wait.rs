//! Waiting for the library without the GIL, while Ctrl-C still works and progress is shown.
//!
//! Python runs signal handlers only on its main thread, and only when that holds the GIL. So the work
//! goes to another thread, and the caller's wakes often to give Python its turn.

use std::sync::mpsc::{self, RecvTimeoutError::Timeout};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use qgraph::{Cancel, Progress};

use crate::errors::{exception, usage};

const TICK: Duration = Duration::from_millis(50);
/// As much as the command's main thread has, since a deep query is compiled by recursion.
const STACK_BYTES: usize = 8 << 20;

/// The activity, how much is done, and what that will reach.
type Report = (Option<String>, u64, Option<u64>);

/// What one piece of work shares with the thread that waits for it.
#[derive(Default)]
pub struct Watch {
    pub cancel: Cancel,
    report: Arc<Mutex<Report>>,
    /// Called with the latest report at each tick.
    listener: Option<Py<PyAny>>,
}

pub fn worker() -> thread::Builder {
    thread::Builder::new().name("qgraph".into()).stack_size(STACK_BYTES)
}

pub fn no_thread(error: std::io::Error) -> PyErr {
    usage(format!("cannot start a thread ({error}); raise the limit on processes or memory"))
}

impl Watch {
    pub fn new(listener: Option<Py<PyAny>>) -> Self {
        Self { listener, ..Self::default() }
    }

    /// What a load or an export reports to.
    pub fn progress(&self) -> Progress {
        let latest = Arc::clone(&self.report);
        Progress::new(move |report| {
            *latest.lock().unwrap_or_else(PoisonError::into_inner) =
                (Some(report.activity.to_owned()), report.done, report.total);
        })
    }

    /// Reports how many rows or subgraphs there are so far.
    pub fn count(&self, done: u64) {
        self.report.lock().unwrap_or_else(PoisonError::into_inner).1 = done;
    }

    /// If Python raises an exception meanwhile, the work is cancelled and has ended on return.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> qgraph::Result<T> + Send,
    ) -> PyResult<T> {
        let outcome = py.detach(|| {
            thread::scope(|scope| {
                // The channel carries nothing. It closes when the work ends, however that comes.
                let (running, ended) = mpsc::channel::<()>();
                let work = move || (work(), drop(running)).0;
                let thread = worker().spawn_scoped(scope, work).map_err(no_thread)?;
                let has_ended = |time| (ended.recv_timeout(time) != Err(Timeout)).then_some(());
                let waited = self.until(has_ended).inspect_err(|_| self.cancel.cancel());
                let outcome = thread.join().unwrap_or_else(|own| std::panic::resume_unwind(own));
                waited.map(|()| outcome)
            })
        });
        outcome?.map_err(exception)
    }

    /// Repeats `attempt`, which waits for the time that it is given, until that has an outcome.
    /// Call it without the GIL. Python code runs between attempts, so none may keep a lock.
    pub fn until<T>(&self, mut attempt: impl FnMut(Duration) -> Option<T>) -> PyResult<T> {
        loop {
            if let Some(outcome) = attempt(TICK) {
                return Ok(outcome);
            }
            // An interpreter that is shutting down has no more use for a tick.
            Python::try_attach(|py| self.tick(py)).transpose()?;
        }
    }

    fn tick(&self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        let report = self.report.lock().unwrap_or_else(PoisonError::into_inner).clone();
        self.listener.iter().try_for_each(|listener| listener.call1(py, report.clone()).map(drop))
    }
}
