//! A small graph in the shape of the benchmark's, and the work that SQL does on it.

use std::fmt::Write;
use std::path::Path;

use fastrand::Rng;
use qgraph::{Database, LoadOptions, Query, Source, SqlOptions};
use rusqlite::{Connection, StatementStatus};

pub struct Films {
    pub connection: Connection,
    pub database: Database,
}

impl Films {
    /// `copies` graphs side by side, alike but for their names. Ada Marlowe is in the first.
    pub fn new(copies: usize) -> Self {
        let database = Database::temporary().unwrap();
        let types = [
            "person", "film", "studio", "award", "acted_in", "directed", "knows", "produced", "won",
        ];
        let sources = types.map(|name| {
            let mut text = match name {
                "person" => "id:ID,name,born:int\n",
                "film" => "id:ID,year:int\n",
                "studio" | "award" => "id:ID,name\n",
                _ => ":START_ID,:END_ID\n",
            }
            .to_owned();
            (0..copies).for_each(|copy| rows(name, copy, &mut text));
            Source::bytes(format!("{name}.csv"), text).with_type(name)
        });
        database.load(sources, &LoadOptions::default()).unwrap();
        Self { connection: Connection::open(database.path()).unwrap(), database }
    }

    /// The same graph with no neighbour index, in `folder`.
    pub fn in_format_1(&self, folder: &Path) -> Self {
        let path = folder.join("films.db");
        crate::format_1::copy(self.database.path(), &path).unwrap();
        Self {
            connection: Connection::open(&path).unwrap(),
            database: Database::open(&path).unwrap(),
        }
    }

    pub fn sql(&self, query: &str, count: bool) -> String {
        let mut options = SqlOptions::default();
        options.count = count;
        self.database.sql(&Query::parse(query).unwrap(), &options).unwrap()
    }

    pub fn count(&self, query: &str) -> u64 {
        self.connection.query_row(&self.sql(query, true), [], |row| row.get(0)).unwrap()
    }

    /// The steps that SQLite takes for all the rows of `sql`.
    pub fn steps(&self, sql: &str) -> f64 {
        self.steps_for_rows(sql, usize::MAX)
    }

    pub fn steps_for_rows(&self, sql: &str, rows: usize) -> f64 {
        steps_for_rows(&self.connection, sql, rows)
    }

    /// Whether SQLite finds all the rows of `sql` in about `steps` or fewer.
    pub fn finishes_within(&self, sql: &str, steps: f64) -> bool {
        let mut connection = Connection::open(self.database.path()).unwrap();
        connection.prepare(sql).unwrap();
        connection.progress_handler(steps as i32, Some(|| true)).unwrap();
        let mut statement = connection.prepare(sql).unwrap();
        statement.query_map([], |_| Ok(())).unwrap().all(|row| row.is_ok())
    }

    /// The benchmark's hand-written statements for a query, with this database's numbers in them.
    pub fn by_hand(&self, name: &str) -> Vec<String> {
        let mut text = read(&format!("{name}.toml"));
        let constants = "SELECT value, kind FROM object_type UNION SELECT value, kind FROM link_type \
            UNION SELECT folded_name, id FROM attribute";
        let mut constants = self.connection.prepare(constants).unwrap();
        for constant in constants.query_map([], |row| <(String, i64)>::try_from(row)).unwrap() {
            let (name, number) = constant.unwrap();
            text = text.replace(&format!("{{{name}}}"), &number.to_string());
        }
        let statement = |section: &str| section.split("\"\"\"").nth(1).unwrap().to_owned();
        text.split("[[sqlite]]").skip(1).map(statement).collect()
    }
}

/// The steps that SQLite takes for the first `rows` rows of `sql`.
pub fn steps_for_rows(connection: &Connection, sql: &str, rows: usize) -> f64 {
    let mut statement = connection.prepare(sql).unwrap();
    let read = statement.query_map([], |_| Ok(())).unwrap().take(rows).map(Result::unwrap).count();
    assert!(read > 0, "no rows from {sql}");
    statement.get_status(StatementStatus::VmStep).into()
}

/// The benchmark's film queries, by name.
pub fn benchmark() -> Vec<(String, String)> {
    let files = std::fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().file_name());
    let names = files.filter_map(|file| Some(file.to_str()?.strip_suffix(".qg")?.to_owned()));
    let mut queries: Vec<_> =
        names.map(|name| (name.clone(), read(&format!("{name}.qg")))).collect();
    queries.sort();
    assert!(queries.len() >= 14);
    queries
}

fn folder() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/queries/film"))
}

fn read(file: &str) -> String {
    std::fs::read_to_string(folder().join(file)).unwrap()
}

fn rows(name: &str, copy: usize, text: &mut String) {
    let mut random = Rng::with_seed(name.bytes().map(u64::from).sum());
    let population = |name: &str| match name {
        "person" => 3000,
        "film" => 1000,
        _ => 20,
    };
    let (ends, skews, count) = match name {
        "acted_in" => (["person", "film"], [2.0, 1.5], 15_000),
        "directed" => (["person", "film"], [3.0, 1.0], 1100),
        "knows" => (["person", "person"], [2.0, 2.0], 5200),
        "produced" => (["studio", "film"], [2.0, 1.0], 1000),
        "won" => (["film", "award"], [2.0, 1.0], 180),
        _ => {
            for number in 0..population(name) {
                let rest = match name {
                    "person" if (copy, number) == (0, 100) => "Ada Marlowe,1950".to_owned(),
                    "person" => format!("{copy} {number},{}", random.u32(1900..2005)),
                    "film" => random.u32(1925..2025).to_string(),
                    _ => format!("{name} {copy} {number}"),
                };
                writeln!(text, "{name}{copy}-{number},{rest}").unwrap();
            }
            return;
        }
    };
    let mut seen = std::collections::HashSet::new();
    for _ in 0..count {
        let pair = [0, 1]
            .map(|end| (f64::from(population(ends[end])) * random.f64().powf(skews[end])) as u32);
        // As in the benchmark, only roles are ever parallel, and nothing is a loop.
        if (seen.insert(pair) || name == "acted_in") && (ends[0], pair[0]) != (ends[1], pair[1]) {
            writeln!(text, "{}{copy}-{},{}{copy}-{}", ends[0], pair[0], ends[1], pair[1]).unwrap();
        }
    }
}
