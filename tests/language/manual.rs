//! The examples in the manual's tables and its JSON. Its other blocks run with the commands' tests.

use qgraph::Query;

use crate::support::{accepted, assert_same};

const LANGUAGE: &str = include_str!("../../docs/language.md");
const PROXIMITY: &str = include_str!("../../docs/proximity.md");

#[test]
fn the_queries_in_tables_are_well_formed() {
    let rows = LANGUAGE.lines().chain(PROXIMITY.lines()).filter(|line| line.starts_with("| "));
    let last_cells = rows.filter_map(|row| row.rsplit(" | ").next());
    let code = last_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    let queries: Vec<_> = code.filter(|code| code.starts_with('(')).collect();
    assert!(queries.len() > 25);
    for query in queries {
        accepted(&query.replace("\\|", "|"));
    }
}

#[test]
fn the_json_example_is_a_query() {
    let json = LANGUAGE.split("```json").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    assert_same(
        &serde_json::from_str::<Query>(json).unwrap().to_text(),
        "(p:person) {(p)-[r [1..3]]->(f where year >= $since)} [2..] where not p = f add link (p)-[:made]->(f)",
    );
}
