//! A table does only the work that its columns need, and a path only the searches.

use qgraph::{Query, RunOptions};

use crate::built::Built;
use crate::films::Films;
use crate::model::{Graph, Value};

const ADA: &str = "(p:person where name = 'Ada Marlowe')";

/// People who each have an address of their own, but for the first two.
fn people(count: i64) -> Built {
    let objects: Vec<_> = (0..count).map(|id| (id, "person")).collect();
    let links: Vec<_> = (1..count).map(|id| (id, "knows", id / 2)).collect();
    let mut graph = Graph::typed(&objects, &links);
    for id in 0..count {
        graph.add_value(id, "email", Value::text(&format!("p{:05}@example.org", id.max(1))));
        graph.add_value(id, "n", Value::Integer(id.max(1)));
    }
    Built::new(&graph)
}

fn explained(built: &Built, query: &str) -> String {
    built.database.explain(&Query::parse(query).unwrap(), &RunOptions::default()).unwrap()
}

#[test]
fn a_table_gathers_no_list_and_reads_no_other_attribute() {
    let sql = people(20).sql("(a)<-[:knows [1..]]-(b [2..]) return a.email, count(b)");
    assert!(!sql.contains("group_concat") && !sql.contains("/* n */"), "{sql}");
    assert_eq!(sql.matches("/* email */").count(), 1, "{sql}");
}

#[test]
fn an_equality_between_parts_is_a_join() {
    let (small, large) = (people(200), people(2000));
    for test in ["a.email = b.email", "a.n + 1 = b.n * 2", "a.n = b.n and a < b"] {
        let query = format!("(a:person) also (b:person) where {test}");
        let [small, large] = [&small, &large].map(|built| built.steps(&built.sql(&query)));
        assert!(large <= 14.0 * small, "{test}: from {small} to {large}");
    }
}

#[test]
fn a_prefix_is_found_through_the_index() {
    let (small, large) = (people(200), people(2000));
    for test in ["starts with 'p0001'", "starts with 'p0001' and n > 0"] {
        let query = format!("(a where email {test}) return a.n");
        let [small, large] = [&small, &large].map(|built| built.steps(&built.sql(&query)));
        assert!(large <= 1.5 * small, "{test}: from {small} to {large}");
    }
}

#[test]
fn a_selective_condition_reaches_into_aggregates_and_rankings() {
    let (small, large) = (Films::new(1), Films::new(3));
    for rest in [
        "-[:acted_in [1..]]->(f [0..]), (p)-[:knows [1..]]->(q [0..]) return p.name, count(f), count(q)",
        "-[:acted_in [1..]]->(f [0..]) return p.name, f.year",
        "-[:acted_in]->(f)<-[:acted_in [1..]]-(a [1..]) order by count(a) desc limit 2",
    ] {
        let query = format!("{ADA}{rest}");
        let [small, large] = [&small, &large].map(|films| films.steps(&films.sql(&query, false)));
        assert!(large <= 1.5 * small, "{rest}: from {small} to {large}");
    }
}

#[test]
fn a_path_is_searched_from_its_selective_end_or_from_both() {
    let built = people(2000);
    for (query, plan) in [
        ("(a where n = 7)-[p *]->(b)", "search breadth-first along p from a to b"),
        ("(a)-[p *]->(b where n = 7)", "search breadth-first along p from b to a"),
        ("(a where n = 900)-[p *]-(b where n = 7)", "search for p from both"),
    ] {
        let explained = explained(&built, query);
        assert!(explained.contains(plan) && explained.contains("qgraph_reach"), "{explained}");
    }
}

#[test]
fn printed_distances_take_one_visit_of_each_object() {
    let (small, large) = (people(200), people(2000));
    let query = "(a where n = 7)-[p *]-(b) return hops(p), count(*)";
    let [small, large] = [&small, &large].map(|built| built.steps(&built.sql(query)));
    assert!(large <= 25.0 * small, "from {small} to {large}");
}

#[test]
fn a_probe_may_fetch_a_value_that_its_parent_has_fetched() {
    let built = people(8);
    let query = "(a) { (a)-[[1..]]->(b)-[[1..]]->(c [1..]) } [1..] where a.n >= b.n and c.n <= b.n return a";
    for seed in 0..40 {
        let mut options = RunOptions::default();
        options.plan_seed = Some(seed);
        assert_eq!(built.database.count(&Query::parse(query).unwrap(), &options).unwrap(), 6);
    }
}

#[test]
fn an_expression_in_sql_for_any_database_reads_only_its_own_item() {
    let query = Query::parse("(a)-->(b) where a.n + 1 > b.n * 2").unwrap();
    let sql = query.to_sql(&qgraph::SqlOptions::default()).unwrap();
    let [small, large] = [people(100), people(400)].map(|built| built.steps(&sql));
    assert!(large <= 5.0 * small, "from {small} to {large}");
}
