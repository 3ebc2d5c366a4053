//! The rows that `explain` expects, against those that there are.

use qgraph::{Query, RunOptions};

use crate::films::Films;

/// The estimate on the last line of the result's join.
fn estimate(films: &Films, query: &str) -> f64 {
    let told = films.database.explain(&Query::parse(query).unwrap(), &RunOptions::default());
    let told = told.unwrap();
    let (_, result) = told.split_once("\n  the result\n").unwrap();
    let lines = result.lines().take_while(|line| line.starts_with("    "));
    let steps = lines.filter(|line| !line.starts_with("        "));
    let numbers = steps.filter_map(|line| line.rsplit(' ').next()?.replace(',', "").parse().ok());
    numbers.last().unwrap_or(0.0)
}

fn assert_estimated_within(factor: f64, queries: &[&str]) {
    let films = Films::new(1);
    let mut wrong = Vec::new();
    for query in queries {
        let rows = films.count(query) as f64;
        let estimate = estimate(&films, query);
        let is_close = (rows / factor..=rows * factor).contains(&estimate);
        wrong.extend((!is_close).then(|| format!("{estimate} for {rows}: {query}")));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// The films' attributes are drawn independently, as the planner takes them to be.
#[test]
fn conditions_and_single_edges_are_estimated_closely() {
    assert_estimated_within(
        1.3,
        &[
            "(p:person where born < 1910)",
            "(p:person where born >= 1910)",
            "(p:person where not born < 1980)",
            "(p:person where born < 1920 or name < '0 13')",
            "(p:person where born < 1950 and name < '0 2')",
            "(p)-[:acted_in]->(f where year < 1975)",
            "(p)-[:knows]-(q)",
            "(p:person)-[]->(f:film)",
            "(p)-[:knows]->(q) where p.born < q.born",
            "(p)-[:knows]->(q) where p.born <> q.born",
            "(p)-[:knows]->(q) where p <> q",
        ],
    );
}

#[test]
fn joins_allow_for_hubs() {
    assert_estimated_within(
        1.5,
        &[
            "(a)-[:directed]->(f)<-[:produced]-(s)",
            "(f)<-[:directed]-(p)-[:directed]->(g)",
            "(a)-[:knows]->(b)<-[:knows]-(c)",
            "(a)-[:knows]-(b)-[:knows]-(c)",
            "(s)-[:produced]->(f)<-[:directed]-(p)-[:directed]->(g)",
        ],
    );
}

#[test]
fn groups_are_estimated_roughly() {
    assert_estimated_within(
        2.0,
        &[
            "(f:film)-[:won [1..]]->(a [1..])",
            "(f:film)-[:won [1..]]->(a [0..])",
            "(f:film)-[:won [1..]]->(a [0])",
            "(f:film)<-[:directed [1..]]-(p [0])",
            "(p:person)-[:acted_in [1..]]->(f [5..])",
            "(p:person)-[:acted_in [1..]]->(f [1..2])",
            "(p:person)-[:directed [1..]]->(f [0..1])",
            "(f:film)<-[:acted_in [1..]]-(a [0..]), (f)<-[:directed [1..]]-(p [0..])",
            "(p)-[:acted_in]->(f), (f)-[:won [1..]]->(a [1..])",
            "(a)-[:directed [1..]]->(f [1..])<-[:produced [1..]]-(s)",
            "(a)-[:knows]->(b), (b)-[:knows [0]]->(a)",
        ],
    );
}
