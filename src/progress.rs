//! Telling a caller how far a load or an export has come.

use std::fmt;
use std::sync::Arc;

/// A function that hears how far a load or an export has come. The default one does nothing.
#[derive(Clone, Default)]
pub struct Progress(Option<Arc<Listener>>);

type Listener = dyn Fn(ProgressReport<'_>) + Send + Sync;

/// What a [`Progress`] hears.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ProgressReport<'a> {
    /// What is being done, such as `reading people.csv`.
    pub activity: &'a str,
    /// Bytes read by a load, or items and values written by an export.
    pub done: u64,
    /// What `done` will reach, or `None` while the work cannot be measured.
    pub total: Option<u64>,
}

impl Progress {
    /// Calls `listener` many times a second, from any thread.
    pub fn new(listener: impl Fn(ProgressReport<'_>) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(listener)))
    }

    pub(crate) fn report(&self, activity: &str, done: u64, total: Option<u64>) {
        if let Some(listener) = &self.0 {
            listener(ProgressReport { activity, done, total });
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Progress").finish_non_exhaustive()
    }
}
