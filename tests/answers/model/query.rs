//! A query as written. It can hold an ill-formed one.

use std::collections::BTreeMap;

use super::formula::*;

#[derive(Clone, Debug, Default)]
pub struct Query {
    pub vertices: Vec<Element>,
    pub edges: Vec<Edge>,
    /// By a number that stays the same when others are removed.
    pub subqueries: BTreeMap<usize, Subquery>,
    /// Joined by `and`.
    pub constraints: Vec<Formula<Comparison>>,
    pub updates: Vec<Update>,
}

/// The subquery that something is written in; `None` at the top.
pub type Scope = Option<usize>;

#[derive(Clone, Debug)]
pub struct Subquery {
    pub scope: Scope,
    pub bounds: Option<Bounds>,
}

/// A vertex, or what an edge has in common with one.
#[derive(Clone, Debug, Default)]
pub struct Element {
    pub name: String,
    pub scope: Scope,
    pub types: Vec<String>,
    pub condition: Option<Formula<Test>>,
    pub bounds: Option<Bounds>,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub element: Element,
    pub from: String,
    pub to: String,
    pub directed: bool,
    /// Whether its text starts from `to`.
    pub written_backwards: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: usize,
    pub max: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Update {
    pub from: String,
    pub to: String,
    /// `None` for the type attribute.
    pub attribute: Option<String>,
    pub value: String,
}

impl Bounds {
    pub const SOME: Self = Self { min: 1, max: None };
    pub const NONE: Self = Self { min: 0, max: Some(0) };

    pub fn is_required(self) -> bool {
        self.min > 0
    }

    pub fn is_negated(self) -> bool {
        self == Self::NONE
    }

    pub fn is_optional(self) -> bool {
        !self.is_required() && !self.is_negated()
    }

    pub fn admit(self, count: usize) -> bool {
        self.min <= count && self.max.is_none_or(|max| count <= max)
    }
}

impl Query {
    /// The vertices, then the edges. An element's place here is its number.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.vertices.iter().chain(self.edges.iter().map(|edge| &edge.element))
    }

    pub fn element_mut(&mut self, number: usize) -> &mut Element {
        match number.checked_sub(self.vertices.len()) {
            Some(edge) => &mut self.edges[edge].element,
            None => &mut self.vertices[number],
        }
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.elements().position(|element| element.name == name)
    }

    pub fn is_vertex(&self, number: usize) -> bool {
        number < self.vertices.len()
    }

    pub fn vertex(&self, name: &str) -> Option<&Element> {
        self.vertices.iter().find(|vertex| vertex.name == name)
    }

    /// Whether `inner` is `outer` or lies somewhere in it.
    pub fn encloses(&self, outer: Scope, inner: Scope) -> bool {
        outer == inner || inner.is_some_and(|id| self.encloses(outer, self.subqueries[&id].scope))
    }

    pub fn subqueries_in(&self, scope: Scope) -> impl Iterator<Item = (usize, &Subquery)> {
        let all = self.subqueries.iter().map(|(id, subquery)| (*id, subquery));
        all.filter(move |(_, subquery)| subquery.scope == scope)
    }

    pub fn conditions(&self) -> impl Iterator<Item = &Formula<Test>> {
        self.elements().filter_map(|element| element.condition.as_ref())
    }

    pub fn comparisons(&self) -> impl Iterator<Item = &Comparison> {
        self.constraints.iter().flat_map(Formula::leaves)
    }

    /// Every test of one attribute, in conditions and in constraints.
    pub fn tests(&self) -> impl Iterator<Item = &Test> {
        let in_constraints = self.comparisons().filter_map(|comparison| match comparison {
            Comparison::Test(_, test) => Some(test),
            _ => None,
        });
        self.conditions().flat_map(Formula::leaves).chain(in_constraints)
    }

    /// The same query with the spelling that `spell` gives for each literal's place.
    pub fn respelled(&self, spell: impl Fn(usize) -> Spelling) -> Self {
        let mut query = self.clone();
        let edges = query.edges.iter_mut().map(|edge| &mut edge.element);
        let conditions = query.vertices.iter_mut().chain(edges).flat_map(|e| &mut e.condition);
        let comparisons = query.constraints.iter_mut().flat_map(Formula::leaves_mut);
        let in_constraints = comparisons.filter_map(|comparison| match comparison {
            Comparison::Test(_, test) => Some(test),
            _ => None,
        });
        let tests = conditions.flat_map(Formula::leaves_mut).chain(in_constraints);
        for (place, literal) in tests.flat_map(Test::literals_mut).enumerate() {
            literal.spelling = spell(place);
        }
        query
    }

    pub fn params(&self) -> BTreeMap<String, String> {
        let given = |literal: &Literal| match &literal.spelling {
            Spelling::Parameter(name) => Some((name.clone(), literal.text.clone())),
            _ => None,
        };
        self.tests().flat_map(Test::literals).filter_map(given).collect()
    }
}
