//! A query with its right answer, and how an engine's rows are held against that.

use std::collections::{BTreeMap, BTreeSet};

use qgraph::{Database, Dialect, SqlOptions};

use crate::model::{self, Answer, Graph, Row};
use crate::reference::{View, verdict};
use crate::session::{Session, Table};

#[derive(Clone)]
pub struct Question {
    pub label: String,
    pub query: qgraph::Query,
    pub params: BTreeMap<String, String>,
    pub answer: Answer,
}

/// One of the ways to compile a query.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub count: bool,
    /// With what the exported database knows of its contents.
    pub tuned: bool,
    /// Has the planner choose at random.
    pub plan_seed: Option<u64>,
}

pub const ROWS: Way = Way { count: false, tuned: false, plan_seed: None };
pub const COUNT: Way = Way { count: true, ..ROWS };
pub const TUNED: Way = Way { tuned: true, ..ROWS };
pub const WAYS: [Way; 4] = [ROWS, COUNT, TUNED, Way { count: true, ..TUNED }];

impl Question {
    pub fn new(label: &str, text: &str, answer: Answer) -> Self {
        let query = qgraph::Query::parse(text).unwrap_or_else(|error| panic!("{label}: {error}"));
        Self { label: label.to_owned(), query, params: BTreeMap::new(), answer }
    }

    pub fn generated(label: &str, query: &model::Query, answer: Answer) -> Self {
        Self { params: query.params(), ..Self::new(label, &query.to_text(), answer) }
    }

    /// Has the reference matcher answer it.
    pub fn on(graph: &Graph, label: &str, text: &str) -> Self {
        let question = Self::new(label, text, Answer::default());
        let query = model::Query::from_xml(&question.query.to_xml());
        let expected = verdict(&query, graph, View::Whole, 10_000_000).answered().unwrap();
        Self { answer: expected.answer, ..question }
    }

    pub fn sql(&self, dialect: Dialect, way: Way, database: Option<&Database>) -> String {
        let mut options = SqlOptions::default();
        (options.dialect, options.count, options.params) =
            (dialect, way.count, self.params.clone());
        options.plan_seed = way.plan_seed;
        let sql = match way.tuned {
            true => database.unwrap().sql(&self.query, &options),
            false => self.query.to_sql(&options),
        };
        sql.unwrap_or_else(|error| panic!("{}: {error}", self.label))
    }

    pub fn judge(&self, way: Way, (names, rows): &Table) -> Result<(), String> {
        if way.count {
            let expected = self.answer.rows().len();
            let is_right = *rows == [[Some(expected.to_string())]];
            return is_right.then_some(()).ok_or(format!("counted {rows:?}, not {expected}"));
        }
        let row = |cells: &Vec<Option<String>>| -> Result<Row, String> {
            names.iter().zip(cells).map(|(name, cell)| Ok((name.clone(), ids(cell)?))).collect()
        };
        self.answer.expect(&rows.iter().map(row).collect::<Result<_, _>>()?)
    }
}

/// No ids must be NULL, and not empty text.
fn ids(cell: &Option<String>) -> Result<BTreeSet<i64>, String> {
    let pieces = cell.iter().flat_map(|cell| cell.split(','));
    pieces.map(|id| id.parse().map_err(|_| format!("{cell:?} is not a list of ids"))).collect()
}

/// What each engine's plan calls a cross product, or a subquery that it could not make a join.
fn slow_operators(dialect: Dialect) -> &'static [&'static str] {
    match dialect {
        Dialect::DuckDb => &["CROSS_PRODUCT", "NESTED_LOOP_JOIN", "BLOCKWISE_NL_JOIN"],
        Dialect::Spark => &["CartesianProduct", "BroadcastNestedLoopJoin"],
        _ => &[],
    }
}

impl Session {
    pub fn ask(&mut self, database: Option<&Database>, questions: &[(&Question, Way)]) {
        let compile =
            |&(question, way): &(&Question, Way)| question.sql(self.dialect, way, database);
        let statements: Vec<_> = questions.iter().map(compile).collect();
        let results = self.select(&statements);
        self.asked += results.len();
        for (((question, way), sql), result) in questions.iter().zip(&statements).zip(results) {
            if let Err(fault) = result.and_then(|table| question.judge(*way, &table)) {
                self.fail(question, &format!("{way:?}: {fault}"), sql);
            }
        }
    }

    /// Asks each question in every way, or for its rows alone if this is a sample.
    pub fn ask_all(&mut self, database: &Database, questions: &[Question]) {
        let ways = if self.is_sampled { &WAYS[..1] } else { &WAYS };
        let pairs =
            questions.iter().flat_map(|question| ways.iter().map(move |&way| (question, way)));
        self.ask(Some(database), &pairs.collect::<Vec<_>>());
    }

    pub fn check_plans(&mut self, questions: &[Question]) {
        let operators = slow_operators(self.dialect);
        if operators.is_empty() {
            return;
        }
        let explain =
            |question: &Question| format!("EXPLAIN {}", question.sql(self.dialect, ROWS, None));
        let statements: Vec<_> = questions.iter().map(explain).collect();
        for ((question, sql), plan) in
            questions.iter().zip(&statements).zip(self.select(&statements))
        {
            let plan = format!("{:?}", plan.map(|(_, rows)| rows));
            if let Some(found) = operators.iter().find(|operator| plan.contains(**operator)) {
                self.fail(question, &format!("its plan has {found}"), sql);
            }
        }
    }

    pub fn fail(&mut self, question: &Question, fault: &str, sql: &str) {
        let report = format!("{}, {fault}\n{}\n{sql}", question.label, question.query.to_text());
        self.failures.push(report.chars().take(6000).collect());
    }
}
