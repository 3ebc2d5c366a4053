//! Edits by other programs: noticing, verifying and repairing them.

use std::fs;
use std::path::Path;

use qgraph::{Cancel, Cure, Database, Error, ExportFormat, Problem, RunOptions, StoreError};
use rusqlite::Connection;
use rusqlite::backup::Backup;

use crate::support::*;

/// [`films`] with a container of the three people, and another within it.
fn graph() -> Database {
    let database = films();
    save(&database, "(p:person)-[e [1..]]->(f [1..])", "casts").unwrap();
    save(&database, "(f:film)", "casts/films").unwrap();
    database
}

fn verify(database: &Database) -> Vec<Problem> {
    database.verify(&Cancel::new()).unwrap()
}

/// Makes an edit, sees it noticed, and repairs it. Returns what the repair reported.
#[track_caller]
fn repaired(database: &Database, sql: &str) -> Vec<Problem> {
    edit(database.path(), sql);
    assert_needs_repair(database.count(&query("(x)"), &RunOptions::default()));
    let before = content(database.path());
    assert_ne!(verify(database), [], "{sql}");
    assert_eq!(content(database.path()), before);
    let problems = database.repair(&Cancel::new()).unwrap();
    assert_sound(database.path());
    problems
}

fn deleted(problems: &[Problem]) -> Vec<(&str, u64)> {
    problems.iter().filter(|own| own.is_dangling()).map(|own| (own.table(), own.rows())).collect()
}

#[test]
fn every_table_is_guarded_against_every_kind_of_edit() {
    let database = graph();
    let connection = Connection::open(database.path()).unwrap();
    let unguarded: Option<String> = connection
        .query_row(
            "SELECT group_concat(name) FROM sqlite_schema AS t WHERE type = 'table'
             AND (SELECT count(*) FROM sqlite_schema WHERE type = 'trigger' AND tbl_name = t.name) <> 3",
            [],
            |row| row.get(0),
        )
        .unwrap();
    assert_eq!(unguarded.as_deref(), Some("graph_state"));
    for sql in [
        "INSERT OR ABORT INTO object VALUES (8, 1), (9, 1)",
        "REPLACE INTO object VALUES (1, 1)",
        "UPDATE object_value SET value = 'Anna' WHERE value = 'Ann'",
        "DELETE FROM link_value",
    ] {
        repaired(&database, sql);
    }
    assert_eq!(count(&database, "(x where name = 'Anna')"), 1);
}

#[test]
fn nothing_answers_or_writes_until_the_repair() {
    let database = graph();
    let folder = tempfile::tempdir().unwrap();
    edit(database.path(), "INSERT INTO link VALUES (9, 1, 3, 4)");
    let (any, run) = (query("(a)-->(b)"), RunOptions::default());
    assert_needs_repair(database.run(&any, &run));
    assert_needs_repair(database.warnings(&any, &run));
    assert_needs_repair(database.sql(&any, &Default::default()));
    assert_needs_repair(database.info());
    assert_needs_repair(database.container_subgraphs("casts", &run));
    assert_needs_repair(database.export(ExportFormat::Csv, folder.path(), &Default::default()));
    assert_needs_repair(database.load(sources(&["id\nnew\n"]), &Default::default()));
    assert_needs_repair(database.drop_container("casts"));
    let error = save(&database, "(x)", "more").unwrap_err();
    assert!(error.to_string().contains("changed the table `link`"), "{error}");
    assert_eq!(error.cures(), [Cure::Repair]);
}

#[test]
fn an_inserted_link_is_found_after_the_repair() {
    let database = graph();
    let problems = repaired(&database, "INSERT INTO link VALUES (9, 1, 4, 3)");
    let tables: Vec<_> = problems.iter().map(Problem::table).collect();
    assert_eq!(tables, ["link_kind", "link_kind_ends", "attribute", "neighbour_chunk"]);
    assert_eq!(deleted(&problems), []);
    assert_eq!(
        ids(&run(&database, "(a:film)-[e:acted]->(b)", &Default::default())),
        ["a=4 b=3 e=9"]
    );
}

