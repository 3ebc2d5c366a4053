//! Subgraphs as lines of JSON.

use std::io::Write;
use std::rc::Rc;
use std::sync::Arc;

use rusqlite::Connection;

use super::batch::Batch;
use super::fetch::{Fetcher, Form, Order};
use super::worker::Encoder;
use crate::value::Sort;
use crate::{Attributes, Error, Result, RunOptions, Subgraph, Value};

impl Subgraph {
    /// Writes the subgraph as one line of JSON, with its line break. Of `options`, only
    /// `attributes` applies.
    pub fn write_json(&self, options: &RunOptions, output: &mut impl Write) -> Result<()> {
        let json = |all: &Attributes| options.attributes.then(|| attributes_json(all.iter()));
        let mut line = b"{\"objects\":{".to_vec();
        separated(&mut line, self.vertices(), |line, (name, objects)| {
            named_list(line, &key(name), objects, |line, object| {
                item(line, object.id, None, json(&object.attributes).as_deref());
            });
        });
        line.extend(b"},\"links\":{");
        separated(&mut line, self.edges(), |line, (name, links)| {
            named_list(line, &key(name), links, |line, link| {
                item(line, link.id, Some([link.from, link.to]), json(&link.attributes).as_deref());
            });
        });
        line.extend(b"}}\n");
        output.write_all(&line).map_err(Error::Output)
    }
}

/// Writes the same lines straight from rows of ids.
pub(super) struct JsonEncoder {
    fetcher: Fetcher<Json>,
    /// For objects and then links: each column's place, and its name as a key.
    keys: [Vec<(usize, Vec<u8>)>; 2],
    bytes_per_item: usize,
}

pub(super) struct Lines {
    pub text: Vec<u8>,
    pub count: u64,
}

/// An item's attributes, as an object.
#[derive(Clone)]
struct Json(Rc<[u8]>);

impl Form for Json {
    fn new<'a>(attributes: impl Iterator<Item = (&'a Arc<str>, &'a [Value])>) -> Self {
        Self(attributes_json(attributes.map(|(name, values)| (&**name, values))).into())
    }

    fn size(&self) -> usize {
        64 + self.0.len()
    }
}

impl Encoder for JsonEncoder {
    type Output = Lines;

    fn for_order(connection: &Connection, order: Order) -> Result<Self> {
        let keys = [Sort::Object, Sort::Link].map(|sort| {
            let of_sort =
                order.columns.iter().enumerate().filter(|(_, column)| column.sort == sort);
            of_sort.map(|(place, column)| (place, key(&column.name))).collect()
        });
        Ok(Self { fetcher: Fetcher::new(connection, order)?, keys, bytes_per_item: 32 })
    }

    fn encode(&mut self, connection: &Connection, batch: &mut Batch) -> Result<(Lines, usize)> {
        let forms = self.fetcher.complete(connection, batch)?;
        let width = self.fetcher.order.columns.len();
        let mut text = Vec::with_capacity(batch.item_count() * self.bytes_per_item);
        for row in 0..batch.row_count(width) {
            for (keys, are_links) in self.keys.iter().zip([false, true]) {
                text.extend_from_slice(if are_links {
                    b"},\"links\":{"
                } else {
                    b"{\"objects\":{"
                });
                separated(&mut text, keys, |text, (offset, key)| {
                    named_list(text, key, batch.cell(row * width + offset), |text, place| {
                        let attributes =
                            forms.get(place).and_then(Option::as_ref).map(|json| &*json.0);
                        let own = batch.items[place];
                        item(text, own.id, are_links.then_some(own.ends), attributes);
                    });
                });
            }
            text.extend_from_slice(b"}}\n");
        }
        let bytes = text.len();
        self.bytes_per_item = (bytes / batch.item_count().max(1) * 9 / 8 + 1).min(1024);
        Ok((Lines { text, count: batch.row_count(width) as u64 }, bytes))
    }
}

fn attributes_json<'a>(attributes: impl Iterator<Item = (&'a str, &'a [Value])>) -> Vec<u8> {
    let mut json = Vec::with_capacity(128);
    json.push(b'{');
    separated(&mut json, attributes, |json, (name, values)| {
        scalar(json, name);
        named_list(json, b"", values, |json, value| match value {
            // JSON has no infinity, but readers round these to it.
            Value::Real(f64::INFINITY) => json.extend(b"1e999"),
            Value::Real(f64::NEG_INFINITY) => json.extend(b"-1e999"),
            other => scalar(json, other),
        });
    });
    json.push(b'}');
    json
}

#[inline(always)]
fn item(json: &mut Vec<u8>, id: i64, ends: Option<[i64; 2]>, attributes: Option<&[u8]>) {
    json.extend_from_slice(b"{\"id\":");
    integer(json, id);
    if let Some([from, to]) = ends {
        json.extend_from_slice(b",\"from\":");
        integer(json, from);
        json.extend_from_slice(b",\"to\":");
        integer(json, to);
    }
    if let Some(attributes) = attributes {
        json.extend_from_slice(b",\"attributes\":");
        json.extend_from_slice(attributes);
    }
    json.push(b'}');
}

#[inline(always)]
fn integer(json: &mut Vec<u8>, number: i64) {
    json.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

fn named_list<T>(
    json: &mut Vec<u8>,
    key: &[u8],
    members: impl IntoIterator<Item = T>,
    write: impl FnMut(&mut Vec<u8>, T),
) {
    json.extend_from_slice(key);
    json.extend_from_slice(b":[");
    separated(json, members, write);
    json.push(b']');
}

fn separated<T>(
    json: &mut Vec<u8>,
    members: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut Vec<u8>, T),
) {
    for (place, member) in members.into_iter().enumerate() {
        if place > 0 {
            json.push(b',');
        }
        write(json, member);
    }
}

fn key(name: &str) -> Vec<u8> {
    let mut key = Vec::new();
    scalar(&mut key, name);
    key
}

fn scalar(json: &mut Vec<u8>, value: &(impl serde::Serialize + ?Sized)) {
    // Writing a string or a number to memory cannot fail.
    let _ = serde_json::to_writer(json, value);
}
