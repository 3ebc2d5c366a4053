//! What each column of a result holds, and what can be told of its items without a search.

use std::sync::Arc;

use crate::check::pattern::{ElementId, GroupId, Pattern};
use crate::plan::Side;
use crate::plan::block::Relation;
use crate::plan::facts::{EdgeFacts, Types};
use crate::plan::{Answer, Plan, Set};
use crate::sql::Field;
use crate::value::Sort;

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub name: Arc<str>,
    pub sort: Sort,
    /// The kind of all its items, if they can have only one.
    pub kind: Option<i64>,
    /// For links, where the row has their ends.
    pub ends: Option<EndColumns>,
    /// Whether it holds the objects or the links of a path edge's walks, in their order. Two such
    /// columns, the objects first, are made from one of the statement's.
    pub is_walk: bool,
    /// Its place among the statement's columns.
    pub place: usize,
}

/// Each of these columns holds one id for all of the links, or a list in step with theirs.
#[derive(Clone, Copy, Debug)]
pub(super) enum EndColumns {
    Both([usize; 2]),
    /// The target is whichever of the edge's vertices the source is not.
    Source {
        source: usize,
        vertices: [usize; 2],
    },
}

impl Column {
    /// A column of which nothing is known but the sort of its items.
    pub(super) fn new(name: Arc<str>, sort: Sort, place: usize) -> Self {
        Self { name, sort, kind: None, ends: None, is_walk: false, place }
    }

    /// Whether each item's own row must be read.
    pub(super) fn needs_rows(&self, attributes: bool) -> bool {
        (self.sort == Sort::Link && self.ends.is_none()) || (attributes && self.kind.is_none())
    }
}

/// The columns that the query names, and what the statement must carry along for them.
pub(super) fn of(pattern: &Pattern, plan: &Plan, attributes: bool) -> (Vec<Column>, Vec<Field>) {
    let has_subgraphs = !plan.is_count && !matches!(plan.answer, Answer::Table(_));
    let shown = if has_subgraphs { plan.shown(pattern) } else { Vec::new() };
    let relations = plan.relations();
    let blocks = relations.iter().map(|relation| &relation.block).chain(plan.blocks());
    let gathered = blocks
        .flat_map(|block| block.stars().map(|star| star.gathered).chain([block.gathered]))
        .collect();
    let mut finder = EndFinder { pattern, shown: &shown, relations, gathered, added: Vec::new() };
    let (mut columns, mut walked) = (Vec::new(), plan.walked());
    for (place, &element) in shown.iter().enumerate() {
        let column =
            Column::new(pattern[element].name.as_str().into(), pattern[element].sort(), place);
        if pattern[element].path.is_some() {
            walked = walked.with(element);
            columns.extend([Sort::Object, Sort::Link].map(|sort| Column {
                sort,
                is_walk: true,
                ..column.clone()
            }));
            continue;
        }
        let kind = match &plan.facts[element].types {
            Types::Kinds(kinds) if kinds.len() == 1 => kinds.first().copied(),
            _ => None,
        };
        // A search for a link's kind finds its ends too.
        let edge = plan.facts.edge(element).filter(|_| kind.is_some() || !attributes);
        // A ranking passes on only ids.
        let is_ranked = plan.ranking.as_ref().is_some_and(|ranking| ranking.top.has(element));
        let edge = edge.filter(|edge| edge.ends.directed || !is_ranked);
        columns.push(Column {
            kind,
            ends: edge.and_then(|edge| finder.ends(element, edge)),
            ..column
        });
    }
    (columns, finder.added.into_iter().chain(walked.elements().map(Field::Walk)).collect())
}

struct EndFinder<'a> {
    pattern: &'a Pattern,
    shown: &'a [ElementId],
    relations: Vec<&'a Relation>,
    /// The sets of elements whose lists are gathered together.
    gathered: Vec<Set>,
    added: Vec<Field>,
}

impl EndFinder<'_> {
    fn ends(&mut self, edge: ElementId, facts: &EdgeFacts) -> Option<EndColumns> {
        let vertices = Side::BOTH.map(|side| self.column_of(edge, facts.end(side)));
        let known = if facts.ends.directed { vertices } else { [None; 2] };
        if known.contains(&None) && self.sheds_repeats(edge) {
            return None;
        }
        let mut column = |side: Side| {
            known[side].unwrap_or_else(|| {
                self.added.push(Field::End(edge, side));
                self.shown.len() + self.added.len() - 1
            })
        };
        Some(match vertices {
            [Some(one), Some(other)] if !facts.ends.directed => {
                EndColumns::Source { source: column(Side::Source), vertices: [one, other] }
            }
            _ => EndColumns::Both([column(Side::Source), column(Side::Target)]),
        })
    }

    /// The vertex's column, if it tells which object each of the edge's links meets.
    fn column_of(&self, edge: ElementId, vertex: ElementId) -> Option<usize> {
        let is_beside = |together: &Set| together.has(edge) && together.has(vertex);
        let is_known = self.pattern[vertex].group == GroupId::ROOT
            || (self.gathered.iter().any(is_beside) && !self.sheds_repeats(edge));
        self.shown.iter().position(|&other| other == vertex).filter(|_| is_known)
    }

    /// Lists that are gathered together stay in step until they shed their repeats.
    fn sheds_repeats(&self, edge: ElementId) -> bool {
        self.relations.iter().any(|relation| relation.lists.has(edge) && relation.has_long_lists())
    }
}
