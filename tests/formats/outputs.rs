//! An output appears whole or not at all, and never in place of an input.

use std::fs;
use std::io::Write;
use std::path::Path;

use qgraph::ExportFormat::{Csv, GraphMl, Tables, Xml};
use qgraph::{Cancel, Error, ExportOptions, OutputFile, Progress};

use crate::support::*;

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name());
    let mut names: Vec<_> = entries.map(|name| name.into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_file_is_replaced_only_on_commit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    fs::write(&path, "old").unwrap();
    for (commits, expected) in [(false, "old"), (true, "new")] {
        let mut file = OutputFile::create(&path, ["elsewhere"]).unwrap();
        file.write_all(b"new").and_then(|()| file.flush()).unwrap();
        if commits {
            file.commit().unwrap()
        } else {
            drop(file)
        }
        assert_eq!(fs::read_to_string(&path).unwrap(), expected);
        assert_eq!(names(folder.path()), ["out"]);
    }
}

#[test]
fn a_cancelled_export_leaves_what_was_there() {
    let loaded = load_all([fixture("studio.xml")]);
    for (format, old) in
        [(Xml, "out"), (GraphMl, "out"), (Csv, "objects.csv"), (Tables, "objects.csv")]
    {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(old), "old").unwrap();
        for name in [if old == "out" { "out" } else { "." }, "new"] {
            let (mut options, cancel) = (ExportOptions::default(), Cancel::new());
            options.cancel = cancel.clone();
            options.progress = Progress::new(move |_| cancel.cancel());
            let outcome = loaded.database.export(format, folder.path().join(name), &options);
            assert!(matches!(outcome, Err(Error::Cancelled)), "{format:?}");
            assert_eq!(names(folder.path()), [old]);
            assert_eq!(fs::read_to_string(folder.path().join(old)).unwrap(), "old");
        }
    }
}

#[cfg(all(unix, feature = "cli"))]
#[test]
fn an_export_that_runs_out_of_room_leaves_what_was_there() {
    let loaded = load(format!("source,target,t\na,b,{}\n", "x".repeat(1 << 19)));
    for (format, path, old) in
        [("xml", "out", "out"), ("graphml", "out", "out"), ("csv", ".", "objects.csv")]
    {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(old), "old").unwrap();
        let output = std::process::Command::new("sh")
            .args([
                "-c",
                &format!("ulimit -f 256 && exec \"$0\" export \"$1\" --format {format} -o {path}"),
            ])
            .args([env!("CARGO_BIN_EXE_qgraph").as_ref(), loaded.database.path()])
            .current_dir(&folder)
            .output()
            .unwrap();
        assert_says(String::from_utf8_lossy(&output.stderr), &["too large"]);
        assert_eq!(names(folder.path()), [old]);
        assert_eq!(fs::read_to_string(folder.path().join(old)).unwrap(), "old");
    }
}

#[cfg(unix)]
#[test]
fn no_name_for_a_database_or_an_input_is_written_to() {
    let loaded = load("id\na\n");
    let (database, folder) = (loaded.database.path(), tempfile::tempdir().unwrap());
    let at = |name: &str| folder.path().join(name);
    std::os::unix::fs::symlink(database, at("soft")).unwrap();
    std::os::unix::fs::symlink(database, at("objects.csv")).unwrap();
    fs::hard_link(database, at("hard")).unwrap();
    fs::copy(database, at("other.db")).unwrap();
    let log = format!("{}-wal", database.display()).into();
    for path in [database.to_owned(), at("soft"), at("hard"), at("other.db"), log] {
        assert!(
            matches!(
                loaded.database.export(Xml, &path, &Default::default()),
                Err(Error::Refused { .. })
            ),
            "{path:?}"
        );
    }
    for path in [database, folder.path()] {
        assert!(matches!(
            loaded.database.export(Csv, path, &Default::default()),
            Err(Error::Refused { .. })
        ));
    }
    assert_eq!(loaded.objects(), ["id='a'"]);

    fs::write(at("people.csv"), "id\n").unwrap();
    fs::write(at("answer.jsonl"), "{}\n").unwrap();
    assert!(OutputFile::create(at("./people.csv"), [at("people.csv")]).is_err());
    assert!(OutputFile::create(at("people.csv"), [&folder]).is_err());
    assert!(OutputFile::create(at("answer.jsonl"), [&folder]).is_ok());
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_links_and_its_permissions() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("out"), folder.path().join("link"));
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    std::os::unix::fs::symlink("out", &link).unwrap();
    OutputFile::create(&link, ["elsewhere"]).unwrap().commit().unwrap();
    let metadata = fs::metadata(&path).unwrap();
    assert!(link.is_symlink());
    assert_eq!((metadata.len(), metadata.permissions().mode() & 0o777), (0, 0o640));
}
