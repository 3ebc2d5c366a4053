//! One way of putting a query to the library.

use std::time::Duration;

use qgraph::{RunOptions, SqlOptions};

use super::running::Running;
use super::statement::{self, Cells};
use super::{Asked, Loaded, Outcome, ensure, guarded, said, shell};
use crate::model::{CONTAINER, Graph, Query, Spelling};
use crate::reference::{Expected, View};

/// Turns a hang into a failure. Cases take milliseconds.
pub const TIME_LIMIT: Duration = Duration::from_secs(60);
const SHORT_TIME_LIMIT: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Check {
    #[default]
    Run,
    Jsonl,
    Count,
    /// A limited run gives the start of the whole one, whatever the threads of each.
    Limit(u64),
    /// Printed SQL: `tuned` to the database or not, and in the stock `shell` or the bundled SQLite.
    Sql {
        tuned: bool,
        count: bool,
        shell: bool,
    },
    /// Every way in refuses the query.
    Refusal,
}

/// How a query of the model is written down.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Form {
    #[default]
    Text,
    /// The model's own XML. For what Proximity lacks, the XML that the library makes of the text.
    Xml,
    OnlyLiterals,
    OnlyParameters,
    /// As the library prints what it has read.
    Reprinted,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Trial {
    pub check: Check,
    pub form: Form,
    pub attributes: bool,
    pub threads: Option<usize>,
    pub parts: Option<usize>,
    pub plan_seed: Option<u64>,
    /// Whether printed SQL is soon given up, if its plan was made with no database or at random.
    pub is_impatient: bool,
}

impl Form {
    /// The source, and the query whose parameters go with it.
    pub fn write(self, query: &Query, graph: &Graph) -> (String, Query) {
        let query = match self {
            // A column may be named by its text, which must then stay as it is.
            _ if !query.is_classic() => query.clone(),
            Self::Xml | Self::OnlyLiterals => query.respelled(|_| Spelling::Quoted('"')),
            Self::OnlyParameters => {
                query.respelled(|place| Spelling::Parameter(format!("p{place}")))
            }
            Self::Text | Self::Reprinted => query.clone(),
        };
        let needs_xml = (self == Self::Xml && query.is_classic()) || !query.has_text_form();
        (if needs_xml { query.to_xml(graph) } else { query.to_text() }, query)
    }

    pub fn ask(self, query: &Query, graph: &Graph, view: View) -> Outcome<Asked> {
        let (source, query) = self.write(query, graph);
        let asked = Asked::read(&source, &query, view)?;
        match self {
            Self::Reprinted => Asked::read(&asked.query.to_text(), &query, view),
            Self::Xml if !query.is_classic() => Asked::read(&asked.query.to_xml(), &query, view),
            _ => Ok(asked),
        }
    }
}

impl Trial {
    /// Every check of an answer with the usual plan, and the chief ones with two other plans.
    pub fn thorough() -> Vec<Self> {
        let sql = |tuned, count, shell| Check::Sql { tuned, count, shell };
        let mut checks = vec![Check::Run, Check::Count, sql(true, false, false), Check::Jsonl];
        checks.extend([sql(false, false, false), sql(true, true, false), sql(false, true, false)]);
        if shell::is_present() {
            checks.extend([sql(true, false, true), sql(false, false, true)]);
        }
        let usual = checks.iter().map(|&check| Self { check, attributes: true, ..Self::default() });
        let varied = [(Check::Run, 1), (Check::Count, 1), (Check::Run, 2), (Check::Count, 2)];
        let varied = varied.map(|(check, seed)| Self {
            check,
            threads: Some(2),
            parts: Some(3),
            plan_seed: Some(seed),
            ..Self::default()
        });
        usual.chain(varied).collect()
    }

    pub fn run_options(&self, asked: &Asked) -> RunOptions {
        let mut options = RunOptions::default();
        options.params.clone_from(&asked.params);
        options.from = (asked.view == View::Container).then(|| CONTAINER.to_owned());
        options.attributes = self.attributes;
        options.threads = self.threads;
        options.parts = self.parts;
        options.plan_seed = self.plan_seed;
        options.timeout = Some(TIME_LIMIT);
        options
    }

    /// The SQL that this trial runs.
    pub fn sql(&self, loaded: &Loaded, asked: &Asked) -> qgraph::Result<String> {
        let RunOptions { params, from, plan_seed, .. } = self.run_options(asked);
        let mut options = SqlOptions::default();
        (options.params, options.from, options.plan_seed) = (params, from, plan_seed);
        options.count = matches!(self.check, Check::Count | Check::Sql { count: true, .. });
        match self.check {
            Check::Sql { tuned: false, .. } => asked.query.to_sql(&options),
            _ => loaded.database.sql(&asked.query, &options),
        }
    }

    pub fn show_sql(&self, loaded: &Loaded, asked: &Asked) -> String {
        guarded(|| self.sql(loaded, asked).map_err(said))
            .unwrap_or_else(|why| format!("no SQL: {why}"))
    }

    pub fn verify(&self, loaded: &Loaded, asked: &Asked, expected: &Expected) -> Outcome {
        guarded(|| match self.check {
            Check::Sql { .. } if expected.needs_walks => match self.sql(loaded, asked) {
                Err(refusal) => ensure(refusal.to_string().contains("walk"), || said(refusal)),
                // Statistics may show that no step has a value, and a count may not need the walk.
                Ok(sql) => self.verify_sql(loaded, sql, expected),
            },
            Check::Sql { .. } => {
                self.verify_sql(loaded, self.sql(loaded, asked).map_err(said)?, expected)
            }
            Check::Refusal => Err("the query is well formed".into()),
            check => {
                Running { loaded, asked, expected, options: self.run_options(asked) }.verify(check)
            }
        })
    }

    pub fn may_be_given_up(&self) -> bool {
        let is_blind = |tuned: bool| !tuned || self.plan_seed.is_some();
        self.is_impatient && matches!(self.check, Check::Sql { tuned, .. } if is_blind(tuned))
    }

    fn verify_sql(&self, loaded: &Loaded, sql: String, expected: &Expected) -> Outcome {
        let limit = if self.may_be_given_up() { SHORT_TIME_LIMIT } else { TIME_LIMIT };
        if let Check::Sql { shell: true, .. } = self.check {
            return self.expect_rows(
                shell::query(loaded.database.path(), &[sql], limit)?.remove(0),
                expected,
            );
        }
        let (columns, rows) = statement::query(&mut loaded.connection.borrow_mut(), &sql, limit)?;
        if let Check::Sql { count: false, .. } = self.check {
            statement::expect_columns(columns, expected)?;
        }
        self.expect_rows(rows, expected)
    }

    /// Judges the rows that this trial's SQL returned.
    pub fn expect_rows(&self, rows: Vec<Cells>, expected: &Expected) -> Outcome {
        match self.check {
            Check::Sql { count: true, .. } => statement::expect_count(&rows, expected),
            _ => statement::expect_rows(rows, expected),
        }
    }
}
