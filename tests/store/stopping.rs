//! Ctrl-C and `--timeout`.

use std::io::Write;
use std::process::{Child, Output, Stdio};
use std::time::{Duration, Instant};

use crate::process::*;
use crate::support::*;

/// Not a measure of speed: the work that these tests stop would never end by itself.
const PATIENCE: Duration = Duration::from_secs(60);

fn wait_until(child: &mut Child, mut is_ready: impl FnMut(&mut Child) -> bool) {
    let start = Instant::now();
    while !is_ready(child) {
        if start.elapsed() > PATIENCE {
            child.kill().unwrap();
            panic!("gave up waiting");
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn ended(mut child: Child) -> Output {
    wait_until(&mut child, |child| child.try_wait().unwrap().is_some());
    child.wait_with_output().unwrap()
}

/// Signals the child once it has put `files` files in `folder`, and has had time to get going.
fn signal(place: &Workplace, mut child: Child, name: &str, folder: &str, files: usize) {
    wait_until(&mut child, |_| file_names(&place.path(folder)).len() >= files);
    std::thread::sleep(Duration::from_millis(300));
    let script = format!("kill -{name} {}", child.id());
    printed(place.command("sh", &["-c", &script]).output().unwrap());
    let output = ended(child);
    assert!(!output.status.success(), "{output:?}");
}

#[test]
fn a_query_on_data_files_stops_and_removes_its_temporary_database() {
    let place = Workplace::new(500);
    let start = |more: &[&str]| {
        place.command(BINARY, &["run", "first", "-e", ENDLESS]).args(more).spawn().unwrap()
    };
    for (name, more) in [("INT", &[][..]), ("TERM", &["--count"])] {
        signal(&place, start(more), name, "tmp", 1);
        assert_eq!(file_names(&place.path("tmp")), [""; 0]);
    }
    assert_fails_with(&ended(start(&["--timeout", "0.2", "-o", "db/out.txt"])), "--timeout");
    assert_eq!(file_names(&place.path("tmp")), [""; 0]);
    assert_eq!(file_names(&place.path("db")), [""; 0]);
}

#[test]
fn an_interrupted_save_changes_nothing() {
    let place = Workplace::new(500);
    printed(place.qgraph(&["load", "db/graph.db", "first"]));
    let before = content(&place.path("db/graph.db"));
    let child = place
        .command(BINARY, &["run", "db/graph.db", "-e", ENDLESS, "--save", "all"])
        .spawn()
        .unwrap();
    signal(&place, child, "INT", "db", 3);
    assert_eq!(file_names(&place.path("db")), ["graph.db"]);
    assert_eq!(content(&place.path("db/graph.db")), before);
}

#[test]
fn a_first_load_that_is_interrupted_while_it_waits_for_input_leaves_nothing() {
    let place = Workplace::new(1);
    let mut child =
        place.command(BINARY, &["load", "db/graph.db", "-"]).stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(web(0, 20_000)[0].as_bytes()).unwrap();
    signal(&place, child, "INT", "db", 0);
    assert_eq!(file_names(&place.path("db")), [""; 0]);
    assert_eq!(file_names(&place.path("tmp")), [""; 0]);
}
