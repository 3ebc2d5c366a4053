//! A plan as one SQL statement.

mod blocks;
mod dialect;
mod ends;
mod expr;
mod format;
mod join;
mod layout;
mod names;
mod options;
mod portable;
mod printer;
mod sqlite;
mod statement;
mod unlinked;

use blocks::Writer;
pub(crate) use ends::LinkEnd;
use layout::Layout;
pub(crate) use names::Names;
pub use options::{Dialect, SqlOptions};
pub(crate) use portable::can_name_kinds;

use crate::check::pattern::{ElementId, Pattern};
use crate::plan::predicate::Has;
use crate::plan::statistics::Statistics;
use crate::plan::{Plan, Setting};
use crate::value::Sort;
use crate::{Error, Query, Result, check, plan};

impl Query {
    /// One `SELECT` that gives this query's answer on any graph. It has a row for each subgraph
    /// and a column for each name. [`Database::sql`](crate::Database::sql) gives a faster one
    /// for a particular database.
    pub fn to_sql(&self, options: &SqlOptions) -> Result<String> {
        if options.from.is_some() {
            return Err(Error::refused(
                "a container is in one SQLite database; give that database, and no other dialect",
            ));
        }
        let pattern = check::bind(self, &options.params)?;
        let setting = Setting {
            statistics: None,
            sample: &|_, _| None,
            container: None,
            is_set_based: options.dialect != Dialect::Sqlite,
            is_count: options.count,
            seed: options.plan_seed,
        };
        let plan = plan::plan(&pattern, &setting)?;
        Ok(write(&pattern, &plan, options.dialect, None, &Additions::default()) + ";")
    }
}

/// What a run adds to the statement that people see.
#[derive(Default)]
pub(crate) struct Additions {
    /// The statement covers only this vertex's ids from `?1` to `?2`.
    pub ranged: Option<ElementId>,
    /// Further result columns, each in step with its edge's.
    pub ends: Vec<LinkEnd>,
}

/// The formatted statement.
pub(crate) fn write(
    pattern: &Pattern,
    plan: &Plan,
    dialect: Dialect,
    statistics: Option<&Statistics>,
    additions: &Additions,
) -> String {
    let facts = &plan.facts;
    let layout: &dyn Layout = match dialect {
        Dialect::Sqlite => &sqlite::SqliteLayout { facts, statistics, additions },
        _ => &portable::PortableLayout { dialect, facts, statistics, slots: &plan.slots },
    };
    let (names, ranged) = (Names::new(pattern, plan), additions.ranged);
    let mut writer = Writer { dialect, layout, facts, names, ranged, carried: Vec::new() };
    additions.ends.iter().for_each(|&end| writer.carry(end));
    let line = printer::print(&writer.statement(pattern, plan), dialect);
    format::format(&line, dialect.has_backslash_escapes())
}

/// A statement that counts the values that pass a test, up to the planner's limit.
pub(crate) fn sample(sort: Sort, has: &Has) -> String {
    printer::print(&sqlite::sample(sort, has), Dialect::Sqlite)
}
