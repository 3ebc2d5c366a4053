//! Drives the library through its public interface, and compares what it gives with the reference.

mod format_1;
mod items;
mod panics;
mod refusal;
mod running;
pub mod shell;
mod statement;
pub mod tables;
mod trial;

use std::cell::RefCell;
use std::collections::BTreeMap;

use qgraph::{Database, LoadOptions, Source};
use rusqlite::Connection;
use tempfile::TempDir;

pub use items::ids_of;
pub use panics::guarded;
pub use refusal::rules_cited;
pub use trial::{Check, Form, TIME_LIMIT, Trial};

use crate::model::{Graph, Query};
use crate::reference::{Expected, View, verdict};

/// What went wrong, if anything did.
pub type Outcome<T = ()> = Result<T, String>;

pub const OUT_OF_TIME: &str = "the statement did not finish in time";

/// A database beside the graph that it should hold.
pub struct Loaded {
    pub graph: Graph,
    /// The tests' own connection, for printed SQL. It closes before the database goes.
    pub connection: RefCell<Connection>,
    pub database: Database,
    /// Holds the file, if it was made in format 1.
    folder: Option<TempDir>,
}

/// A query as the library has read it.
pub struct Asked {
    pub query: qgraph::Query,
    pub params: BTreeMap<String, String>,
    pub view: View,
}

impl Loaded {
    pub fn new(graph: Graph) -> Outcome<Self> {
        Self::from_source(Source::bytes("graph.xml", graph.to_xml()), graph)
    }

    pub fn from_source(source: Source, graph: Graph) -> Outcome<Self> {
        let database = Database::temporary().map_err(said)?;
        guarded(|| database.load([source], &LoadOptions::default()).map_err(said))?;
        let connection = RefCell::new(statement::connect(database.path()));
        Ok(Self { graph, connection, database, folder: None })
    }

    /// The same graph in a file of format 1, which its first write will upgrade.
    pub fn in_format_1(self) -> Outcome<Self> {
        let folder = tempfile::tempdir().map_err(said)?;
        let path = folder.path().join("graph.db");
        format_1::copy(self.database.path(), &path).map_err(said)?;
        let database = Database::open(&path).map_err(said)?;
        let connection = RefCell::new(statement::connect(&path));
        Ok(Self { graph: self.graph, connection, database, folder: Some(folder) })
    }

    pub fn is_in_format_1(&self) -> bool {
        let version =
            self.connection.borrow().query_row("PRAGMA user_version", [], |row| row.get(0));
        self.folder.is_some() && version == Ok(1)
    }

    pub fn load_more(&mut self, more: &Graph) -> Outcome {
        let source = Source::bytes("more.xml", more.to_xml_after(&self.graph));
        self.graph.merge(more);
        guarded(|| self.database.load([source], &LoadOptions::default()).map(drop).map_err(said))
    }

    /// Panics unless every way of asking gives `expected`, under the usual plan and two others.
    pub fn assert_answers(&self, label: &str, asked: &Asked, expected: &Expected) {
        self.assert_trials(Trial::thorough(), label, asked, expected);
    }

    pub fn assert_trials(
        &self,
        trials: impl IntoIterator<Item = Trial>,
        label: &str,
        asked: &Asked,
        expected: &Expected,
    ) {
        if let Err(fault) = self.try_trials(trials, asked, expected) {
            panic!("{label}\n{fault}");
        }
    }

    pub fn try_trials(
        &self,
        trials: impl IntoIterator<Item = Trial>,
        asked: &Asked,
        expected: &Expected,
    ) -> Outcome {
        trials.into_iter().try_for_each(|trial| {
            let told =
                |fault| format!("{trial:?}\n{fault}\n{}", abridged(&trial.show_sql(self, asked)));
            trial.verify(self, asked, expected).map_err(told)
        })
    }
}

impl Asked {
    pub fn text(text: &str) -> Outcome<Self> {
        Self::read(text, &Query::default(), View::Whole)
    }

    /// A written query reaches the model by way of the library's XML.
    pub fn as_model(&self) -> Query {
        Query::from_xml(&self.query.to_xml())
    }

    pub fn by_reference(&self, graph: &Graph) -> Expected {
        verdict(&self.as_model(), graph, self.view, usize::MAX).answered().unwrap()
    }

    /// Reads `source`, which is `query` in some form.
    fn read(source: &str, query: &Query, view: View) -> Outcome<Self> {
        let read = guarded(|| qgraph::Query::parse(source).map_err(said))?;
        Ok(Self { query: read, params: query.params(), view })
    }
}

/// An error as its user would read it.
pub fn said(error: impl ToString) -> String {
    error.to_string()
}

pub fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Outcome {
    if holds { Ok(()) } else { Err(fault()) }
}

pub fn abridged(text: &str) -> String {
    match text.char_indices().nth(6_000) {
        Some((end, _)) => format!("{}\n... ({} bytes in all)", &text[..end], text.len()),
        None => text.to_owned(),
    }
}
