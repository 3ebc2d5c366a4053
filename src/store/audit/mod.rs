//! Checking a whole file against its own rows, and rebuilding what is derived from them.
//!
//! Objects, links, values, keys and subgraphs are the truth. Kinds, statistics, each container's
//! list of items and the neighbour index are derived, and can always be made again. An upgrade is
//! the same work: it adds the new format's tables, and derives their rows.

mod dangling;
mod derived;
mod kinds;
mod numbering;
mod problem;
mod schema;

use rusqlite::Connection;

pub use self::problem::Problem;
use super::sort::Scratch;
use super::{Ending, Store, format, neighbours, stop_when};
use crate::error::StoreError;
use crate::{Cancel, Result};

/// Whether a check only looks, or also puts right what it finds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Verify,
    Repair,
}

/// Everything that is wrong with the file. It changes nothing.
pub(crate) fn verify(store: &Store, cancel: &Cancel) -> Result<Vec<Problem>> {
    let watch = super::Watch::default();
    let mut connection = store.snapshot_unchecked(&watch)?;
    let cancel = cancel.clone();
    stop_when(&mut connection, move || cancel.is_cancelled())?;
    let problems = format::readable_version(&connection, &store.shown)
        .and_then(|version| find_problems(&connection, version));
    watch.check().and(problems)
}

fn find_problems(connection: &Connection, version: i64) -> Result<Vec<Problem>> {
    // The other checks would only stumble over damaged pages or missing tables.
    let mut problems = schema::check_pages(connection)?;
    if problems.is_empty() {
        problems = schema::check(connection, version, Mode::Verify)?;
    }
    if !problems.is_empty() {
        return Ok(problems);
    }
    problems.extend(schema::check_header(connection)?);
    if version >= 2 {
        problems.extend(
            format::edited_rows(connection)?.map(|edit| Problem::new("graph_state", 1, edit)),
        );
    }
    problems.extend(dangling::check(connection, Mode::Verify)?);
    problems.extend(check_derived(connection, version, Mode::Verify)?);
    if version >= 2 && !neighbours::is_true(connection)? {
        problems.push(untrue_index());
    }
    Ok(problems)
}

/// Deletes dangling rows, rebuilds all that is derived, and returns what was wrong.
pub(crate) fn repair(store: &Store, cancel: &Cancel) -> Result<Vec<Problem>> {
    store.write_unchecked(Ending::Commit, cancel, |connection| {
        let version = format::readable_version(connection, &store.shown)?;
        let mut problems = schema::mend_indexes(connection)?;
        problems.extend(schema::check_header(connection)?);
        problems.extend(schema::check(connection, version, Mode::Repair)?);
        if version >= 2 {
            // Before any row goes, so that the id of a dangling link is not given out again.
            format::record_last_ids(connection)?;
        }
        problems.extend(dangling::check(connection, Mode::Repair)?);
        problems.extend(check_derived(connection, version, Mode::Repair)?);
        if version < 2 || !neighbours::is_true(connection)? {
            problems.extend((version >= 2).then(untrue_index));
            make_current(connection, &Scratch::beside(store.path(), cancel))?;
        }
        format::write_header(connection)?;
        connection.execute("UPDATE graph_state SET edited_table = NULL", [])?;
        Ok(problems)
    })
}

/// Brings the file to the current format, and returns whether it was in an older one.
pub(crate) fn upgrade_if_older(store: &Store, cancel: &Cancel) -> Result<bool> {
    let is_older = format_version(store)? < format::CURRENT;
    if is_older {
        store.write(cancel, |_| Ok(()))?;
    }
    Ok(is_older)
}

pub(crate) fn format_version(store: &Store) -> Result<i64> {
    store.read_unchecked(|connection, _| format::version(connection))
}

/// Upgrades a file of format 1, within a write. Edits by other programs went unnoticed in that
/// format, so everything is recounted. It deletes nothing: dangling rows are left to a repair.
pub(super) fn upgrade(connection: &Connection, scratch: &Scratch) -> Result<()> {
    schema::check(connection, 1, Mode::Repair)?;
    if let Some(problem) = dangling::check(connection, Mode::Verify)?.first() {
        return Err(StoreError::NeedsRepair { reason: problem.to_string() }.into());
    }
    check_derived(connection, 1, Mode::Repair)?;
    make_current(connection, scratch)
}

fn check_derived(connection: &Connection, version: i64, mode: Mode) -> Result<Vec<Problem>> {
    let mut problems = numbering::check(connection, mode)?;
    problems.extend(kinds::check(connection, mode)?);
    problems.extend(derived::check(connection, version, mode)?);
    Ok(problems)
}

/// Adds whatever the current format has and the file lacks, and builds the neighbour index.
fn make_current(connection: &Connection, scratch: &Scratch) -> Result<()> {
    schema::check(connection, format::CURRENT, Mode::Repair)?;
    format::write_header(connection)?;
    format::record_last_ids(connection)?;
    neighbours::rebuild(connection, scratch)
}

fn untrue_index() -> Problem {
    Problem::new("neighbour_chunk", 0, "the neighbour index does not match the links")
}
