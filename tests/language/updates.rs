//! Reading and checking updates.

use qgraph::Rule;

use crate::support::{assert_same, refused, reports, survives};

#[test]
fn what_the_rules_allow_is_accepted() {
    for text in [
        "(a:airport) -[:route [1..]]-> (b [0..]) set a.degree = count(b)",
        "(a)-[:acted_in]->(f)<-[:acted_in]-(b) where a < b add link (a)-[k:co_star]->(b) set k.films = count(f)",
        "(c where name = 'Oslo') add object (p:person) set p.name = $name add link (p)-[:lives_in]->(c)",
        "(p:person) -[r]-> (f:film where year < 1900) delete f, r",
        "set p.name = 'Ann' add link (p)-[k weight = 1]->(q) add object (p) add object (q:a:$b)",
        "(a)-[[1..]]->(b [1..]) add object (s) set s.share = a.x / count(b), s.names = collect(b.name)",
        "(a)-[[1..]]->(b [1..]) set b.from = a.name, a.to = b.name, a.mix = a + count(b)",
        "(a)-[[1..]]->(b [1..]) having count(b) > 2 order by a.x limit 3 set type(a) = 'hub' remove b.x, type(b)",
    ] {
        assert!(survives(text).has_updates());
    }
}

#[test]
fn a_comma_parts_items_and_updates_alike() {
    assert_same(
        "(a)--(b) set a.x = 1, b.y = 2, set a.z = 3, remove a.w, type(b), delete a, b, add object (c),;",
        "(a)--(b) add object (c) delete a delete b remove a.w remove type(b) set a.x = 1 set b.y = 2 set a.z = 3",
    );
}

#[test]
fn only_add_object_may_do_without_a_pattern() {
    for text in ["return 1", "limit 1", "where 1 = 1"] {
        assert_eq!(refused(text).faults()[0].rule(), Rule::Anchor);
    }
}

#[test]
fn faults_read_as_recorded() {
    let recorded = reports(&[
        ("(a)-[[1]]->(n [0]) set n.x = 1", Rule::Update, "n"),
        ("(a)-[e [1]]->(n [0]) delete e", Rule::Update, "e"),
        ("(a)-[[1]]->(n [0]) set a.x = n.x", Rule::Table, "n.x"),
        ("(a)-[p *]->(b) delete p", Rule::Update, "p"),
        ("(a)-[p *]->(b) remove p.x", Rule::Update, "p"),
        ("(a)-[p *]->(b) set a.walk = p", Rule::Path, "p"),
        ("(a) add link (a)-[k:t]->(a) delete k", Rule::Update, "k"),
        ("(a) add link (a)-[k:t]->(a) add link (k)-[:t]->(a)", Rule::Update, "k"),
        ("(a) add object (a)", Rule::Names, "a"),
        ("(a) add object (p) add link (a)-[p:t]->(a)", Rule::Names, "p"),
        ("(a) add object (p) set a.x = p.x", Rule::Names, "p"),
        ("(a) set b.x = 1", Rule::Names, "b"),
        ("(a)-[[1]]->(b [1..]) set a.x = a.y + count(b)", Rule::Table, "a.y"),
        ("(a)-[[1]]->(b [1..]) add object (p) set p.x = b.y + count(b)", Rule::Table, "b.y"),
        ("(a)-[[1]]->(b [1]) (a)-[[1]]->(c [1]) set b.x = c.x", Rule::Table, "b"),
        (
            "(a)-[[1]]->(b [1]) (a)-[[1]]->(c [1]) add link (b)-[k:t]->(c) set k.x = 1 + 1",
            Rule::Table,
            "k",
        ),
        ("(a) delete a.x", Rule::Syntax, "."),
        ("(a) remove a", Rule::Syntax, ""),
        ("add object (:person)", Rule::Syntax, ":"),
        ("(a) set name = 'Ann'", Rule::Syntax, "="),
        ("(a) set a.tags = ['x', 'y']", Rule::Syntax, "["),
        ("(a) set a.old = a.year < 1950", Rule::Syntax, "<"),
    ]);
    insta::assert_snapshot!(recorded);
}
