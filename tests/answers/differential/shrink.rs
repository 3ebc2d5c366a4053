//! Makes a failure smaller, one greedy step at a time.

use std::time::{Duration, Instant};

use super::report::Failure;
use super::round::attempt;
use crate::generate::{BUDGET, Case};
use crate::model::*;
use crate::product::{Check, Form, Loaded, Trial};
use crate::reference::{Verdict, View, verdict};

/// For the query, and again for the graph.
const PATIENCE: Duration = Duration::from_secs(10);

impl Failure {
    /// The failure with its fault brought up to date, if it still is one.
    fn recurs(self, loaded: &Loaded) -> Option<Self> {
        let verdict = verdict(&self.query, &loaded.graph, self.view, BUDGET);
        let is_alike = match verdict {
            Verdict::Refused(_) => self.trial.check == Check::Refusal,
            Verdict::Answered(_) => self.trial.check != Check::Refusal,
            Verdict::TooCostly => false,
        };
        let case =
            is_alike.then(|| Case { query: self.query.clone(), view: self.view, verdict })?;
        // A smaller case draws other choices from the same seed, so a few seeds are tried.
        let others = (0..3).map(Some).filter(|_| self.trial.plan_seed.is_some());
        std::iter::once(self.trial.plan_seed).chain(others).find_map(|plan_seed| {
            let trial = Trial { plan_seed, ..self.trial };
            Some(Self { trial, fault: attempt(loaded, &case, trial).err()?, ..self.clone() })
        })
    }

    fn simpler(&self) -> Vec<Self> {
        let trial = self.trial;
        let trials = [
            (trial.form != Form::Text).then_some(Trial { form: Form::Text, ..trial }),
            trial.plan_seed.map(|_| Trial { plan_seed: None, ..trial }),
            trial.parts.map(|_| Trial { parts: None, ..trial }),
            trial.threads.map(|_| Trial { threads: None, ..trial }),
        ];
        let trials = trials.into_iter().flatten().map(|trial| Self { trial, ..self.clone() });
        let whole = (self.view != View::Whole).then(|| Self { view: View::Whole, ..self.clone() });
        let queries =
            smaller_queries(&self.query).into_iter().map(|query| Self { query, ..self.clone() });
        trials.chain(whole).chain(queries).collect()
    }
}

pub fn shrink_query(mut failure: Failure, loaded: &Loaded) -> Failure {
    let deadline = Instant::now() + PATIENCE;
    loop {
        let mut in_time = failure.simpler().into_iter().take_while(|_| Instant::now() < deadline);
        match in_time.find_map(|simpler| simpler.recurs(loaded)) {
            Some(simpler) => failure = simpler,
            None => return failure,
        }
    }
}

/// `None` if the failure does not recur on `graph` when that is loaded afresh.
pub fn shrink_both(failure: &Failure, graph: &Graph) -> Option<(Failure, Loaded)> {
    let retry = |failure: &Failure, graph: Graph| {
        let loaded = Loaded::new(graph).ok()?;
        Some((failure.clone().recurs(&loaded)?, loaded))
    };
    let (mut failure, mut loaded) = retry(failure, graph.clone())?;
    let deadline = Instant::now() + PATIENCE;
    let mut chunk = graph.objects.len().max(graph.links.len()).max(1);
    while chunk > 0 && Instant::now() < deadline {
        let smaller = smaller_graphs(&loaded.graph, chunk, failure.view).into_iter();
        let mut in_time = smaller.take_while(|_| Instant::now() < deadline);
        match in_time.find_map(|graph| retry(&failure, graph)) {
            Some(found) => (failure, loaded) = found,
            None => chunk /= 2,
        }
    }
    Some((shrink_query(failure, &loaded), loaded))
}

fn changed<T: Clone>(original: &T, change: impl FnOnce(&mut T)) -> T {
    let mut copy = original.clone();
    change(&mut copy);
    copy
}

