//! Matches a tree of groups by backtracking.

use std::collections::{BTreeMap, BTreeSet};

use super::groups::{Ends, ROOT, Tree};
use super::values::{accepts, against_literal, against_value, passes, values_of};
use crate::model::{Answer, Attributes, Comparison, Element, Formula, Graph, Operator, Row};

/// How much of a graph a query sees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    Whole,
    Container,
}

/// Every subgraph, or `None` if finding them takes more than `budget` steps.
pub fn answer(tree: &Tree, graph: &Graph, view: View, budget: usize) -> Option<Answer> {
    let mut matcher = Matcher::new(tree, graph, view, budget);
    let mut matches = Vec::new();
    matcher.extend(ROOT, &mut matches)?;
    let names: Vec<_> = tree.query.elements().map(|element| &element.name).collect();
    let shown = (0..names.len()).filter(|&element| !tree.is_negated(element));
    let blank: Row = shown.map(|element| (names[element].clone(), BTreeSet::new())).collect();
    let row = |found: Match| {
        let mut row = blank.clone();
        for (element, id) in found.members {
            row.get_mut(names[element]).unwrap().insert(id);
        }
        row
    };
    Some(matches.into_iter().map(row).collect())
}

struct Match {
    /// What the group's annotation counts distinct values of.
    counted: Vec<i64>,
    /// Each element and id in this match and in the matches of the groups below it.
    members: Vec<(usize, i64)>,
}

struct Matcher<'a> {
    tree: &'a Tree<'a>,
    graph: &'a Graph,
    parts: Vec<GroupParts<'a>>,
    /// For each element, the visible ids that pass its condition.
    allowed: Vec<BTreeSet<i64>>,
    /// For each object, its links as (id, from, to). A loop is listed once.
    touching: BTreeMap<i64, Vec<(i64, i64, i64)>>,
    bound: Vec<Option<i64>>,
    budget: usize,
}

#[derive(Default)]
struct GroupParts<'a> {
    /// Vertices come before edges.
    elements: Vec<usize>,
    counted: Vec<usize>,
    children: Vec<usize>,
    constraints: Vec<&'a Formula<Comparison>>,
}

impl<'a> Matcher<'a> {
    fn new(tree: &'a Tree, graph: &'a Graph, view: View, budget: usize) -> Self {
        let parts = (0..tree.groups.len()).map(|group| GroupParts {
            elements: tree.own_elements(group).collect(),
            counted: tree.counted(group),
            children: tree.children(group).collect(),
            constraints: Vec::new(),
        });
        let mut parts: Vec<_> = parts.collect();
        for (part, elements) in tree.constraint_parts() {
            parts[tree.deepest(elements)].constraints.push(part);
        }
        let mut touching: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (&id, link) in &graph.links {
            touching.entry(link.from).or_default().push((id, link.from, link.to));
            if link.from != link.to {
                touching.entry(link.to).or_default().push((id, link.from, link.to));
            }
        }
        let container = (view == View::Container).then(|| graph.container.as_ref().unwrap());
        let objects = tree.query.vertices.iter().map(|vertex| {
            let visible = container.map(|container| &container.objects);
            passing(vertex, graph.object_type, graph.objects.iter(), visible)
        });
        let links = tree.query.edges.iter().map(|edge| {
            let all = graph.links.iter().map(|(id, link)| (id, &link.attributes));
            passing(&edge.element, graph.link_type, all, container.map(|within| &within.links))
        });
        let allowed: Vec<_> = objects.chain(links).collect();
        Self { tree, graph, parts, bound: vec![None; allowed.len()], allowed, touching, budget }
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(steps)?;
        Some(())
    }

    /// Adds to `matches` every match of `group` that agrees with what is bound.
    fn extend(&mut self, group: usize, matches: &mut Vec<Match>) -> Option<()> {
        self.spend(1)?;
        let Some((element, candidates)) = self.next_choice(group) else {
            return self.complete(group, matches);
        };
        for id in candidates {
            self.bound[element] = Some(id);
            self.extend(group, matches)?;
        }
        self.bound[element] = None;
        Some(())
    }

    /// An unbound own element and the ids that it might take. The order changes only the work.
    fn next_choice(&self, group: usize) -> Option<(usize, BTreeSet<i64>)> {
        let own = self.parts[group].elements.iter().copied();
        let unbound = || own.clone().filter(|&element| self.bound[element].is_none());
        let narrowed = |element| Some((element, self.candidates(element)?));
        unbound().rev().find_map(narrowed).or_else(|| {
            let vertex = unbound().next()?;
            Some((vertex, self.allowed[vertex].clone()))
        })
    }

