use qgraph::Database;
use serde_json::{json, to_value};

use crate::support::*;

#[test]
fn describes_types_joins_and_attributes() {
    let database = Database::temporary().unwrap();
    load(
        &database,
        &[
            ":ID,:LABEL,born:int[]\na,person;actor,1950;1949\nb,person,1950\nc,,\nd,film,\n",
            ":START_ID,:END_ID,:TYPE,as\na,d,in,Kira\nb,d,in,\nc,c,,\n",
        ],
    );
    let count = |name: Option<&str>, count: u64| json!({"name": name, "count": count});
    let (person, actor, film) = (Some("person"), Some("actor"), Some("film"));
    let every_type = [count(person, 2), count(None, 1), count(actor, 1), count(film, 1)];
    assert_eq!(
        to_value(database.info().unwrap()).unwrap(),
        json!({
            "objects": 4,
            "links": 3,
            "object_type_attribute": "ObjType",
            "link_type_attribute": "LinkType",
            "object_types": every_type,
            "link_types": [
                {"name": "in", "count": 2, "joins": [
                    {"from": "person", "to": "film", "count": 2},
                    {"from": "actor", "to": "film", "count": 1},
                ]},
                {"name": null, "count": 1, "joins": [{"from": null, "to": null, "count": 1}]},
            ],
            "object_attributes": [
                {"name": "key", "items": 4, "numbers": 0, "texts": 4, "types": every_type,
                 "range": null, "samples": ["a", "b", "c"]},
                {"name": "born", "items": 2, "numbers": 3, "texts": 0, "types": [count(person, 2), count(actor, 1)],
                 "range": [1949, 1950], "samples": [1950, 1949]},
            ],
            "link_attributes": [
                {"name": "as", "items": 1, "numbers": 0, "texts": 1, "types": [count(Some("in"), 1)],
                 "range": null, "samples": ["Kira"]},
            ],
            "containers": [],
        })
    );
}

#[test]
fn an_empty_database_has_nothing_to_describe() {
    let info = Database::temporary().unwrap().info().unwrap();
    assert_eq!((info.objects, info.object_types.len(), info.link_attributes.len()), (0, 0, 0));
}
