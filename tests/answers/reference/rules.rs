//! Which queries are well formed.

use std::collections::BTreeSet;

use super::groups::{Counts, Ends, ROOT, Tree};
use crate::model::{Bounds, Comparison, Query};

/// The rules of the language reference, in its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    NamesAndBounds,
    PlainVertex,
    EdgesNest,
    CrossingEdgeIsAnnotated,
    Connected,
    AttachedToParent,
    ConstraintOnOnePath,
}

impl Rule {
    pub const ALL: [Self; 7] = [
        Self::NamesAndBounds,
        Self::PlainVertex,
        Self::EdgesNest,
        Self::CrossingEdgeIsAnnotated,
        Self::Connected,
        Self::AttachedToParent,
        Self::ConstraintOnOnePath,
    ];
}

/// The tree of a well-formed query, or else the first rule that it breaks.
pub fn judge(query: &Query) -> Result<Tree<'_>, Rule> {
    let require = |holds: bool, rule| if holds { Ok(()) } else { Err(rule) };
    require(names_resolve(query) && bounds_are_sound(query), Rule::NamesAndBounds)?;
    let tree = Tree::new(query);
    let mut updated = query.updates.iter().flat_map(|update| [&update.from, &update.to]);
    require(
        updated.all(|name| !tree.is_negated(query.number(name).unwrap())),
        Rule::NamesAndBounds,
    )?;
    if is_lone_annotated_vertex(query) {
        return Ok(tree);
    }
    let with = |sorts: [Counts; 2]| {
        let groups = &tree.groups;
        (0..groups.len()).filter(move |&group| sorts.contains(&groups[group].counts))
    };
    let blocks = || with([Counts::Nothing, Counts::Bindings]);
    require(blocks().all(|block| tree.own_vertices(block).count() > 0), Rule::PlainVertex)?;
    require(edges_nest(&tree), Rule::EdgesNest)?;
    let stays_in_group = |edge: &Ends| tree.group_of[edge.from] == tree.group_of[edge.to];
    require(
        tree.edges.iter().all(|edge| edge.bounds.is_some() || stays_in_group(edge)),
        Rule::CrossingEdgeIsAnnotated,
    )?;
    require(blocks().all(|block| is_connected(&tree, block)), Rule::Connected)?;
    require(
        with([Counts::Objects, Counts::Bindings]).all(|group| is_attached(&tree, group)),
        Rule::AttachedToParent,
    )?;
    require(
        tree.constraint_parts().iter().all(|(_, elements)| tree.on_one_path(elements)),
        Rule::ConstraintOnOnePath,
    )?;
    Ok(tree)
}

fn names_resolve(query: &Query) -> bool {
    let names: BTreeSet<_> = query.elements().map(|element| &element.name).collect();
    let is_vertex = |name: &String| query.vertex(name).is_some();
    let can_compare = |comparison: &Comparison| match comparison {
        Comparison::Identity(left, _, right) => is_vertex(left) == is_vertex(right),
        _ => true,
    };
    names.len() == query.elements().count()
        && query.edges.iter().all(|edge| is_vertex(&edge.from) && is_vertex(&edge.to))
        && query.updates.iter().all(|update| is_vertex(&update.from) && is_vertex(&update.to))
        && query.comparisons().flat_map(Comparison::names).all(|name| query.number(name).is_some())
        && query.comparisons().all(can_compare)
}

fn bounds_are_sound(query: &Query) -> bool {
    let ordered = |bounds: Bounds| bounds.max.is_none_or(|max| bounds.min <= max);
    query.elements().all(|element| element.bounds.is_none_or(ordered))
        && query.subqueries.values().all(|subquery| subquery.bounds.is_some_and(ordered))
}

fn is_lone_annotated_vertex(query: &Query) -> bool {
    query.edges.is_empty()
        && query.subqueries.is_empty()
        && matches!(&query.vertices[..], [only] if only.bounds.is_some_and(Bounds::is_required))
}

fn edges_nest(tree: &Tree) -> bool {
    let query = tree.query;
    tree.edges.iter().zip(&query.edges).all(|(edge, written)| {
        let ends = [edge.from, edge.to];
        let is_loop_on_annotated = edge.from == edge.to && query.vertices[edge.to].bounds.is_some();
        let is_near = |end: usize| query.encloses(written.element.scope, query.vertices[end].scope);
        tree.on_one_path(&ends) && !is_loop_on_annotated && ends.into_iter().any(is_near)
    })
}

/// Whether `element` is in `group`, and stays when its negated and optional groups are removed.
fn remains(tree: &Tree, element: usize, group: usize) -> bool {
    let mut between = tree.path(tree.group_of[element]).take_while(|&above| above != group);
    tree.is_inside(element, group) && between.all(|inner| tree.groups[inner].bounds.is_required())
}

/// Each remaining edge of `group`, from either end.
fn steps(tree: &Tree, group: usize) -> Vec<(usize, usize)> {
    let remaining = tree.edges.iter().filter(|edge| remains(tree, edge.edge, group));
    remaining.flat_map(Ends::both_ways).collect()
}

fn is_connected(tree: &Tree, group: usize) -> bool {
    let vertices = 0..tree.query.vertices.len();
    let mut unreached: BTreeSet<_> = vertices.filter(|&v| remains(tree, v, group)).collect();
    let steps = steps(tree, group);
    let mut frontier = Vec::from_iter(unreached.pop_first());
    while let Some(vertex) = frontier.pop() {
        for &(near, far) in &steps {
            if near == vertex && unreached.remove(&far) {
                frontier.push(far);
            }
        }
    }
    unreached.is_empty()
}

fn is_attached(tree: &Tree, group: usize) -> bool {
    let parent = tree.groups[group].parent.unwrap_or(ROOT);
    steps(tree, group).iter().any(|&(_, far)| tree.group_of[far] == parent)
}
