//! Wide and deep conditions and constraints.

use super::*;
use crate::model::{Graph, Value};

/// A ring whose objects have values all over the range that `tests` tests, and past it.
fn ring(tests: usize) -> Loaded {
    let last = tests as i64;
    let numbers =
        [0, 1, 2, 3, 4, 7, last / 2 - 1, last / 2, last - 1, last, 2 * last - 2, 3 * last];
    let types = numbers.map(|n| format!("t{n}"));
    let objects: Vec<_> = (0..).zip(types.iter().map(String::as_str)).collect();
    let size = objects.len() as i64;
    let links: Vec<_> = (0..size).map(|id| (id, "next", (id + 1) % size)).collect();
    let mut graph = Graph::typed(&objects, &links);
    for (id, n) in (0..).zip(numbers) {
        graph.add_value(id, "n", Value::Integer(n));
        graph.add_value(id, "name", Value::Text(format!("name {n}")));
        graph.add_value(id, &format!("own{n}"), Value::Integer(id % 2));
        // `many` has several values, so that no two tests of it can be merged.
        graph.add_value(id, "many", Value::Integer(n));
        graph.add_value(id, "many", Value::Integer(n + id % 3));
    }
    Loaded::new(graph).unwrap()
}

fn assert_selects(label: &str, loaded: &Loaded, text: &str) {
    let asked = Asked::text(text).unwrap();
    let expected = asked.by_reference(&loaded.graph);
    assert!(
        expected.answer.rows().len() < loaded.graph.objects.len(),
        "{label} matches everything"
    );
    assert_runs(label, loaded, &asked, &expected);
}

fn join(count: usize, between: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(between)
}

/// Alternatives that a compiler can fold into one list.
fn lists(count: usize) {
    let loaded = ring(count);
    for (label, body) in [
        ("equalities", format!("where {}", join(count, " or ", |i| format!("n = {}", 2 * i)))),
        ("a list", format!("where name in ({})", join(count, ", ", |i| format!("'name {i}'")))),
        ("types", format!(":{}", join(count, "|", |i| format!("t{i}")))),
        ("denials", format!("where {}", join(count, " and ", |i| format!("not many = {i}")))),
    ] {
        assert_selects(label, &loaded, &format!("(a {body})"));
    }
}

/// Alternatives that it cannot. `count` is their number; those that are pairs are `pairs`.
fn unlike_alternatives(count: usize, pairs: usize) {
    let loaded = ring(pairs);
    let any = |count, part: fn(usize) -> String| join(count, " or ", part);
    let two = "(a)-[e]->(b) where";
    for (label, text) in [
        ("attributes", format!("(a where {})", any(count, |i| format!("own{i} = 1")))),
        ("pairs", format!("(a where {})", any(pairs, |i| format!("n = {i} and many > {i}")))),
        ("ranges", format!("(a where {})", any(pairs, |i| format!("many > {i} and many <= {i}")))),
        (
            "either end",
            format!("{two} {}", any(pairs, |i| format!("a.n = {i} and b.many = {}", i + 1))),
        ),
        ("comparisons", format!("{two} {}", any(count, |i| format!("a.own{i} < b.n")))),
    ] {
        assert_selects(label, &loaded, &text);
    }
}

#[test]
fn lists_of_2000_alternatives() {
    lists(2_000);
}

#[test]
fn formulas_of_2000_unlike_alternatives() {
    unlike_alternatives(2_000, 2_000);
}

/// More than SQLite allows aggregates in one `SELECT`.
#[test]
fn a_conjunction_of_2100_tests() {
    let tests = join(2_100, " and ", |i| format!("many > {i}"));
    assert_selects("a conjunction", &ring(2_100), &format!("(a where {tests})"));
}

/// More than SQLite allows an expression to be deep.
#[test]
fn a_choice_of_1100_ranges_of_one_attribute() {
    let tests = join(1_100, " or ", |i| format!("n > {}", 1_100 + i));
    assert_selects("ranges", &ring(1_100), &format!("(a where {tests})"));
}

#[test]
fn lists_at_the_limit() {
    lists(MOST_TESTS);
}

#[test]
fn unlike_alternatives_at_the_limit() {
    unlike_alternatives(MOST_TESTS, MOST_TESTS / 2);
}

/// `or` and `and` by turns, `depth` of them, so that nothing can be flattened. A `not` adds a level.
fn alternating(depth: usize, test: impl Fn(usize) -> String) -> String {
    (1..=depth).fold(test(0), |inner, i| match i % 2 {
        0 => format!("({} or {inner})", test(i)),
        _ => format!("(not {} and {inner})", test(i)),
    })
}

#[test]
fn formulas_at_the_deepest() {
    let loaded = ring(DEEPEST_FORMULA);
    let depth = DEEPEST_FORMULA - 1;
    let condition = alternating(depth, |i| format!("many = {i}"));
    assert_selects("a deep condition", &loaded, &format!("(a where {condition})"));
    let constraint = alternating(depth, |i| format!("a.own{i} <= b.many"));
    assert_selects("a deep constraint", &loaded, &format!("(a)-[e]->(b) where {constraint}"));

    // Both depths at once.
    let opening = join(DEEPEST_SUBQUERY, " ", |i| format!("{{ (v{i})-[e{i} [1..]]->(v{})", i + 1));
    let closing = join(DEEPEST_SUBQUERY, " ", |i| ["} [0]", "} [0]", "} [1..2]"][i % 3].to_owned());
    let constraint = alternating(depth, |i| format!("v0.own{i} <= leaf.many"));
    let leaf = format!("(v{DEEPEST_SUBQUERY})-[last [1..]]->(leaf [1..] where {condition})");
    let text = format!("(v0) {opening} {leaf} {closing} where {constraint}");
    assert_selects("deep formulas in deep subqueries", &loaded, &text);
}

/// SQLite 3.40 can parse these only if the deepest operand of each level is written first.
#[test]
fn deep_formulas_that_are_also_broad() {
    let loaded = ring(DEEPEST_FORMULA);
    let depth = DEEPEST_FORMULA - 4;
    let bushy = (1..=depth).fold("many = 0".to_owned(), |inner, i| {
        let (outer, is, within) =
            if i % 2 == 0 { ("or", ">=", "and") } else { ("and", "<>", "or") };
        format!("({inner} {outer} (many {is} {i} {within} (own{i} = 1 {outer} n = {i})))")
    });
    assert_selects("a branch at each level", &loaded, &format!("(a where {bushy})"));
    let wide = format!("({})", join(250, " or ", |i| format!("own{i} = 1")));
    let test = |i| if i == 0 { wide.clone() } else { format!("many = {i}") };
    let wide_at_the_bottom = alternating(DEEPEST_FORMULA - 2, test);
    assert_selects("a wide innermost level", &loaded, &format!("(a where {wide_at_the_bottom})"));
}

#[test]
fn one_more_test_or_level_is_refused() {
    let wide = join(MOST_TESTS + 1, " or ", |i| format!("n = {i}"));
    assert_refused(&format!("(a where {wide})"), MOST_TESTS);
    let deep = alternating(DEEPEST_FORMULA, |i| format!("n = {i}"));
    assert_refused(&format!("(a where {deep})"), DEEPEST_FORMULA);
}