/// The graph less `chunk` objects or links; with single ones, also less an attribute.
fn smaller_graphs(graph: &Graph, chunk: usize, view: View) -> Vec<Graph> {
    let objects: Vec<_> = graph.objects.keys().copied().collect();
    let links: Vec<_> = graph.links.keys().copied().collect();
    let mut all = Vec::new();
    all.extend(objects.chunks(chunk).map(|ids| changed(graph, |graph| graph.remove(ids, &[]))));
    all.extend(links.chunks(chunk).map(|ids| changed(graph, |graph| graph.remove(&[], ids))));
    if chunk > 1 {
        return all;
    }
    let items = graph.objects.values().chain(graph.links.values().map(|link| &link.attributes));
    let names: std::collections::BTreeSet<_> = items.flat_map(Attributes::keys).collect();
    let without = |name: &String| {
        changed(graph, |graph| {
            let links = graph.links.values_mut().map(|link| &mut link.attributes);
            graph.objects.values_mut().chain(links).for_each(|all| drop(all.remove(name)));
        })
    };
    let unused = (view == View::Whole && graph.container.is_some())
        .then(|| Graph { container: None, ..graph.clone() });
    unused.into_iter().chain(names.into_iter().map(without)).chain(all).collect()
}

fn smaller_queries(query: &Query) -> Vec<Query> {
    let mut all = Vec::new();
    let mut add = |change: &dyn Fn(&mut Query)| all.push(changed(query, change));
    for &id in query.subqueries.keys() {
        add(&|smaller| {
            smaller.subqueries.retain(|&other, _| !query.encloses(Some(id), Some(other)));
            remove(smaller, |element| query.encloses(Some(id), element.scope));
        });
    }
    for element in query.elements().filter(|_| query.elements().count() > 1) {
        add(&|smaller| remove(smaller, |other| other.name == element.name));
    }
    if !query.updates.is_empty() {
        add(&|smaller| smaller.updates.clear());
    }
    for (place, part) in query.constraints.iter().enumerate() {
        add(&|smaller| drop(smaller.constraints.remove(place)));
        for operand in part.operands() {
            add(&|smaller| smaller.constraints[place] = operand.clone());
        }
    }
    for (number, element) in query.elements().enumerate() {
        for simpler in simpler_elements(element) {
            add(&|smaller| *smaller.element_mut(number) = simpler.clone());
        }
    }
    for (place, _) in query.edges.iter().enumerate().filter(|(_, edge)| !edge.directed) {
        add(&|smaller| smaller.edges[place].directed = true);
    }
    all.retain(|smaller| !smaller.vertices.is_empty());
    all
}

fn simpler_elements(element: &Element) -> Vec<Element> {
    let mut all = Vec::new();
    if let Some(condition) = &element.condition {
        let smaller = std::iter::once(None).chain(condition.operands().iter().cloned().map(Some));
        all.extend(smaller.map(|condition| Element { condition, ..element.clone() }));
    }
    if !element.types.is_empty() {
        all.push(changed(element, |element| drop(element.types.pop())));
    }
    if let Some(bounds) = element.bounds {
        let simpler = [None, Some(Bounds::SOME)].into_iter().filter(|&other| other != Some(bounds));
        all.extend(simpler.map(|bounds| Element { bounds, ..element.clone() }));
    }
    all
}

/// Removes the elements that `goes`, and all that names them.
fn remove(query: &mut Query, goes: impl Fn(&Element) -> bool) {
    query.vertices.retain(|vertex| !goes(vertex));
    let before = query.clone();
    let exists = |name: &String| before.vertex(name).is_some();
    query.edges.retain(|edge| !goes(&edge.element) && exists(&edge.from) && exists(&edge.to));
    query.updates.retain(|update| exists(&update.from) && exists(&update.to));
    let before = query.clone();
    query.constraints.retain(|part| part.names().all(|name| before.number(name).is_some()));
}