#[test]
fn a_deleted_object_takes_along_all_that_named_it() {
    let database = graph();
    let problems = repaired(&database, "DELETE FROM object WHERE id = 5");
    assert_eq!(
        deleted(&problems),
        [("link", 2), ("object_value", 3), ("object_key", 1), ("subgraph_item", 5)]
    );
    assert_eq!(problems[0].to_string(), "2 rows of `link` with an end that is no object (id 4, 5)");
    assert_eq!(ids(&stored(&database, "casts/films")), ["f=4"]);
    // The key is free again, but the ids are not.
    load(&database, &["id\ny\n", "source,target\ny,y\n"]);
    assert_eq!(ids(&run(&database, "(a)-[e]->(a)", &Default::default())), ["a=6 e=6"]);
}

#[test]
fn types_that_were_written_by_hand_are_kept() {
    let database = graph();
    let problems = repaired(
        &database,
        "INSERT INTO object VALUES (6, 'film'), (7, 'studio'), (8, 77), (9, 78);
         INSERT INTO object_value SELECT 1, object_type, 0, 'director' FROM graph;
         UPDATE link_type SET value = 'acted', position = 4",
    );
    assert_eq!(deleted(&problems), []);
    let counts = ["(x:film)", "(x:studio)", "(x:person) (x:director)", "(a)-[e:acted]->(b)", "(x)"];
    assert_eq!(counts.map(|text| count(&database, text)), [3, 1, 1, 5, 9]);
    load(&database, &["id,type\nz,film\n"]);
    assert_eq!(count(&database, "(x:film)"), 4);
}

#[test]
fn a_renamed_attribute_answers_to_its_new_name() {
    let database = graph();
    repaired(&database, "UPDATE attribute SET name = 'Title' WHERE name = 'name'");
    assert_eq!(count(&database, "(x where title = 'Yentl')"), 1);
    edit(database.path(), "UPDATE attribute SET name = 'YEAR' WHERE name = 'Title'");
    let refusal = database.repair(&Cancel::new()).unwrap_err().to_string();
    assert!(refusal.contains("rename one of them"), "{refusal}");
}

#[test]
fn rows_that_refer_to_nothing_are_deleted() {
    for (sql, expected) in [
        ("INSERT INTO link VALUES (9, 1, 'a', 4)", &[("link", 1)][..]),
        ("DELETE FROM link WHERE id = 1", &[("link_value", 1), ("subgraph_item", 1)]),
        ("DELETE FROM attribute WHERE name = 'year'", &[("object_value", 2)]),
        ("UPDATE link_value SET value = x'00'", &[("link_value", 2)]),
        ("DELETE FROM key_space", &[("object_key", 5)]),
        ("DELETE FROM container_element WHERE name = 'p'", &[("subgraph_item", 3)]),
        (
            "DELETE FROM container WHERE parent IS NULL",
            &[("container", 1), ("container_element", 4), ("subgraph_item", 14)],
        ),
    ] {
        let database = graph();
        assert_eq!(deleted(&repaired(&database, sql)), expected, "{sql}");
        database.containers().unwrap().iter().for_each(|own| drop(stored(&database, &own.name)));
    }
}

