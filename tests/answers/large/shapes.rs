//! Long paths, wide stars and deep subqueries.

use std::collections::BTreeSet;

use super::*;
use crate::model::{Answer, Graph, Row, Value};
use crate::reference::judge;

/// Objects from 0, each with its id as `n`. Link `i` leads to object `i` from the one before.
fn chain(last: i64) -> Graph {
    let objects: Vec<_> = (0..=last).map(|id| (id, "stop")).collect();
    let links: Vec<_> = (1..=last).map(|id| (id - 1, "next", id)).collect();
    let mut graph = Graph::typed(&objects, &links);
    (0..=last).for_each(|id| graph.add_value(id, "n", Value::Integer(id)));
    graph
}

/// `v0` and the given steps make an odd number of elements; a negated loop makes it even.
fn pattern(elements: usize, step: impl Fn(usize) -> String) -> String {
    let steps: String = (1..elements / 2).map(|i| step(i) + "\n").collect();
    format!("(v0)-[none [0]]->(v0)\n{steps}")
}

/// Asks a path, which must match at the first three objects of a chain.
fn path(elements: usize, label: &str, text: &str) {
    let steps = elements as i64 / 2 - 1;
    let row = |start: i64| -> Row {
        let vertices = (0..=steps).map(|i| (format!("v{i}"), i));
        let all = vertices.chain((1..=steps).map(|i| (format!("e{i}"), i)));
        all.map(|(name, i)| (name, BTreeSet::from([start + i]))).collect()
    };
    let asked = Asked::text(text).unwrap();
    let query = asked.as_model();
    assert_eq!(query.elements().count(), elements);
    let expected = Expected::new(&judge(&query).unwrap(), (0..3).map(row).collect::<Answer>());
    assert_runs(label, &Loaded::new(chain(steps + 2)).unwrap(), &asked, &expected);
}

fn plain_paths(elements: usize) {
    path(elements, "a bare path", &pattern(elements, |i| format!("-[e{i}]->(v{i})")));
    let tested = |i| format!("-[e{i}:next]->(v{i}:stop where n >= {i})");
    path(elements, "a path with conditions", &pattern(elements, tested));
    let ascending: Vec<_> = (1..elements / 2).map(|i| format!("v{} < v{i}", i - 1)).collect();
    let undirected = pattern(elements, |i| format!("-[e{i}]-(v{i})"));
    path(
        elements,
        "an undirected path",
        &format!("{undirected} where {}", ascending.join(" and ")),
    );
}

fn annotated_paths(elements: usize) {
    for (edge, vertex) in [("[1..]", ""), ("[1]", ""), ("[1..]", "[1..]"), ("[1..2]", "[1]")] {
        let step = |i| format!("-[e{i} {edge}]->(v{i} {})", if i % 2 == 1 { vertex } else { "" });
        path(elements, &format!("a path of {}", step(1)), &pattern(elements, step));
    }
}

/// Asks a star of two hubs. Leaf `i` has `n = i`; the second hub lacks the last leaf.
fn star(elements: usize, ray: impl Fn(usize) -> String) {
    let leaves = elements as i64 / 2 - 1;
    let mut objects = vec![(1000, "hub"), (2000, "hub")];
    objects.extend((1..=leaves).map(|id| (id, "leaf")));
    let types: Vec<_> = (1..=leaves).map(|id| format!("t{id}")).collect();
    let rays = |hub: i64| (1..).zip(&types).map(move |(leaf, kind)| (hub, kind.as_str(), leaf));
    let links: Vec<_> = rays(1000).chain(rays(2000).take(types.len() - 1)).collect();
    let mut graph = Graph::typed(&objects, &links);
    (1..=leaves).for_each(|id| graph.add_value(id, "n", Value::Integer(id)));
    let asked = Asked::text(&pattern(elements, |i| format!("(v0:hub){}", ray(i)))).unwrap();
    assert_eq!(asked.as_model().elements().count(), elements);
    let expected = asked.by_reference(&graph);
    assert_runs(&format!("a star of {}", ray(1)), &Loaded::new(graph).unwrap(), &asked, &expected);
}

