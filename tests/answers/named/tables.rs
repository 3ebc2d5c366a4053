//! Tables and rankings, in the corners where an easy translation to SQL goes wrong.

use qgraph::{RunOptions, SqlOptions};

use super::{films, table, table_on};
use crate::model::{Cell, Graph, Value};
use crate::product::{Asked, Loaded, ids_of, tables};

/// An object for each value, which it has as `v`. Ids count from 1.
fn values(all: &[Value]) -> Graph {
    let mut graph = Graph::default();
    (1..).zip(all).for_each(|(id, value)| graph.add_value(id, "v", value.clone()));
    graph
}

#[test]
fn sibling_groups_do_not_multiply_each_others_sums() {
    table(
        "(p:person)-[r:acted [1..]]->(f [1..]), (p)-[k:knows [1..]]->(q [0..])
         return p, sum(r.year), count(r), count(f), sum(f.year), count(q), count(*) order by p",
        "[[1, 5979, 3, 2, 3990, 1, 1], [2, 3964, 2, 2, 3965, 2, 1], [3, 1975, 1, 1, 1975, 1, 1]]",
    );
}

#[test]
fn a_member_with_parallel_links_is_one_row() {
    table("(p)-[r:acted [1..]]->(f [1..]) where p = 1 return f order by f", "[[11], [12]]");
    table("(p)-[r:acted]->(f) where p = 1 return f order by f", "[[11], [11], [12]]");
}

#[test]
fn a_row_is_dropped_only_for_one_that_binds_more() {
    // Film 13 won nothing, but person 3 also directed film 11, which did.
    let pattern = "(p:person) { (p)-[:directed [1..]]->(f), (f)-[:won [1..]]->(w [0..]) } [0..]";
    table(
        &format!("{pattern} return p, w order by p, w"),
        "[[1, 21], [1, 22], [2, null], [3, 21], [4, null]]",
    );
    table(&format!("{pattern} where p = 3 return f, w order by f"), "[[11, 21], [13, null]]");
}

#[test]
fn mentions_of_an_attribute_share_its_value_in_columns_but_not_in_tests() {
    table(
        "(p where id(p) = 3) return p.year, p.YEAR - p.year order by p.year",
        "[[1965, 0], [1980, 0]]",
    );
    table("(p where year - year > 0) return p", "[[3]]");
    table(
        "(p where id(p) = 3) return p.year, sum(p.year) order by p.year",
        "[[1965, 1965], [1980, 1980]]",
    );
}

#[test]
fn aggregates_of_nothing_make_one_row_only_without_keys() {
    let aggregates = "count(*), count(x), sum(x.year), avg(x.year), min(x.year), collect(x.year)";
    table(&format!("(x:nothing) return {aggregates}"), "[[0, 0, 0, null, null, []]]");
    table(&format!("(x:nothing) return x.year, {aggregates}"), "[]");
    table("(x:nothing) return count(*) having count(*) > 0", "[]");
}

#[test]
fn numbers_come_before_text_and_none_comes_last() {
    let mut graph = values(&[
        Value::text("a"),
        Value::Real(2.5),
        Value::text("10"),
        Value::Integer(10),
        Value::text("B"),
    ]);
    graph.add_value(6, "other", Value::Integer(0));
    table_on(
        graph.clone(),
        "(x) return x.v order by x.v",
        r#"[[2.5], [10], ["10"], ["B"], ["a"], [null]]"#,
    );
    table_on(
        graph.clone(),
        "(x) return x.v order by x.v desc",
        r#"[["a"], ["B"], ["10"], [10], [2.5], [null]]"#,
    );
    table_on(
        graph,
        "(x) return min(x.v), max(x.v), sum(x.v), collect(x.v)",
        r#"[[2.5, "a", 12.5, [2.5, 10, "10", "B", "a"]]]"#,
    );
}

#[test]
fn equal_numbers_merge_and_so_do_nones() {
    let mut graph = values(&[Value::Integer(2), Value::Real(2.0), Value::text("2")]);
    (4..6).for_each(|id| graph.add_value(id, "other", Value::Integer(0)));
    table_on(
        graph.clone(),
        "(x) return x.v, count(*) order by x.v",
        r#"[[2, 2], ["2", 1], [null, 2]]"#,
    );
    table_on(graph, "(x) return count(distinct x.v), sum(distinct x.v)", "[[2, 2]]");
}

#[test]
fn arithmetic_is_exact_and_halves_round_away_from_zero() {
    let graph = values(&[Value::Integer((1 << 53) + 1)]);
    table_on(
        graph,
        "(x) return x.v + 2, floor(x.v), round(x.v, 2), 7 / 2, 1 / 0, round(-2.5), round(0.125, 2), sqrt(-1), 1e999 - 1e999",
        "[[9007199254740995, 9007199254740993, 9007199254740993, 3.5, null, -3, 0.13, null, null]]",
    );
}

#[test]
fn integers_never_wrap() {
    let loaded = Loaded::new(values(&[i64::MAX, i64::MAX, i64::MIN].map(Value::Integer))).unwrap();
    let past = 2_f64.powi(63);
    for (text, wanted) in [
        ("(x where v > 0) return distinct x.v + 1", past),
        ("(x where v > 0) return distinct x.v * 2", 2.0 * past),
        ("(x where v > 0) return sum(x.v)", 2.0 * past),
        ("(x where v > 0) return avg(x.v)", past),
        ("(x where v < 0) return -x.v", past),
        ("(x where v < 0) return abs(x.v)", past),
    ] {
        match tables::read(
            &loaded.database,
            &Asked::text(text).unwrap().query,
            &RunOptions::default(),
        ) {
            Ok((_, rows)) => assert_eq!(rows, [[Cell::Value(Value::Real(wanted))]], "{text}"),
            Err(refusal) => {
                assert!(refusal.contains("past 9223372036854775807"), "{text}: {refusal}")
            }
        }
    }
}

