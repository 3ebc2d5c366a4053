//! `qgraph_value`: an item's only value of an attribute, if the run has that attribute in memory.
//!
//! It gives NULL where it does not know, and the statement then searches the table:
//! `coalesce(qgraph_value(7, a.id), (SELECT value FROM object_value WHERE …))`. So the answer never
//! depends on whether a column has been read, or on which thread is reading it. Where the table is
//! joined instead, `qgraph_unread` gives the item to search for, or NULL once there is no need.

use std::cell::RefCell;
use std::ffi::CStr;
use std::sync::Arc;

use rusqlite::Connection;
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::{Assign, Null, ToSql};

use super::virtual_table::{borrow, connection_of, for_sqlite};
use crate::Result;
use crate::store::neighbours::IndexCache;
use crate::store::neighbours::cache::SharedColumn;

/// What a column would save on a search, for an item whose id is near the last one's and for any
/// other, and what reading the column costs for each item.
const NEAR_SEARCH: usize = 1;
const FAR_SEARCH: usize = 16;
const READING: usize = 2;
const NEAR_IDS: u64 = 16;
/// A connection reports its searches when they have cost this much, or a small share of a column.
const MOST_UNREPORTED: usize = 1 << 10;

/// Gives a connection a count of references of its own, so that threads do not contend for one.
struct Handle(Arc<SharedColumn>);

/// One connection's use of one attribute.
struct Use {
    attribute: i64,
    shared: Arc<Handle>,
    last_item: i64,
    unreported: usize,
}

/// A value that is copied straight from its column.
struct Found(Option<(Arc<Handle>, i64)>);

impl ToSql for Found {
    #[inline]
    fn to_sql(&self, slot: Assign<'_>) -> rusqlite::Result<()> {
        match self.0.as_ref().and_then(|(shared, item)| Some(shared.0.column()?.get(*item))) {
            Some(value) => value.to_sql(slot),
            None => Null.to_sql(slot),
        }
    }
}

/// The connection must not write for as long as it has these functions, which would not notice.
pub(super) fn register(connection: &Connection, cache: &IndexCache) -> Result<()> {
    define(connection, c"qgraph_value", cache, |found, _| Ok(found))?;
    define(connection, c"qgraph_unread", cache, |found, call| match found {
        Found(Some(_)) => Ok(None),
        Found(None) => call.get::<Option<i64>>(1),
    })
}

fn define<T: ToSql>(
    connection: &Connection,
    name: &CStr,
    cache: &IndexCache,
    result: impl Fn(Found, &Context<'_>) -> rusqlite::Result<T> + Send + 'static,
) -> Result<()> {
    let (cache, uses) = (cache.clone(), RefCell::new(Vec::new()));
    Ok(connection.create_scalar_function(name, 2, FunctionFlags::SQLITE_UTF8, move |call| {
        let found = find(call, &cache, &mut *borrow(&uses)?).map_err(for_sqlite)?;
        result(found, call)
    })?)
}

#[inline]
fn find(call: &Context<'_>, cache: &IndexCache, uses: &mut Vec<Use>) -> Result<Found> {
    let (Ok(attribute), Ok(item)) = (call.get_raw(0).as_i64(), call.get_raw(1).as_i64()) else {
        return Ok(Found(None));
    };
    let place = match uses.iter().position(|own| own.attribute == attribute) {
        Some(place) => place,
        None => {
            let shared = Arc::new(Handle(cache.column(&*connection_of(call)?, attribute)?));
            uses.push(Use { attribute, shared, last_item: item, unreported: 0 });
            uses.len() - 1
        }
    };
    let own = &mut uses[place];
    if own.shared.0.column().is_none() {
        let is_near = std::mem::replace(&mut own.last_item, item).abs_diff(item) <= NEAR_IDS;
        own.unreported += if is_near { NEAR_SEARCH } else { FAR_SEARCH };
        let price = own.shared.0.items.saturating_mul(READING);
        if own.unreported >= MOST_UNREPORTED.min(price / 16)
            && own.shared.0.spend(std::mem::take(&mut own.unreported), price)
        {
            cache.fill(&*connection_of(call)?, &own.shared.0)?;
        }
        return Ok(Found(None));
    }
    Ok(Found(Some((Arc::clone(&own.shared), item))))
}
