//! The tree of groups, rewritten into the simplest tree with the same answer.

use std::rc::Rc;

use super::Set;
use super::block::{Count, Purpose, Relation};
use super::facts::Facts;
use super::filter::Filter;
use crate::check::pattern::{ElementId, GroupId, GroupKind, Pattern};
use crate::query::terms::Bounds;

/// Each `[1..]` edge that is joined in place repeats its group's rows once for each parallel
/// link, so only this many are, unless they are known to have none. One that has many is joined
/// in place only if the group has no other child whose work it would repeat.
const MOST_REPEATING_EDGES: usize = 2;

/// A group, as the planner sees it.
#[derive(Clone, Debug)]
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
    /// The elements that it binds for its parent. Only a projection has any.
    pub exports: Set,
    /// A relation that gives it its rows, if they have been chosen already.
    pub input: Option<Rc<Relation>>,
    /// Whether several rows of its parent give it the same parameters.
    pub is_shared: bool,
    /// Whether it only counts elements that its parent also joins.
    pub is_repeated: bool,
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

    /// Whether it matters how many matches there are, and not just whether there is one.
    pub(crate) fn needs_count(self) -> bool {
        !matches!(
            self,
            Self::Required { min: 0 | 1, max: None }
                | Self::Absent { min: 1 }
                | Self::Optional { max: None }
        )
    }

    /// The least and the greatest count with which the parent's row is kept.
    pub(crate) fn bounds(self) -> (u64, Option<u64>) {
        match self {
            Self::Required { min, max } => (min, max),
            Self::Absent { min } => (0, Some(min - 1)),
            Self::Optional { max } => (0, max),
            Self::Weight { .. } => (1, None),
        }
    }
}

impl Scope {
    pub(super) fn new(own: Set, counted: Set) -> Self {
        let (constraints, children, exports, input, is_listed, is_shared, is_repeated) =
            Default::default();
        let role = Role::EXISTS;
        Self {
            role,
            own,
            counted,
            is_listed,
            constraints,
            children,
            exports,
            input,
            is_shared,
            is_repeated,
        }
    }

    /// The whole query, or `None` if nothing can match.
    pub(super) fn root(pattern: &Pattern, facts: &Facts) -> Option<Self> {
        Self::of_group(pattern, facts, GroupId::ROOT, true)
    }

