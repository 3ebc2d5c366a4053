//! Makes an ordered join into a block, and estimates what the block returns.

use std::rc::Rc;

use super::block::{Block, Count, Estimate, Join, Purpose, Relation, Shape, Source, Step};
use super::order::Ordered;
use super::scope::Role;
use super::{Planner, Set, cost};

/// SQLite joins at most 64 tables, and a step may take two.
const WIDEST_JOIN: usize = 32;

impl Planner<'_> {
    pub(super) fn block(&self, ordered: Ordered, keys: Set, gathered: Set, shape: Shape) -> Block {
        let Ordered { steps, mut estimate, key_rows, is_sorted } = ordered;
        let is_sorted = is_sorted && steps.len() <= WIDEST_JOIN;
        let steps = self.stage(steps, &estimate);
        let rows = estimate.rows.max(1e-9);
        estimate.cost += cost::TABLE + rows * gathered.len() as f64 * cost::LIST;
        if let Shape::Grouped { role, count } = shape {
            let bindings = keys.iter().map(|key| self.facts[key].domain()).product::<f64>();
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
        Block { steps, keys, gathered, shape, is_sorted, estimate }
    }

    /// Moves the first steps of a wide join into relations of their own.
    fn stage(&self, mut steps: Vec<Step>, whole: &Estimate) -> Vec<Step> {
        while steps.len() > WIDEST_JOIN && !self.setting.is_set_based {
            let rest = steps.split_off(WIDEST_JOIN);
            let keys =
                steps.iter().fold(Set::EMPTY, |all, step| all | step.source.binds(self.facts));
            let Some(subject) = keys.iter().next() else { return [steps, rest].concat() };
            let rows = steps.last().map_or(1.0, |step| step.rows);
            let estimate = Estimate { rows, ..whole.clone() };
            let block = Block {
                steps,
                keys,
                gathered: Set::EMPTY,
                shape: Shape::Rows,
                is_sorted: false,
                estimate,
            };
            let relation = Rc::new(Relation::new(block, subject, Purpose::Stage));
            let source = Source::Relation { relation, join: Join::Inner };
            steps = [vec![Step { source, checks: Vec::new(), rows }], rest].concat();
        }
        steps
    }
}

impl Block {
    /// Its estimate is for one run: the cost, and the chance that the parent's row is kept.
    pub(super) fn probe(ordered: Ordered, role: Role, count: Count) -> Self {
        let Ordered { steps, mut estimate, .. } = ordered;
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
        Self { steps, keys: Set::EMPTY, gathered: Set::EMPTY, shape, is_sorted: true, estimate }
    }
}

impl Count {
    /// The extra cost for each row of counting distinct bindings.
    fn cost(self, role: Role) -> f64 {
        let needs_no_count = matches!(
            role,
            Role::Required { min: 0 | 1, max: None }
                | Role::Absent { min: 1 }
                | Role::Optional { max: None }
        );
        if matches!(self, Self::Distinct(_)) && !needs_no_count { cost::INSERT / 2.0 } else { 0.0 }
    }
}
