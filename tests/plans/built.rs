//! A database of a graph that a test has built for its own purpose.

use qgraph::{Database, LoadOptions, Query, Source, SqlOptions};
use rusqlite::Connection;

use crate::films::steps_for_rows;
use crate::model::Graph;

pub struct Built {
    pub connection: Connection,
    pub database: Database,
}

impl Built {
    pub fn new(graph: &Graph) -> Self {
        let database = Database::temporary().unwrap();
        let source = Source::bytes("graph.xml", graph.to_xml());
        database.load([source], &LoadOptions::default()).unwrap();
        Self { connection: Connection::open(database.path()).unwrap(), database }
    }

    pub fn sql(&self, query: &str) -> String {
        self.database.sql(&Query::parse(query).unwrap(), &SqlOptions::default()).unwrap()
    }

    /// The steps that SQLite takes for all the rows of `sql`.
    pub fn steps(&self, sql: &str) -> f64 {
        steps_for_rows(&self.connection, sql, usize::MAX)
    }
}
