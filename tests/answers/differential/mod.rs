//! Random graphs and queries, put to the library and to the reference.

mod report;
mod round;
mod shrink;
mod writes;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use round::CASES_PER_GRAPH;

use crate::common::setting;
use crate::generate::Topic;
use crate::product::shell;
use crate::reference::Rule;

/// So many cases reach every construct.
const FULL_RUN: u64 = 2_000;
/// A case with expressions costs several of one without, so by default there are fewer.
const SHORT_RUN: u64 = 500;

const MET_A_LIMIT: &str = "met a stated limit of printed SQL";

/// How often each thing worth reaching was reached.
#[derive(Default)]
pub struct Tally {
    counts: BTreeMap<String, u64>,
    failures: Vec<String>,
}

impl Tally {
    fn note(&mut self, what: impl Into<String>) {
        *self.counts.entry(what.into()).or_default() += 1;
    }

    fn count(&self, what: &str) -> u64 {
        self.counts.get(what).copied().unwrap_or(0)
    }

    fn absorb(&mut self, other: Self) {
        for (what, count) in other.counts {
            *self.counts.entry(what).or_default() += count;
        }
        self.failures.extend(other.failures);
    }
}

#[test]
fn random_patterns() {
    agree_with_the_reference(Topic::Patterns);
}

#[test]
fn random_expressions() {
    agree_with_the_reference(Topic::Expressions);
}

#[test]
fn random_tables() {
    agree_with_the_reference(Topic::Tables);
}

#[test]
fn random_paths() {
    agree_with_the_reference(Topic::Paths);
}

fn agree_with_the_reference(topic: Topic) {
    let default = if topic == Topic::Patterns { FULL_RUN } else { SHORT_RUN };
    let (first, cases) = (setting("QGRAPH_SEED", 0), setting("QGRAPH_CASES", default));
    let tally = check_all(topic, first..first + cases, setting("QGRAPH_FAILURES", 1) as usize);
    assert!(tally.failures.is_empty(), "{} graphs failed, as printed above", tally.failures.len());
    for (what, count) in &tally.counts {
        println!("{count:>8}  {what}");
    }
    assert_eq!(tally.count("cases"), cases);
    assert!(tally.count(MET_A_LIMIT) <= cases.div_ceil(1000), "too many cases met a limit");
    if cases >= FULL_RUN {
        assert_reach(topic, &tally);
    }
}

fn check_all(topic: Topic, seeds: Range<u64>, most_failures: usize) -> Tally {
    let total = Mutex::new(Tally::default());
    let next_graph = AtomicU64::new(seeds.start / CASES_PER_GRAPH);
    let work = || {
        while total.lock().unwrap().failures.len() < most_failures {
            let graph = next_graph.fetch_add(1, Ordering::Relaxed);
            if graph * CASES_PER_GRAPH >= seeds.end {
                break;
            }
            let tally = round::play(topic, graph, &seeds);
            tally.failures.iter().for_each(|failure| println!("{failure}"));
            let mut total = total.lock().unwrap();
            total.absorb(tally);
            if graph % 100 == 99 {
                println!("{} cases, {} failures", total.count("cases"), total.failures.len());
            }
        }
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        for _ in 0..setting("QGRAPH_WORKERS", cores as u64) {
            scope.spawn(work);
        }
    });
    total.into_inner().unwrap()
}

/// Agreement means little unless the cases are varied and their answers hold something.
fn assert_reach(topic: Topic, tally: &Tally) {
    let (answered, matched) = (tally.count("well formed"), tally.count("matched"));
    assert!(matched * 2 > answered, "only {matched} of {answered} answers hold a subgraph");
    assert!(matched * 10 < answered * 9, "{matched} of {answered} answers hold a subgraph");
    let constructs = topic.constructs().into_iter().map(|name| format!("matched: {name}"));
    let rules = refusals(topic).into_iter().map(|rule| format!("refused: {rule:?}"));
    let in_shell = shell::is_present().then_some("trial: shell");
    let others = [
        "matched: from a container",
        "matched: from a saved result",
        "matched: in format 1",
        "matched: after an update",
        "matched: after a second load",
        "trial: Xml",
        "trial: OnlyLiterals",
        "trial: OnlyParameters",
        "trial: Reprinted",
        "update that made links",
    ];
    let wanted =
        constructs.chain(rules).chain(others.into_iter().chain(in_shell).map(String::from));
    let rare: Vec<_> = wanted.filter(|what| tally.count(what) < 3).collect();
    assert!(rare.is_empty(), "the generator hardly reaches {rare:#?}");
}

fn refusals(topic: Topic) -> Vec<Rule> {
    use Rule::*;
    match topic {
        Topic::Patterns => Rule::NUMBERED.to_vec(),
        Topic::Expressions => vec![Connected],
        Topic::Tables => {
            vec![
                PlaceOfAggregate,
                NegatedName,
                ColumnsOnOnePath,
                OnlyKeys,
                OnlyTheTopGroup,
                ColumnNames,
            ]
        }
        Topic::Paths => vec![PathBounds, UseOfPath],
    }
}
