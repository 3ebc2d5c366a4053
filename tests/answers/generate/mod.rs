//! Seeded random graphs and queries.

mod additions;
mod constructs;
mod dice;
mod expressions;
mod finish;
mod formulas;
mod graphs;
mod large;
mod mutations;
mod outputs;
mod queries;
pub mod smaller;
mod style;
mod words;

pub use dice::Dice;
pub use graphs::{Shape, second_load};
pub use large::large_case;
pub use mutations::add_updates;
pub use queries::query;

use crate::model::{Graph, Query};
use crate::reference::{Verdict, View, is_arguable, verdict};

/// The reference's budget for one case. A query that needs more is drawn again.
pub const BUDGET: usize = 6_000;

/// The part of the language that a run of cases is about. Each takes in those before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    Patterns,
    /// Expressions in conditions and constraints, and `also`.
    Expressions,
    /// Tables and ranked subgraphs.
    Tables,
    Paths,
}

pub struct Case {
    pub query: Query,
    pub view: View,
    /// Never `TooCostly`, and never in doubt.
    pub verdict: Verdict,
}

/// The graph for a seed. Most have a container.
pub fn graph(seed: u64) -> (Graph, Shape) {
    let dice = Dice::new("graph", seed);
    let shape = Shape::random(&dice);
    let mut graph = graphs::graph(&dice, &shape);
    graph.container = dice.percent(80).then(|| graphs::container(&dice, &graph));
    (graph, shape)
}

/// The case of plain patterns for a seed.
#[allow(dead_code, reason = "tests/plans uses it")]
pub fn case(seed: u64, graph: &Graph) -> Case {
    Topic::Patterns.case(seed, graph)
}

impl Topic {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The case for a seed. About one in seven is ill formed; one in six runs from the container.
    pub fn case(self, seed: u64, graph: &Graph) -> Case {
        let dice = Dice::new(&self.name(), seed);
        // How often a query that matches nothing is drawn again.
        let fussiness = if self == Self::Patterns { 40 } else { 70 };
        loop {
            let from_container = graph.container.is_some() && dice.percent(18);
            let view = if from_container { View::Container } else { View::Whole };
            let mut query = match from_container && dice.percent(70) {
                true => query(&dice, &graph.contained(), self),
                false => query(&dice, graph, self),
            };
            while dice.percent(if self == Self::Patterns { 25 } else { 5 }) {
                mutations::mutate(&dice, &mut query);
            }
            if !query.output.is_empty() && dice.percent(8) {
                outputs::spoil(&dice, &mut query);
            }
            if self == Self::Paths && dice.percent(2) {
                mutations::spoil_path(&dice, &mut query);
            }
            if !query.can_be_written() || (self != Self::Patterns && query.is_classic()) {
                continue;
            }
            match verdict(&query, graph, view, BUDGET) {
                Verdict::TooCostly => {}
                Verdict::Refused(rule) if is_arguable(&query, rule) => {}
                Verdict::Answered(expected) if expected.doubt.is_some() => {}
                Verdict::Answered(expected) if expected.is_empty() && dice.percent(fussiness) => {}
                verdict => return Case { query, view, verdict },
            }
        }
    }
}
