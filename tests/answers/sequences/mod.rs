//! Random sequences of updates, loads and saves, each made in a database and in a naive model.
//!
//! After every step the two must hold the same graph, the report must be their difference, every
//! statistic must survive a recount, and random queries must agree with the reference. After the last,
//! `verify` must find nothing.
//!
//! `QGRAPH_SEQUENCES=50000` runs that many, from `QGRAPH_SEED` on, each of `QGRAPH_STEPS` steps.

mod drawing;
mod loads;
mod updates;
mod world;

use std::collections::BTreeMap;

use self::world::World;
use crate::common::setting;
use crate::generate::{self, BUDGET, Dice, Shape, Topic};
use crate::product::{Check, Outcome, Trial, guarded};
use crate::reference::verdict;

const DEFAULT_SEQUENCES: u64 = 100;
const DEFAULT_STEPS: u64 = 5;
const QUERIES_AFTER_EACH_STEP: usize = 2;

/// What a run of the default length must come upon, or it would prove little.
const WORTH_REACHING: [&str; 24] = [
    "objects added",
    "objects changed",
    "objects deleted",
    "links added",
    "links changed",
    "links deleted",
    "values changed",
    "a type set on an object",
    "a type set on a link",
    "a value computed for a matched item",
    "a value computed for a new object",
    "a value computed for a new link",
    "an aggregate set",
    "an update of ranked subgraphs",
    "an update cut by a limit",
    "an update from a container",
    "an update that saves",
    "a dry run",
    "a deletion from a container",
    "a write that upgrades",
    "a load that adds",
    "a load that updates",
    "a link moved",
    "a link that was there already",
];

#[test]
fn random_sequences_of_writes() {
    let (first, count) =
        (setting("QGRAPH_SEED", 0), setting("QGRAPH_SEQUENCES", DEFAULT_SEQUENCES));
    let mut reached: BTreeMap<&str, u64> = BTreeMap::new();
    let mut failures = Vec::new();
    for seed in first..first + count {
        let (graph, shape) = generate::graph(seed);
        let mut world = World::new(graph, seed % 6 == 5).unwrap();
        if let Err(fault) = guarded(|| play(seed, &shape, &mut world)) {
            let history = world.history.join("\n");
            println!("\nQGRAPH_SEED={seed} QGRAPH_SEQUENCES=1\n{history}\n{fault}\n");
            failures.push(seed);
        }
        if failures.len() as u64 >= setting("QGRAPH_FAILURES", 1) {
            break;
        }
        world.reached.iter().for_each(|what| *reached.entry(what).or_default() += 1);
        if (seed + 1 - first) % 200 == 0 {
            println!("{} sequences, {} failures", seed + 1 - first, failures.len());
        }
    }
    assert!(failures.is_empty(), "the sequences of these seeds failed: {failures:?}");
    reached.iter().for_each(|(what, times)| println!("{times:>8}  {what}"));
    if count >= DEFAULT_SEQUENCES {
        let missed: Vec<_> =
            WORTH_REACHING.iter().filter(|what| !reached.contains_key(*what)).collect();
        assert!(missed.is_empty(), "no sequence reached {missed:#?}");
    }
}

fn play(seed: u64, shape: &Shape, world: &mut World) -> Outcome {
    let dice = Dice::new("sequence", seed);
    for _ in 0..setting("QGRAPH_STEPS", DEFAULT_STEPS) {
        let was_in_format_1 = world.loaded.is_in_format_1();
        match dice.between(0..=9) {
            0 => loads::by_id(&dice, shape, world)?,
            1..4 => loads::by_key(&dice, world)?,
            _ => updates::run_one(&dice, world)?,
        }
        world.note("a write that upgrades", was_in_format_1 && !world.loaded.is_in_format_1());
        world.note("steps", true);
        world.check_database()?;
        (0..QUERIES_AFTER_EACH_STEP).try_for_each(|_| ask(&dice, world))?;
    }
    world.verify()
}

/// A statistic that is untrue shows as a wrong answer, where the compiler took it for a proof.
fn ask(dice: &Dice, world: &World) -> Outcome {
    let topic = dice.pick(&[Topic::Patterns, Topic::Patterns, Topic::Tables, Topic::Paths]);
    let graph = &world.loaded.graph;
    let draw = |tries: usize| {
        let (query, view) = drawing::small_query(dice, graph, topic)?;
        let expected = verdict(&query, graph, view, BUDGET).answered()?;
        let is_telling = !expected.is_empty() || tries > 3 || dice.percent(50);
        (expected.doubt.is_none() && is_telling).then_some((query, view, expected))
    };
    let (query, view, expected) = (0..).find_map(draw).unwrap();
    let check = dice.pick(&[Check::Run, Check::Count]);
    let trial = Trial { check, attributes: true, threads: Some(1), ..Trial::default() };
    let asked = trial.form.ask(&query, graph, view)?;
    let outcome = world.loaded.try_trials([trial], &asked, &expected);
    outcome.map_err(|fault| format!("-- then asked\n{}{fault}", asked.query.to_text()))
}
