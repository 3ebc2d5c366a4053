//! Seeded random queries against the reference matcher.

use std::collections::BTreeSet;
use std::env;

use crate::generate::{self, BUDGET, constructs};
use crate::model::Graph;
use crate::question::{Question, ROWS, WAYS, Way};
use crate::reference::{View, judge, verdict};
use crate::session::{Exported, Session};

const QUERIES_A_GRAPH: u64 = 25;

type Constructs = BTreeSet<&'static str>;

fn draw(graph: &Graph, seed: u64) -> Option<(Question, Constructs)> {
    let query = generate::case(seed, graph).query;
    let expected = verdict(&query, graph, View::Whole, BUDGET).answered()?;
    let used = constructs::used_by(&judge(&query).ok()?).collect();
    Some((Question::generated(&format!("seed {seed}"), &query, expected.answer), used))
}

fn every_construct() -> Constructs {
    constructs::ALL.iter().map(|(name, _)| *name).collect()
}

/// `QGRAPH_ENGINE_GRAPHS` sets how many graphs there are.
pub fn queries(session: &mut Session) {
    if session.is_sampled {
        return sample(session);
    }
    let graphs = env::var("QGRAPH_ENGINE_GRAPHS").map_or(20, |number| number.parse().unwrap());
    let (mut total, mut answered) = (0, 0);
    for seed in 0..graphs {
        let (graph, _) = generate::graph(seed);
        let seeds = seed * QUERIES_A_GRAPH..(seed + 1) * QUERIES_A_GRAPH;
        let questions: Vec<_> = seeds.filter_map(|seed| Some(draw(&graph, seed)?.0)).collect();
        total += questions.len();
        answered += questions.iter().filter(|question| !question.answer.rows().is_empty()).count();
        // Each query for its rows, and in one of the other ways; every other time by a random plan.
        let ways = |(n, question): (usize, _)| {
            let plan_seed = n.is_multiple_of(2).then_some(seed + n as u64);
            [(question, ROWS), (question, Way { plan_seed, ..WAYS[1 + n % 3] })]
        };
        let asked: Vec<_> = questions.iter().enumerate().flat_map(ways).collect();
        let exported = Exported::of(&graph);
        session.load(&exported);
        session.ask(Some(&exported.database), &asked);
        session.check_plans(&questions);
    }
    println!("{total} random queries, {answered} with subgraphs");
    assert!(answered * 3 > total, "only {answered} of {total} queries have subgraphs");
}

/// A few queries that have subgraphs, and that use every construct between them.
fn sample(session: &mut Session) {
    let is_rich = |graph: &Graph| {
        (8..30).contains(&graph.objects.len())
            && graph.links.values().any(|link| link.from == link.to)
            && graph.links.values().any(|link| link.attributes.len() > 1)
            && graph.objects.values().flat_map(|all| all.values()).any(|values| values.len() > 1)
    };
    let graph = (0..).map(|seed| generate::graph(seed).0).find(is_rich).unwrap();
    let mut candidates: Vec<_> = (0..1500).filter_map(|seed| draw(&graph, seed)).collect();
    candidates.retain(|(question, _)| !question.answer.rows().is_empty());
    let (mut missing, mut chosen) = (every_construct(), Vec::new());
    while !missing.is_empty() {
        let gain = |(_, used): &&(Question, Constructs)| used.intersection(&missing).count();
        let best = candidates.iter().max_by_key(gain).unwrap();
        assert!(gain(&best) > 0, "no query with subgraphs uses {missing:?}");
        missing = &missing - &best.1;
        chosen.push(best.0.clone());
    }
    let exported = Exported::of(&graph);
    session.load(&exported);
    let mut asked: Vec<_> = chosen.iter().map(|question| (question, ROWS)).collect();
    asked.extend(chosen.iter().rev().zip(&WAYS[1..]).map(|(question, &way)| (question, way)));
    session.ask(Some(&exported.database), &asked);
    session.check_plans(&chosen);
}
