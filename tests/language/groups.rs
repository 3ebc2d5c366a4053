//! The tree of groups that the checker builds, seen through the answers that it leads to.

use qgraph::{Database, LoadOptions, RunOptions, Source};

use crate::support::accepted;

#[test]
fn each_group_counts_what_it_should() {
    // Ann is in Dune twice and in Heat; Bo is in Heat; Cy is in nothing.
    let files = [
        Source::bytes("objects.csv", "id,type\nann,p\nbo,p\ncy,p\ndune,f\nheat,f\n"),
        Source::bytes("links.csv", "from,to\nann,dune\nann,dune\nann,heat\nbo,heat\n"),
    ];
    let database = Database::temporary().unwrap();
    database.load(files, &LoadOptions::default()).unwrap();
    let with = |part: &str| format!("(p where id = 'ann') {part}");
    for (query, expected) in [
        // Boundary vertices, not matches: two films, in five matches with three pairs.
        (with("{(p)-[[1..]]->(f)<--(q)} [2]"), 1),
        (with("{(q)-->(f)<-[[1..]]-(p)} [2]"), 1),
        // An optional edge makes no boundary vertex, but a required one does.
        (with("{(p)-[[1..]]->(f)<--(q)-[[0..]]->(p)} [2]"), 1),
        (with("{(p)-[[1..]]->(f)<--(q)-[[1..]]->(g)<-[[1..]]-(p)} [4]"), 1),
        // With no boundary vertex, all its own are counted: the three pairs, and not their links.
        (with("{(f)<--(q)-[[1..]]->(g [1..])<-[[1..]]-(p)} [3]"), 1),
        // An edge's group lies in the deeper of its ends' groups, whichever way it points.
        (with("(p)-[[1]]->(f [1])"), 1),
        (with("(f [1])<-[[2]]-(p)"), 1),
        ("(f:f)<-[[1]]-(q [2])".to_owned(), 1),
        // A constraint filters the deepest group that it names, and no other.
        (with("(p)-[[1..]]->(f [1]) where f.id = 'heat' and p.id = 'ann'"), 1),
        (with("(p)-[[1..]]->(f [0..]) where p.id = 'bo'"), 0),
        (with("(p)-[[1..]]->(f [0..]) where p.id = 'bo' or f.id = 'none'"), 1),
        (with("{(p)-[[1..]]->(f)<-[[1..]]-(q [0])} [1] where q <> p"), 1),
    ] {
        assert_eq!(
            database.count(&accepted(&query), &RunOptions::default()).unwrap(),
            expected,
            "{query}"
        );
    }
}
