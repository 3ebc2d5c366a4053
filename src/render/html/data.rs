//! The subgraphs that a page holds, as compact JSON within a budget.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::json;

use crate::render::label::{Described, first_chars, joined};
use crate::render::outline::Outline;
use crate::{Attributes, Link, Object, Subgraph};

/// Past this many bytes of data a browser is slow to open the page.
const BYTE_BUDGET: usize = 32 << 20;
const MAX_SUBGRAPHS: u64 = 200_000;
const MAX_OBJECTS_OF_A_NAME: usize = 20_000;
const MAX_LINKS_OF_A_NAME: usize = 40_000;
const MAX_VALUES: usize = 100;
const MAX_VALUE_CHARS: usize = 2_000;
const MAX_LABEL_CHARS: usize = 200;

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
    pub(super) fn is_full(&self) -> bool {
        self.count >= MAX_SUBGRAPHS || self.bytes() >= BYTE_BUDGET
    }

    fn bytes(&self) -> usize {
        self.objects.rows.len() + self.links.rows.len() + self.subgraphs.len()
    }

    /// Whether a group that has `kept` members may have another. One huge subgraph is cut too.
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
        push_row(&mut self.subgraphs, &[vertices, edges]);
        self.count += 1;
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

    /// The whole as one JSON object that is safe inside a `<script>` element.
    pub(super) fn to_json(&self, about: &serde_json::Value) -> String {
        let text = format!(
            "{{\"about\":{about},\"vertexNames\":{},\"edgeNames\":{},\"attributeNames\":{},\n\
             \"objects\":[{}],\n\"links\":[{}],\n\"subgraphs\":[{}]}}",
            json!(self.vertex_names.list),
            json!(self.edge_names.list),
            json!(self.attribute_names.list),
            self.objects.rows,
            self.links.rows,
            self.subgraphs,
        );
        text.replace('<', "\\u003c")
    }
}

fn push_row(rows: &mut String, row: &impl Serialize) {
    if !rows.is_empty() {
        rows.push_str(",\n");
    }
    // Rows are lists of numbers and text, which always serialize.
    rows.push_str(&serde_json::to_string(row).unwrap_or_default());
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

fn cut_label(text: &str) -> String {
    let start = first_chars(text, MAX_LABEL_CHARS);
    if start.len() < text.len() { format!("{start}…") } else { text.to_owned() }
}

fn cut_value(text: &str) -> String {
    let start = first_chars(text, MAX_VALUE_CHARS);
    match text[start.len()..].chars().count() {
        0 => text.to_owned(),
        rest => format!("{start}… ({rest} more characters left out)"),
    }
}
