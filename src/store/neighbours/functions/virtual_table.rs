//! Offers a [`TableFunction`] to SQLite, as an eponymous virtual table.
//!
//! This is the only module with `unsafe` code, of which SQLite's interface forces two kinds:
//!
//! - rusqlite casts between pointers to SQLite's own structs and pointers to ours. So ours must be
//!   `#[repr(C)]` and begin with SQLite's, which the compiler cannot check.
//! - A function must read in the transaction of the statement that calls it, and so through
//!   that statement's connection. SQLite hands that over only as a raw pointer.
#![allow(unsafe_code)]

use std::borrow::Cow;
use std::cell::{RefCell, RefMut};
use std::ffi::{CStr, c_int};

use rusqlite::functions::{self, ConnectionRef};
use rusqlite::types::{Null, Type, Value, ValueRef};
use rusqlite::vtab::{
    Context, Filters, IndexConstraintOp, IndexInfo, Module, VTab, VTabConnection, VTabCursor,
    sqlite3_vtab, sqlite3_vtab_cursor,
};
use rusqlite::{Connection, ffi};

use super::{Arguments, Cell, Sets, Setup, TableFunction};
use crate::error::StoreError;
use crate::store::neighbours::reader::Reader;
use crate::{Error, Result};

const MOST_ARGUMENTS: usize = 7;
/// SQLite trusts a table to enforce only the first this many of a query's constraints on it. It
/// checks a later one itself, by reading the argument back as a column.
const TRUSTED_CONSTRAINTS: usize = 16;
/// The number of a plan has a bit for each column that is read, and this one.
const ARGUMENTS_ARE_READ: c_int = 1 << 8;

pub(super) fn register<F: TableFunction>(connection: &Connection, setup: &Setup) -> Result<()> {
    let module = const { &Module::<Table<F>>::eponymous_only_module() };
    Ok(connection.create_module(F::NAME, module, Some(setup.clone()))?)
}

#[repr(C)]
struct Table<F> {
    base: sqlite3_vtab,
    reader: RefCell<Reader>,
    sets: Sets,
    /// What closed cursors left behind, so that a statement that runs again finds its searches.
    spare: RefCell<Vec<F>>,
}

// SAFETY: only the raw pointers in `base` keep it from being `Send`. They belong to SQLite, which
// uses them on whichever one thread has the connection, and this code never touches them.
unsafe impl<F: Send> Send for Table<F> {}

// SAFETY: `Table` is `#[repr(C)]`, and its first field is a `sqlite3_vtab`.
unsafe impl<F: TableFunction> VTab for Table<F> {
    type Aux = Setup;
    type Cursor<'a> = Cursor<'a, F>;

    fn connect(
        database: &mut VTabConnection,
        shared: Option<&Self::Aux>,
        _module: &str,
        _schema: &str,
        _table: &str,
        _arguments: &[&str],
    ) -> rusqlite::Result<(Cow<'static, CStr>, Self)> {
        let Setup { stop, cache, sets } =
            shared.cloned().ok_or_else(|| failure(ffi::SQLITE_MISUSE, None))?;
        // SAFETY: the handle is open for as long as the table lives, since SQLite disconnects its
        // virtual tables before it closes. Dropping this `Connection` then finalizes its cached
        // statements and leaves the handle open. It is used only within calls from SQLite, on the
        // thread that has the connection, and only to read.
        let connection = unsafe { Connection::from_handle(database.handle()) }?;
        let reader = RefCell::new(Reader::new(connection, stop, cache));
        let table = Self { base: sqlite3_vtab::default(), reader, sets, spare: RefCell::default() };
        Ok((Cow::Borrowed(F::SCHEMA), table))
    }

    /// The only plan is the one in which every argument is known.
    fn best_index(&self, info: &mut IndexInfo) -> rusqlite::Result<bool> {
        let mut plan = (info.col_used() & ((1 << F::COLUMNS) - 1)) as c_int;
        for argument in 0..F::ARGUMENTS {
            let Some(index) = info.constraints().position(|own| {
                own.column() == (F::COLUMNS + argument) as c_int
                    && own.operator() == IndexConstraintOp::SQLITE_INDEX_CONSTRAINT_EQ
                    && own.is_usable()
            }) else {
                return Ok(false);
            };
            if index >= TRUSTED_CONSTRAINTS {
                plan |= ARGUMENTS_ARE_READ;
            }
            let mut usage = info.constraint_usage(index);
            usage.set_argv_index(argument as c_int + 1);
            usage.set_omit(true);
        }
        info.set_idx_num(plan);
        info.set_estimated_cost(10.0);
        info.set_estimated_rows(10);
        Ok(true)
    }