fn plain_stars(elements: usize) {
    star(elements, |i| format!("-[e{i}:t{i}]->(v{i})"));
    star(elements, |i| format!("-[e{i}]-(v{i} where n = {i})"));
}

fn annotated_stars(elements: usize) {
    for bounds in ["[1..]", "[0..]", "[1..2]"] {
        star(elements, |i| format!("-[e{i}:t{i} [1..]]->(v{i} {bounds})"));
    }
    // The first hub has the leaf that the last of these denies.
    star(elements, |i| format!("-[e{i} [1..]]->(v{i} [0] where n = {})", i + elements / 2 - 2));
    let mixed = ["[2..]", "[0..1000]", "[0] where n < 0", "[1..] where n < 4"];
    star(elements, |i| format!("-[e{i} [1]]-(v{i} {})", mixed[i % mixed.len()]));
}

/// Each subquery takes one more step. `innermost` is written in the last of them.
fn nest(depth: usize, bounds: &[&str], innermost: &str) -> String {
    (1..=depth).rev().fold(innermost.to_owned(), |inner, i| {
        format!("{{ (v{})-[e{i} [1..]]->(v{i})\n{inner} }} {}", i - 1, bounds[i % bounds.len()])
    })
}

fn deep_subqueries(depth: usize) {
    // Two shortcuts give some objects a second way on, and the last link closes a cycle.
    let mut graph = chain(depth as i64 + 6);
    for (id, (from, to)) in (100..).zip([(2, 4), (7, 9), (depth as i64 + 1, 1)]) {
        graph.links.insert(id, crate::model::Link { from, to, ..graph.links[&1].clone() });
    }
    let loaded = Loaded::new(graph).unwrap();
    let mixed = ["[1..]", "[0..2]", "[1..2]", "[0..]"];
    let leaf = format!("(v{depth})-[last [1..]]->(leaf [1..])");
    let way_back = format!("(v{depth})-[back [1..]]->(v0)");
    let reaching_out = format!("where v{depth}.n > v0.n and (leaf <> v1 or exists(last.n))");
    for bounds in [&["[1..]"][..], &["[0..]"], &["[0]"], &["[1]"], &["[0]", "[1..]"], &mixed] {
        for (innermost, constraint) in [("", ""), (&way_back, ""), (&leaf, &reaching_out)] {
            let text = format!("(v0) {} {constraint}", nest(depth, bounds, innermost));
            let asked = Asked::text(&text).unwrap();
            let expected = asked.by_reference(&loaded.graph);
            // Exactly one way on at every step never closes the cycle.
            if bounds != ["[1]"] || innermost.is_empty() {
                assert_runs(&text, &loaded, &asked, &expected);
            }
        }
    }
}

macro_rules! at_sizes {
    ($($name:ident: $check:ident($size:expr);)*) => {
        $(#[test] fn $name() { $check($size) })*
    };
}

at_sizes! {
    plain_paths_of_100_elements: plain_paths(100);
    annotated_paths_of_100_elements: annotated_paths(100);
    plain_stars_of_100_elements: plain_stars(100);
    annotated_stars_of_100_elements: annotated_stars(100);
    subqueries_8_deep: deep_subqueries(8);
    plain_paths_at_the_limit: plain_paths(MOST_ELEMENTS);
    annotated_paths_at_the_limit: annotated_paths(MOST_ELEMENTS);
    plain_stars_at_the_limit: plain_stars(MOST_ELEMENTS);
    annotated_stars_at_the_limit: annotated_stars(MOST_ELEMENTS);
    subqueries_at_the_limit: deep_subqueries(DEEPEST_SUBQUERY);
}

#[test]
fn one_more_element_or_subquery_is_refused() {
    let longest = pattern(MOST_ELEMENTS, |i| format!("-[e{i}]->(v{i})"));
    assert_refused(&format!("{longest} (v0)-->(v1)"), MOST_ELEMENTS);
    assert_refused(
        &format!("(v0) {}", nest(DEEPEST_SUBQUERY + 1, &["[1..]"], "")),
        DEEPEST_SUBQUERY,
    );
}
