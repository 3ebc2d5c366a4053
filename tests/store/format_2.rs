//! `format-2/graph.db` was written in format version 2, and every later version must open it.
//! Never regenerate it. `format-2/make.sh` made it: the content of format 1's fixture, and then all
//! that only updates can leave behind.

use std::fs;

use qgraph::{Database, LoadOptions, RunOptions};
use tempfile::TempDir;

use crate::format_1;
use crate::support::*;

const FIXTURE: &[u8] = include_bytes!("format-2/graph.db");

fn open() -> (Database, TempDir) {
    assert_eq!(FIXTURE[60..64], 2_u32.to_be_bytes(), "the fixture is no longer of version 2");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.db");
    fs::write(&path, FIXTURE).unwrap();
    (Database::open(path).unwrap(), folder)
}

fn update(database: &Database, text: &str) {
    database.update(&query(text), &RunOptions::default()).unwrap();
    assert_sound(database.path());
}

#[test]
fn it_holds_all_that_the_fixture_of_format_1_does() {
    let (database, folder) = open();
    assert_sound(database.path());
    database.drop_container("cells").unwrap();
    update(&database, "(x:cell|hub) delete x");
    format_1::assert_every_object_and_link(&database);
    format_1::assert_every_container(&database);
    format_1::assert_what_only_an_export_shows(&database, folder.path());
}

#[test]
fn what_updates_left_is_there() {
    let (database, _folder) = open();
    assert_eq!(object_values(&database, "mixed"), r#"53=[-0.5,42,"text"]"#);
    assert_eq!(count(&database, "(a:cell)-[:near where gap = 0]->(b)"), 41);
    assert_eq!(count(&database, "(a:cell)-[:near]->(b)"), 41 * 41 - 41 * 40 / 2);
    let cells = stored(&database, "cells");
    assert_eq!((cells.len(), &ids(&cells)[0][..]), (41, "c=11"));
}

#[test]
fn it_holds_walks_an_empty_container_and_a_number_as_a_type() {
    let (database, _folder) = open();
    assert_eq!(ids(&stored(&database, "cells/walks")), ["h=53 c=51 w=11,51,53 w=1812,2675"]);
    assert_eq!(stored(&database, "cells/empty"), []);
    assert_eq!(count(&database, "(c:cell) where type(c) + 1 = 8"), 1);
}

#[test]
fn its_neighbour_index_answers_paths() {
    let (database, _folder) = open();
    let chunks =
        "SELECT max(n) FROM (SELECT count(*) AS n FROM neighbour_chunk GROUP BY kind, direction)";
    let chunks =
        rusqlite::Connection::open(database.path())
            .unwrap()
            .query_row(chunks, [], |row| row.get(0));
    assert_eq!(chunks, Ok(2));
    assert_eq!(count(&database, "(a where n = 40)-[:near *]->(b)"), 2);
    assert_eq!(count(&database, "(a where n = 40)<-[:any *2]-(b)"), 41);
    assert_eq!(count(&database, "(h:hub)-[*2]->(b)"), 41);
}

#[test]
fn it_remembers_its_keys_and_the_ids_of_what_was_deleted() {
    let (database, _folder) = open();
    load(
        &database,
        &[":ID(Cell),:LABEL\n42,again\n", ":START_ID(Cell),:END_ID(City),:TYPE\n42,ber,road\n"],
    );
    assert_eq!(
        ids(&run(&database, "(a)-[e:road]->(b)", &RunOptions::default())),
        ["a=55 b=9 e=2676"]
    );
    let repeated = database.load(sources(&[":ID(Cell)\n41\n"]), &LoadOptions::default());
    assert!(repeated.unwrap_err().to_string().contains("`41` in the id space `Cell` is taken"));
}

#[test]
fn it_notices_an_edit_by_another_program() {
    let (database, _folder) = open();
    edit(database.path(), "DELETE FROM object WHERE id = 11");
    assert_needs_repair(database.count(&query("(a)"), &RunOptions::default()));
}
