//! Seeded random graphs and queries.

pub mod constructs;
mod dice;
mod formulas;
mod graphs;
mod large;
mod mutations;
mod queries;
mod style;
mod words;

pub use dice::Dice;
pub use graphs::{Shape, second_load};
pub use large::large_case;
pub use mutations::add_updates;
pub use queries::query;

use crate::model::{Graph, Query};
use crate::reference::{Verdict, View, verdict};

/// The reference's budget for one case. A query that needs more is drawn again.
pub const BUDGET: usize = 6_000;

pub struct Case {
    pub query: Query,
    pub view: View,
    /// Never `TooCostly`.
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

/// The case for a seed. About one in seven is ill formed; one in six runs from the container.
pub fn case(seed: u64, graph: &Graph) -> Case {
    let dice = Dice::new("case", seed);
    loop {
        let from_container = graph.container.is_some() && dice.percent(18);
        let view = if from_container { View::Container } else { View::Whole };
        let mut query = match from_container && dice.percent(70) {
            true => query(&dice, &graph.contained()),
            false => query(&dice, graph),
        };
        while dice.percent(25) {
            mutations::mutate(&dice, &mut query);
        }
        match verdict(&query, graph, view, BUDGET) {
            Verdict::TooCostly => {}
            Verdict::Answered(expected) if expected.is_empty() && dice.percent(40) => {}
            verdict => return Case { query, view, verdict },
        }
    }
}
