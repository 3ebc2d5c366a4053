//! The neighbour index: each kind's links as packed arrays, and the SQL functions that read them.
//!
//! For each kind of link and each direction there is one *adjacency list*: an [`Entry`] for every
//! link, sorted. The list is cut into *chunks* of about a thousand entries, each a row of the table
//! `neighbour_chunk`. A query reads only the chunks that it needs, and a write replaces only those
//! that it changes, even where one object has millions of links. The `link` table stays the truth.

mod cache;
mod changes;
mod chunk;
mod column;
mod degrees;
mod functions;
mod id_set;
mod marks;
mod meeting;
mod packed;
mod reader;
mod search;
mod table;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) use cache::CACHED_ENTRIES;
pub(crate) use cache::IndexCache;
pub(crate) use changes::Changes;
pub(super) use degrees::Degrees;
pub(super) use functions::{Stop, register};
pub(super) use table::{Builder, is_true, rebuild};

/// One link in an adjacency list: the object that it is listed under, the object at its other end,
/// and its id.
pub(crate) type Entry = [i64; 3];

/// Which end of a link its entry is listed under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    /// Its source.
    Out = 0,
    /// Its target.
    In = 1,
}

impl Direction {
    const BOTH: [Self; 2] = [Self::Out, Self::In];

    fn reversed(self) -> Self {
        if self == Self::Out { Self::In } else { Self::Out }
    }

    /// The columns of `link` that hold an entry's object and its neighbour.
    fn columns(self) -> [&'static str; 2] {
        if self == Self::Out { ["source", "target"] } else { ["target", "source"] }
    }
}

/// Names one adjacency list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct ListKey {
    kind: i64,
    direction: Direction,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