    fn open(&self) -> rusqlite::Result<Cursor<'_, F>> {
        let mut spare = borrow(&self.spare)?;
        if borrow(&self.reader)?.refresh().map_err(for_sqlite)? {
            spare.clear();
        }
        Ok(Cursor {
            base: sqlite3_vtab_cursor::default(),
            reader: &self.reader,
            sets: &self.sets,
            spare: &self.spare,
            function: RefCell::new(spare.pop().unwrap_or_default()),
            arguments: Vec::new(),
            row: 0,
            has_row: false,
        })
    }
}

/// It borrows the table's fields and not the table, whose `base` SQLite writes to meanwhile.
#[repr(C)]
struct Cursor<'a, F: TableFunction> {
    base: sqlite3_vtab_cursor,
    reader: &'a RefCell<Reader>,
    sets: &'a Sets,
    spare: &'a RefCell<Vec<F>>,
    function: RefCell<F>,
    /// Kept only if SQLite is going to read them back.
    arguments: Vec<Value>,
    row: i64,
    has_row: bool,
}

// SAFETY: `Cursor` is `#[repr(C)]`, and its first field is a `sqlite3_vtab_cursor`.
unsafe impl<F: TableFunction> VTabCursor for Cursor<'_, F> {
    fn filter(
        &mut self,
        plan: c_int,
        _: Option<&CStr>,
        given: &Filters<'_>,
    ) -> rusqlite::Result<()> {
        (self.row, self.has_row) = (0, false);
        let mut values = [ValueRef::Null; MOST_ARGUMENTS];
        values.iter_mut().zip(given.iter()).for_each(|(slot, value)| *slot = value);
        let values = &values[..F::ARGUMENTS];
        if values.iter().any(|value| value.data_type() == Type::Null) {
            return Ok(());
        }
        if plan & ARGUMENTS_ARE_READ != 0 {
            self.arguments =
                (0..given.len()).map(|index| given.get(index)).collect::<Result<_, _>>()?;
        }
        let arguments = Arguments { values, columns_read: plan as u8, sets: self.sets };
        self.function.get_mut().call(&mut *borrow(self.reader)?, &arguments).map_err(for_sqlite)?;
        self.next()
    }

    fn next(&mut self) -> rusqlite::Result<()> {
        self.row += 1;
        self.has_row =
            self.function.get_mut().advance(&mut *borrow(self.reader)?).map_err(for_sqlite)?;
        Ok(())
    }

    fn eof(&self) -> bool {
        !self.has_row
    }

    fn column(&self, result: &mut Context, column: c_int) -> rusqlite::Result<()> {
        let column = column.unsigned_abs() as usize;
        if column >= F::COLUMNS {
            return result
                .set_result(self.arguments.get(column - F::COLUMNS).unwrap_or(&Value::Null));
        }
        match borrow(&self.function)?.cell(&mut *borrow(self.reader)?, column) {
            Ok(Cell::Integer(number)) => result.set_result(number),
            Ok(Cell::Text(text)) => result.set_result(ValueRef::Text(text)),
            Ok(Cell::Null) => result.set_result(Null),
            Err(error) => Err(for_sqlite(error)),
        }
    }

    fn rowid(&self) -> rusqlite::Result<i64> {
        Ok(self.row)
    }
}

impl<F: TableFunction> Drop for Cursor<'_, F> {
    fn drop(&mut self) {
        if let Ok(mut spare) = borrow(self.spare) {
            spare.push(self.function.take());
        }
    }
}

/// The connection whose statement has called a scalar function.
pub(super) fn connection_of<'a>(call: &'a functions::Context<'_>) -> Result<ConnectionRef<'a>> {
    // SAFETY: the reference cannot outlive the call, and its users only read through it, on the
    // thread that SQLite made the call on.
    Ok(unsafe { call.get_connection() }?)
}

/// It fails only if reading a chunk somehow led back into the same function.
#[inline]
pub(super) fn borrow<T>(cell: &RefCell<T>) -> rusqlite::Result<RefMut<'_, T>> {
    cell.try_borrow_mut().map_err(|_| failure(ffi::SQLITE_MISUSE, None))
}

/// Chooses the code from which the same error is made again when the statement fails. Where the
/// code says it all there is no message, because for a column a message would replace the code.
#[cold]
pub(super) fn for_sqlite(error: Error) -> rusqlite::Error {
    match error {
        Error::Cancelled => failure(ffi::SQLITE_INTERRUPT, None),
        Error::Store(StoreError::NeedsRepair { .. }) => failure(ffi::SQLITE_CORRUPT_VTAB, None),
        Error::Store(StoreError::Damaged { .. }) => failure(ffi::SQLITE_CORRUPT, None),
        Error::Store(StoreError::Disk { .. }) => failure(ffi::SQLITE_IOERR, None),
        other => failure(ffi::SQLITE_CONSTRAINT_VTAB, Some(other.to_string())),
    }
}

fn failure(code: c_int, message: Option<String>) -> rusqlite::Error {
    rusqlite::Error::SqliteFailure(ffi::Error::new(code), message)
}
