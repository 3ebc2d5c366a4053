//! One way of putting a query to the library.

use std::time::Duration;

use qgraph::{RunOptions, SqlOptions};

use super::items::Inspector;
use super::statement::{self, Cells};
use super::{Asked, Loaded, Outcome, ensure, guarded, said, shell};
use crate::model::{Answer, CONTAINER, Graph, Query, Row, Spelling};
use crate::reference::{Expected, View};

/// Turns a hang into a failure. Cases take milliseconds.
pub const TIME_LIMIT: Duration = Duration::from_secs(60);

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
}

impl Form {
    /// The source, and the query whose parameters go with it.
    pub fn write(self, query: &Query, graph: &Graph) -> (String, Query) {
        let query = match self {
            Self::Xml | Self::OnlyLiterals => query.respelled(|_| Spelling::Quoted('"')),
            Self::OnlyParameters => {
                query.respelled(|place| Spelling::Parameter(format!("p{place}")))
            }
            Self::Text | Self::Reprinted => query.clone(),
        };
        let needs_xml = self == Self::Xml || !query.has_text_form();
        (if needs_xml { query.to_xml(graph) } else { query.to_text() }, query)
    }

    pub fn ask(self, query: &Query, graph: &Graph, view: View) -> Outcome<Asked> {
        let (source, query) = self.write(query, graph);
        let asked = Asked::read(&source, &query, view)?;
        match self {
            Self::Reprinted => Asked::read(&asked.query.to_text(), &query, view),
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
        guarded(|| {
            let options = self.run_options(asked);
            let inspector =
                Inspector { graph: &loaded.graph, expected, attributes: self.attributes };
            match self.check {
                Check::Run => expected
                    .answer
                    .expect(&run(loaded, asked, &options, &inspector)?.into_iter().collect()),
                Check::Jsonl => expected
                    .answer
                    .expect(&jsonl(loaded, asked, &options, &inspector)?.into_iter().collect()),
                Check::Count => {
                    let count = loaded.database.count(&asked.query, &options).map_err(said)?;
                    expect_count(expected.answer.rows().len(), count)
                }
                Check::Limit(limit) => verify_limit(loaded, asked, options, &inspector, limit),
                Check::Sql { shell: true, .. } => {
                    let sql = self.sql(loaded, asked).map_err(said)?;
                    self.expect_rows(
                        shell::query(loaded.database.path(), &[sql])?.remove(0),
                        expected,
                    )
                }
                Check::Sql { count, .. } => {
                    let sql = self.sql(loaded, asked).map_err(said)?;
                    let (columns, rows) =
                        statement::query(&mut loaded.connection.borrow_mut(), &sql)?;
                    if !count {
                        statement::expect_columns(columns, expected)?;
                    }
                    self.expect_rows(rows, expected)
                }
                Check::Refusal => Err("the query is well formed".into()),
            }
        })
    }

    /// Judges the rows that this trial's SQL returned.
    pub fn expect_rows(&self, rows: Vec<Cells>, expected: &Expected) -> Outcome {
        match self.check {
            Check::Sql { count: true, .. } => statement::expect_count(&rows, expected),
            _ => statement::expect_subgraphs(rows, expected),
        }
    }
}

fn run(
    loaded: &Loaded,
    asked: &Asked,
    options: &RunOptions,
    inspector: &Inspector,
) -> Outcome<Vec<Row>> {
    let subgraphs = loaded.database.run(&asked.query, options).map_err(said)?;
    subgraphs.map(|subgraph| inspector.subgraph(&subgraph.map_err(said)?)).collect()
}

fn jsonl(
    loaded: &Loaded,
    asked: &Asked,
    options: &RunOptions,
    inspector: &Inspector,
) -> Outcome<Vec<Row>> {
    let mut output = Vec::new();
    let count = loaded.database.write_jsonl(&asked.query, options, &mut output).map_err(said)?;
    let output = String::from_utf8(output).map_err(said)?;
    expect_count(output.matches('\n').count(), count)?;
    output.lines().map(|line| inspector.line(line)).collect()
}

fn expect_count(wanted: usize, found: u64) -> Outcome {
    ensure(found == wanted as u64, || format!("expected a count of {wanted}, found {found}"))
}

fn verify_limit(
    loaded: &Loaded,
    asked: &Asked,
    mut options: RunOptions,
    inspector: &Inspector,
    limit: u64,
) -> Outcome {
    let mut alone = options.clone();
    alone.threads = Some(1);
    let whole = run(loaded, asked, &alone, inspector)?;
    inspector.expected.answer.expect(&whole.iter().cloned().collect::<Answer>())?;
    options.limit = Some(limit);
    let start = &whole[..whole.len().min(limit as usize)];
    for way in [run, jsonl] {
        let found = way(loaded, asked, &options, inspector)?;
        ensure(found == start, || {
            format!("a whole run starts {start:?}\n  but this gave {found:?}")
        })?;
    }
    Ok(())
}
