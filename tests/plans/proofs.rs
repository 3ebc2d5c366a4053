//! Work that is left out because the query or the statistics prove it needless.

use qgraph::{Query, SqlOptions};

use crate::built::Built;
use crate::model::{Graph, Value};

/// Each type has a range of ids to itself. People and films are both `about` something.
fn films() -> Built {
    #[rustfmt::skip]
    let mut graph = Graph::typed(
        &[(1, "person"), (2, "person"), (11, "film"), (12, "film"), (21, "award"), (31, "topic")],
        &[
            (1, "acted", 11), (1, "acted", 11), (2, "acted", 12), (11, "won", 21),
            (1, "knows", 2), (2, "knows", 1), (1, "taught", 2),
            (1, "about", 31), (11, "about", 31), (21, "about", 31),
        ],
    );
    for (person, name) in [(1, "Ann"), (2, "Bob")] {
        graph.add_value(person, "name", Value::text(name));
        graph.add_value(person, "born", Value::Integer(1950 + person));
    }
    Built::new(&graph)
}

fn assert_compile_alike(pairs: &[(&str, &str)]) {
    let films = films();
    for (query, plainer) in pairs {
        assert_eq!(films.sql(query), films.sql(plainer), "{query}");
    }
}

#[test]
fn a_query_that_cannot_match_reads_no_table() {
    let films = films();
    for query in [
        "(p:person)-[:won]->(x)",
        "(p:person), (p:film)",
        "(p where height > 2)",
        "(p where born = 'long ago')",
        "(p)-[:knows]->(q) where p.name = q.born",
        "(p)-[:knows]->(q) where p.born = q.name",
        "(p)-[:knows]->(q) where p < p",
        "(p)-[:knows]->(p)",
        "(p)-[:knows [2..]]->(q)",
        "(p)-[:knows [1..]]->(q:film [1..])",
    ] {
        let sql = films.sql(query);
        assert!(!sql.contains("FROM"), "{query}\n{sql}");
    }
}

#[test]
fn an_undirected_edge_that_fits_one_way_is_directed() {
    assert_compile_alike(&[
        ("(p:person)-[r:acted]-(f)", "(p:person)-[r:acted]->(f)"),
        ("(f:film)-[r:acted]-(p)", "(f:film)<-[r:acted]-(p)"),
    ]);
    let untuned = |query| Query::parse(query).unwrap().to_sql(&SqlOptions::default()).unwrap();
    assert_eq!(untuned("(p)-[k]-(p)"), untuned("(p)-[k]->(p)"));
}

#[test]
fn a_type_narrows_the_edges_at_any_distance() {
    assert_compile_alike(&[
        ("(p)-[r]->(f)-[w]->(a:award)", "(p)-[r:acted]->(f)-[w:won]->(a)"),
        ("(a:award)<-[w]-(f)<-[r]-(p)", "(a)<-[w:won]-(f)<-[r:acted]-(p)"),
    ]);
}

#[test]
fn a_constraint_on_one_element_is_a_condition() {
    assert_compile_alike(&[
        (
            "(p)-[r:acted [1..]]->(f [1..]) where p.name = 'Ann'",
            "(p where name = 'Ann')-[r:acted [1..]]->(f [1..])",
        ),
        (
            "(p)-[r:acted [1..]]->(f [0..]), (p)-[k:knows [1..]]->(q [0..]) where p.name = 'Ann'",
            "(p where name = 'Ann')-[r:acted [1..]]->(f [0..]), (p)-[k:knows [1..]]->(q [0..])",
        ),
    ]);
}

#[test]
fn a_type_with_its_own_range_of_ids_is_tested_by_that_range() {
    let films = films();
    for kind in ["person", "film", "award"] {
        let query = Query::parse(&format!("(t)<-[:about]-(x:{kind})")).unwrap();
        // A plan that starts at `x` has no test to make.
        let mut plans = (0..100).map(|seed| {
            let mut options = SqlOptions::default();
            options.plan_seed = Some(seed);
            films.database.sql(&query, &options).unwrap()
        });
        assert!(plans.any(|sql| sql.contains("BETWEEN")), "{kind}");
    }
}

#[test]
fn neighbours_are_counted_without_distinct_where_no_links_are_parallel() {
    let films = films();
    for (edge, can_repeat) in [
        ("-[:knows [1..]]->", false),
        ("-[:taught [1..]]-", false),
        ("-[:knows [1..]]-", true),
        ("-[:acted [1..]]->", true),
    ] {
        let sql = films.sql(&format!("(p){edge}(q [3..])"));
        assert_eq!(sql.contains("DISTINCT"), can_repeat, "{sql}");
    }
}

#[test]
fn tests_of_one_attribute_share_one_search() {
    let films = films();
    for condition in [
        "born > 1900 and born < 2000",
        "born > 1900 and (born < 2000 and exists(born))",
        "born > 1900 and (born < 2000 and objtype = 'person')",
        "born = 1900 or (born = 2000 or objtype = 'film')",
        "born > 1900 and not (not born < 2000 or objtype = 'film')",
        "born = 1900 or not (not born = 2000 and objtype = 'film')",
        "name = 'Ann' or name = 'Bob' or name > 'X'",
        "not name = 'Ann' and not name = 'Cy'",
    ] {
        let sql = films.sql(&format!("(p where {condition})"));
        assert_eq!(sql.matches("object_value").count(), 1, "{sql}");
    }
}
