//! Plans that random queries seldom get. Each query here is put to the reference and then run
//! by several random plans that take the shortcut in question.

use crate::model::{Graph, Value};
use crate::product::{Asked, Check, Loaded, Trial};

/// People 0 to 7, who know different numbers of the others, and films 10 to 14.
fn acquaintances() -> Graph {
    let people = (0..8).map(|id| (id, "person"));
    let objects: Vec<_> = people.chain((10..15).map(|id| (id, "film"))).collect();
    let mut links = vec![(1, "knows", 1), (4, "knows", 0), (0, "acted", 10)];
    links.extend([(6, "acted", 12), (7, "knows", 2)]);
    for one in 0..5 {
        links.extend((one + 1..5).map(|other| (one, "knows", other)));
        links.extend((10..14).filter(|film| film % (one + 1) != 1).map(|f| (one, "acted", f)));
    }
    let mut graph = Graph::typed(&objects, &links);
    objects.iter().for_each(|&(id, _)| graph.add_value(id, "n", Value::Integer(id % 4)));
    for (id, link) in &mut graph.links {
        link.attributes.insert("n".into(), vec![Value::Integer(id % 3)]);
    }
    graph
}

const PLANS: usize = 12;

/// Tries the first random plans whose SQL holds `mark`, which only the shortcut has.
fn assert_taken(loaded: &Loaded, text: &str, check: Check, mark: &str) {
    let asked = Asked::text(text).unwrap();
    let expected = asked.by_reference(&loaded.graph);
    assert!(!expected.is_empty(), "{text} matches nothing, so it would show little");
    let trial = |seed| Trial { check, parts: Some(2), plan_seed: Some(seed), ..Trial::default() };
    let is_marked = |trial: &Trial| trial.sql(loaded, &asked).unwrap().contains(mark);
    let trials: Vec<_> = (0..400).map(trial).filter(is_marked).take(PLANS).collect();
    assert!(!trials.is_empty(), "no plan for {text} has {mark}");
    loaded.assert_trials(trials, text, &asked, &expected);
}

/// For a query that the shortcut nearly fits.
fn assert_right_by_any_plan(loaded: &Loaded, text: &str, check: Check) {
    assert_taken(loaded, text, check, "");
}

#[test]
fn common_neighbours_are_found_from_either_end() {
    let loaded = Loaded::new(acquaintances()).unwrap();
    for text in [
        "(a)-[k:knows]->(b), (a)-[r:acted]->(f where n > 0)<-[s:acted]-(b)",
        "(a)-[k:knows]->(b), (a)-[r:acted where n > 0]->(f)<-[s:acted where n < 2]-(b)",
        // No column of the result shows which person each role here belongs to.
        "(z) { (z)-[y:knows [1..]]->(a)-[k:knows]->(b)
               { (a)-[r:acted [1..]]->(f)<-[s:acted [1..]]-(b) } [1..] } [1..]",
    ] {
        assert_taken(&loaded, text, Check::Run, "CASE");
    }
}

#[test]
fn objects_that_lack_a_link_are_found_by_subtracting() {
    let loaded = Loaded::new(acquaintances()).unwrap();
    for check in [Check::Run, Check::Count] {
        assert_taken(&loaded, "(f:film)<-[:acted [1..]]-(p [0])", check, "EXCEPT");
        let neither = "(f [0])<-[:acted [1..]]-(p:person)-[:knows [1..]]->(q [0])";
        assert_taken(&loaded, neither, check, "EXCEPT");
        // Each of these asks more than that there is no link.
        for text in [
            "(p:person)-[:knows [0]]->(p)",
            "(p:person)-[:knows [1..]]-(q [0])",
            "(p:person)-[:knows [1..]]->(q [0] where n = 2)",
            "(p:person)-[:knows [1..]]->(q [0..1])",
        ] {
            assert_right_by_any_plan(&loaded, text, check);
        }
    }
}

#[test]
fn a_test_of_degrees_drops_only_objects_with_too_few_links() {
    let loaded = Loaded::new(acquaintances()).unwrap();
    for text in
        ["(p)-[r:acted [1..]]->(f [3..])", "(p) { (p)-[k:knows [1..]]->(q)-[r:acted]->(f) } [2..]"]
    {
        for by_list_or_search in ["GROUP BY source", "OFFSET"] {
            assert_taken(&loaded, text, Check::Run, by_list_or_search);
        }
    }
    // One link gives several of the pairs that are counted.
    let pairs = "(p) { (p)-[k:knows [1..]]->(q)-[r:acted]->(f)<-[s:acted [1..]]-(p) } [2..]";
    assert_right_by_any_plan(&loaded, pairs, Check::Run);
}

#[test]
fn an_undirected_edge_is_read_by_merging_two_indexes() {
    let loaded = Loaded::new(acquaintances()).unwrap();
    for check in [Check::Run, Check::Count] {
        assert_taken(&loaded, "(p)-[k:knows [1..]]-(q [5..])", check, "ORDER BY near");
    }
}

#[test]
fn a_count_keeps_its_factors_through_a_join_too_wide_for_one_select() {
    const LENGTH: i64 = 36;
    let mut objects: Vec<_> = (0..LENGTH).map(|id| (id, "stop")).collect();
    objects.extend([(100, "line"), (101, "line")]);
    let mut links: Vec<_> = (0..LENGTH).map(|id| (id, "next", (id + 1) % LENGTH)).collect();
    links.extend((0..LENGTH).step_by(12).flat_map(|id| [(id, "on", 100), (id, "on", 101)]));
    let ring: String = (1..=LENGTH).map(|i| format!("-[:next]->(v{})", i % LENGTH)).collect();
    let text = format!("(v0){ring}, (v0)-[:on]->(), (v12)-[:on]->(), (v24)-[:on]->()");
    let loaded = Loaded::new(Graph::typed(&objects, &links)).unwrap();
    assert_taken(&loaded, &text, Check::Count, "_stage.weight");
}
