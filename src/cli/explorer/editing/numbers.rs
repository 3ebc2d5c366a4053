//! Whole numbers that a browser would round.
//!
//! A bound or a `limit` may be as large as 2^63, but JavaScript is exact only to 2^53. Larger ones
//! cross the page as strings, so that an edit elsewhere in the query leaves them as they were.

use serde_json::Value;

const EXACT: u64 = 1 << 53;

pub(super) fn protect(value: &mut Value) {
    match value {
        Value::Number(number) if number.as_u64().is_some_and(|whole| whole >= EXACT) => {
            *value = Value::String(number.to_string());
        }
        Value::Array(items) => items.iter_mut().for_each(protect),
        Value::Object(fields) => fields.values_mut().for_each(protect),
        _ => {}
    }
}

/// Only an annotation's bounds must be numbers again: steps and limits may be read from strings.
pub(super) fn restore(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(restore),
        Value::Object(fields) => {
            let annotation = fields.get_mut("annotation").and_then(Value::as_object_mut);
            for bound in annotation.into_iter().flat_map(|bounds| bounds.values_mut()) {
                if let Some(whole) = bound.as_str().and_then(|digits| digits.parse::<u64>().ok()) {
                    *bound = whole.into();
                }
            }
            fields.values_mut().for_each(restore);
        }
        _ => {}
    }
}
