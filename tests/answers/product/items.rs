//! Compares whole subgraphs, with their links' ends and their attributes.

use std::collections::BTreeSet;

use qgraph::Subgraph;
use serde_json::{Value as Json, json};

use super::{Outcome, ensure, said};
use crate::model::{Attributes, Graph, Row, Value};
use crate::reference::Expected;

/// One object or link, as the library gave it.
struct Item {
    id: i64,
    /// `None` for an object.
    ends: Option<(i64, i64)>,
    attributes: Attributes,
}

/// Holds items to what `graph` says of them.
pub struct Inspector<'a> {
    pub graph: &'a Graph,
    pub expected: &'a Expected,
    pub attributes: bool,
}

pub fn ids_of(subgraph: &Subgraph) -> Row {
    let ids = |items: Vec<Item>| items.iter().map(|item| item.id).collect();
    items_of(subgraph).map(|(name, _, items)| (name.to_owned(), ids(items))).collect()
}

/// Each name, whether it is a vertex, and its items.
fn items_of(subgraph: &Subgraph) -> impl Iterator<Item = (&str, bool, Vec<Item>)> {
    let object = |o: &qgraph::Object| Item { id: o.id, ends: None, attributes: own(&o.attributes) };
    let link = |link: &qgraph::Link| Item {
        id: link.id,
        ends: Some((link.from, link.to)),
        attributes: own(&link.attributes),
    };
    let vertices =
        subgraph.vertices().map(move |(n, all)| (n, true, all.iter().map(object).collect()));
    vertices.chain(subgraph.edges().map(move |(n, all)| (n, false, all.iter().map(link).collect())))
}

fn own(attributes: &qgraph::Attributes) -> Attributes {
    let value = |value: &qgraph::Value| match value {
        qgraph::Value::Integer(number) => Value::Integer(*number),
        qgraph::Value::Real(number) => Value::Real(*number),
        other => Value::Text(other.to_string()),
    };
    attributes
        .iter()
        .map(|(name, all)| (name.to_lowercase(), all.iter().map(value).collect()))
        .collect()
}

fn item_from_json(json: &Json, attributes: bool) -> Option<Item> {
    let value = |json: &Json| match json {
        Json::String(text) => Some(Value::text(text)),
        _ => json.as_i64().map(Value::Integer).or(json.as_f64().map(Value::Real)),
    };
    let values = |(name, all): (&String, &Json)| {
        Some((name.to_lowercase(), all.as_array()?.iter().map(value).collect::<Option<_>>()?))
    };
    let attributes = match json.get("attributes") {
        Some(all) if attributes => all.as_object()?.iter().map(values).collect::<Option<_>>()?,
        None if !attributes => Attributes::new(),
        _ => return None,
    };
    Some(Item {
        id: json["id"].as_i64()?,
        ends: json["from"].as_i64().zip(json["to"].as_i64()),
        attributes,
    })
}

impl Inspector<'_> {
    pub fn subgraph(&self, subgraph: &Subgraph) -> Outcome<Row> {
        let cell =
            |(name, is_vertex, items): (_, _, Vec<_>)| self.cell(name, is_vertex, &items, |x| x);
        items_of(subgraph).map(cell).collect()
    }

    pub fn line(&self, line: &str) -> Outcome<Row> {
        let json: Json = serde_json::from_str(line).map_err(said)?;
        let misshapen = || format!("this line is not in the documented form: {line}");
        // This JSON parser may miss a double by its last bit, so the right one goes the same way.
        let as_parsed = |real: f64| serde_json::from_str(&json!(real).to_string()).unwrap();
        let mut row = Row::new();
        for (sort, is_vertex) in [("objects", true), ("links", false)] {
            for (name, items) in json[sort].as_object().ok_or_else(misshapen)? {
                let items = items.as_array().ok_or_else(misshapen)?.iter();
                let items: Option<Vec<_>> =
                    items.map(|i| item_from_json(i, self.attributes)).collect();
                row.extend([self.cell(
                    name,
                    is_vertex,
                    &items.ok_or_else(misshapen)?,
                    as_parsed,
                )?]);
            }
        }
        Ok(row)
    }

    fn cell(
        &self,
        name: &str,
        is_vertex: bool,
        items: &[Item],
        as_read: fn(f64) -> f64,
    ) -> Outcome<(String, BTreeSet<i64>)> {
        let is_known = self.expected.names.get(name).is_some_and(|n| n.is_vertex == is_vertex);
        ensure(is_known, || format!("{name:?} should not be among these names"))?;
        ensure(items.is_sorted_by(|a, b| a.id < b.id), || {
            format!("{name:?} does not ascend by id")
        })?;
        for Item { id, ends, attributes } in items {
            let truth = match is_vertex {
                true => self.graph.objects.get(id).map(|attributes| (None, attributes)),
                false => self.graph.links.get(id).map(|l| (Some((l.from, l.to)), &l.attributes)),
            };
            let (true_ends, all) =
                truth.ok_or_else(|| format!("{name:?} has the unknown id {id}"))?;
            ensure(*ends == true_ends, || format!("link {id} joins {true_ends:?}, not {ends:?}"))?;
            let wanted = if self.attributes { all } else { &Attributes::new() };
            ensure(same_values(wanted, attributes, as_read), || {
                format!("{name:?} {id} should have {wanted:?}\n  but has {attributes:?}")
            })?;
        }
        Ok((name.to_owned(), items.iter().map(|item| item.id).collect()))
    }
}

/// Values of one data type keep their order. A graph's file lists each data type by itself.
fn same_values(wanted: &Attributes, found: &Attributes, as_read: fn(f64) -> f64) -> bool {
    let by_type = |values: &[Value], as_read: fn(f64) -> f64| {
        let read = |value: &Value| match value {
            Value::Real(real) => Value::Real(as_read(*real)),
            other => other.clone(),
        };
        let mut values: Vec<_> = values.iter().map(read).collect();
        values.sort_by_key(Value::data_type);
        values
    };
    let same = |(wanted, found): (&Vec<Value>, &Vec<Value>)| {
        wanted == found || by_type(wanted, as_read) == by_type(found, |real| real)
    };
    wanted.keys().eq(found.keys()) && wanted.values().zip(found.values()).all(same)
}
