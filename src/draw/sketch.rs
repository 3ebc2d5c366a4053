//! A figure as data, for an editor that paints it and lets its parts be moved.

use serde_json::{Value, json};

use super::figure::Figure;
use super::layers;
use super::scene::badge_size;
use crate::query::Ast;
use crate::query::model::Draft;
use crate::query::terms::Bounds;
use crate::query::text::spell;

/// Vertices, edges and frames are in the figure's order, and refer to each other by index. The
/// centres are those of a fresh layout, whatever positions the query has saved.
pub(crate) fn sketch(query: &Ast) -> Value {
    let (draft, figure) = (&query.draft, Figure::of(query));
    let scene = layers::lay_out(&figure);
    let badge = |bounds: Bounds| json!({"text": bounds.to_string(), "width": badge_size(bounds).x});
    let vertices = figure.vertices.iter().zip(&scene.centres).map(|(vertex, centre)| {
        json!({
            "name": vertex.name, "label": vertex.label.0, "role": vertex.role.word(),
            "scope": vertex.scope, "isFiller": vertex.is_filler, "isStacked": vertex.is_stacked(),
            "badge": vertex.bounds.map(badge), "tests": tests(draft, &vertex.name),
            "width": vertex.size().x, "height": vertex.size().y, "radius": vertex.radius(),
            "x": centre.x, "y": centre.y,
        })
    });
    let edges = figure.edges.iter().map(|edge| {
        json!({
            "name": edge.name, "label": edge.label.0, "role": edge.role.word(),
            "source": edge.source, "target": edge.target, "isDirected": edge.directed,
            "isStruck": edge.is_struck, "isPath": edge.is_path, "tests": tests(draft, &edge.name),
            "width": edge.label.size().x, "height": edge.label.size().y,
        })
    });
    let frames = figure.frames.iter().map(|frame| {
        json!({
            "parent": frame.parent, "role": frame.role.word(), "badge": badge(frame.bounds),
            "annotation": {"min": frame.bounds.min, "max": frame.bounds.max},
        })
    });
    json!({
        "vertices": Vec::from_iter(vertices),
        "edges": Vec::from_iter(edges),
        "frames": Vec::from_iter(frames),
        "footer": Vec::from_iter(figure.footer.plain_lines()),
        "footerWidth": figure.footer.size().x,
        "clauses": clauses(draft),
    })
}

/// Each part of an element's condition but its types, in full.
fn tests(draft: &Draft, name: &str) -> Vec<String> {
    let parts = draft.index_of(name).map(|index| draft.elements[index].condition.conjuncts());
    let tests = parts.into_iter().flatten().filter(|part| spell::as_types(part).is_none());
    spell::conjuncts(&Vec::from_iter(tests))
}

/// The text of each item that follows the pattern, under the key and in the order of the query's
/// serde form.
fn clauses(draft: &Draft) -> Value {
    let (table, updates) = (&draft.table, &draft.updates);
    let mut objects = Vec::from_iter(spell::additions(updates));
    let links = objects.split_off(updates.objects.len());
    let mut assignments = Vec::from_iter(spell::changes(updates));
    let mut removals = assignments.split_off(updates.assignments.len());
    let deletions = removals.split_off(updates.removals.len());
    json!({
        "constraint": spell::conjuncts(&Vec::from_iter(draft.constraint.conjuncts())),
        "return": Vec::from_iter(table.columns.iter().map(spell::column)),
        "having": spell::conjuncts(&Vec::from_iter(table.having.conjuncts())),
        "order_by": Vec::from_iter(table.order.iter().map(spell::sort_key)),
        "add_objects": objects, "add_links": links,
        "set": assignments, "remove": removals, "delete": deletions,
    })
}
