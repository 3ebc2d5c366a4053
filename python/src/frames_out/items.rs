//! Subgraphs as a table with a row for each item, as in the CSV that the command writes.

use std::collections::HashMap;

use qgraph::{Attributes, Link, Meanings, Object, Subgraph, Value};

use super::Named;
use super::column::Column;
use crate::values::meaning_of;
use crate::wait::Watch;

const FIXED: [&str; 7] = ["subgraph", "element", "id", "from", "to", "walk", "step"];
const WALK_COLUMNS: usize = 2;

pub fn of_subgraphs(
    subgraphs: impl Iterator<Item = qgraph::Result<Subgraph>>,
    meanings: &Meanings,
    watch: &Watch,
) -> qgraph::Result<Vec<Named>> {
    let (mut items, mut has_walks) = (Items::default(), false);
    for (number, subgraph) in (1..).zip(subgraphs) {
        let subgraph = subgraph?;
        watch.count(number as u64);
        for (name, objects) in subgraph.vertices() {
            objects.iter().for_each(|own| items.object(number, name, own, None));
        }
        for (name, links) in subgraph.edges() {
            links.iter().for_each(|own| items.link(number, name, own, None));
        }
        for (name, walks) in subgraph.paths() {
            has_walks = true;
            for (place, walk) in (1..).zip(walks) {
                for (step, object) in walk.objects.iter().enumerate() {
                    let at = Some([place, step as i64]);
                    if let Some(link) = step.checked_sub(1).and_then(|own| walk.links.get(own)) {
                        items.link(number, name, link, at);
                    }
                    items.object(number, name, object, at);
                }
            }
        }
    }
    let width = FIXED.len() - if has_walks { 0 } else { WALK_COLUMNS };
    let attributes = attribute_columns(&items.attributes, meanings);
    let fixed = FIXED.iter().zip(items.fixed).take(width);
    let mut columns: Vec<Named> = fixed.map(|(name, own)| (name.to_string(), None, own)).collect();
    for (mut name, meaning, column) in attributes {
        while columns.iter().any(|(own, ..)| *own == name) {
            name.insert_str(0, "attribute_");
        }
        columns.push((name, meaning, column));
    }
    Ok(columns)
}

#[derive(Default)]
struct Items {
    fixed: [Column; FIXED.len()],
    /// Each row's attributes, and whether they are a link's.
    attributes: Vec<(Attributes, bool)>,
}

impl Items {
    fn object(&mut self, subgraph: i64, name: &str, own: &Object, at: Option<[i64; 2]>) {
        self.add(subgraph, name, own.id, None, at);
        self.attributes.push((own.attributes.clone(), false));
    }

    fn link(&mut self, subgraph: i64, name: &str, own: &Link, at: Option<[i64; 2]>) {
        self.add(subgraph, name, own.id, Some([own.from, own.to]), at);
        self.attributes.push((own.attributes.clone(), true));
    }

    fn add(
        &mut self,
        subgraph: i64,
        name: &str,
        id: i64,
        ends: Option<[i64; 2]>,
        at: Option<[i64; 2]>,
    ) {
        let [[from, to], [walk, step]] =
            [ends, at].map(|pair| [0, 1].map(|side| pair.map(|own| Value::Integer(own[side]))));
        let (subgraph, name, id) =
            (Value::Integer(subgraph), Value::Text(name.into()), Value::Integer(id));
        let cells = [Some(subgraph), Some(name), Some(id), from, to, walk, step];
        self.fixed.iter_mut().zip(cells).for_each(|(column, cell)| column.push(cell.as_ref()));
    }
}

/// A column for each attribute that some item has. It holds lists if one of them has several values.
fn attribute_columns(rows: &[(Attributes, bool)], meanings: &Meanings) -> Vec<Named> {
    let (mut columns, mut places) = (Vec::<Named>::new(), HashMap::<&str, (usize, bool)>::new());
    for (attributes, is_link) in rows {
        for (name, values) in attributes.iter() {
            let (_, is_list) = places.entry(name).or_insert_with(|| {
                columns.push((
                    name.into(),
                    meaning_of(meanings, *is_link, name),
                    Column::default(),
                ));
                (columns.len() - 1, false)
            });
            *is_list |= values.len() > 1;
        }
    }
    for (row, (attributes, _)) in rows.iter().enumerate() {
        for (name, values) in attributes.iter() {
            let (place, is_list) = places[name];
            let (.., column) = &mut columns[place];
            column.pad(row);
            if is_list { column.push_list(values) } else { column.push(values.first()) }
        }
    }
    columns.iter_mut().for_each(|(.., column)| column.pad(rows.len()));
    columns
}
