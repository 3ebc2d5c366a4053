//! Attributes that are kept in memory.

use rusqlite::types::Value;

use super::*;

const VALUE: &str = "SELECT qgraph_value(7, ?)";

/// A graph in which the items `ids` have `values` in turn, as attribute 7.
fn with_values(owner: &str, ids: &[i64], values: &[Value]) -> Graph {
    let graph = Graph::of_pairs([]);
    let sql = "INSERT INTO attribute (id, owner, name, folded_name, item_count) VALUES (7, ?, 'x', 'x', ?)";
    graph.connection.execute(sql, (owner, ids.len())).unwrap();
    let sql = format!("INSERT INTO {owner}_value VALUES (?, 7, 0, ?)");
    for row in ids.iter().zip(values.iter().cycle()) {
        graph.connection.execute(&sql, row).unwrap();
    }
    graph
}

fn value(graph: &Graph, id: i64) -> Value {
    graph.connection.query_row(VALUE, [id], |row| row.get(0)).unwrap()
}

#[test]
fn a_column_gives_each_value_exactly_as_it_is_stored() {
    let texts = ["", "1", "é\0x", "é\0x"].map(|text| Value::Text(text.to_owned()));
    let reals = [0.0, -0.0, 1.0, f64::INFINITY].map(Value::Real);
    let values = [&texts[..], &reals, &[0, 1, i64::MIN].map(Value::Integer)].concat();
    for (owner, spread) in [("object", 2), ("link", 2), ("object", i64::MAX / 20)] {
        let ids: Vec<_> = (-15..15).map(|place| place * spread).collect();
        let graph = with_values(owner, &ids, &values);
        ids.iter().cycle().take(100).for_each(|&id| drop(value(&graph, id)));
        for &id in &ids {
            let sql = format!("SELECT value FROM {owner}_value WHERE item = {id}");
            assert_eq!(
                format!("{:?}", value(&graph, id)),
                format!("{:?}", graph.one::<Value>(&sql))
            );
        }
        for absent in [1, i64::MIN, i64::MAX] {
            assert_eq!(value(&graph, absent), Value::Null);
        }
    }
}

#[test]
fn a_column_is_read_only_once_searches_have_cost_as_much() {
    let ids: Vec<_> = (0..8000).collect();
    let searches = |step: i64| {
        let graph = with_values("object", &ids, &[Value::Integer(1)]);
        (0..).take_while(|turn| value(&graph, turn * step % 8000) == Value::Null).count()
    };
    assert!((1000..1100).contains(&searches(997)), "scattered");
    assert!((15_000..17_000).contains(&searches(1)), "in order");
}
