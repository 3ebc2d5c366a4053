//! Turns vertices that hang by one edge into child scopes, so that their matches are summarised
//! and do not multiply the rows of a join.

use crate::check::pattern::ElementId;
use crate::plan::environment::Environment;
use crate::plan::scope::{Role, Scope};
use crate::plan::{Facts, Set, Side};

/// Each fold nests the statement one level deeper, so a scope larger than this is left whole.
const MOST_ELEMENTS_TO_FOLD: usize = 24;

/// For a count: makes each leaf of the root a weight on its neighbour, again and again, so that a
/// tree is counted by multiplying. Cycles stay, and so does whatever a constraint or a group ties.
pub(in crate::plan) fn leaves_into_weights(
    root: &mut Scope,
    pinned: Set,
    environment: &Environment,
) {
    let facts = environment.facts;
    loop {
        // The last edge is worth folding if the count is for each object at one of its ends. If not,
        // it must meet other weights, and be a bare degree unless the neighbour index can help.
        let is_last = root.edges(facts).count() == 1 && pinned.is_empty();
        let has_weights = root.children.iter().any(|c| matches!(c.role, Role::Weight { .. }));
        let pays = |leaf: &Leaf| {
            !is_last || (has_weights && (leaf.ties == 0 || environment.has_neighbour_index()))
        };
        let mut leaves = leaves(root, pinned, facts);
        // Of the two ends of the last edge, the simpler is the more likely to become a star.
        leaves.sort_by_key(|leaf| if environment.has_neighbour_index() { leaf.ties } else { 0 });
        let Some(leaf) = smallest(leaves.into_iter().filter(pays), facts) else {
            return;
        };
        let weight = detach(root, &leaf, Role::Weight { power: 1 }, facts);
        match root.children.iter_mut().find(|other| are_twins(other, &weight, facts)) {
            Some(Scope { role: Role::Weight { power }, .. }) => *power += 1,
            _ => root.children.push(weight),
        }
    }
}

/// Makes a semi-join of each leaf that is not `needed`.
pub(in crate::plan) fn unneeded_leaves(scope: &mut Scope, needed: Set, facts: &Facts) {
    while fold_one(scope, needed, facts) {}
}

/// Does the same, in `scope` and under it, for the leaves that an annotation does not count, until
/// no scope has more rows, for one binding of `given`, than one of its edges has links.
pub(in crate::plan) fn uncounted_leaves(scope: &mut Scope, given: Set, facts: &Facts) {
    let is_linear = |scope: &Scope| {
        let rows = scope.own | scope.parameters(facts);
        scope.edges(facts).any(|edge| facts.nearly_determines(given | facts.with_ends(edge), rows))
    };
    while !is_linear(scope) && fold_one(scope, scope.counted, facts) {}
    scope.children.iter_mut().for_each(|child| uncounted_leaves(child, given, facts));
}

fn fold_one(scope: &mut Scope, pinned: Set, facts: &Facts) -> bool {
    if scope.own.len() > MOST_ELEMENTS_TO_FOLD {
        return false;
    }
    let Some(leaf) = smallest(leaves(scope, pinned, facts), facts) else { return false };
    let child = detach(scope, &leaf, Role::EXISTS, facts);
    scope.children.push(child);
    true
}

/// A vertex with one edge, which nothing ties to any element but its neighbour.
struct Leaf {
    vertex: ElementId,
    edge: ElementId,
    /// How many constraints and scopes, at any depth, would go with the vertex and the edge.
    ties: usize,
}

fn leaves(scope: &Scope, pinned: Set, facts: &Facts) -> Vec<Leaf> {
    let mut degrees = vec![0; facts.len()];
    let edges: Vec<_> = scope.edges(facts).filter_map(|id| Some((id, facts.edge(id)?))).collect();
    for (_, edge) in &edges {
        Side::BOTH.iter().for_each(|&side| degrees[edge.end(side).0] += 1);
    }
    let constraints = scope.constraints.iter().map(|constraint| (constraint.variables, 1));
    let ties: Vec<_> = scope
        .children
        .iter()
        .map(|c| (c.keys(facts), c.descendants().len()))
        .chain(constraints)
        .collect();
    // What another relation binds must stay where that relation is joined.
    let pinned = pinned | scope.imports();
    let mut leaves = Vec::new();
    for (edge, vertex) in edges.iter().flat_map(|&(id, e)| Side::BOTH.map(|s| (id, e.end(s)))) {
        let own = Set::of(vertex).with(edge);
        let hangs_from_scope =
            scope.own.has(vertex) && facts.with_ends(edge).is_within(scope.bound());
        if degrees[vertex.0] == 1 && hangs_from_scope && !own.meets(pinned) {
            let held = ties.iter().filter(|(tie, _)| tie.meets(own));
            if held.clone().all(|(tie, _)| tie.is_within(facts.with_ends(edge))) {
                leaves.push(Leaf { vertex, edge, ties: held.map(|(_, count)| count).sum() });
            }
        }
    }
    leaves
}

/// Small edges go first, so that the largest is left to be read once, without grouping.
fn smallest(leaves: impl IntoIterator<Item = Leaf>, facts: &Facts) -> Option<Leaf> {
    let size = |leaf: &Leaf| facts[leaf.edge].domain();
    leaves.into_iter().min_by(|one, other| size(one).total_cmp(&size(other)))
}

/// Takes the leaf out of `scope`, with the constraints and the children that name it.
fn detach(scope: &mut Scope, leaf: &Leaf, role: Role, facts: &Facts) -> Scope {
    let own = Set::of(leaf.edge).with(leaf.vertex);
    scope.own = scope.own - own;
    scope.counted = scope.counted - own;
    Scope {
        role,
        is_listed: scope.is_listed,
        constraints: scope.constraints.extract_if(.., |c| c.variables.meets(own)).collect(),
        children: scope.children.extract_if(.., |child| child.keys(facts).meets(own)).collect(),
        ..Scope::new(own, own)
    }
}

/// Whether two weights are the same degree of the same vertex.
fn are_twins(one: &Scope, other: &Scope, facts: &Facts) -> bool {
    let degree = |scope: &Scope| {
        let is_untested =
            |own: ElementId| facts[own].light.is_empty() && facts[own].heavy.is_empty();
        let is_bare = matches!(scope.role, Role::Weight { .. })
            && scope.children.is_empty()
            && scope.constraints.is_empty()
            && scope.own.elements().all(is_untested);
        let id = scope.edges(facts).next().filter(|_| is_bare)?;
        let edge = facts.link_edge(id)?;
        let side = Side::BOTH.into_iter().find(|&side| scope.own.has(edge.end(side)))?;
        let direction = edge.ends.directed.then_some(side);
        // A twin's own tests go with it, and may be what narrowed the other's types.
        Some((edge.end(side.opposite()), direction, &facts[id].asked, &facts[edge.end(side)].asked))
    };
    degree(other).is_some_and(|wanted| degree(one) == Some(wanted))
}
