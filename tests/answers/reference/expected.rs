//! What the reference says of a query on a graph.

use std::collections::BTreeMap;

use super::{ROOT, Rule, Tree, View, judge, matcher};
use crate::model::{Answer, Graph, Query};

pub enum Verdict {
    Refused(Rule),
    /// The matcher ran out of its budget.
    TooCostly,
    Answered(Expected),
}

#[derive(Clone)]
pub struct Expected {
    pub answer: Answer,
    /// The names that appear in results.
    pub names: BTreeMap<String, Name>,
}

#[derive(Clone, Copy)]
pub struct Name {
    pub is_vertex: bool,
    pub is_in_top_group: bool,
}

/// `budget` is roughly the number of bindings that the matcher may try.
pub fn verdict(query: &Query, graph: &Graph, view: View, budget: usize) -> Verdict {
    match judge(query) {
        Err(rule) => Verdict::Refused(rule),
        Ok(tree) => match matcher::answer(&tree, graph, view, budget) {
            Some(answer) => Verdict::Answered(Expected::new(&tree, answer)),
            None => Verdict::TooCostly,
        },
    }
}

impl Verdict {
    pub fn answered(self) -> Option<Expected> {
        match self {
            Self::Answered(expected) => Some(expected),
            _ => None,
        }
    }
}

impl Expected {
    pub fn new(tree: &Tree, answer: Answer) -> Self {
        let shown = tree.query.elements().enumerate().filter(|(n, _)| !tree.is_negated(*n));
        let names = shown.map(|(number, element)| {
            let is_vertex = tree.query.is_vertex(number);
            (
                element.name.clone(),
                Name { is_vertex, is_in_top_group: tree.group_of[number] == ROOT },
            )
        });
        Self { answer, names: names.collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.answer.rows().is_empty()
    }
}