#[test]
fn text_tests_take_wildcards_as_plain_characters() {
    let graph =
        values(&["a%c", "abc", "a_c", "a*c", "[ab]", "a", "Zoë", "STRASSE"].map(Value::text));
    for (test, ids) in [
        ("v contains '%'", "[[1]]"),
        ("v ends with '_c'", "[[3]]"),
        ("v starts with 'a*'", "[[4]]"),
        ("v contains '[ab]' ignoring case", "[[5]]"),
        ("v = 'ZOË' ignoring case", "[[7]]"),
        ("v contains 'ß' ignoring case", "[]"),
        ("v starts with 'A'", "[]"),
    ] {
        table_on(graph.clone(), &format!("(x where {test}) return x"), ids);
    }
}

#[test]
fn also_pairs_the_matches_of_two_parts() {
    table(
        "(s:studio) also (a:award) return s, a order by s, a",
        "[[31, 21], [31, 22], [32, 21], [32, 22]]",
    );
    table(
        "(p:person) also (f:film) where p.year + 10 = f.year return p, f order by p, f",
        "[[3, 11], [3, 13]]",
    );
}

#[test]
fn no_new_word_is_reserved() {
    let mut graph = Graph::typed(
        &[(1, "order"), (2, "set"), (3, "set")],
        &[(1, "contains", 2), (1, "contains", 3)],
    );
    for (id, limit) in [(1, 9), (2, 5), (3, 7)] {
        graph.add_value(id, "limit", Value::Integer(limit));
        graph.add_value(id, "desc", Value::text("contains"));
    }
    table_on(
        graph,
        "(order:order where limit > 5 and desc contains 'contains')-[also:contains [1..]]->(return:set [1..]), (order)-[set]-(count)
         return order.limit, count, sum(return.limit) as desc, count(also) order by desc desc, count desc limit 1",
        "[[9, 3, 12, 2]]",
    );
}

#[test]
fn subgraphs_are_ranked_and_ties_go_by_id() {
    let loaded = Loaded::new(films()).unwrap();
    let ranked = |choice: &str| {
        let asked = Asked::text(&format!("(p:person)-[:acted [1..]]->(f [0..]) {choice}")).unwrap();
        let subgraphs = loaded.database.run(&asked.query, &RunOptions::default()).unwrap();
        Vec::from_iter(subgraphs.flat_map(|subgraph| ids_of(&subgraph.unwrap())["p"].clone()))
    };
    assert_eq!(ranked("order by count(f) desc"), [1, 2, 3, 4]);
    assert_eq!(ranked("order by count(f) limit 2 offset 1"), [3, 1]);
    assert_eq!(ranked("having count(f) > 0 order by min(f.year)"), [2, 3, 1]);
    // Person 3 was born in both 1965 and 1980, and person 4 never.
    assert_eq!(ranked("order by p.year"), [1, 3, 2, 4]);
    assert_eq!(ranked("order by p.year desc"), [3, 2, 1, 4]);
}

#[test]
fn a_rounded_sum_of_no_doubles_is_an_integer() {
    let query = "(x where v > 5) return round(sum(x.v * 0.5)), round(sum(x.v * 0.5) + 1, 2)";
    table_on(values(&[Value::Integer(3)]), query, "[[0, 1]]");
}

#[test]
fn opposite_infinities_add_up_to_none() {
    let mut graph = values(&[f64::INFINITY, f64::NEG_INFINITY, 1.5].map(Value::Real));
    graph.add_value(1, "v", Value::Real(f64::NEG_INFINITY));
    for (query, rows) in [
        ("(x) return sum(x.v), avg(x.v)", "[[null, null]]"),
        // Only the first object's own sum is none, and it must not be passed over.
        (
            "(x where id(x) <> 2) return x.none, sum(x.v), avg(x.v), count(*)",
            "[[null, null, null, 2]]",
        ),
        ("(x where id(x) = 3) return sum(x.v), avg(x.v)", "[[1.5, 1.5]]"),
    ] {
        table_on(graph.clone(), query, rows);
    }
}

#[test]
fn a_star_stands_for_the_id_and_every_attribute_of_the_types() {
    let mut graph = films();
    graph.add_value(11, "title", Value::text("Vertigo"));
    let loaded = Loaded::new(graph).unwrap();
    let read = |text: &str| {
        tables::read(&loaded.database, &Asked::text(text).unwrap().query, &RunOptions::default())
            .unwrap()
    };
    for (pattern, mut wanted) in [
        ("(x:person)", vec!["x", "x.objtype", "x.year"]),
        ("(x:film)", vec!["x", "x.objtype", "x.title", "x.year"]),
        (
            "(p)-[x:acted [0..]]->(f), (f)-[:won]->(a), (p)-[:directed]->(g)<-[:made]-(s)-[:made]->(f)",
            vec!["x", "x.linktype", "x.year"],
        ),
    ] {
        let (mut names, rows) = read(&format!("{pattern} return x.* order by x"));
        assert_eq!(rows, read(&format!("{pattern} return {} order by x", names.join(", "))).1);
        names[1..].sort();
        wanted[1..].sort();
        assert_eq!(names, wanted);
    }
    let refusal =
        Asked::text("(x) return x.*").unwrap().query.to_sql(&SqlOptions::default()).unwrap_err();
    assert!(refusal.to_string().contains("database"), "{refusal}");
}