    /// `None` if the group has no match.
    fn of_group(pattern: &Pattern, facts: &Facts, id: GroupId, lists: bool) -> Option<Self> {
        let group = &pattern[id];
        let lists = lists && !group.bounds.is_negated();
        if facts.impossible[id.0] {
            return None;
        }
        let [own, counted] =
            [&group.elements, &group.counted].map(|all| all.iter().copied().collect());
        let constraints = facts.constraints[id.0].clone();
        let mut scope = Self { is_listed: lists, constraints, ..Self::new(own, counted) };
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
            let has_few_parallels = child
                .edges(facts)
                .all(|edge| facts.edge(edge).is_some_and(|edge| edge.is_nearly_unique));
            let may_repeat = repeats_left > 0 && (has_few_parallels || group.children.len() == 1);
            if is_edge && child.role == Role::EXISTS && (is_unique || may_repeat) {
                repeats_left -= usize::from(!is_unique);
                scope.own |= child.own;
                scope.constraints.extend(child.constraints);
            } else {
                scope.children.push(child);
            }
        }
        Some(scope)
    }

    /// A copy without its children.
    pub(super) fn childless(&self) -> Self {
        Self {
            constraints: self.constraints.clone(),
            children: Vec::new(),
            input: self.input.clone(),
            ..*self
        }
    }

    /// A copy that lists nothing, in itself or under it.
    pub(super) fn unlisted(&self) -> Self {
        let children = self.children.iter().filter_map(Self::as_filter).collect();
        Self { is_listed: false, children, ..self.childless() }
    }

    /// What is left of it once it lists nothing: a test of its parent's rows, or `None` if every
    /// row would pass.
    pub(super) fn as_filter(&self) -> Option<Self> {
        let role = match self.role {
            Role::Optional { max } => Role::Absent { min: max?.saturating_add(1) },
            role => role,
        };
        Some(Self { role, ..self.unlisted() })
    }

    /// Stops listing the scopes under it that have nothing to show: those of an unnamed path edge.
    pub(super) fn hide_unshown(&mut self, facts: &Facts) {
        let shown = |mut child: Self| {
            child.hide_unshown(facts);
            if child.own.elements().any(|own| facts.can_show(own)) {
                Some(child)
            } else {
                child.as_filter()
            }
        };
        self.children = std::mem::take(&mut self.children).into_iter().filter_map(shown).collect();
    }

    /// The root, limited to the subgraphs that `ranking` holds. Those have passed every test, so
    /// what is left to do is to list their groups, and to find their walks unless those are given.
    pub(super) fn limited_to(&self, ranking: Rc<Relation>, facts: &Facts) -> Self {
        let listed = self.children.iter().filter(|child| child.is_listed).map(|child| {
            let role =
                if child.role.is_required() { Role::EXISTS } else { Role::Optional { max: None } };
            Self { role, ..child.clone() }
        });
        let has_walks = |&edge: &ElementId| {
            ranking.purpose != Purpose::Given && facts.path(edge).is_some_and(|path| path.has_walks)
        };
        // The ranking lacks the edges that were joined in place. Their ends determine them.
        let own = (self.own - ranking.block.keys) | self.edges(facts).filter(has_walks).collect();
        Self {
            is_listed: true,
            children: listed.collect(),
            input: Some(ranking),
            ..Self::new(own, Set::EMPTY)
        }
    }

    /// Itself and every scope under it.
    pub(super) fn descendants(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.children.iter().flat_map(Self::descendants)).collect()
    }

    /// Whether it can only be a relation. Written inside its parent's join, its elements would be
    /// confused with the parent's, or its exports lost.
    pub(super) fn must_stand_apart(&self) -> bool {
        self.descendants().iter().any(|scope| scope.is_repeated || !scope.exports.is_empty())
    }

    /// The element that its relation is named after.
    pub(super) fn subject(&self) -> Option<ElementId> {
        self.counted.elements().chain(self.bound().elements()).next()
    }

    /// Its own elements that results show as lists.
    pub(super) fn gathered(&self, facts: &Facts) -> Set {
        self.own.elements().filter(|&own| self.is_listed && facts.can_show(own)).collect()
    }

    /// How its matches are counted.
    pub(super) fn count(&self, facts: &Facts) -> Count {
        if facts.determines(self.counted | self.parameters(facts), self.bound()) {
            Count::Rows
        } else {
            Count::Distinct(self.counted)
        }
    }

    /// Its own edges.
    pub(super) fn edges(&self, facts: &Facts) -> impl Iterator<Item = ElementId> {
        self.own.elements().filter(|&element| facts.edge(element).is_some())
    }

    /// The elements that each of its rows binds: its own, and those that its children export.
    pub(super) fn bound(&self) -> Set {
        self.own | self.imports()
    }

    pub(super) fn imports(&self) -> Set {
        let input = self.input.as_ref().map_or(Set::EMPTY, |input| input.block.keys);
        self.children.iter().fold(input, |all, child| all | child.exports)
    }

    /// The elements, in it and under it, whose bindings its parent does not see.
    pub(super) fn private(&self) -> Set {
        self.descendants().iter().fold(Set::EMPTY, |all, scope| all | scope.own) - self.exports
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
        facts.closure(used) - self.bound()
    }

    /// The variables that its parent joins it on.
    pub(super) fn keys(&self, facts: &Facts) -> Set {
        self.parameters(facts) | self.exports
    }

    /// The edges, its own and deeper ones, that each of its matches needs.
    pub(super) fn skeleton(&self, facts: &Facts) -> Set {
        let required = self.children.iter().filter(|child| child.role.is_required());
        required.fold(self.edges(facts).collect(), |all, child| all | child.skeleton(facts))
    }
}
