//! Literals that could change on their way into SQL.

use super::gives_on;
use crate::generate::Dice;
use crate::model::{Graph, Value};

/// Objects from 1, each with one of `values` as its `attribute`.
fn holding(attribute: &str, values: impl IntoIterator<Item = Value>) -> Graph {
    let mut graph = Graph::default();
    (1..).zip(values).for_each(|(id, value)| graph.add_value(id, attribute, value));
    graph
}

fn selects(graph: &Graph, condition: &str, ids: impl IntoIterator<Item = usize>) {
    let lines: Vec<_> = ids.into_iter().map(|id| format!("x={id}")).collect();
    let lines: Vec<_> = lines.iter().map(String::as_str).collect();
    gives_on(graph.clone(), &format!("(x where {condition})"), &lines);
}

#[test]
fn an_integer_past_64_bits_is_not_rounded() {
    // Each literal is one away from a value: 2^64 is 18446744073709551616.
    let graph = holding("v", [-(2f64.powi(64)), 0.0, 2f64.powi(64)].map(Value::Real));
    selects(&graph, "v < 18446744073709551617", [1, 2, 3]);
    selects(&graph, "v <= 18446744073709551615", [1, 2]);
    selects(&graph, "v > -18446744073709551617", [1, 2, 3]);
    selects(&graph, "v >= -18446744073709551615", [2, 3]);
    selects(&graph, "v = 18446744073709551617 or v = -18446744073709551616", [1]);
}

#[test]
fn a_type_that_is_a_number_differs_from_an_integer_past_64_bits() {
    let literal = "18446744073709551617";
    let types = [Value::Integer(7), Value::Real(2f64.powi(64)), Value::text(literal)];
    selects(&holding("objtype", types), &format!("objtype <> {literal}"), [1, 2]);
}

/// SQLite reads a few decimals in a thousand as the double next to the right one.
#[test]
fn every_double_is_found_by_its_shortest_decimal() {
    let dice = Dice::new("doubles", 0);
    let draw = |_| {
        let fraction = dice.between(1 << 52..=(1 << 53) - 1) as f64;
        fraction * 2f64.powi(dice.between(0..=1400) as i32 - 750)
    };
    let doubles: Vec<_> = (0..1000).map(draw).collect();
    let list: Vec<_> = doubles.iter().map(|double| format!("{double:e}")).collect();
    let graph = holding("v", doubles.into_iter().map(Value::Real));
    selects(&graph, &format!("v in ({})", list.join(", ")), 1..=list.len());
}

/// SQLite 3.40 reads each of these decimals as the double next to the right one.
#[test]
fn a_decimal_nearly_midway_between_two_doubles_finds_its_own() {
    let decimals = [
        "4389.074486181466",
        "0.1136301474355235",
        "5991032187.426229",
        "1.078629791933766e-29",
        "1.116151881479135e38",
        "1.497798514583293e276",
    ];
    let graph = holding("v", decimals.map(|decimal| Value::Real(decimal.parse().unwrap())));
    selects(&graph, &format!("v in ({})", decimals.join(", ")), 1..=decimals.len());
}

#[test]
fn text_keeps_its_spaces_its_line_ends_and_what_looks_like_sql() {
    let texts = [
        "two  spaces , and a bracket )".to_owned(),
        "( SELECT 1 FROM object WHERE /* a */ 1 AND 2 OR 3 ".repeat(4),
        "one\r\nbreak".to_owned(),
        // More than SQLite could join piece by piece.
        "many\r\n".repeat(600),
    ];
    let graph = holding("v", texts.iter().map(|text| Value::text(text)));
    for (id, text) in (1..).zip(&texts) {
        selects(&graph, &format!("v = {text:?}"), [id]);
    }
}
