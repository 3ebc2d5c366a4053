//! Running the real binary in a folder of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

use crate::support::web;

pub const BINARY: &str = env!("CARGO_BIN_EXE_qgraph");

/// Holds two graphs as CSV, `first/` and `second/`; `db/` for a database; and `tmp/`.
pub struct Workplace(TempDir);

impl Workplace {
    pub fn new(objects: u32) -> Self {
        let place = Self(tempfile::tempdir().unwrap());
        for folder in ["first", "second", "db", "tmp"] {
            fs::create_dir(place.path(folder)).unwrap();
        }
        for (folder, first) in [("first", 0), ("second", objects)] {
            for (name, text) in ["objects.csv", "links.csv"].into_iter().zip(web(first, objects)) {
                fs::write(place.path(folder).join(name), text).unwrap();
            }
        }
        place
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(arguments).current_dir(self.0.path()).env("TMPDIR", self.path("tmp"));
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn qgraph(&self, arguments: &[&str]) -> Output {
        self.command(BINARY, arguments).output().unwrap()
    }
}

/// What a command that had to succeed printed.
#[track_caller]
pub fn printed(output: Output) -> String {
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
pub fn assert_fails_with(output: &Output, words: &str) {
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
}
