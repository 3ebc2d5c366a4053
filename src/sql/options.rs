//! What SQL to write.

use std::collections::BTreeMap;

/// An engine that SQL can be written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// SQLite 3.40 or later, on a qgraph database.
    #[default]
    Sqlite,
    /// PostgreSQL, on the portable tables.
    Postgres,
    /// DuckDB, on the portable tables.
    DuckDb,
    /// Spark SQL, on the portable tables.
    Spark,
}

/// Settings for compiling a query. Start from [`SqlOptions::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SqlOptions {
    /// The engine that will run the statement.
    pub dialect: Dialect,
    /// Returns the number of subgraphs rather than a row for each.
    pub count: bool,
    /// The literal for each `$name`, keyed without the `$`.
    pub params: BTreeMap<String, String>,
    /// Sees only the objects and links that occur in this container. Needs a database and SQLite.
    pub from: Option<String>,
    /// For this crate's tests: makes the planner's choices at random.
    #[doc(hidden)]
    pub plan_seed: Option<u64>,
}
