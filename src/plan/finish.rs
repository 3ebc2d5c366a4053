//! Makes an ordered join into a block, and estimates what the block returns.

use super::block::{Block, Count, Shape};
use super::order::Ordered;
use super::scope::Role;
use super::{Facts, Set, cost};

impl Ordered {
    pub(super) fn into_block(self, keys: Set, gathered: Set, shape: Shape, facts: &Facts) -> Block {
        let Self { steps, mut estimate, key_rows, is_sorted } = self;
        let rows = estimate.rows.max(1e-9);
        estimate.cost += cost::TABLE + rows * gathered.len() as f64 * cost::LIST;
        if let Shape::Grouped { role, count } = shape {
            let bindings = keys.elements().map(|key| facts[key].domain()).product::<f64>();
            let groups = (rows / (1.0 + rows / bindings)).min(key_rows).max(1e-9);
            let further_rows = (rows / groups - 1.0).max(0.5);
            let kept = match role {
                Role::Required { min: min @ 1.., max } => {
                    cost::chance_between(further_rows, min - 1, max.map(|max| max - 1))
                }
                Role::Absent { min } => cost::chance_between(further_rows, min - 1, None),
                _ => 1.0,
            };
            estimate.cost += rows * (cost::AGGREGATE + count.cost(role));
            estimate.rows = groups * kept;
        }
        Block { gathered, is_sorted, ..Block::new(steps, keys, shape, estimate) }
    }

    /// A probe's estimate is for one run: the cost, and the chance that the parent's row is kept.
    pub(super) fn into_probe(self, given: Set, role: Role, count: Count) -> Block {
        let Self { steps, mut estimate, .. } = self;
        let matches = estimate.rows;
        if matches!(role, Role::EXISTS | Role::Absent { min: 1 }) {
            // It stops at the first match.
            estimate.cost =
                cost::SEARCH + (estimate.cost - cost::SEARCH).max(0.0) / matches.max(1.0);
        }
        estimate.cost += cost::SUBQUERY + matches * count.cost(role);
        estimate.rows = match role {
            Role::Required { min, max } => cost::chance_between(matches, min, max),
            Role::Absent { min } => cost::chance_between(matches, 0, Some(min - 1)),
            Role::Optional { .. } | Role::Weight { .. } => cost::chance_between(matches, 1, None),
        };
        let shape = Shape::Grouped { role, count };
        Block { given, is_sorted: true, ..Block::new(steps, Set::EMPTY, shape, estimate) }
    }
}

impl Count {
    /// The extra cost for each row of counting distinct bindings.
    fn cost(self, role: Role) -> f64 {
        if matches!(self, Self::Distinct(_)) && role.needs_count() {
            cost::INSERT / 2.0
        } else {
            0.0
        }
    }
}
