//! The SQL functions through which compiled statements read the neighbour index.
//!
//! | Function | Gives |
//! |---|---|
//! | `qgraph_reach(start, goal, kinds, direction, least, most, links)` | rows of `object, hops, walk, reversed_walk` |
//! | `qgraph_neighbours(start, goal, kinds, direction)` | rows of `object, link, source, target` |
//! | `qgraph_star(start, goal, kinds, direction)` | one row of `link_count, object_count, objects, links, sources, targets` |
//! | `qgraph_two_steps(start, kinds, direction, kinds, direction)` | one row of `walk_count` |
//! | `qgraph_common(a, kinds, direction, b, kinds, direction)` | rows of `object, link_a, link_b`, and those links' ends |
//! | `qgraph_value(attribute, item)` | the item's only value, or NULL if that is not in memory |
//! | `qgraph_unread(attribute, item)` | the item, or NULL if the attribute is in memory |
//! | `qgraph_id_set(id)`, an aggregate | a number that stands for the set of those ids |
//! | `qgraph_once(key)` and `qgraph_once(key, number)` | the number that was kept under the key |
//!
//! `kinds` is a kind or a list such as `'3,5'`, and `direction` is `'out'`, `'in'` or `'both'`.
//! The text `'*'` stands for any goal, every kind, no upper bound, or every link. As in a join,
//! a NULL argument gives no rows.

mod adjacency;
mod arguments;
mod common;
mod neighbours;
mod reach;
mod sets;
mod star;
mod two_steps;
mod value;
mod virtual_table;

use std::ffi::CStr;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use rusqlite::Connection;

use self::arguments::Arguments;
use self::sets::Sets;
use super::IndexCache;
use super::reader::Reader;
use crate::Result;

/// Says whether the running statement should be given up.
pub(in crate::store) type Stop = Arc<dyn Fn() -> bool + Send + Sync + RefUnwindSafe>;

/// Offers the functions to the statements of `connection`, in place of any that it had.
pub(in crate::store) fn register(
    connection: &Connection,
    stop: &Stop,
    cache: &IndexCache,
) -> Result<()> {
    let setup =
        Setup { stop: stop.clone(), cache: cache.clone(), sets: Sets::register(connection)? };
    value::register(connection, cache)?;
    virtual_table::register::<reach::Reach>(connection, &setup)?;
    virtual_table::register::<neighbours::Neighbours>(connection, &setup)?;
    virtual_table::register::<star::Star>(connection, &setup)?;
    virtual_table::register::<two_steps::TwoSteps>(connection, &setup)?;
    virtual_table::register::<common::Common>(connection, &setup)
}

/// What the functions of one connection share.
#[derive(Clone)]
struct Setup {
    stop: Stop,
    cache: IndexCache,
    sets: Sets,
}

/// One use of a table-valued function in a statement. It is called again for each row of the
/// tables that are joined before it, and may keep what it learns.
trait TableFunction: Default + Send + 'static {
    const NAME: &'static CStr;
    /// Declares the columns of its rows, and after them its arguments as hidden columns.
    const SCHEMA: &'static CStr;
    const COLUMNS: usize;
    const ARGUMENTS: usize;

    /// Begins a call. None of the arguments is NULL.
    fn call(&mut self, reader: &mut Reader, arguments: &Arguments<'_>) -> Result<()>;

    /// Moves to the next row, or the first, and returns whether there is one.
    fn advance(&mut self, reader: &mut Reader) -> Result<bool>;

    fn cell(&mut self, reader: &mut Reader, column: usize) -> Result<Cell<'_>>;
}

enum Cell<'a> {
    Null,
    Integer(i64),
    /// ASCII.
    Text(&'a [u8]),
}
