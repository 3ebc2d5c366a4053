//! `qgraph_id_set` and `qgraph_once`: handing a search the links that pass an edge's condition.
//!
//! A set travels through SQL as a small number, since SQLite would copy a blob for every call.

use std::sync::{Arc, Mutex};

use foldhash::HashMap;
use rusqlite::Connection;
use rusqlite::functions::{Aggregate, Context, FunctionFlags};

use crate::Result;
use crate::store::neighbours::id_set::IdSet;
use crate::store::neighbours::lock;

/// The sets that one connection's statements have made. They last as long as its functions do.
#[derive(Clone, Default)]
pub(super) struct Sets(Arc<Mutex<Vec<Arc<IdSet>>>>);

impl Sets {
    pub(super) fn register(connection: &Connection) -> Result<Self> {
        let (sets, flags) = (Self::default(), FunctionFlags::SQLITE_UTF8);
        connection.create_aggregate_function(c"qgraph_id_set", 1, flags, sets.clone())?;
        // A statement runs once for each part of its range, and would make its sets each time.
        // `coalesce(qgraph_once(1), qgraph_once(1, (SELECT …)))` makes one only the first time.
        let kept = Mutex::new(HashMap::<i64, i64>::default());
        connection.create_scalar_function(c"qgraph_once", -1, flags, move |call| {
            let mut kept = lock(&kept);
            match call.len() {
                1 => {}
                2 => drop(kept.insert(call.get(0)?, call.get(1)?)),
                given => return Err(rusqlite::Error::InvalidParameterCount(given, 2)),
            }
            Ok(kept.get(&call.get(0)?).copied())
        })?;
        Ok(sets)
    }

    pub(super) fn get(&self, number: i64) -> Option<Arc<IdSet>> {
        lock(&self.0).get(usize::try_from(number).ok()?).cloned()
    }
}

impl Aggregate<Vec<i64>, usize> for Sets {
    fn init(&self, _: &mut Context<'_>) -> rusqlite::Result<Vec<i64>> {
        Ok(Vec::new())
    }

    fn step(&self, call: &mut Context<'_>, ids: &mut Vec<i64>) -> rusqlite::Result<()> {
        ids.extend(call.get::<Option<i64>>(0)?);
        Ok(())
    }

    /// Equal sets share a number, so that running a statement again takes no more memory.
    fn finalize(&self, _: &mut Context<'_>, ids: Option<Vec<i64>>) -> rusqlite::Result<usize> {
        let (set, mut sets) = (IdSet::new(ids.unwrap_or_default()), lock(&self.0));
        Ok(sets.iter().position(|own| **own == set).unwrap_or_else(|| {
            sets.push(Arc::new(set));
            sets.len() - 1
        }))
    }
}
