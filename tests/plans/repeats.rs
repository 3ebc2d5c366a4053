//! What could multiply, and must not: rows, the ids in a list, and the text of a condition.

use qgraph::{Database, LoadOptions, Query, Source, SqlOptions};
use rusqlite::{Connection, StatementStatus};

use crate::model::{Graph, Value};

/// Objects that are all linked to each other, and each to itself, by `parallel` links.
fn clique(size: i64, parallel: usize) -> Database {
    let objects: Vec<_> = (0..size).map(|id| (id, "stop")).collect();
    let pairs = (0..size).flat_map(|from| (0..size).map(move |to| (from, "to", to)));
    let mut graph = Graph::typed(&objects, &pairs.collect::<Vec<_>>().repeat(parallel));
    for attribute in ["n", "m"] {
        (0..size).for_each(|id| graph.add_value(id, attribute, Value::Integer(id)));
    }
    let database = Database::temporary().unwrap();
    database.load([Source::bytes("graph.xml", graph.to_xml())], &LoadOptions::default()).unwrap();
    database
}

fn sql(database: &Database, query: &str) -> String {
    database.sql(&Query::parse(query).unwrap(), &SqlOptions::default()).unwrap()
}

/// The steps that the query takes, and the length of its longest list in `column`.
fn measure(database: &Database, query: &str, column: &str) -> (i32, usize) {
    let connection = Connection::open(database.path()).unwrap();
    let mut statement = connection.prepare(&sql(database, query)).unwrap();
    let lists = statement.query_map([], |row| row.get::<_, String>(column)).unwrap();
    let longest = lists.map(|list| list.unwrap().split(',').count()).max().unwrap();
    (statement.get_status(StatementStatus::VmStep), longest)
}

#[test]
fn parallel_links_do_not_multiply_with_each_further_edge() {
    let database = clique(3, 4);
    let [(few, _), (many, _)] = [3, 6].map(|edges| {
        let edges: Vec<_> = (0..edges).map(|i| format!("(a)-[e{i} [1..]]->(b)")).collect();
        measure(&database, &format!("(a) {{ {} }} [1..]", edges.join(", ")), "b")
    });
    assert!(many <= 3 * few, "from {few} steps to {many}");
}

#[test]
fn lists_stop_growing_with_the_depth_of_their_group() {
    let database = clique(3, 1);
    let [(_, shallow), (_, deep)] = [5, 8].map(|depth| {
        let opened: String =
            (1..=depth).map(|i| format!("{{ (v{})-[e{i} [1..]]->(v{i}) ", i - 1)).collect();
        let query = format!("(v0) {opened}{}", "} [1..] ".repeat(depth));
        measure(&database, &query, &format!("v{depth}"))
    });
    assert!(deep <= 3 * shallow, "from {shallow} ids to {deep}");
}

#[test]
fn a_long_condition_is_not_copied_into_groups() {
    let database = clique(3, 1);
    let join = |count, between, test: fn(usize) -> String| {
        (1..=count).map(test).collect::<Vec<_>>().join(between)
    };
    for condition in [
        format!("n in ({}, 987654)", join(5000, ", ", |i| i.to_string())),
        format!("n = 987654 or {}", join(500, " or ", |i| format!("n > {i}"))),
        format!("n = 987654 or {}", join(20, " or ", |i| format!("n = {i} and m = {i}"))),
    ] {
        let groups = join(4, ", ", |i| format!("(a)-[e{i} [1..]]->(b{i} [0..])"));
        let sql = sql(&database, &format!("(a where {condition}), {groups}"));
        assert_eq!(sql.matches("987654").count(), 1, "{condition:.40}");
    }
}
