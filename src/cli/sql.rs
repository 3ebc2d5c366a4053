//! `qgraph sql`

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use qgraph::{Database, Dialect, SqlOptions};

use super::failure::Outcome;
use super::flags::{Parameters, QueryArgument, Within};
use super::output::Output;
use super::terminal;

const EXAMPLES: &str = "\
Examples:
  qgraph sql examples/queries/prolific.qg
  qgraph sql examples/queries/prolific.qg --db films.db | sqlite3 films.db
  qgraph sql -e '(a) --> (b)' --dialect postgres --count";

/// Print the SQL that a query compiles to
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("from", |from| from.requires("db")))]
pub struct Sql {
    #[command(flatten)]
    query: QueryArgument,
    /// Tune the SQL to this database. It then holds only for those contents
    #[arg(long, value_hint = ValueHint::FilePath)]
    db: Option<PathBuf>,
    /// The engine that will run it
    #[arg(long, default_value = "sqlite")]
    dialect: Engine,
    /// Select only the number of subgraphs or rows
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    parameters: Parameters,
    #[command(flatten)]
    within: Within,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    Sqlite,
    #[value(alias = "postgresql")]
    Postgres,
    Duckdb,
    Spark,
}

impl Sql {
    pub fn execute(self) -> Outcome {
        let mut options = SqlOptions::default();
        options.params = self.parameters.by_name()?;
        options.count = self.count;
        options.from = self.within.from;
        options.dialect = match self.dialect {
            Engine::Sqlite => Dialect::Sqlite,
            Engine::Postgres => Dialect::Postgres,
            Engine::Duckdb => Dialect::DuckDb,
            Engine::Spark => Dialect::Spark,
        };
        let query = self.query.read()?;
        let sql = match self.db {
            Some(path) => {
                let database = Database::open(path)?;
                terminal::advise(&database.warnings(&query, &self.parameters.run_options()?)?);
                database.sql(&query, &options)?
            }
            None => query.to_sql(&options)?,
        };
        if query.has_updates() {
            terminal::warning(
                "the SQL only finds subgraphs; `qgraph run --write` carries out the updates",
            );
        }
        Output::stdout()?.print(&sql)
    }
}
