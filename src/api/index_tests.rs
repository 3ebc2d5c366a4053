//! What the neighbour index spares a run, against the stock SQL for the same query, in SQLite's
//! steps. The work inside each function is counted by the tests of the index itself.

use std::fmt::Write;

use crate::engine::work::steps;
use crate::{Database, LoadOptions, Query, Source};

/// So many people, each of whom knows 30 others and was born in some year.
fn people(count: u32) -> Database {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut objects, mut links) = ("id,born\n".to_owned(), "source,target\n".to_owned());
    for person in 0..count {
        writeln!(objects, "{person},{}", random.u32(1900..2000)).unwrap();
        (0..30).for_each(|_| writeln!(links, "{person},{}", random.u32(0..count)).unwrap());
    }
    let database = Database::temporary().unwrap();
    let sources = [Source::bytes("people.csv", objects), Source::bytes("knows.csv", links)];
    database.load(sources, &LoadOptions::default()).unwrap();
    database
}

fn work(database: &Database, text: &str, is_count: bool, is_run: bool) -> f64 {
    steps(&database.store, &Query::parse(text).unwrap().0, is_count, is_run).into()
}

#[test]
fn each_access_path_takes_a_share_of_the_steps_of_stock_sql() {
    let database = people(600);
    for (text, is_count, share) in [
        ("(a)-[[1..]]->(b [25..])", false, 0.1),
        ("(a)-[[1..]]-(b [0..])", false, 0.1),
        ("(a)-->(b)-->(c)-->(a)", true, 0.15),
        ("(a)--(b)--(c)--(a)", true, 0.25),
        ("(a)-->(b)-->(c)-->(d)-->(e)", true, 0.1),
        ("(a)-->(b) return a, count(*)", false, 0.4),
        ("(a)-->(b), (b)-[[0]]->(a)", false, 1.2),
        ("(a where born = 1950)--(b)--(c)", false, 0.6),
    ] {
        let [run, printed] = [true, false].map(|is_run| work(&database, text, is_count, is_run));
        assert!(run <= share * printed, "{text}: {run} steps, against {printed}");
    }
}

#[test]
fn a_query_that_names_an_id_starts_from_it() {
    let (small, large) = (people(200), people(1000));
    for text in ["(a where id(a) = 7)-->(b)", "(a)-[e where id(e) in (7, 9)]->(b)"] {
        for is_run in [true, false] {
            let [small, large] = [&small, &large].map(|own| work(own, text, false, is_run));
            assert!(large <= 1.1 * small, "{text}: from {small} to {large}");
        }
    }
}
