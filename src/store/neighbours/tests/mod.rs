//! The neighbour index and its SQL functions, against plain lists of links.

mod answers;
mod columns;
mod steps;
mod upkeep;
mod work;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rusqlite::Connection;
use rusqlite::config::DbConfig;
use rusqlite::types::FromSql;

use super::reader::WORK_BETWEEN_CHECKS;
use super::*;
use crate::Cancel;
use crate::store::format;
use crate::store::sort::Scratch;

/// Id, kind, source, target.
type Link = [i64; 4];

/// A database in memory with just enough in it for the functions.
struct Graph {
    connection: Connection,
    links: Vec<Link>,
    /// How often the functions have asked whether to stop, and after how many they are told to.
    checks: Arc<AtomicU64>,
    most_checks: Arc<AtomicU64>,
}

fn scratch() -> Scratch {
    Scratch::beside(&std::env::temp_dir().join("graph.db"), &Cancel::new())
}

impl Graph {
    fn new(version: i64, links: Vec<Link>) -> Self {
        let connection = Connection::open_in_memory().unwrap();
        connection.execute_batch(&format::schema(version)).unwrap();
        connection.pragma_update(None, "user_version", version).unwrap();
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false).unwrap();
        connection.execute_batch("PRAGMA foreign_keys = OFF; BEGIN").unwrap();
        let mut insert = connection.prepare("INSERT INTO link VALUES (?, ?, ?, ?)").unwrap();
        links.iter().for_each(|link| assert_eq!(insert.execute(*link), Ok(1)));
        drop(insert);
        connection
            .execute_batch(
                "INSERT INTO graph VALUES (1, 2, 0, 0, 0);
                 INSERT INTO object SELECT source, 1 FROM link UNION SELECT target, 1 FROM link;
                 INSERT INTO object_kind SELECT kind, count(*), min(id), max(id) FROM object GROUP BY 1;
                 INSERT INTO link_kind SELECT DISTINCT kind, 0, 0, 0, 0, 0, 0, 0, 0 FROM link",
            )
            .unwrap();
        if version >= 2 {
            rebuild(&connection, &scratch()).unwrap();
        }
        let (checks, most_checks) =
            (Arc::<AtomicU64>::default(), Arc::new(AtomicU64::new(u64::MAX)));
        let (count, limit) = (Arc::clone(&checks), Arc::clone(&most_checks));
        let stop: Stop = Arc::new(move || {
            count.fetch_add(1, Ordering::Relaxed) >= limit.load(Ordering::Relaxed)
        });
        register(&connection, &stop, &IndexCache::default()).unwrap();
        Self { connection, links, checks, most_checks }
    }

    /// Links of one kind, numbered from 1.
    fn of_pairs(pairs: impl IntoIterator<Item = (i64, i64)>) -> Self {
        Self::new(
            2,
            (1..).zip(pairs).map(|(id, (source, target))| [id, 1, source, target]).collect(),
        )
    }

    fn try_one<T: FromSql>(&self, sql: &str) -> crate::Result<T> {
        Ok(self.connection.query_row(sql, [], |row| row.get(0))?)
    }

    fn one<T: FromSql>(&self, sql: &str) -> T {
        self.try_one(sql).unwrap()
    }

    fn rows(&self, sql: &str) -> Vec<Vec<i64>> {
        let mut statement = self.connection.prepare(sql).unwrap();
        let width = statement.column_count();
        let rows =
            statement.query_map([], |row| (0..width).map(|column| row.get(column)).collect());
        rows.unwrap().map(Result::unwrap).collect()
    }

    /// The answer to `sql`, which fails if it takes more than about `work` entries and lookups.
    #[track_caller]
    fn within(&self, work: u64, sql: &str) -> i64 {
        self.checks.store(0, Ordering::Relaxed);
        self.most_checks.store(work / WORK_BETWEEN_CHECKS + 1, Ordering::Relaxed);
        self.try_one(sql).unwrap()
    }
}
