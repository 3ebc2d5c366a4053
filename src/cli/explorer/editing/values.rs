//! The values that an attribute has, for a condition to choose from.

use std::time::Duration;

use qgraph::{Cell, Error, Value};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::files::from_data;
use super::{Call, Refusal, Reply};

const SHOWN: usize = 40;
/// Someone is waiting with a menu open. Past this, the first values found will do.
const COUNTING_TIME: Duration = Duration::from_secs(2);
const SAMPLE: usize = 2_000;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Wanted {
    pub is_edge: bool,
    /// The items have one of these types, or any if there are none.
    pub types: Vec<String>,
    pub attribute: String,
    /// Only values that hold this text, in any case.
    pub containing: String,
}

#[derive(Serialize)]
pub(super) struct Choice {
    pub value: String,
    /// How many items have it, unless counting took too long.
    pub count: Option<i64>,
}

pub fn values(call: &Call) -> Result<Reply, Refusal> {
    Reply::json(&frequent(call, &call.json()?)?)
}

/// The commonest values first, and equally common ones in order.
pub(super) fn frequent(call: &Call, wanted: &Wanted) -> Result<Vec<Choice>, Refusal> {
    let value = json!({"attribute": {"element": "x", "name": wanted.attribute}});
    let count = json!({"call": {"function": "count"}});
    let mut query = json!({"pattern": pattern(wanted), "return": [{"value": value}]});
    let mut counting = query.clone();
    counting["return"] = json!([{"value": value}, {"value": count}]);
    counting["order_by"] = json!([{"value": count, "descending": true}, {"value": value}]);
    // An item passes if one of its values does, and then brings all the others too.
    counting["having"] = test(wanted, &value);
    (counting["limit"], query["limit"]) = (SHOWN.into(), SAMPLE.into());

    let mut options = call.run_options();
    options.timeout = Some(COUNTING_TIME);
    for data in [counting, query] {
        let rows = call.database().rows(&from_data(&data)?, &options);
        let rows = match rows.and_then(Iterator::collect::<Result<Vec<_>, _>>) {
            Err(Error::TimedOut { .. }) => continue,
            rows => rows?,
        };
        let mut choices: Vec<Choice> = Vec::new();
        for choice in rows.iter().filter_map(|row| choice(row.cells())) {
            if choices.len() < SHOWN && choices.iter().all(|known| known.value != choice.value) {
                choices.push(choice);
            }
        }
        return Ok(choices);
    }
    Ok(Vec::new())
}

fn choice(cells: &[Cell]) -> Option<Choice> {
    let (value, count) = match cells {
        [Cell::Value(value), Cell::Value(Value::Integer(count))] => (value, Some(*count)),
        [Cell::Value(value)] => (value, None),
        _ => return None,
    };
    Some(Choice { value: value.to_string(), count })
}

fn test(wanted: &Wanted, value: &serde_json::Value) -> serde_json::Value {
    if wanted.containing.is_empty() {
        return json!({"check": {"operator": "exists", "operands": [value]}});
    }
    // Joining a number to no text makes it text, which can be searched.
    let text = json!({"call": {"function": "||", "operands": [value, {"text": ""}]}});
    let operands = json!([text, {"text": wanted.containing}]);
    json!({"check": {"operator": "contains", "operands": operands, "ignoring_case": true}})
}

fn pattern(wanted: &Wanted) -> serde_json::Value {
    let types = if wanted.types.is_empty() { json!([]) } else { json!([wanted.types]) };
    let condition = test(wanted, &json!({"attribute": {"name": wanted.attribute}}));
    let mut own = json!({"name": "x", "types": types, "condition": condition});
    if !wanted.is_edge {
        return json!([{"vertex": own}]);
    }
    (own["from"], own["to"]) = ("a".into(), "b".into());
    json!([{"vertex": {"name": "a"}}, {"edge": own}, {"vertex": {"name": "b"}}])
}
