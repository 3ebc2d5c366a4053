//! The proportions in which a random query uses the language.

use super::Dice;
use crate::model::Bounds;

/// How often a query uses each device, in percent.
#[derive(Clone, Copy)]
pub struct Style {
    pub groups: usize,
    pub subqueries: usize,
    pub extra_edges: usize,
    pub constraints: usize,
    pub types: usize,
    pub conditions: usize,
    pub undirected: usize,
    pub awkward_names: usize,
}

impl Style {
    pub fn random(dice: &Dice) -> Self {
        // Plain trees are what counts take shortcuts on.
        let (groups, subqueries, extra_edges, constraints) = match dice.between(0..=19) {
            0..3 => (0, 0, 0, dice.pick(&[0, 0, 0, 40])),
            3..5 => (0, 0, 70, 35),
            5..9 => (65, 0, dice.pick(&[0, 35]), 30),
            9..16 => (60, 50, dice.pick(&[0, 35, 65]), 35),
            _ => (90, 85, dice.pick(&[0, 35, 65]), 35),
        };
        Self {
            groups,
            subqueries,
            extra_edges,
            constraints,
            types: dice.pick(&[0, 40, 70, 100]),
            conditions: dice.pick(&[0, 0, 15, 15, 50]),
            undirected: dice.pick(&[0, 20, 20, 60]),
            awkward_names: dice.pick(&[0, 0, 0, 80]),
        }
    }
}

/// Bounds that are required, optional or negated, in the given proportions.
pub fn bounds(dice: &Dice, required: usize, optional: usize, negated: usize) -> Bounds {
    let roll = dice.between(1..=required + optional + negated);
    let (min, max) = if roll <= required && dice.percent(60) {
        (1, None)
    } else if roll <= required {
        let (one, two, three) = (Some(1), Some(2), Some(3));
        dice.pick(&[(1, one), (1, two), (1, three), (2, None), (2, None), (2, two), (3, None)])
    } else if roll <= required + optional {
        (0, dice.pick(&[None, None, None, Some(1), Some(2)]))
    } else {
        (0, Some(0))
    };
    Bounds { min, max }
}
