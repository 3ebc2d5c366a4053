//! Compiles a query for one snapshot of a database.

use rusqlite::Connection;

use crate::check::pattern::Pattern;
use crate::plan::statistics::Statistics;
use crate::plan::{self, Plan, Projection, Setting};
use crate::query::Ast;
use crate::sql::Additions;
use crate::store::{catalog, container_id};
use crate::{Dialect, Result, RunOptions, SqlOptions, check, sql};

const TIED: &str =
    "-- Tied to this database's present contents. Compile it again after any write.\n";

/// What a statement is to give.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    /// With its parameters bound.
    pub pattern: &'a Pattern,
    /// A table over the pattern's subgraphs, in place of the pattern's own answer.
    pub projection: Option<Projection<'a>>,
    /// Whether the statement will be run here, where it may call the neighbour index.
    pub is_run: bool,
}

impl<'a> Request<'a> {
    pub(super) fn to_run(pattern: &'a Pattern) -> Self {
        Self { pattern, projection: None, is_run: true }
    }
}

pub(super) struct Compiled<'a> {
    pub pattern: &'a Pattern,
    pub plan: Plan,
    statistics: Option<Statistics>,
    dialect: Dialect,
}

impl<'a> Compiled<'a> {
    /// `connection` must be inside a transaction.
    pub(super) fn new(
        connection: &Connection,
        request: Request<'a>,
        options: &SqlOptions,
    ) -> Result<Self> {
        let Request { pattern, projection, is_run } = request;
        let statistics = catalog::for_planning(connection)?
            .filter(|known| options.dialect == Dialect::Sqlite || sql::can_name_kinds(known));
        let container = options
            .from
            .as_deref()
            .map(|name| catalog::container(connection, container_id(connection, name)?));
        let setting = Setting {
            statistics: statistics.as_ref(),
            sample: &|sort, has| {
                connection
                    .query_row(&sql::sample(sort, has), [], |row| row.get(0))
                    .map(i64::unsigned_abs)
                    .ok()
            },
            attributes_of: Some(&|sort, kinds| catalog::attributes_of(connection, sort, kinds)),
            container: container.transpose()?,
            has_index: is_run,
            is_set_based: options.dialect != Dialect::Sqlite,
            is_count: options.count,
            seed: options.plan_seed,
        };
        let plan = plan::plan(pattern, projection, &setting)?;
        Ok(Self { pattern, plan, statistics, dialect: options.dialect })
    }

    pub(super) fn statement(&self, additions: &Additions) -> Result<String> {
        sql::write(self.pattern, &self.plan, self.dialect, self.statistics.as_ref(), additions)
    }

    /// The statement as it is shown to people.
    pub(super) fn printed(&self, additions: &Additions) -> Result<String> {
        Ok(format!("{TIED}{};", self.statement(additions)?))
    }
}

impl RunOptions {
    pub(super) fn for_sql(&self, count: bool) -> SqlOptions {
        let (params, from) = (self.params.clone(), self.from.clone());
        SqlOptions { dialect: Dialect::Sqlite, count, params, from, plan_seed: self.plan_seed }
    }
}

/// The statement for any graph, planned from guessed sizes.
pub(crate) fn general_sql(query: &Ast, options: &SqlOptions) -> Result<String> {
    if options.from.is_some() {
        return Err(crate::Error::refused(
            "a container is in one SQLite database; give that database, and no other dialect",
        ));
    }
    let pattern = check::bind(query, &options.params)?;
    let setting = Setting {
        is_set_based: options.dialect != Dialect::Sqlite,
        is_count: options.count,
        seed: options.plan_seed,
        ..Setting::general()
    };
    let plan = plan::plan(&pattern, None, &setting)?;
    Ok(sql::write(&pattern, &plan, options.dialect, None, &Additions::default())? + ";")
}
