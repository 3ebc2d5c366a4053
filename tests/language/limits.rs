//! Queries at each limit work, and those past it are refused, all on a small stack.

use qgraph::builder::{Condition, Constraint, QueryBuilder, Vertex};
use qgraph::{DrawFormat, Query, Rule};
use serde::Deserialize;

use crate::support::{accepted, data, meaning, parse, query_error, refused, xml};

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

fn path(vertices: usize) -> String {
    vec!["()"; vertices].join("-->")
}

fn nested(depth: usize, innermost: &str) -> String {
    let opening: String =
        (0..depth).map(|level| format!("{{(v{level})-[[1..]]->(v{})", level + 1)).collect();
    format!("(v0){opening}{innermost}{}", "} [1..]".repeat(depth))
}

/// `or` and `and` by turns, with `or` outermost.
fn alternating(depth: usize, test: &str) -> String {
    let opening: String =
        (0..depth).map(|level| format!("{test} {} (", ["or", "and"][level % 2])).collect();
    format!("{opening}{test}{}", ")".repeat(depth))
}

fn alternatives(count: usize) -> String {
    format!("(a where x in ({}))", (0..count).map(|n| n.to_string()).collect::<Vec<_>>().join(","))
}

#[track_caller]
fn assert_past_a_limit(text: &str, limit: &str) {
    let error = refused(text);
    let report = error.to_string();
    assert!(error.faults()[0].rule() == Rule::Limit && report.contains(limit), "{report}");
    assert!(report.len() < 1_000, "{report}");
}

#[test]
fn queries_at_the_limits_can_be_converted_and_drawn() {
    on_a_small_stack(|| {
        let deepest = nested(12, &format!("(v12:t where {})", alternating(32, "x = 1")));
        for text in [
            format!("(a)-->(a)-->{}", path(127)),
            format!("{deepest} where {}", alternating(32, "v0 < v12")),
            format!("(a where {} x = 1)", "not ".repeat(32)),
            format!("(a where {}x = 0{})", "(".repeat(2_000), " or x = 1)".repeat(2_000)),
            alternatives(10_000),
        ] {
            let query = accepted(&text);
            let from_json: Query = serde_json::from_str(&data(&query).to_string()).unwrap();
            for copy in [parse(&query.to_text()), parse(&query.to_xml()), from_json] {
                assert!(meaning(&copy) == meaning(&query));
            }
            assert!(query.draw(DrawFormat::Svg).ends_with("</svg>\n"));
        }
    });
}

#[test]
fn one_past_each_limit_is_refused() {
    assert_past_a_limit(&path(129), "256 vertices and edges");
    assert_past_a_limit(&nested(13, ""), "12 deep");
    assert_past_a_limit(&format!("(a where {})", alternating(33, "x = 1")), "32 deep");
    assert_past_a_limit(&format!("(a) where {} a = a", "not ".repeat(33)), "32 deep");
    assert_past_a_limit(&alternatives(10_001), "10000 tests");
    assert_past_a_limit(&format!("({})", "a".repeat(1_001)), "1000 characters");
    assert_past_a_limit(&format!("(a) {}", "add link (a)-[:t]->(a) ".repeat(257)), "256 updates");
    assert_past_a_limit(&format!("(a){}", " ".repeat((4 << 20) - 2)), "4 MiB");
}

#[test]
fn far_past_the_limits_nothing_overflows() {
    on_a_small_stack(|| {
        let around = |tag: &str, inside: &str, depth| {
            format!(
                "{}{inside}{}",
                format!("<{tag}>").repeat(depth),
                format!("</{tag}>").repeat(depth)
            )
        };
        let test = "<test><operator>exists</operator><attribute-name>x</attribute-name></test>";
        let vertex = |formula: &str| {
            xml(&format!("<vertex name='a'><condition>{formula}</condition></vertex>"))
        };
        assert_past_a_limit(&"{".repeat(100_000), "12 deep");
        assert_past_a_limit(&"{}".repeat(100_000), "256 subqueries");
        assert_past_a_limit(&format!("(a where {}", "(".repeat(100_000)), "32 deep");
        assert_past_a_limit(&format!("(a where {} x = 1)", "not ".repeat(100_000)), "32 deep");
        assert_past_a_limit(&vertex(&around("not", test, 30_000)), "32 deep");
        assert_past_a_limit(&xml(&"<vertex name='a'/>".repeat(300)), "256 vertices and edges");
        assert_past_a_limit(&"<a>".repeat(200_001), "XML elements");
        let subqueries = around("subquery", "", 30_000).replace(
            "<subquery>",
            "<subquery><numeric-annotation><min>1</min></numeric-annotation>",
        );
        assert_past_a_limit(&xml(&subqueries), "12 deep");
    });
}

#[test]
fn the_builder_refuses_what_is_too_large() {
    on_a_small_stack(|| {
        let lone = || Query::builder().vertex(Vertex::new("a"));
        let test = || Condition::exists("x");
        let with = |condition| Query::builder().vertex(Vertex::new("a").matching(condition));
        fn nest(builder: QueryBuilder, depth: usize) -> QueryBuilder {
            if depth == 0 {
                builder
            } else {
                builder.subquery(1.., |inside| nest(inside, depth - 1))
            }
        }
        for builder in [
            with((0..100_000).fold(test(), |so_far, _| !so_far)),
            with((0..30_000).fold(test(), |so_far, _| so_far.and(test()).or(test()))),
            with((0..10_000).fold(test(), |so_far, _| so_far.or(test()))),
            lone().constraint((0..100_000).fold(Constraint::exists("a", "x"), |so_far, _| !so_far)),
            nest(lone(), 13),
            (0..300).fold(lone(), |builder, n| builder.vertex(Vertex::new(&n.to_string()))),
        ] {
            assert_eq!(query_error(builder.clone().build()).faults()[0].rule(), Rule::Limit);
        }
    });
}

#[test]
fn serde_refuses_deep_input_from_a_format_with_no_limit_of_its_own() {
    use serde_json::{Map, Value};
    let wrap = |key: &str, inner| Value::Object(Map::from_iter([(key.to_owned(), inner)]));
    // The value itself needs a large stack to be dropped, so it is leaked.
    let mut whole =
        wrap("constraint", (0..100_000).fold(Value::Null, |inner, _| wrap("not", inner)));
    whole["pattern"] = Value::Array(Vec::new());
    let whole: &'static Value = Box::leak(Box::new(whole));
    on_a_small_stack(move || {
        assert!(Query::deserialize(whole).unwrap_err().to_string().contains("nested too deep"));
        Query::deserialize(data(&parse("(a where not x = 1)"))).unwrap();
    });
}

#[test]
fn a_flood_of_faults_is_all_kept_but_not_all_printed() {
    let names: Vec<_> = (0..500).map(|n| format!("z{n} = a")).collect();
    let error = refused(&format!("(a) where {}", names.join(" and ")));
    assert_eq!(error.faults().len(), 500);
    assert!(error.to_string().ends_with("and 450 more faults"));
}
