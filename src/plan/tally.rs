//! Counts trees by multiplying counts, never by listing their matches.

use super::Set;
use super::facts::Facts;
use super::scope::{Role, Scope};
use crate::check::pattern::ElementId;

/// Folds each vertex that hangs from the root by one edge into a weight on its neighbour,
/// again and again. Cycles stay, and so does whatever a constraint or a group ties together.
pub(super) fn fold_leaves(root: &mut Scope, facts: &Facts) {
    let mut ties: Vec<Set> = root.children.iter().map(|child| child.parameters(facts)).collect();
    while let Some(leaf) = cheapest_leaf(root, &ties, facts) {
        let own = Set::of(leaf.edge).with(leaf.vertex);
        let (constraints, kept) = root.constraints.drain(..).partition(|c| c.variables.meets(own));
        root.constraints = kept;
        let children = root.children.drain(..).zip(ties);
        let (moved, kept): (Vec<_>, Vec<_>) = children.partition(|(_, tie)| tie.meets(own));
        (root.children, ties) = kept.into_iter().unzip();
        root.own = root.own - own;
        let weight = Scope {
            role: Role::Weight { power: 1 },
            own,
            counted: own,
            is_listed: false,
            constraints,
            children: moved.into_iter().map(|(child, _)| child).collect(),
        };
        match root.children.iter_mut().find(|other| are_twins(other, &weight, facts)) {
            Some(Scope { role: Role::Weight { power }, .. }) => *power += 1,
            _ => {
                root.children.push(weight);
                ties.push(Set::of(leaf.neighbour));
            }
        }
    }
}

struct Leaf {
    vertex: ElementId,
    edge: ElementId,
    neighbour: ElementId,
    /// Whether a group or a weight hangs from the vertex.
    is_laden: bool,
}

/// Small edges go first, so that the largest is left to be read once, without grouping.
fn cheapest_leaf(root: &Scope, ties: &[Set], facts: &Facts) -> Option<Leaf> {
    let mut degrees = vec![0; facts.len()];
    let edges: Vec<_> = root.edges(facts).filter_map(|id| Some((id, facts.edge(id)?))).collect();
    for (_, edge) in &edges {
        degrees[edge.end(0).0] += 1;
        degrees[edge.end(1).0] += 1;
    }
    let ends =
        edges.iter().flat_map(|&(id, edge)| [0, 1].map(|s| (edge.end(s), id, edge.end(1 - s))));
    let leaves = ends.filter(|(vertex, ..)| degrees[vertex.0] == 1).filter_map(
        |(vertex, edge, neighbour)| {
            let own = Set::of(vertex).with(edge);
            let constraints = root.constraints.iter().map(|constraint| constraint.variables);
            let mut held =
                ties.iter().copied().chain(constraints).filter(|tie| tie.meets(own)).peekable();
            let is_laden = held.peek().is_some();
            held.all(|tie| tie.is_within(own.with(neighbour))).then_some(Leaf {
                vertex,
                edge,
                neighbour,
                is_laden,
            })
        },
    );
    // The last edge is worth folding only into a bare degree that meets other weights.
    let has_weights = root.children.iter().any(|child| matches!(child.role, Role::Weight { .. }));
    leaves
        .filter(|leaf| edges.len() > 1 || (has_weights && !leaf.is_laden))
        .min_by(|one, other| facts[one.edge].domain().total_cmp(&facts[other.edge].domain()))
}

/// Whether two weights are the same degree of the same vertex.
fn are_twins(one: &Scope, other: &Scope, facts: &Facts) -> bool {
    let degree = |scope: &Scope| {
        let is_bare = matches!(scope.role, Role::Weight { .. })
            && scope.children.is_empty()
            && scope.constraints.is_empty()
            && scope
                .own
                .iter()
                .all(|own| facts[own].light.is_empty() && facts[own].heavy.is_empty());
        let id = scope.edges(facts).next().filter(|_| is_bare)?;
        let edge = facts.edge(id)?;
        let side = usize::from(scope.own.has(edge.end(1)));
        let direction = edge.ends.directed.then_some(side);
        // A twin's own tests go with it, and may be what narrowed the other's types.
        Some((edge.end(1 - side), direction, &facts[id].asked, &facts[edge.end(side)].asked))
    };
    degree(other).is_some_and(|wanted| degree(one) == Some(wanted))
}
