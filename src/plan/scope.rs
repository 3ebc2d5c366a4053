//! The tree of groups, rewritten into the simplest tree with the same answer.

use std::rc::Rc;

use super::Set;
use super::facts::Facts;
use super::filter::Filter;
use crate::check::pattern::{ElementId, GroupId, GroupKind, Pattern};
use crate::query::terms::Bounds;

/// Each `[1..]` edge that is joined in place repeats its group's rows once for each parallel
/// link, so only this many are, unless they are known to have none.
const MOST_REPEATING_EDGES: usize = 2;

#[derive(Debug)]
pub(super) struct Scope {
    pub role: Role,
    /// The elements that each of its rows binds.
    pub own: Set,
    /// Those of them whose distinct bindings its annotation counts.
    pub counted: Set,
    /// Whether results show its own elements as lists.
    pub is_listed: bool,
    pub constraints: Vec<Rc<Filter>>,
    pub children: Vec<Scope>,
}

/// What a parent asks of the count of a scope's matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It lies within the bounds. `min` is 0 only in a block that ends with an outer join.
    Required { min: u64, max: Option<u64> },
    /// It is below `min`. Nothing is listed.
    Absent { min: u64 },
    /// It is at most `max`, and whatever matches is listed.
    Optional { max: Option<u64> },
    /// Raised to `power`, it multiplies the parent's row. Only where subgraphs are counted.
    Weight { power: u32 },
}

impl Role {
    pub(crate) const EXISTS: Self = Self::Required { min: 1, max: None };

    /// Whether the parent's match needs at least one of its own.
    pub(crate) fn is_required(self) -> bool {
        matches!(self, Self::Required { .. } | Self::Weight { .. })
    }
}

impl Scope {
    /// The whole query, or `None` if nothing can match. With `lists` false, nothing is listed.
    pub(super) fn root(pattern: &Pattern, facts: &Facts, lists: bool) -> Option<Self> {
        Self::of_group(pattern, facts, GroupId::ROOT, lists)
    }

    /// `None` if the group has no match.
    fn of_group(pattern: &Pattern, facts: &Facts, id: GroupId, lists: bool) -> Option<Self> {
        let group = &pattern[id];
        let lists = lists && !group.bounds.is_negated();
        if facts.impossible[id.0] {
            return None;
        }
        let mut scope = Self {
            role: Role::EXISTS,
            own: group.elements.iter().copied().collect(),
            counted: group.counted.iter().copied().collect(),
            is_listed: lists,
            constraints: facts.constraints[id.0].clone(),
            children: Vec::new(),
        };
        let mut repeats_left = if id == GroupId::ROOT { 0 } else { MOST_REPEATING_EDGES };
        for &child_id in &group.children {
            let Bounds { min, mut max } = pattern[child_id].bounds;
            let is_edge = pattern[child_id].kind == GroupKind::Edge;
            let is_unique = is_edge
                && pattern[child_id]
                    .elements
                    .iter()
                    .all(|&e| facts.edge(e).is_some_and(|e| e.is_unique));
            if is_unique {
                max = max.filter(|&max| max == 0);
            }
            let child = Self::of_group(pattern, facts, child_id, lists);
            let Some(mut child) = child.filter(|_| !is_unique || min <= 1) else {
                if min > 0 {
                    return None;
                }
                continue;
            };
            child.role = match (min, max) {
                (1.., _) => Role::Required { min, max },
                (0, _) if child.is_listed => Role::Optional { max },
                (0, Some(max)) => Role::Absent { min: max.saturating_add(1) },
                (0, None) => continue,
            };
            if is_edge && child.role == Role::EXISTS && (is_unique || repeats_left > 0) {
                repeats_left -= usize::from(!is_unique);
                scope.own |= child.own;
                scope.constraints.extend(child.constraints);
            } else {
                scope.children.push(child);
            }
        }
        Some(scope)
    }

    /// Its own edges.
    pub(super) fn edges(&self, facts: &Facts) -> impl Iterator<Item = ElementId> {
        self.own.iter().filter(|&element| facts.edge(element).is_some())
    }

    /// The elements of its ancestors on which its matches depend.
    pub(super) fn parameters(&self, facts: &Facts) -> Set {
        let mut used = self.own;
        for constraint in &self.constraints {
            used |= constraint.variables;
        }
        for child in &self.children {
            used |= child.parameters(facts);
        }
        used.iter().fold(used, |all, element| all | facts.with_ends(element)) - self.own
    }

    /// The edges, its own and deeper ones, that each of its matches needs.
    pub(super) fn skeleton(&self, facts: &Facts) -> Set {
        let required = self.children.iter().filter(|child| child.role.is_required());
        required.fold(self.edges(facts).collect(), |all, child| all | child.skeleton(facts))
    }
}
