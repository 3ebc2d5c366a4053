//! How a run is shared between threads, stopped, and told.

use std::time::Duration;

use qgraph::{Error, Query, RunOptions};

use crate::films::{Films, benchmark};

fn lines(films: &Films, query: &Query, threads: usize) -> Vec<u8> {
    let (mut options, mut output) = (RunOptions::default(), Vec::new());
    (options.threads, options.attributes) = (Some(threads), false);
    films.database.write_jsonl(query, &options, &mut output).unwrap();
    output
}

#[test]
fn threads_change_neither_the_answer_nor_its_order() {
    let (films, folder) = (Films::new(2), tempfile::tempdir().unwrap());
    // Through the neighbour index, fewer of these are costly enough to be split.
    for (films, least_split) in [(&films.in_format_1(folder.path()), 4), (&films, 2)] {
        let mut split = 0;
        for (name, text) in benchmark() {
            let query = Query::parse(&text).unwrap();
            let mut options = RunOptions::default();
            options.threads = Some(3);
            let count = films.database.count(&query, &options).unwrap();
            assert_eq!(count, films.count(&text), "{name}");
            if !name.starts_with("count") {
                let alone = lines(films, &query, 1);
                assert!(alone == lines(films, &query, 3), "{name}");
                assert_eq!(
                    alone.iter().filter(|&&byte| byte == b'\n').count() as u64,
                    count,
                    "{name}"
                );
                split += usize::from(
                    films.database.explain(&query, &options).unwrap().contains("Threads share"),
                );
            }
        }
        assert!(split >= least_split, "only {split} queries were split");
    }
}

#[test]
fn the_number_of_parts_follows_the_work() {
    let (small, large) = (Films::new(1), Films::new(3));
    let parts = |films: &Films, text: &str| -> usize {
        let told = films.database.explain(&Query::parse(text).unwrap(), &RunOptions::default());
        let told = told.unwrap();
        let line = told.lines().find_map(|line| line.strip_suffix(" parts."));
        line.map_or(1, |line| line.rsplit(' ').next().unwrap().parse().unwrap())
    };
    let costars = "(a)-[:acted_in]->(f)<-[:acted_in]-(b)";
    let (few, many) = (parts(&small, costars), parts(&large, costars));
    assert!(few > 1 && (2 * few..=4 * few).contains(&many), "from {few} to {many}");
    assert_eq!(parts(&large, &format!("{costars} where a.name = 'Ada Marlowe'")), 1);
}

#[test]
fn each_part_reads_only_its_own_share_of_a_merged_index() {
    let query = Query::parse("(p:person)-[:knows [1..]]-(q:person [5..])").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let told = Films::new(3)
        .in_format_1(folder.path())
        .database
        .explain(&query, &RunOptions::default())
        .unwrap();
    let (_, plan) = told.split_once("SQLite's plan").unwrap();
    let searches: Vec<_> = plan.lines().filter(|line| line.contains("link_by")).collect();
    assert!(searches.len() == 2 && searches.iter().all(|line| line.contains(">?")), "{told}");
}

#[test]
fn a_count_too_large_for_64_bits_is_an_error() {
    let films = Films::new(1);
    let star = |arms| Query::parse(&vec!["(f:film)<-[:acted_in]-()"; arms].join(", ")).unwrap();
    let exact = "SELECT sum(n * n * n * n * n * n * n) FROM (SELECT count(*) AS n FROM links WHERE type = 'acted_in' GROUP BY target)";
    let exact: u64 = films.connection.query_row(exact, [], |row| row.get(0)).unwrap();
    assert_eq!(films.database.count(&star(7), &RunOptions::default()).unwrap(), exact);
    let error = films.database.count(&star(14), &RunOptions::default()).unwrap_err();
    assert!(error.to_string().starts_with("there are more than 9223372036854775807"), "{error}");
}

#[test]
fn an_endless_query_stops_at_its_limit_its_timeout_or_its_drop() {
    let films = Films::new(1);
    let query = Query::parse(&["(f:film)<-[:acted_in]-()"; 8].join(", ")).unwrap();
    let mut options = RunOptions::default();
    options.threads = Some(3);
    assert_eq!(
        films.database.run(&query, &options).unwrap().take(5).map(Result::unwrap).count(),
        5
    );

    options.timeout = Some(Duration::from_millis(50));
    let outcome = films.database.write_jsonl(&query, &options, &mut std::io::sink());
    assert!(matches!(outcome, Err(Error::TimedOut { .. })), "{outcome:?}");

    (options.timeout, options.limit) = (None, Some(10));
    assert_eq!(films.database.run(&query, &options).unwrap().map(Result::unwrap).count(), 10);
}
