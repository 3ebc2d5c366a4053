//! The subgraphs that a page holds, as compact JSON within a budget.

use std::collections::HashMap;

use serde_json::json;

use super::budget::{BYTE_BUDGET, MAX_VALUES, cut_label, cut_value, push_row};
use crate::render::label::{Described, joined};
use crate::render::outline::Outline;
use crate::{Attributes, Link, Object, Subgraph, Walk};

const MAX_OBJECTS_OF_A_NAME: usize = 20_000;
const MAX_LINKS_OF_A_NAME: usize = 40_000;
const MAX_WALKS_OF_A_NAME: usize = 20_000;
const MAX_STEPS: usize = 200;

/// Each item is written once, and subgraphs refer to it by position. `types.js` describes the rows.
#[derive(Default)]
pub(super) struct Data {
    vertex_names: Names,
    edge_names: Names,
    attribute_names: Names,
    objects: Items,
    links: Items,
    subgraphs: String,
    pub count: u64,
}

#[derive(Default)]
struct Names {
    list: Vec<String>,
    positions: HashMap<String, usize>,
}

#[derive(Default)]
struct Items {
    rows: String,
    positions: HashMap<i64, usize>,
}

impl Names {
    fn position(&mut self, name: &str) -> usize {
        if let Some(&position) = self.positions.get(name) {
            return position;
        }
        self.positions.insert(name.to_owned(), self.list.len());
        self.list.push(name.to_owned());
        self.list.len() - 1
    }
}

impl Items {
    fn position(&mut self, id: i64, row: impl FnOnce() -> serde_json::Value) -> usize {
        let next = self.positions.len();
        *self.positions.entry(id).or_insert_with(|| {
            push_row(&mut self.rows, &row());
            next
        })
    }
}

impl Data {
    pub(super) fn is_full(&self, most: u64) -> bool {
        self.count >= most || self.bytes() >= BYTE_BUDGET
    }

    fn bytes(&self) -> usize {
        self.objects.rows.len() + self.links.rows.len() + self.subgraphs.len()
    }

    /// Whether a group that has `kept` members may have another. The budget is otherwise checked
    /// only between subgraphs, so this keeps one huge subgraph from going far past it.
    fn has_room(&self, kept: usize, most: usize) -> bool {
        kept < most && (kept < 20 || self.bytes() < BYTE_BUDGET + BYTE_BUDGET / 2)
    }

    pub(super) fn add(&mut self, subgraph: &Subgraph, outline: &Outline) {
        let mut vertices = Vec::new();
        for (name, objects) in subgraph.vertices() {
            let mut group = vec![self.vertex_names.position(name), objects.len()];
            for (kept, object) in objects.iter().enumerate() {
                if !self.has_room(kept, MAX_OBJECTS_OF_A_NAME) {
                    break;
                }
                group.push(self.object(object, outline));
            }
            vertices.push(group);
        }
        let mut edges = Vec::new();
        for (name, links) in subgraph.edges() {
            let mut group = vec![self.edge_names.position(name), links.len()];
            for (kept, link) in links.iter().enumerate() {
                if !self.has_room(kept, MAX_LINKS_OF_A_NAME) {
                    break;
                }
                group.push(self.link(link, outline));
            }
            edges.push(group);
        }
        let paths: Vec<_> =
            subgraph.paths().map(|(name, walks)| self.path(name, walks, outline)).collect();
        push_row(&mut self.subgraphs, &(vertices, edges, paths));
        self.count += 1;
    }

    fn path(&mut self, name: &str, walks: &[Walk], outline: &Outline) -> Vec<serde_json::Value> {
        // The objects along a walk take the path's name and a colour of its own, as a vertex's do.
        self.vertex_names.position(name);
        let mut path = vec![json!(self.edge_names.position(name)), json!(walks.len())];
        for (kept, walk) in walks.iter().enumerate() {
            let Some(target) = walk.objects.last() else { continue };
            if !self.has_room(kept, MAX_WALKS_OF_A_NAME) {
                break;
            }
            let mut row = vec![walk.links.len(), self.object(target, outline)];
            for (step, object) in walk.objects.iter().enumerate().take(MAX_STEPS + 1) {
                let arriving = step.checked_sub(1).and_then(|before| walk.links.get(before));
                row.extend(arriving.map(|link| self.link(link, outline)));
                row.push(self.object(object, outline));
            }
            path.push(json!(row));
        }
        path
    }

    // Ids and values are text, because JavaScript rounds integers past 2^53.
    fn object(&mut self, object: &Object, outline: &Outline) -> usize {
        self.objects.position(object.id, || {
            let described = Described::new(&object.attributes, &outline.objects.type_attribute);
            let label = cut_label(&described.object_label(object.id));
            let attributes = attribute_rows(&object.attributes, &mut self.attribute_names);
            json!([object.id.to_string(), label, attributes])
        })
    }

    fn link(&mut self, link: &Link, outline: &Outline) -> usize {
        self.links.position(link.id, || {
            let described = Described::new(&link.attributes, &outline.links.type_attribute);
            let label = described.link_detail().unwrap_or_else(|| joined(described.types, "/"));
            let attributes = attribute_rows(&link.attributes, &mut self.attribute_names);
            let [id, from, to] = [link.id, link.from, link.to].map(|id| id.to_string());
            json!([id, cut_label(&label), attributes, from, to])
        })
    }

    pub(super) fn members(&self) -> String {
        format!(
            "\"vertexNames\":{},\"edgeNames\":{},\"attributeNames\":{},\n\
             \"objects\":[{}],\n\"links\":[{}],\n\"subgraphs\":[{}]",
            json!(self.vertex_names.list),
            json!(self.edge_names.list),
            json!(self.attribute_names.list),
            self.objects.rows,
            self.links.rows,
            self.subgraphs,
        )
    }
}

fn attribute_rows(attributes: &Attributes, names: &mut Names) -> Vec<Vec<serde_json::Value>> {
    let rows = attributes.iter().map(|(name, values)| {
        let mut row = vec![json!(names.position(name))];
        let kept = values.iter().take(MAX_VALUES);
        row.extend(kept.map(|value| json!(cut_value(&value.to_string()))));
        if values.len() > MAX_VALUES {
            row.push(json!(format!("… ({} more values left out)", values.len() - MAX_VALUES)));
        }
        row
    });
    rows.collect()
}
