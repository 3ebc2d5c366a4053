//! The builder and serde.

use qgraph::builder::{Condition, Constraint, Edge, Operand, Vertex};
use qgraph::{Operator, Query, Rule};
use serde_json::json;

use crate::support::{meaning, parse, query_error};

#[test]
fn the_builder_says_all_that_the_text_can() {
    let recent = Condition::compare("year", Operator::Ge, Operand::parameter("since"))
        .or(!Condition::exists("year"))
        .and(Condition::compare("score", Operator::Lt, 7.0));
    let built = Query::builder()
        .vertex(Vertex::new("p").of_type("person").of_any_type(["actor", "director"]))
        .subquery(2..=5, |inside| {
            inside
                .vertex(Vertex::new("f").matching(recent))
                .subquery(0, |deeper| deeper.vertex(Vertex::new("an award")))
                .edge(Edge::undirected("w", "f", "an award").annotated(1))
        })
        .edge(Edge::directed("r", "p", "f").of_type("in").annotated(1..))
        .constraint(!Constraint::identity("p", Operator::Eq, "f"))
        .constraint(
            Constraint::attributes(("r", "n"), Operator::Gt, ("f", "m"))
                .or(Constraint::exists("p", "x")),
        )
        .constraint(Constraint::compare(("p", "alive"), Operator::Ne, true))
        .add_link("p", "f", "made")
        .add_link_with("f", "p", "weight", 2)
        .build()
        .unwrap();
    let written = parse(
        "(p:person) (p:actor|director)
         { (p)-[r:in [1..]]->(f where (year >= $since or not exists(year)) and score < 7.0)
           { (f)-[w [1]]-(`an award`) } [0] } [2..5]
         where not p = f and (r.n > f.m or exists(p.x)) and p.alive <> true
         add link (p)-[:made]->(f) add link (f)-[weight = 2]->(p)",
    );
    assert_eq!(meaning(&built), meaning(&written));
    assert!(built.has_updates() && built.source().is_none());
}

#[test]
fn the_builder_reports_every_fault() {
    let builder = Query::builder().vertex(Vertex::new("a")).vertex(Vertex::new("b").annotated(1..));
    let error = query_error(
        builder.clone().edge(Edge::directed("x", "a", "b")).vertex(Vertex::new("c")).build(),
    );
    let rules: Vec<_> = error.faults().iter().map(|fault| fault.rule()).collect();
    assert_eq!(rules, [Rule::EdgeAnnotation, Rule::Connected]);
    assert!(error.to_string().contains("edge `x` needs an annotation"));
    assert_eq!(
        query_error(builder.vertex(Vertex::new("")).build()).faults()[0].rule(),
        Rule::Syntax
    );
}

#[test]
fn the_serde_shape_is_fixed() {
    let query = parse(
        "(a:t|$u where not x = 1) {(a)-[e [1..]]-(b)} [0..2] where a < b or a.x = b.y add link (a)-[:n]->(b)",
    );
    let shape = json!({
        "pattern": [
            {"vertex": {"name": "a", "types": [["t", {"parameter": "u"}]],
                "condition": {"not": {"test": {"attribute": "x", "operator": "=", "value": "1"}}}}},
            {"subquery": {"annotation": {"min": 0, "max": 2}, "pattern": [
                {"edge": {"name": "e", "from": "a", "to": "b", "undirected": true, "annotation": {"min": 1}}},
                {"vertex": {"name": "b"}}]}}],
        "constraint": {"or": [
            {"test": {"element": "a", "operator": "<", "other_element": "b"}},
            {"test": {"element": "a", "attribute": "x", "operator": "=", "other_element": "b", "other_attribute": "y"}}]},
        "add_links": [{"from": "a", "to": "b", "value": "n"}],
    });
    assert_eq!(serde_json::to_value(&query).unwrap(), shape);
    for written in [shape.to_string().replace("\"1\"", "1"), json!(query.to_text()).to_string()] {
        assert_eq!(meaning(&serde_json::from_str(&written).unwrap()), meaning(&query));
    }
}

#[test]
fn serde_refuses_what_it_would_misread() {
    let test = |test| json!({"name": "a", "condition": {"test": test}});
    for (vertex, message) in [
        (json!({"name": "a", "typs": []}), "unknown field"),
        (json!({"name": "a", "from": "a", "to": "a"}), "a vertex has no ends"),
        (json!({"name": "a", "types": [[]]}), "cannot be empty"),
        (json!({"name": "a", "condition": {"or": []}}), "cannot be empty"),
        (json!({"name": "a", "annotation": {"min": 2, "max": 1}}), "wrong way round"),
        (test(json!({"attribute": "x", "operator": "~", "value": 1})), "the operators are"),
        (test(json!({"attribute": "x", "operator": "="})), "needs a `value`"),
        (test(json!({"element": "b", "attribute": "x", "operator": "exists"})), "names no element"),
    ] {
        let error =
            serde_json::from_value::<Query>(json!({"pattern": [{"vertex": vertex}]})).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
