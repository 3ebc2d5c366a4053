//! The reasons for a running query to stop early.

use std::time::{Duration, Instant};

use rusqlite::Connection;

use crate::store::neighbours::IndexCache;
use crate::store::{self, Watch};
use crate::{Cancel, Error, Result, RunOptions, StoreError};

#[derive(Clone, Debug)]
pub(super) struct Stop {
    cancel: Cancel,
    /// Thrown when nobody wants the rest of the result.
    abandoned: Cancel,
    started: Instant,
    timeout: Option<Duration>,
    /// Notices a change to a file that is read without locks, which can cause any kind of failure.
    pub changes: Watch,
}

impl Stop {
    pub(super) fn new(options: &RunOptions) -> Self {
        let (cancel, timeout) = (options.cancel.clone(), options.timeout);
        Self {
            cancel,
            abandoned: Cancel::new(),
            started: Instant::now(),
            timeout,
            changes: Watch::default(),
        }
    }

    pub(super) fn abandon(&self) {
        self.abandoned.cancel();
    }

    pub(super) fn check(&self) -> Result<()> {
        self.cancel.check()?;
        match self.timeout {
            Some(timeout) if self.started.elapsed() >= timeout => {
                Err(Error::TimedOut { limit: timeout })
            }
            _ => self.abandoned.check(),
        }
    }

    pub(super) fn watch(&self, connection: &mut Connection, cache: &IndexCache) -> Result<()> {
        let stop = self.clone();
        store::stop_when_sharing(connection, cache, move || stop.check().is_err())
    }

    /// Puts SQLite's account of a failed statement in the user's terms.
    pub(super) fn explain(&self, error: Error) -> Error {
        if let Err(changed) = self.changes.check() {
            return changed;
        }
        match &error {
            Error::Cancelled => self.check().err().unwrap_or(error),
            Error::Store(StoreError::Sqlite { detail: text })
                if text.contains("integer overflow") =>
            {
                Error::refused(format!(
                    "a count or a sum is past {}; narrow the query, or multiply by 1.0 to work in doubles",
                    i64::MAX
                ))
            }
            Error::Store(StoreError::Sqlite { detail: text }) if text.contains("too big") => {
                Error::refused(
                    "one subgraph lists over a gigabyte of ids; narrow its groups, or count instead",
                )
            }
            _ => error,
        }
    }
}

pub(super) fn too_many() -> Error {
    Error::refused(format!("there are more than {} subgraphs; narrow the query", i64::MAX))
}
