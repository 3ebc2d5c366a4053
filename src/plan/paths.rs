//! What is known of a path edge: its bounds, its steps' condition, and how far a search spreads.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Setting;
use super::facts::{ElementFacts, Types};
use super::filter::Filter;
use crate::check::pattern::{Comparison, ElementId, Path, Pattern};
use crate::check::table::Column;
use crate::query::expression::{Check, Form};
use crate::query::terms::Bounds;
use crate::value::Sort;

/// Without statistics, the links are taken to join this many objects.
const GUESSED_OBJECTS: f64 = 1e5;
/// A search seldom finds much that is new after this many steps.
const STEPS_THAT_MATTER: u64 = 12;

#[derive(Clone, Debug)]
pub(crate) struct PathFacts {
    pub steps: Bounds,
    /// What each step's link must pass, beside its types.
    pub condition: Vec<Rc<Filter>>,
    /// The container that each object on the way must be in.
    pub container: Option<i64>,
    /// Whether the answer holds its walks.
    pub has_walks: bool,
    /// Whether the query reads its number of steps.
    pub has_hops: bool,
    /// How many objects its links join, how many one search finds, and how many links it follows.
    pub(super) objects: f64,
    pub(super) found: f64,
    pub(super) followed: f64,
}

/// Turns what is known of an edge's links into what is known of the walks along them.
pub(super) fn describe(
    id: ElementId,
    path: Path,
    element: &mut ElementFacts,
    pattern: &Pattern,
    setting: &Setting,
) {
    let objects = objects_joined(&element.types, setting);
    let links = element.domain();
    let Some(edge) = &mut element.edge else { return };
    let degree = links / objects * if edge.ends.directed { 1.0 } else { 2.0 };
    let within = |steps: u64| {
        let steps = 0..=steps.min(STEPS_THAT_MATTER) as i32;
        steps.map(|step| degree.powi(step)).sum::<f64>().min(objects)
    };
    let most = path.steps.max.unwrap_or(u64::MAX);
    let found = within(most);
    edge.path = Some(PathFacts {
        steps: path.steps,
        condition: element.light.drain(..).chain(element.heavy.drain(..)).collect(),
        container: setting.container.map(|container| container.id),
        has_walks: path.is_named && setting.has_index,
        has_hops: reads_hops(id, pattern),
        objects,
        found,
        followed: (within(most.saturating_sub(1)) * degree).max(1.0),
    });
    // It matches once for each pair of objects, and its links say nothing of their types.
    (edge.is_unique, edge.is_nearly_unique, edge.proves, edge.fitting) =
        (true, true, [false; 2], 1.0);
    element.population = objects * found;
}

fn objects_joined(types: &Types, setting: &Setting) -> f64 {
    let (Some(statistics), Types::Kinds(kinds)) = (setting.statistics, types) else {
        return GUESSED_OBJECTS;
    };
    let ends = statistics.links_of(kinds).flat_map(|kind| &kind.ends);
    let joined: BTreeSet<_> = ends.flat_map(|ends| ends.kinds).collect();
    let most = 2.0 * statistics.population(Sort::Link, kinds);
    statistics.population(Sort::Object, &joined).min(most).max(1.0)
}

fn reads_hops(path: ElementId, pattern: &Pattern) -> bool {
    let constraints = pattern.groups.iter().flat_map(|group| &group.constraints);
    let mut checks: Vec<&Check<ElementId>> = Vec::new();
    for leaf in constraints.flat_map(|constraint| constraint.leaves()) {
        if let Comparison::Computed(check) = leaf {
            checks.push(check);
        }
    }
    let mut expressions: Vec<_> =
        pattern.updates.assignments.iter().map(|own| &own.value).collect();
    if let Some(table) = &pattern.table {
        checks.extend(table.having.leaves());
        expressions.extend(table.order.iter().map(|key| &key.value));
        expressions.extend(table.columns.iter().filter_map(|column| match column {
            Column::Named { value, .. } => Some(value),
            Column::Everything(_) => None,
        }));
    }
    expressions.extend(checks.into_iter().flat_map(Check::operands));
    expressions
        .into_iter()
        .flat_map(|whole| whole.parts())
        .any(|part| part.form == Form::Hops(path))
}
