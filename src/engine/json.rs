//! Subgraphs as lines of JSON.

use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

use rusqlite::Connection;

use super::batch::Batch;
use super::batched::BatchEncoder;
use super::fetch::{Fetcher, Form, Order};
use crate::append::{Fragment, integer};
use crate::value::Sort;
use crate::{Attributes, Cell, Error, Link, Object, Result, Rows, RunOptions, Subgraph, Value};

const OBJECTS: &[u8] = b"{\"objects\":{";
const LINKS: &[u8] = b"},\"links\":{";
const PATHS: &[u8] = b"},\"paths\":{";
const END: &[u8] = b"}}\n";

impl Subgraph {
    /// Writes the subgraph as one line of JSON, with its line break. Of `options`, only
    /// `attributes` applies.
    pub fn write_json(&self, options: &RunOptions, output: &mut impl Write) -> Result<()> {
        let json = |all: &Attributes| {
            options.attributes.then(|| {
                let mut json = Vec::new();
                write_attributes(&mut json, all.iter());
                json
            })
        };
        let objects = |line: &mut Vec<u8>, name: &str, objects: &[Object]| {
            named_list(line, &key(name), objects, |line, object| {
                item(line, object.id, None, json(&object.attributes).as_deref());
            });
        };
        let links = |line: &mut Vec<u8>, name: &str, links: &[Link]| {
            named_list(line, &key(name), links, |line, link| {
                item(line, link.id, Some([link.from, link.to]), json(&link.attributes).as_deref());
            });
        };
        let mut line = OBJECTS.to_vec();
        separated(&mut line, self.vertices(), |line, (name, all)| objects(line, name, all));
        line.extend(LINKS);
        separated(&mut line, self.edges(), |line, (name, all)| links(line, name, all));
        if !self.walks.is_empty() {
            line.extend(PATHS);
            separated(&mut line, self.paths(), |line, (name, walks)| {
                named_list(line, &key(name), walks, |line, walk| {
                    line.push(b'{');
                    objects(line, "objects", &walk.objects);
                    line.push(b',');
                    links(line, "links", &walk.links);
                    line.push(b'}');
                });
            });
        }
        line.extend(END);
        output.write_all(&line).map_err(Error::Output)
    }
}

/// Writes the same lines straight from rows of ids.
pub(super) struct JsonEncoder {
    fetcher: Fetcher<Json>,
    /// In the order of writing: objects, and then links.
    lists: Vec<List>,
    closing: Fragment,
    bytes_per_item: usize,
}

struct List {
    /// All that stands between the items of the list before and this one's.
    opening: Fragment,
    column: usize,
    holds_links: bool,
}

pub(super) struct Lines {
    pub text: Vec<u8>,
    pub count: u64,
}

/// Where the fetcher's text holds an item's attributes, as an object.
#[derive(Clone)]
struct Json(Range<usize>);

impl Form for Json {
    fn new<'a>(
        attributes: impl Iterator<Item = (&'a Arc<str>, &'a [Value])>,
        text: &mut Vec<u8>,
    ) -> Self {
        let start = text.len();
        write_attributes(text, attributes.map(|(name, values)| (&**name, values)));
        Self(start..text.len())
    }

    fn size(&self) -> usize {
        48
    }
}

impl BatchEncoder for JsonEncoder {
    type Output = Lines;

    fn for_order(connection: &Connection, order: Order) -> Result<Self> {
        let (mut lists, mut between) = (Vec::new(), Vec::new());
        for (sort, start) in [(Sort::Object, OBJECTS), (Sort::Link, LINKS)] {
            between.extend(start);
            let columns =
                order.columns.iter().enumerate().filter(|(_, column)| column.sort == sort);
            separated(&mut between, columns, |between, (place, column)| {
                let opening = Fragment::new(&[between, &key(&column.name)[..], b":["].concat());
                lists.push(List { opening, column: place, holds_links: sort == Sort::Link });
                *between = b"]".to_vec();
            });
        }
        let closing = Fragment::new(&[&between, END].concat());
        Ok(Self { fetcher: Fetcher::new(connection, order)?, lists, closing, bytes_per_item: 32 })
    }

    fn encode(&mut self, connection: &Connection, batch: &mut Batch) -> Result<(Lines, usize)> {
        let forms = self.fetcher.complete(connection, batch)?;
        let width = self.lists.len();
        let mut text = Vec::with_capacity(batch.item_count() * self.bytes_per_item);
        for row in 0..batch.row_count(width) {
            for list in &self.lists {
                list.opening.write(&mut text);
                separated(&mut text, batch.cell(row * width + list.column), |text, place| {
                    let form = forms.get(place).and_then(Option::as_ref);
                    let attributes = form.and_then(|json| self.fetcher.text.get(json.0.clone()));
                    let own = batch.items[place];
                    item(text, own.id, list.holds_links.then_some(own.ends), attributes);
                });
            }
            self.closing.write(&mut text);
        }
        let bytes = text.len();
        self.bytes_per_item = (bytes / batch.item_count().max(1) * 9 / 8 + 1).min(1024);
        Ok((Lines { text, count: batch.row_count(width) as u64 }, bytes))
    }
}

fn write_attributes<'a>(
    json: &mut Vec<u8>,
    attributes: impl Iterator<Item = (&'a str, &'a [Value])>,
) {
    json.push(b'{');
    separated(json, attributes, |json, (name, values)| {
        scalar(json, name);
        named_list(json, b"", values, write_value);
    });
    json.push(b'}');
}

fn write_value(json: &mut Vec<u8>, value: &Value) {
    match value {
        // JSON has no infinity, but readers round these to it.
        Value::Real(f64::INFINITY) => json.extend(b"1e999"),
        Value::Real(f64::NEG_INFINITY) => json.extend(b"-1e999"),
        other => scalar(json, other),
    }
}

/// Writes each row as a line of JSON, and returns their number.
pub(super) fn write_rows(rows: Rows, output: &mut impl Write) -> Result<u64> {
    let keys: Vec<_> = rows.columns().iter().map(|column| key(column.name())).collect();
    let (mut line, mut count) = (Vec::new(), 0);
    for row in rows {
        line.clear();
        line.push(b'{');
        separated(&mut line, keys.iter().zip(row?.cells()), |line, (key, cell)| match cell {
            Cell::List(values) => named_list(line, key, values, write_value),
            Cell::Value(value) => {
                line.extend(key.iter().chain(b":"));
                write_value(line, value);
            }
            Cell::None => line.extend(key.iter().chain(b":null")),
        });
        line.extend(b"}\n");
        output.write_all(&line).map_err(Error::Output)?;
        count += 1;
    }
    Ok(count)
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

#[inline(always)]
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
