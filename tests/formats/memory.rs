//! Tables that the calling program holds, and the meanings with which their text comes back.

use qgraph::{Cell, Database, Meaning, Query, Source, Value};

use crate::support::{load_all, skipping, try_load};

fn text(text: &str) -> Value {
    Value::Text(text.into())
}

/// A table of objects, with these cells in its column `x`.
fn column(kind: &str, cells: Vec<Vec<Value>>) -> Source {
    Source::table("rows", [("id", "long"), ("x", kind)], cells.len() as u64, move |row, into| {
        into[0].push(Value::Integer(row as i64));
        into[1].extend_from_slice(&cells[row as usize]);
        if into[1] == [text("bad")] { Err("it is bad".into()) } else { Ok(()) }
    })
}

fn cells(database: &Database, query: &str) -> Vec<Cell> {
    let rows = database.rows(&Query::parse(query).unwrap(), &Default::default()).unwrap();
    rows.flat_map(|row| row.unwrap().cells().to_vec()).collect()
}

#[test]
fn values_arrive_as_they_are_given() {
    let values = vec![text(""), text("NA"), Value::Integer(i64::MIN), Value::Real(0.1)];
    let loaded = load_all([column("json", vec![values.clone(), vec![Value::Real(f64::NAN)]])]);
    let subgraphs =
        loaded.database.run(&Query::parse("(a) order by a").unwrap(), &Default::default());
    let stored = subgraphs
        .unwrap()
        .map(|own| own.unwrap().objects("a").unwrap()[0].attributes.get("x").to_vec());
    assert_eq!(stored.collect::<Vec<_>>(), [values, vec![]]);
}

#[test]
fn a_row_that_does_not_fit_is_a_faulty_record() {
    for (cell, reason) in [
        (vec![text("bad")], "it is bad"),
        (vec![text("many")], "is not an integer"),
        (vec![Value::Integer(1); 2], "has several values"),
    ] {
        let table = || column("long", vec![vec![Value::Integer(7)], cell.clone()]);
        let message = try_load([table()], &Default::default()).err().unwrap();
        assert!(message.starts_with("rows, line 2: ") && message.contains(reason), "{message}");
        let loaded = try_load([table()], &skipping()).unwrap();
        assert_eq!(
            cells(&loaded.database, "(a) return sum(a.x)"),
            [Cell::Value(Value::Integer(7))]
        );
    }
}

#[test]
fn an_unknown_type_is_refused() {
    let message = try_load([column("blob", vec![])], &Default::default()).err().unwrap();
    assert_eq!(message, "rows: the column `x` has the unknown type `blob`");
}

#[test]
fn a_mapping_reads_one_too() {
    let entry = qgraph::mapping::Entry::objects(column("string", vec![vec![text("a")]; 2]))
        .key(["x"])
        .distinct();
    assert_eq!(load_all([entry]).summary.objects, 1);
}

#[test]
fn meanings_follow_the_declared_type_and_not_the_spelling() {
    for (kind, value, meaning) in [
        ("date", "2020-01-02", Some(Meaning::Date)),
        ("timestamp", "2020-01-02T03:04:05Z", Some(Meaning::Date)),
        ("boolean", "true", Some(Meaning::Boolean)),
        ("string", "2020-01-02", None),
        ("string", "true", None),
    ] {
        let database =
            load_all([column(kind, vec![vec![text(value)]]).with_type("thing")]).database;
        let meanings = database.meanings().unwrap();
        assert_eq!(meanings.of_object_attribute("X"), meaning);
        assert_eq!(meanings.of_link_attribute("x"), None);
        assert_eq!(meanings.of_object_attribute("type"), Some(Meaning::Type));
        let query = Query::parse("(a) return a.x, a.x || a.x").unwrap();
        let rows = database.rows(&query, &Default::default()).unwrap();
        let of_columns: Vec<_> = rows.columns().iter().map(|own| own.meaning(&meanings)).collect();
        assert_eq!(of_columns, [meaning, None]);
    }
}
