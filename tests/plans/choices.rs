//! The planner's choice, against plans that it makes at random.

use std::collections::BTreeSet;

use qgraph::{Query, SqlOptions};

use crate::films::Films;

/// Steps are not quite time, so a plan may have fewer and still not be the better.
const MOST_TIMES_THE_BEST: f64 = 2.0;

fn random_plans(films: &Films, query: &str, count: bool, seeds: u64) -> BTreeSet<String> {
    let query = Query::parse(query).unwrap();
    let plan = |seed| {
        let mut options = SqlOptions::default();
        (options.count, options.plan_seed) = (count, Some(seed));
        films.database.sql(&query, &options).unwrap()
    };
    (0..seeds).map(plan).collect()
}

fn assert_chosen_well(count: bool, queries: &[&str]) {
    let films = Films::new(1);
    let mut faults = Vec::new();
    for query in queries {
        let chosen = films.sql(query, count);
        let limit = films.steps(&chosen) / MOST_TIMES_THE_BEST;
        let mut plans = random_plans(&films, query, count, 16).into_iter();
        let better = plans.find(|sql| films.finishes_within(sql, limit));
        faults.extend(better.map(|better| format!("{query}\n{chosen}\nis beaten by\n{better}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

/// The tests of answers lean on this too.
#[test]
fn seeds_vary_both_the_order_and_each_choice_of_two() {
    let films = Films::new(1);
    let path = random_plans(&films, "(a)-[:knows]->(b)-[:directed]->(f)-[:won]->(x)", false, 100);
    assert!(path.len() >= 4, "{path:#?}");
    let lacking = random_plans(&films, "(f:film)-[:won [1..]]->(a [0])", false, 100);
    for form in ["EXCEPT", "NOT EXISTS"] {
        assert!(lacking.iter().any(|sql| sql.contains(form)), "{lacking:#?}");
    }
}

#[test]
fn a_join_starts_from_its_rarest_part() {
    assert_chosen_well(
        false,
        &[
            "(p where born >= 2004)-[:acted_in]->(f where year >= 1927)",
            "(p where born >= 1902)-[:acted_in]->(f where year >= 2024)",
            "(p where born = 1950 or name = '0 7')-[:acted_in]->(f where year < 2000)",
            "(p where not born < 1902)-[:acted_in]->(f where year in (1950, 1960))",
            "(p where born < 2000)-[:acted_in]->(f)-[:won]->(a where name = 'award 0 3')",
            "(a)-[:knows]->(p)-[:acted_in]->(f)-[:won]->(x)",
            "(a)-[:knows]-(p where born = 1950)-[:directed]->(f)",
            "(a)-[:knows]-(b)-[:directed]->(f)-[:won]->(x)",
            "(x)-[]->(f)-[:won]->(a)",
        ],
    );
}

#[test]
fn a_cycle_is_closed_early() {
    assert_chosen_well(
        false,
        &[
            "(a)-[:knows]->(b)-[:knows]->(a), (a)-[:acted_in]->(f)",
            "(a)-[:acted_in]->(f)<-[:directed]-(a), (f)<-[:acted_in]-(b)",
            "(a)-[:directed]->(f)<-[:directed]-(b), (a)-[:knows]->(c) where a = b and c.born = 1950",
        ],
    );
}

const GROUPS: &[&str] = &[
    "(f:film)-[:won [1..]]->(x [1..]), (f)<-[:acted_in [1..]]-(a [1..])",
    "(f:film)-[:won [1..]]->(x [2..]), (f)<-[:acted_in [1..]]-(a [0..])",
    "(f:film where year = 1950)<-[:acted_in [1..]]-(a [0..]), (f)<-[:directed [1..]]-(d [0..1])",
    "(f:film)<-[:acted_in [1..]]-(a [0] where born = 1950)",
    "(f:film)<-[:acted_in [1..]]-(a [1..] where born = 1950)",
    "(p)-[:acted_in]->(f), (f)-[:won [1..]]->(x [0..])",
    "(p)-[:acted_in]->(f), (f)<-[:acted_in [1..]]-(q [0] where born < 1905)",
    "(p:person) { (p)-[:directed [1..]]->(f)<-[:acted_in [1..]]-(a [20..]) } [3..]",
    "(f:film)-[:won [1..]]->(x [1..]), (f)<-[:acted_in [1..]]-(a [0] where born = 1950)",
    "(f:film where year = 1950) { (f)<-[:acted_in [1..]]-(a)-[:directed [0]]->(f) } [0..]",
    "(f:film where year = 1950) { (f)<-[:acted_in [1..]]-(a)-[:knows [1..]]->(b [0]) } [0..]",
    "(f:film where year > 2015) { (f)<-[:directed [1..]]-(d)-[:knows [1..]]->(b [0]) } [0]",
    "(a)-[:directed [1..]]->(f [2..])<-[:acted_in [1..]]-(b) where a < b",
    "(s where name = 'studio 0 19')-[:produced]->(f)<-[:directed]-(p)
     (p)-[:acted_in [1..]]->(g [1..]), (p)-[:knows [1..]]-(q [0..])",
];

#[test]
fn each_group_takes_its_cheapest_form() {
    assert_chosen_well(false, GROUPS);
}

#[test]
fn so_does_each_group_that_is_only_counted() {
    assert_chosen_well(true, GROUPS);
}