#[test]
fn all_that_is_derived_comes_back() {
    let database = graph();
    let answers = || (database.info().unwrap(), ids(&stored(&database, "casts")));
    let before = answers();
    for sql in [
        "DELETE FROM object_kind; DELETE FROM link_kind_ends; UPDATE link_kind SET two_way = 5",
        "UPDATE attribute SET item_count = 0; UPDATE container SET subgraph_count = 9",
        "DELETE FROM container_item; UPDATE neighbour_chunk SET entries = 'x'",
        "DROP TABLE neighbour_chunk; DROP TABLE link_kind; DROP VIEW links",
        "DROP INDEX link_by_target",
        "DROP TRIGGER qgraph_link_insert",
        "DELETE FROM graph_state",
        "DROP TABLE graph_state",
        "PRAGMA legacy_alter_table = ON; ALTER TABLE link RENAME TO old;
         CREATE TABLE link (id INTEGER PRIMARY KEY, kind, source, target);
         INSERT INTO link SELECT * FROM old",
    ] {
        assert_eq!(deleted(&repaired(&database, sql)), [], "{sql}");
        assert_eq!(answers(), before, "{sql}");
    }
}

#[test]
fn what_cannot_be_derived_is_called_damage() {
    for sql in ["DROP TABLE link_key", "ALTER TABLE link RENAME TO edge", "DELETE FROM graph"] {
        let database = films();
        edit(database.path(), sql);
        let before = content(database.path());
        for outcome in [database.verify(&Cancel::new()), database.repair(&Cancel::new())] {
            assert!(
                matches!(outcome, Err(Error::Store(StoreError::Damaged { .. }))),
                "{outcome:?}"
            );
        }
        assert_eq!(content(database.path()), before);
    }
}

#[test]
fn an_altered_table_is_refused_until_that_is_undone() {
    let swap = "ALTER TABLE link RENAME source TO t; ALTER TABLE link RENAME target TO source;
                ALTER TABLE link RENAME t TO target";
    for (sql, undoing) in [
        ("ALTER TABLE object ADD COLUMN note", "ALTER TABLE object DROP COLUMN note"),
        ("ALTER TABLE link RENAME source TO src", "ALTER TABLE link RENAME src TO source"),
        (swap, swap),
    ] {
        let (database, any) = (graph(), query("(a:person)-->(b)"));
        edit(database.path(), sql);
        let before = content(database.path());
        for refusal in [
            database.count(&any, &RunOptions::default()).err(),
            database.load(sources(&["id\nnew\n"]), &Default::default()).err(),
            database.verify(&Cancel::new()).err(),
            database.repair(&Cancel::new()).err(),
        ] {
            assert!(refusal.unwrap().to_string().contains("undo that with `ALTER TABLE`"), "{sql}");
        }
        assert_eq!(content(database.path()), before);
        edit(database.path(), undoing);
        assert_eq!((count(&database, "(a:person)-->(b)"), verify(&database)), (5, vec![]));
    }
}

/// A copy such as `.dump` makes: every row and part of the schema, but a blank header and no log.
fn copy_without_header(database: &Database, path: &Path) -> Database {
    edit(database.path(), &format!("VACUUM INTO '{}'", path.display()));
    edit(path, "PRAGMA application_id = 0; PRAGMA user_version = 0");
    Database::open(path).unwrap()
}

#[test]
fn a_copy_with_a_blank_header_is_a_graph_that_needs_a_repair() {
    for is_in_format_1 in [false, true] {
        let (database, folder) = (graph(), tempfile::tempdir().unwrap());
        if is_in_format_1 {
            downgrade(database.path());
        }
        let copy = copy_without_header(&database, &folder.path().join("copy.db"));
        assert_needs_repair(copy.count(&query("(x)"), &RunOptions::default()));
        let as_data = Database::temporary().unwrap().load([copy.path()], &Default::default());
        assert!(as_data.unwrap_err().to_string().contains("is a graph's database"));
        let problems = verify(&copy);
        assert!(matches!(&problems[..], [only] if only.to_string().contains("header is blank")));
        assert_eq!(copy.repair(&Cancel::new()).unwrap(), problems);
        assert_sound(copy.path());
        assert_eq!(copy.info().unwrap(), database.info().unwrap());
    }
}

