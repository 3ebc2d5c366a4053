//! A plan as one SQL statement.

mod blocks;
mod dialect;
mod ends;
mod equal;
mod expr;
mod faults;
mod format;
pub(crate) mod given;
mod index;
mod join;
mod layout;
mod names;
mod options;
mod paths;
mod portable;
mod printer;
mod scalar;
mod sqlite;
mod statement;
mod table;
mod terms;
mod unlinked;

use blocks::Writer;
pub(crate) use join::Field;
use layout::Layout;
pub(crate) use names::Names;
pub use options::{Dialect, SqlOptions};
pub(crate) use portable::can_name_kinds;

use crate::Result;
use crate::check::pattern::{ElementId, Pattern};
use crate::plan::Plan;
use crate::plan::predicate::Has;
use crate::plan::statistics::Statistics;
use crate::value::Sort;

/// What a run adds to the statement that people see.
#[derive(Default)]
pub(crate) struct Additions {
    /// The statement covers only this vertex's ids from `?1` to `?2`.
    pub ranged: Option<ElementId>,
    /// Further result columns, each in step with its edge's.
    pub carried: Vec<Field>,
    /// A count comes as many rows that add up to it, so that the reader can stop at a limit.
    pub streams_count: bool,
}

/// The formatted statement.
pub(crate) fn write(
    pattern: &Pattern,
    plan: &Plan,
    dialect: Dialect,
    statistics: Option<&Statistics>,
    additions: &Additions,
) -> Result<String> {
    let facts = &plan.facts;
    let layout: &dyn Layout = match dialect {
        Dialect::Sqlite => &sqlite::SqliteLayout {
            facts,
            statistics,
            additions,
            has_index: plan.has_index,
            scalars: Default::default(),
        },
        _ => &portable::PortableLayout {
            dialect,
            facts,
            statistics,
            slots: &plan.slots,
            scalars: portable::TypedScalars(dialect),
        },
    };
    let mut names = Names::new(pattern, plan);
    additions.carried.iter().for_each(|&field| names.carry(field));
    let faults = names.faults.clone();
    let mut writer = Writer {
        dialect,
        layout,
        facts,
        statistics,
        names,
        additions,
        faults,
        with: Vec::new(),
        relation_fields: Default::default(),
    };
    let (statement, comments) = writer.statement(pattern, plan);
    let line = printer::print(&statement, dialect);
    writer.faults.check()?;
    let comments: String = comments.iter().map(|comment| format!("-- {comment}\n")).collect();
    Ok(comments + &format::format(&line, dialect.has_backslash_escapes()))
}

/// A statement that counts the values that pass a test, up to the planner's limit.
pub(crate) fn sample(sort: Sort, has: &Has) -> String {
    printer::print(&sqlite::sample(sort, has), Dialect::Sqlite)
}
