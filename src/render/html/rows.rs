//! The rows of a table that a page holds, as JSON. `types.js` describes the cells.

use serde_json::json;

use super::budget::{BYTE_BUDGET, cut_label, cut_value, push_row};
use crate::Value;
use crate::render::table::{Blocks, Entry, Shown};

pub(super) struct TableData {
    columns: serde_json::Value,
    object_columns: serde_json::Value,
    rows: String,
    pub count: u64,
}

impl TableData {
    pub(super) fn new(blocks: &Blocks) -> Self {
        let (columns, object_columns) =
            (blocks.names().collect(), blocks.object_columns().collect());
        Self { columns, object_columns, rows: String::new(), count: 0 }
    }

    /// Adds as many of `rows` as there is room for, up to `most` in all, and returns whether that
    /// was all of them.
    pub(super) fn add(&mut self, rows: &[Vec<Shown>], most: u64) -> bool {
        for row in rows {
            if self.count >= most || self.rows.len() >= BYTE_BUDGET {
                return false;
            }
            push_row(&mut self.rows, &row.iter().map(cell).collect::<Vec<_>>());
            self.count += 1;
        }
        true
    }

    pub(super) fn members(&self) -> String {
        let Self { columns, object_columns, rows, .. } = self;
        format!("\"columns\":{columns},\"objectColumns\":{object_columns},\n\"rows\":[{rows}]")
    }
}

fn cell(shown: &Shown) -> serde_json::Value {
    match shown {
        Shown::None => serde_json::Value::Null,
        Shown::One(own) => entry(own),
        Shown::List { entries, length, is_walk } => {
            let list: Vec<_> = entries.iter().map(entry).collect();
            json!({ "list": list, "length": length, "isWalk": is_walk })
        }
    }
}

// Ids and numbers are text, because JavaScript rounds integers past 2^53.
fn entry(entry: &Entry) -> serde_json::Value {
    match entry {
        Entry::Value(Value::Text(text)) => cut_value(text).into(),
        Entry::Value(number) => json!({ "number": number.to_string() }),
        Entry::Item { id, label } => json!({ "id": id.to_string(), "label": cut_label(label) }),
    }
}