#[test]
fn a_backup_of_a_file_that_lost_a_trigger_is_refused_too() {
    let (database, folder) = (films(), tempfile::tempdir().unwrap());
    let path = folder.path().join("copy.db");
    edit(database.path(), "DROP TRIGGER qgraph_link_delete; DELETE FROM link WHERE id = 5");
    let (original, mut copy) =
        (Connection::open(database.path()).unwrap(), Connection::open(&path).unwrap());
    Backup::new(&original, &mut copy).unwrap().step(-1).unwrap();
    assert_needs_repair(Database::open(&path).unwrap().info());
}

#[test]
fn a_write_to_a_copy_with_no_log_waits_for_no_reader() {
    let (database, folder) = (films(), tempfile::tempdir().unwrap());
    let path = folder.path().join("copy.db");
    edit(database.path(), &format!("VACUUM INTO '{}'", path.display()));
    let copy = Database::open(&path).unwrap();
    save(&copy, "(p:person)", "people").unwrap();
    let reading = copy.container_subgraphs("people", &RunOptions::default()).unwrap();
    copy.update(&query("(p:person) delete p"), &RunOptions::default()).unwrap();
    assert_eq!((reading.map(Result::unwrap).count(), count(&copy, "(x)")), (3, 2));
}

#[test]
fn reading_vacuuming_and_tables_of_ones_own_are_no_edits() {
    let database = graph();
    edit(
        database.path(),
        "CREATE TABLE mine AS SELECT * FROM links; CREATE INDEX by_target ON link (target);
         DELETE FROM link WHERE id = 99; VACUUM; ANALYZE;
         BEGIN; DELETE FROM link; ROLLBACK",
    );
    assert_eq!((count(&database, "(a)-[e]->(b)"), verify(&database)), (5, vec![]));
}

#[test]
fn damaged_pages_are_found() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.db");
    let files = web(0, 300);
    Database::load_into(&path, sources(&[&files[0], &files[1]]), &Default::default()).unwrap();
    let mut bytes = fs::read(&path).unwrap();
    // The first is in the table of keys or in its index, which then disagree.
    let at = bytes.windows(4).position(|window| window == b"\x13299").unwrap();
    bytes[at + 1] = b'7';
    fs::write(&path, bytes).unwrap();
    let database = Database::open(&path).unwrap();
    assert!(verify(&database)[0].to_string().starts_with("SQLite finds damage"));
    database.repair(&Cancel::new()).unwrap();
    assert_sound(&path);
}

#[test]
fn a_cancelled_repair_changes_nothing() {
    let (database, cancel) = (graph(), Cancel::new());
    edit(database.path(), "DELETE FROM object WHERE id = 5");
    let before = content(database.path());
    cancel.cancel();
    assert!(matches!(database.repair(&cancel), Err(Error::Cancelled)));
    assert_eq!(content(database.path()), before);
}

#[cfg(all(unix, feature = "cli"))]
#[test]
fn the_commands_name_the_cure_and_say_what_they_did() {
    use crate::process::*;

    let place = Workplace::new(10);
    printed(place.qgraph(&["load", "g.db", "first"]));
    assert_eq!(printed(place.qgraph(&["verify", "g.db"])), "g.db is sound, in format 2.\n");
    edit(&place.path("g.db"), "INSERT INTO link VALUES (31, 1, 1, 99), (32, 1, 1, 2)");
    assert_fails_with(&place.qgraph(&["run", "g.db", "-e", "(a)"]), "`qgraph repair`");
    let verified = place.qgraph(&["verify", "g.db"]);
    assert_fails_with(&verified, "`qgraph repair` deletes the rows");
    let dangling = "1 row of `link` with an end that is no object (id 31)";
    assert!(String::from_utf8(verified.stdout).unwrap().contains(dangling));
    assert!(
        printed(place.qgraph(&["repair", "g.db"])).starts_with(&format!("Deleted: {dangling}"))
    );
    assert_eq!(printed(place.qgraph(&["run", "g.db", "-e", "(a)-->(b)", "--count"])), "31\n");
}
