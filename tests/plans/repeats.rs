//! What could multiply, and must not: rows, the ids in a list, and the text of a statement.

use qgraph::{Query, SqlOptions};

use crate::built::Built;
use crate::model::{Graph, Value};

/// Objects that are all linked to each other, and each to itself, by `parallel` links.
fn clique(size: i64, parallel: usize) -> Built {
    let objects: Vec<_> = (0..size).map(|id| (id, "stop")).collect();
    let pairs = (0..size).flat_map(|from| (0..size).map(move |to| (from, "to", to)));
    let mut graph = Graph::typed(&objects, &pairs.collect::<Vec<_>>().repeat(parallel));
    for attribute in ["n", "m"] {
        (0..size).for_each(|id| graph.add_value(id, attribute, Value::Integer(id)));
    }
    Built::new(&graph)
}

fn join(count: usize, between: &str, part: impl Fn(usize) -> String) -> String {
    (1..=count).map(part).collect::<Vec<_>>().join(between)
}

#[test]
fn parallel_links_do_not_multiply_with_each_further_edge() {
    let built = clique(3, 4);
    let [few, many] = [3, 6].map(|edges| {
        let edges = join(edges, ", ", |i| format!("(a)-[e{i} [1..]]->(b)"));
        built.steps(&built.sql(&format!("(a) {{ {edges} }} [1..]")))
    });
    assert!(many <= 3.0 * few, "from {few} steps to {many}");
}

#[test]
fn nor_with_each_further_subquery_in_sql_for_any_database() {
    let built = clique(1, 3);
    let [shallow, deep] = [6, 8].map(|depth| {
        let level = |i| format!("{{ (v{})-[e{i} [1..]]->(v{i})-[f{i} [1..]]->(v0)", i - 1);
        let text =
            format!("(v0 where n = 0) {}{}", join(depth, " ", level), " } [1..]".repeat(depth));
        let mut options = SqlOptions::default();
        options.count = true;
        built.steps(&Query::parse(&text).unwrap().to_sql(&options).unwrap())
    });
    assert!(deep <= 4.0 * shallow, "from {shallow} steps to {deep}");
}

#[test]
fn lists_stop_growing_with_the_depth_of_their_group() {
    let built = clique(3, 1);
    let [shallow, deep] = [5, 8].map(|depth| {
        let opened = join(depth, " ", |i| format!("{{ (v{})-[e{i} [1..]]->(v{i})", i - 1));
        let sql = built.sql(&format!("(v0) {opened}{}", " } [1..]".repeat(depth)));
        let innermost = format!("v{depth}");
        let mut statement = built.connection.prepare(&sql).unwrap();
        let lists = statement.query_map([], |row| row.get::<_, String>(&*innermost)).unwrap();
        lists.map(|list| list.unwrap().split(',').count()).max().unwrap()
    });
    assert!(deep <= 3 * shallow, "from {shallow} ids to {deep}");
}

#[test]
fn a_long_condition_is_not_copied_into_groups() {
    let built = clique(3, 1);
    for condition in [
        format!("n in ({}, 987654)", join(5000, ", ", |i| i.to_string())),
        format!("n = 987654 or {}", join(500, " or ", |i| format!("n > {i}"))),
        format!("n = 987654 or {}", join(20, " or ", |i| format!("n = {i} and m = {i}"))),
    ] {
        let groups = join(4, ", ", |i| format!("(a)-[e{i} [1..]]->(b{i} [0..])"));
        let sql = built.sql(&format!("(a where {condition}), {groups}"));
        assert_eq!(sql.matches("987654").count(), 1, "{condition:.40}");
    }
}

/// SQLite's time to prepare a statement grows with the square of its subqueries.
#[test]
fn subqueries_do_not_grow_with_the_tests_in_a_formula() {
    let built = clique(3, 1);
    let [few, many] = [20, 80].map(|pairs| {
        let condition = join(pairs, " or ", |i| format!("n = {i} and m = {i}"));
        built.sql(&format!("(a where {condition})")).matches("SELECT").count()
    });
    assert_eq!(few, many);
}