    /// For an edge with both ends bound, its links. For a vertex with a required edge to a bound
    /// one, the objects that such a link reaches.
    fn candidates(&self, element: usize) -> Option<BTreeSet<i64>> {
        if let Some(edge) = element.checked_sub(self.tree.query.vertices.len()) {
            let edge = &self.tree.edges[edge];
            let (from, to) = (self.bound[edge.from]?, self.bound[edge.to]?);
            let joining = self.steps(edge, edge.from, from).filter(|&(_, far)| far == to);
            return Some(joining.map(|(link, _)| link).collect());
        }
        let mut required = self.tree.edges.iter().filter(|edge| edge.is_required());
        required.find_map(|edge| {
            let (near, _) = edge.both_ways().into_iter().find(|&(_, far)| far == element)?;
            let reached = self.steps(edge, near, self.bound[near]?).map(|(_, far)| far);
            Some(reached.filter(|far| self.allowed[element].contains(far)).collect())
        })
    }

    /// Each link that `edge` accepts with its end `near` on `object`, and the object it leads to.
    fn steps(&self, edge: &Ends, near: usize, object: i64) -> impl Iterator<Item = (i64, i64)> {
        let edge = *edge;
        self.touching.get(&object).into_iter().flatten().filter_map(move |&(id, from, to)| {
            let runs_right = !edge.directed || object == if near == edge.from { from } else { to };
            let far = if from == object { to } else { from };
            (runs_right && self.allowed[edge.edge].contains(&id)).then_some((id, far))
        })
    }

    /// With all its own elements bound, tests a group's constraints and counts its children.
    fn complete(&mut self, group: usize, matches: &mut Vec<Match>) -> Option<()> {
        let parts = &self.parts[group];
        if !parts.constraints.iter().all(|part| part.holds(&|leaf| self.compare(leaf))) {
            return Some(());
        }
        let id = |element: usize| self.bound[element].unwrap();
        let counted = parts.counted.iter().map(|&element| id(element)).collect();
        let mut members: Vec<_> = parts.elements.iter().map(|&own| (own, id(own))).collect();
        for child in parts.children.clone() {
            let mut below = Vec::new();
            self.extend(child, &mut below)?;
            let distinct: BTreeSet<_> = below.iter().map(|found| &found.counted).collect();
            if !self.tree.groups[child].bounds.admit(distinct.len()) {
                return Some(());
            }
            members.extend(below.into_iter().flat_map(|found| found.members));
        }
        if group == ROOT {
            // A large answer is as costly to check as to find.
            self.spend(members.len())?;
        }
        matches.push(Match { counted, members });
        Some(())
    }

    fn compare(&self, comparison: &Comparison) -> bool {
        match comparison {
            Comparison::Identity(left, operator, right) => {
                accepts(*operator, self.item(left).0.cmp(&self.item(right).0))
            }
            Comparison::Values(left, operator, right) => {
                let [left, right] =
                    [left, right].map(|(name, attribute)| values_of(self.item(name).1, attribute));
                left.iter().any(|x| right.iter().any(|y| against_value(x, *operator, y)))
            }
            Comparison::Test(name, test) => passes(self.item(name).1, test),
        }
    }

    fn item(&self, name: &str) -> (i64, &Attributes) {
        let element = self.tree.query.number(name).unwrap();
        let id = self.bound[element].unwrap();
        if self.tree.query.is_vertex(element) {
            (id, &self.graph.objects[&id])
        } else {
            (id, &self.graph.links[&id].attributes)
        }
    }
}

fn passing<'g>(
    element: &Element,
    type_attribute: &str,
    items: impl Iterator<Item = (&'g i64, &'g Attributes)>,
    visible: Option<&BTreeSet<i64>>,
) -> BTreeSet<i64> {
    let has_type = |attributes: &Attributes, wanted: &str| {
        let mut types = attributes.get(type_attribute).into_iter().flatten();
        types.any(|kind| against_literal(kind, Operator::Eq, wanted))
    };
    let fits = |(id, attributes): &(&i64, &Attributes)| {
        visible.is_none_or(|visible| visible.contains(id))
            && (element.types.is_empty() || element.types.iter().any(|t| has_type(attributes, t)))
            && element.condition.iter().all(|all| all.holds(&|test| passes(attributes, test)))
    };
    items.filter(fits).map(|(id, _)| *id).collect()
}
