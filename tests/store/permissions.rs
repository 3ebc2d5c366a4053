//! Databases that may be read but not written.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::Output;

use qgraph::Database;

use crate::process::*;
use crate::support::*;

const DB: &str = "db/graph.db";
const NOBODY: u32 = 65534;

fn set_mode(place: &Workplace, name: &str, mode: u32) {
    fs::set_permissions(place.path(name), Permissions::from_mode(mode)).unwrap();
}

fn loaded() -> Workplace {
    let place = Workplace::new(10);
    printed(place.qgraph(&["load", DB, "first"]));
    // The build folder may be closed to other users. A copy that this process wrote could still
    // be open in another test's child, and so refuse to run.
    printed(place.command("cp", &[BINARY, "qgraph"]).output().unwrap());
    printed(place.command("chmod", &["-R", "a+rX", "."]).output().unwrap());
    set_mode(&place, "tmp", 0o777);
    place
}

/// Permissions do not bind root, so then the command runs as another user.
fn unprivileged(place: &Workplace, arguments: &[&str]) -> Output {
    let mut command = place.command(place.path("qgraph"), arguments);
    if fs::metadata(place.path("db")).unwrap().uid() == 0 {
        command.uid(NOBODY).gid(NOBODY);
    }
    command.output().unwrap()
}

#[test]
fn read_only_files_and_folders_are_queried_and_not_changed() {
    let place = loaded();
    let before = fs::read(place.path(DB)).unwrap();
    for (file, folder) in [(0o444, 0o777), (0o666, 0o555), (0o444, 0o555)] {
        set_mode(&place, DB, file);
        set_mode(&place, "db", folder);
        let run =
            |more: &[&str]| unprivileged(&place, &[&["run", DB, "-e", "(a)-->(b)"], more].concat());
        assert_eq!(printed(run(&["--count"])), "30\n");
        assert_eq!(printed(run(&["--format", "jsonl", "--threads", "2"])).lines().count(), 30);
        assert!(printed(unprivileged(&place, &["info", DB])).contains("node"));
        assert_fails_with(&run(&["--save", "kept"]), "read-only");
        assert_fails_with(&unprivileged(&place, &["load", DB, "second"]), "read-only");
        assert_eq!(file_names(&place.path("db")), ["graph.db"]);
    }
    assert!(fs::read(place.path(DB)).unwrap() == before);
    assert_fails_with(
        &unprivileged(&place, &["load", "db/new.db", "first"]),
        "db/new.db: Permission denied",
    );
    set_mode(&place, DB, 0o000);
    assert_fails_with(&unprivileged(&place, &["info", DB]), "Permission denied");
    set_mode(&place, "db", 0o755);
}

#[test]
fn a_reader_without_write_access_sees_what_is_still_in_the_log() {
    let place = loaded();
    let owner = Database::open(place.path(DB)).unwrap();
    owner.load([place.path("second")], &qgraph::LoadOptions::default()).unwrap();
    for name in file_names(&place.path("db")) {
        set_mode(&place, &format!("db/{name}"), 0o444);
    }
    set_mode(&place, "db", 0o555);
    assert_eq!(printed(unprivileged(&place, &["run", DB, "-e", "(a)", "--count"])), "20\n");
    set_mode(&place, "db", 0o755);
}

#[test]
fn a_mistyped_path_is_an_error_and_makes_no_file() {
    let place = Workplace::new(1);
    for arguments in [
        &["run", DB, "-e", "(a)"][..],
        &["run", DB, "-e", "(a)", "--save", "kept"],
        &["info", DB],
        &["containers", DB],
        &["sql", "-e", "(a)", "--db", DB],
        &["export", DB, "--format", "xml", "-o", "db/out.xml"],
        &["load", "db/absent/graph.db", "first"],
    ] {
        assert_fails_with(&place.qgraph(arguments), "graph.db");
        assert_eq!(file_names(&place.path("db")), [""; 0]);
    }
}
