//! The worked cases in tests/cases.

use std::fs;
use std::path::{Path, PathBuf};

use super::Answer;

/// A graph and the queries that are asked of it.
pub struct Folder {
    pub graph_file: PathBuf,
    pub cases: Vec<Worked>,
}

pub struct Worked {
    /// Such as `roles/nested`.
    pub name: String,
    pub text: String,
    pub xml: String,
    pub answer: Answer,
}

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")
}

/// What `folder` holds, in order.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut all: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    all.sort();
    all
}

pub fn folders() -> Vec<Folder> {
    let folder = |path: PathBuf| {
        let queries =
            entries(&path).into_iter().filter(|f| f.extension().is_some_and(|e| e == "qg"));
        Folder { graph_file: path.join("graph.xml"), cases: queries.map(case).collect() }
    };
    entries(&root())
        .into_iter()
        .filter(|path| path.join("graph.xml").exists())
        .map(folder)
        .collect()
}

fn case(query: PathBuf) -> Worked {
    let read = |extension| fs::read_to_string(query.with_extension(extension)).unwrap();
    Worked {
        name: query.strip_prefix(root()).unwrap().with_extension("").display().to_string(),
        text: read("qg"),
        xml: read("qg2.xml"),
        answer: Answer::from_json(&read("json")),
    }
}
