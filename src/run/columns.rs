//! What each column of a result holds, and what can be told of its items without a search.

use std::sync::Arc;

use crate::check::pattern::{ElementId, GroupId, Pattern};
use crate::plan::Plan;
use crate::plan::facts::Types;
use crate::value::Sort;

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub name: Arc<str>,
    pub sort: Sort,
    /// The kind of all its items, if they can have only one.
    pub kind: Option<i64>,
    /// For links, the columns that give their sources and targets: each holds either one id for
    /// them all, or a list in step with this one.
    pub ends: Option<[usize; 2]>,
}

pub(super) fn of(pattern: &Pattern, plan: &Plan) -> Vec<Column> {
    let shown: Vec<_> =
        pattern.element_ids().filter(|&element| pattern.is_shown(element)).collect();
    let relations = plan.relations();
    // Lists that are gathered together stay in step until one sheds its repeats.
    let are_in_step = |one: ElementId, other: ElementId| {
        let mut holders = relations.iter().filter(|relation| relation.lists.has(one));
        holders.all(|relation| relation.lists.has(other) && !relation.has_long_lists())
            && relations.iter().any(|r| r.block.gathered.has(one) && r.block.gathered.has(other))
    };
    let ends = |element: ElementId| {
        let edge = plan.facts.edge(element).filter(|edge| edge.ends.directed)?;
        let column = |end: ElementId| {
            let is_known = pattern[end].group == GroupId::ROOT || are_in_step(element, end);
            shown.iter().position(|&other| other == end).filter(|_| is_known)
        };
        Some([column(edge.end(0))?, column(edge.end(1))?])
    };
    let column = |&element: &ElementId| Column {
        name: pattern[element].name.as_str().into(),
        sort: pattern[element].sort(),
        kind: match &plan.facts[element].types {
            Types::Kinds(kinds) if kinds.len() == 1 => kinds.first().copied(),
            _ => None,
        },
        ends: ends(element),
    };
    shown.iter().map(column).collect()
}
