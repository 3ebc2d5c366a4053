//! Folders, arguments, progress and cancellation.

use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex};

use qgraph::{Cancel, Database, Error, Progress, Source};

use crate::support::*;

#[test]
fn the_example_folder_loads_without_a_warning() {
    let loaded = load_all([Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/films")]);
    assert_eq!(loaded.warnings(), "");
    assert_says(loaded.report(), &["people.csv: 33 objects (plain CSV)", "`born` integer"]);
    assert_eq!(loaded.select("SELECT count(*) FROM links WHERE type = 'directed'"), ["25"]);
}

#[test]
fn a_folder_gives_its_data_files_and_names_those_that_it_doubts() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("edges.csv")).unwrap();
    for (name, content) in [
        ("edges.csv/part-0.csv", &b"src,dst\na,c\n"[..]),
        ("edges.csv/_SUCCESS", b""),
        ("A.CSV.gz", &gzip("id\na\n")),
        ("b.txt", b"id\tname\nb\tBo\n"),
        ("c", b"<graphml><node id='c'/></graphml>"),
        ("query.qg2.xml", b"<graph-query/>"),
        ("README.txt", b"Some words\n"),
        ("more.xlsx", b"PK\x03\x04"),
        (".hidden.csv", b"junk"),
    ] {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let loaded = load_all([folder.path()]);
    assert_eq!(loaded.graph(), ["id='a'", "id='b' name='Bo'", "key='c'", "0>2"]);
    assert_says(loaded.warnings(), &["`more.xlsx`", "a query"]);
    assert!(!loaded.warnings().contains("README"));

    fs::write(folder.path().join("d.csv"), "name\nDi\n").unwrap();
    assert_says(try_load([folder.path()], &options(|_| ())).err().unwrap(), &["d.csv"]);
}

#[test]
fn an_empty_folder_and_a_missing_file_are_errors() {
    let folder = tempfile::tempdir().unwrap();
    let message = |path: &Path| try_load([path], &options(|_| ())).err().unwrap();
    assert_says(message(folder.path()), &["it is empty"]);
    assert_says(message(&folder.path().join("none.csv")), &["none.csv"]);
}

#[test]
fn arguments_may_carry_types() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day=1.csv");
    fs::write(&path, "id\na\n").unwrap();
    assert_eq!(load_all([Source::from_argument(&path)]).objects(), ["id='a'"]);
    let typed = Source::from_argument(format!("Message:Post={}", path.display()));
    assert_eq!(load_all([typed]).objects(), [":'Message' :'Post' id='a'"]);
    assert_eq!(Source::from_argument("knows=-").path(), None);
    assert_says(load_all([&path, &path]).warnings(), &["named twice"]);
}

#[cfg(feature = "cli")]
#[test]
fn standard_input_may_be_gzipped_and_typed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.db");
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_qgraph"));
    command
        .arg("load")
        .arg(&path)
        .arg("knows=-")
        .write_stdin(gzip("source,target,w\na,b,1\n"))
        .assert()
        .success();
    let loaded = Loaded { database: Database::open(path).unwrap(), summary: Default::default() };
    assert_eq!(loaded.links(), ["0>1 :'knows' w=1"]);
}

fn many_rows() -> String {
    (0..40_000).fold("id\n".to_owned(), |text, row| text + &format!("{row}\n"))
}

#[test]
fn progress_reaches_the_size_of_all_files() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&heard);
    let listening = options(|options| {
        options.progress = Progress::new(move |report| {
            if report.activity.starts_with("reading") {
                log.lock().unwrap().push((report.done, report.total));
            }
        });
    });
    let (first, second) = (many_rows(), "<graphml/>");
    try_load([file(&first), file(second)], &listening).unwrap();
    let (heard, total) = (heard.lock().unwrap(), (first.len() + second.len()) as u64);
    assert!(heard.len() > 3 && heard.is_sorted());
    assert_eq!(heard.last(), Some(&(total, Some(total))));
}

#[test]
fn a_load_can_be_cancelled_midway_even_when_it_skips_faults() {
    let (loaded, cancel) = (load("id\nkept\n"), Cancel::new());
    let mut cancelling = skipping();
    cancelling.cancel = cancel.clone();
    cancelling.progress = Progress::new(move |report| {
        if report.activity.starts_with("reading") && report.done > 100_000 {
            cancel.cancel();
        }
    });
    assert!(matches!(
        loaded.database.load([file(many_rows())], &cancelling),
        Err(Error::Cancelled)
    ));
    assert_eq!(loaded.objects(), ["id='kept'"]);
}
