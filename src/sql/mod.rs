//! A plan as one SQL statement.

mod blocks;
mod dialect;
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

use blocks::Writer;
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
        Ok(write(&pattern, &plan, options.dialect, None, None) + ";")
    }
}

/// The formatted statement. With `ranged`, it covers only that vertex's ids from `?1` to `?2`.
pub(crate) fn write(
    pattern: &Pattern,
    plan: &Plan,
    dialect: Dialect,
    statistics: Option<&Statistics>,
    ranged: Option<ElementId>,
) -> String {
    let facts = &plan.facts;
    let layout: &dyn Layout = match dialect {
        Dialect::Sqlite => &sqlite::SqliteLayout { facts, statistics, ranged },
        _ => &portable::PortableLayout { dialect, facts, statistics, slots: &plan.slots },
    };
    let mut writer = Writer { dialect, layout, names: Names::new(pattern, plan), ranged };
    let line = printer::print(&writer.statement(pattern, plan), dialect);
    format::format(&line, dialect.has_backslash_escapes())
}

/// A statement that counts the values that pass a test, up to the planner's limit.
pub(crate) fn sample(sort: Sort, has: &Has) -> String {
    printer::print(&sqlite::sample(sort, has), Dialect::Sqlite)
}
