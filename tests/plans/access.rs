//! The planner means every inner loop to be a search by a key. This checks, on random queries,
//! that SQLite agrees: one that scanned instead would make a linear query quadratic.

use qgraph::{Database, LoadOptions, Query, RunOptions, Source, SqlOptions};
use rusqlite::Connection;

use crate::films::{Films, benchmark};
use crate::generate;
use crate::reference::Verdict;

const GRAPHS: u64 = 12;
const QUERIES_PER_GRAPH: u64 = 40;

#[test]
fn every_inner_loop_is_a_search_by_key() {
    let (mut loops, mut faults) = (0, Vec::new());
    for number in 0..GRAPHS {
        let (graph, _) = generate::graph(number);
        let database = Database::temporary().unwrap();
        database
            .load([Source::bytes("graph.xml", graph.to_xml())], &LoadOptions::default())
            .unwrap();
        let connection = Connection::open(database.path()).unwrap();
        for seed in number * QUERIES_PER_GRAPH..(number + 1) * QUERIES_PER_GRAPH {
            let case = generate::case(seed, &graph);
            if !matches!(case.verdict, Verdict::Answered(_)) || !case.query.has_text_form() {
                continue;
            }
            let query = Query::parse(&case.query.to_text()).unwrap();
            let mut options = SqlOptions::default();
            (options.params, options.count) = (case.query.params(), seed % 3 == 0);
            options.plan_seed = (seed % 2 == 0).then_some(seed);
            for sql in [database.sql(&query, &options).unwrap(), query.to_sql(&options).unwrap()] {
                let inner = inner_loops(&connection, &sql);
                loops += inner.len();
                faults.extend(
                    inner
                        .iter()
                        .filter(|line| !is_by_key(line))
                        .map(|line| format!("{line} in\n{sql}\n{:?}", plan(&connection, &sql))),
                );
            }
        }
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} loops, such as\n{}",
        faults.len(),
        faults[..faults.len().min(3)].join("\n\n")
    );
    assert!(loops > 1000, "{loops}");
}

/// Each line of SQLite's plan, after its id and its parent's.
fn plan(connection: &Connection, sql: &str) -> Vec<(i64, i64, String)> {
    let mut statement = connection.prepare(&format!("EXPLAIN QUERY PLAN {sql}")).unwrap();
    let lines = statement.query_map([], |row| Ok((row.get(0)?, row.get(1)?, row.get(3)?)));
    lines.unwrap().map(Result::unwrap).collect()
}

/// The lines of SQLite's plan for the loops that run once for each row of another.
fn inner_loops(connection: &Connection, sql: &str) -> Vec<String> {
    // For each line with others beneath it: whether a loop there would now be an inner one.
    let mut is_repeated = std::collections::HashMap::from([(0, false)]);
    let mut inner = Vec::new();
    let plan = plan(connection, sql);
    // SQLite loses track of its report's nesting after a union that starts with a union.
    if plan
        .windows(2)
        .any(|pair| pair[0].2 == "LEFT-MOST SUBQUERY" && pair[1].2 == "COMPOUND QUERY")
    {
        return inner;
    }
    for (id, parent, detail) in plan {
        let is_inner = is_repeated[&parent];
        let is_once = ["MATERIALIZE", "LIST SUBQUERY", "SCALAR SUBQUERY"]
            .iter()
            .any(|start| detail.starts_with(start));
        is_repeated.insert(id, detail.starts_with("CORRELATED") || (is_inner && !is_once));
        if ["SCAN", "SEARCH", "MULTI-INDEX"].iter().any(|start| detail.starts_with(start)) {
            is_repeated.insert(parent, true);
            inner.extend((is_inner && !detail.starts_with("MULTI-INDEX")).then_some(detail));
        }
    }
    inner
}

fn is_by_key(line: &str) -> bool {
    let table = line.split(' ').nth(1).unwrap();
    // The views' small tables, and the values that a wide formula or a list has in hand.
    let is_small = ["a", "g", "t", "json_each"].contains(&table) && !line.contains("link_by");
    let is_in_hand = table.starts_with("one") || table.starts_with("other");
    // A list of all that have an attribute reads the view's tables in turn, once.
    let is_listing = ["v", "o", "l"].contains(&table) && !line.contains("LEFT-JOIN");
    let keys = ["rowid=", "source=", "target=", "item=", "AUTOMATIC", "PRIMARY KEY (kind="];
    is_small
        || is_in_hand
        || is_listing
        || (line.starts_with("SEARCH") && keys.iter().any(|key| line.contains(key)))
}

/// With only a range's start, each part of a run would read on to the end of the index.
#[test]
fn a_range_of_ids_bounds_its_search_at_both_ends() {
    let films = Films::new(3);
    let mut ranges = 0;
    for (name, text) in benchmark() {
        let told = films.database.explain(&Query::parse(&text).unwrap(), &RunOptions::default());
        let told = told.unwrap();
        let (_, plan) = told.split_once("SQLite's plan").unwrap();
        for search in plan.lines().filter(|line| !line.contains("value")) {
            assert_eq!(search.contains(">?"), search.contains("<?"), "{name}: {search}");
            ranges += usize::from(search.contains(">?"));
        }
    }
    assert!(ranges >= 6, "{ranges}");
}
