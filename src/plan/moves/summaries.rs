//! The ways to bring in a child group: ask about it row by row, or join its relation.

use std::rc::Rc;

use super::{Enumerator, Move};
use crate::plan::atom::Summary;
use crate::plan::block::{Access, Block, Estimate, Join, Relation, Source};
use crate::plan::order::{Action, State, Trail};
use crate::plan::{Role, Set, cost};

impl Enumerator<'_> {
    pub(super) fn ask(&self, state: &State, summary: &Summary, probe: &Rc<Block>) -> Option<State> {
        // A weight is worked out for each final row, so it cannot be had earlier.
        let is_weight = matches!(summary.role, Role::Weight { .. });
        let is_early = is_weight && !self.edges.is_within(state.done);
        if state.trail.is_none() || !summary.keys.is_within(state.bound) || is_early {
            return None;
        }
        let is_local = !summary.keys.is_within(state.scattered);
        let saving = if is_local { cost::SEARCH - cost::LOCAL_SEARCH } else { 0.0 };
        let mut next = state.clone();
        next.estimate.cost +=
            state.estimate.rows * (probe.estimate.cost - saving).max(cost::SUBQUERY);
        if !is_weight {
            next.estimate.rows *= probe.estimate.rows;
        }
        let action =
            Action::Probe(self.aimed(probe, summary.keys, state.scattered), next.estimate.rows);
        next.trail = Some(Rc::new(Trail { previous: state.trail.clone(), action }));
        Some(next)
    }

    /// A probe that looks between two vertices does so from the one that changes less often.
    fn aimed(&self, probe: &Rc<Block>, given: Set, scattered: Set) -> Rc<Block> {
        let mut aimed = Rc::clone(probe);
        if let Some(&Source::Edge { edge, access: Access::Side(side), is_outer }) =
            probe.steps.first().map(|step| &step.source)
            && let Some(facts) = self.environment.facts.edge(edge)
            && scattered.has(facts.end(side))
            && (given - scattered).has(facts.end(side.opposite()))
        {
            Rc::make_mut(&mut aimed).steps[0].source =
                Source::Edge { edge, access: Access::Side(side.opposite()), is_outer };
        }
        aimed
    }

    pub(super) fn join(
        &self,
        state: &State,
        summary: &Summary,
        relation: &Rc<Relation>,
    ) -> Option<State> {
        let is_first = state.bound.is_empty() && state.trail.is_none();
        let is_covered = !is_first && summary.keys.is_within(state.bound);
        let join = match summary.role {
            Role::Optional { max } if is_covered => Join::Optional { max },
            Role::Absent { .. } if is_covered => Join::Absent,
            role if role.is_required() && (is_first || summary.keys.meets(state.bound)) => {
                Join::Inner
            }
            _ => return None,
        };
        let built = &relation.block.estimate;
        let fan_out = match (join, &summary.probe) {
            (Join::Optional { .. }, _) => 1.0,
            (_, Some(probe)) if is_covered => probe.estimate.rows,
            (Join::Absent, None) => (1.0 - relation.coverage).max(0.05),
            _ if is_covered => relation.coverage,
            _ => {
                let bound = relation.domains.iter().filter(|(key, _)| state.bound.has(*key));
                bound.fold(built.rows, |rows, (_, domain)| rows / domain).max(0.01)
            }
        };
        let step = Move {
            source: Source::Relation { relation: Rc::clone(relation), join },
            binds: summary.keys,
            fan_out,
            cost: fan_out * cost::ROW + cost::LOCAL_SEARCH,
            sorted_by: None,
            driver: built.driver,
        };
        let mut next = self.take(state, step);
        if !is_first {
            // SQLite stores the rows, and then indexes them.
            let cost = built.rows * 2.0 * cost::INSERT;
            next.estimate.include(&Estimate { cost, driver: built.driver, ..Estimate::default() });
        }
        if !summary.is_only_a_relation() {
            next.estimate.include(built);
        }
        Some(next)
    }
}
