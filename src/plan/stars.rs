//! Finds the scopes that one call to the neighbour index can count and list.

use super::Side;
use super::block::{Count, Star};
use super::environment::Environment;
use super::scope::{Role, Scope};
use crate::check::pattern::ElementId;

/// `None` unless the scope is one edge, with or without its far vertex, and tests nothing that the
/// kinds of the links do not settle.
pub(super) fn of(scope: &Scope, environment: &Environment) -> Option<Star> {
    let facts = environment.facts;
    let id = scope.edges(facts).next().filter(|_| environment.has_neighbour_index())?;
    let edge = facts.link_edge(id)?;
    let side = Side::BOTH.into_iter().find(|&side| !scope.own.has(edge.end(side)))?;
    let far = edge.end(side.opposite());
    let has_goal = !scope.own.has(far);
    let is_untested = |own: ElementId| facts[own].light.is_empty() && facts[own].heavy.is_empty();
    let is_bare = scope.own.is_within(facts.with_ends(id))
        && scope.own.elements().all(is_untested)
        && (has_goal || edge.proves[side.opposite()] || facts[far].type_filter.is_none())
        && scope.constraints.is_empty()
        && scope.exports.is_empty()
        && scope.input.is_none();
    let onward = match &scope.children[..] {
        [] => None,
        [child] if matches!(scope.role, Role::Weight { .. }) && !has_goal => {
            Some(degree_of(far, child, environment)?)
        }
        _ => return None,
    };
    let counts_objects = scope.role.needs_count()
        && matches!(scope.count(facts), Count::Distinct(counted) if !counted.has(id));
    let gathered = scope.gathered(facts);
    // Many rows ask a shared group the same question, and a hub makes each answer costly.
    let reads_every_link =
        !has_goal && (counts_objects || !gathered.is_empty() || onward.is_some());
    let star =
        Star { edge: id, side, has_goal, role: scope.role, counts_objects, gathered, onward };
    (is_bare && !(scope.is_shared && reads_every_link)).then_some(star)
}

/// The edge and the vertex's side of it, if `scope` weighs the vertex by just its number of links.
fn degree_of(
    vertex: ElementId,
    scope: &Scope,
    environment: &Environment,
) -> Option<(ElementId, Side)> {
    let is_plain = scope.children.is_empty() && scope.role == Role::Weight { power: 1 };
    let star = of(is_plain.then_some(scope)?, environment).filter(|star| !star.has_goal)?;
    (environment.facts.edge(star.edge)?.end(star.side) == vertex).then_some((star.edge, star.side))
}
