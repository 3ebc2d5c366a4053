//! Subgraphs for Graphviz: a cluster for each.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::Sink;
use super::label::{Described, joined, shorten};
use super::outline::Outline;
use super::style::colours;
use crate::{Link, Object, Subgraph};

const LABEL_WIDTH: usize = 60;

const PREAMBLE: &str = r##"digraph subgraphs {
  graph [rankdir=LR, fontname="Helvetica", fontsize=11, labeljust=l, style=rounded, color="#b5bcc7"];
  node [shape=box, style="rounded,filled", fontname="Helvetica", fontsize=11, fillcolor=white];
  edge [fontname="Helvetica", fontsize=9, color="#7a8494", arrowsize=0.7];
"##;

pub(super) struct Dot<'a>(pub &'a Outline);

/// An item with every name that it has in one subgraph.
struct Named<'a, T> {
    item: &'a T,
    first_name: usize,
    names: Vec<&'a str>,
}

impl Dot<'_> {
    fn node(&self, number: u64, node: &Named<Object>, out: &mut dyn Write) -> io::Result<()> {
        let Object { id, attributes } = node.item;
        let label = Described::new(attributes, &self.0.objects.type_attribute).object_label(*id);
        let (line, fill) = colours(node.first_name);
        writeln!(
            out,
            r#"    "{number}/{id}" [label="{}\n({})", color="{line}", fillcolor="{fill}"];"#,
            escape(&label),
            escape(&node.names.join(", ")),
        )
    }

    fn edge(&self, number: u64, edge: &Named<Link>, out: &mut dyn Write) -> io::Result<()> {
        let Link { from, to, attributes, .. } = edge.item;
        let described = Described::new(attributes, &self.0.links.type_attribute);
        let mut label = edge.names.join(", ");
        if edge.names.iter().all(|name| name.starts_with('_')) && !described.types.is_empty() {
            label = joined(described.types, "/");
        }
        if let Some(detail) = described.link_detail() {
            label = format!("{label}: {detail}");
        }
        writeln!(out, r#"    "{number}/{from}" -> "{number}/{to}" [label="{}"];"#, escape(&label))
    }
}

impl Sink for Dot<'_> {
    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(PREAMBLE.as_bytes())
    }

    fn subgraph(
        &mut self,
        number: u64,
        subgraph: &Subgraph,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        writeln!(out, "  subgraph cluster_{number} {{\n    label=\"Subgraph {number}\";")?;
        let nodes = by_id(subgraph.vertices(), |object| object.id);
        let edges = by_id(subgraph.edges(), |link| link.id);
        for node in nodes.values() {
            self.node(number, node, out)?;
        }
        for edge in edges.values() {
            // A container that was loaded from a file may hold a link without its ends.
            for end in [edge.item.from, edge.item.to] {
                if !nodes.contains_key(&end) {
                    writeln!(out, r##"    "{number}/{end}" [label="#{end}", style=dashed];"##)?;
                }
            }
            self.edge(number, edge, out)?;
        }
        writeln!(out, "  }}")
    }

    fn finish(&mut self, _count: u64, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "}}")
    }
}

fn by_id<'a, T>(
    groups: impl Iterator<Item = (&'a str, &'a [T])>,
    id: impl Fn(&T) -> i64,
) -> BTreeMap<i64, Named<'a, T>> {
    let mut found = BTreeMap::new();
    for (first_name, (name, items)) in groups.enumerate() {
        for item in items {
            let new = || Named { item, first_name, names: Vec::new() };
            found.entry(id(item)).or_insert_with(new).names.push(name);
        }
    }
    found
}

/// Graphviz reads both backslash escapes and HTML entities in a quoted label.
fn escape(text: &str) -> String {
    shorten(text, LABEL_WIDTH).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}
