//! The pages of the manual, and the fenced blocks in them.

use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::PROJECT;

pub struct Page {
    pub path: PathBuf,
    pub text: String,
}

pub struct Block<'a> {
    pub language: &'a str,
    /// The number of the first line inside the fence, from 1.
    pub start: usize,
    pub lines: Vec<&'a str>,
}

pub fn pages() -> Vec<Page> {
    let project = Path::new(PROJECT);
    let folders =
        ["", "docs", "examples"].map(|folder| fs::read_dir(project.join(folder)).unwrap());
    let mut paths: Vec<_> =
        folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.sort();
    paths.into_iter().map(|path| Page { text: fs::read_to_string(&path).unwrap(), path }).collect()
}

impl Page {
    pub fn place(&self, line: usize) -> String {
        format!("{}:{line}", self.path.strip_prefix(PROJECT).unwrap().display())
    }

    pub fn blocks(&self, language: &str) -> Vec<Block<'_>> {
        let mut blocks = Vec::new();
        let mut lines = self.text.lines().enumerate();
        while let Some((index, line)) = lines.next() {
            let Some(own) = line.trim_start().strip_prefix("```") else { continue };
            let indent = line.len() - line.trim_start().len();
            let inside =
                lines.by_ref().map(|(_, line)| line).take_while(|line| line.trim() != "```");
            let lines = inside.map(|line| line.get(indent..).unwrap_or_default()).collect();
            blocks.push(Block { language: own.trim(), start: index + 2, lines });
        }
        blocks.retain(|block| block.language == language);
        blocks
    }
}

/// The command that starts `lines`, and how many lines it takes: a backslash or an open quote
/// continues it.
pub fn first_command(lines: &[&str]) -> (String, usize) {
    let is_whole = |text: &String| !text.ends_with('\\') && shlex::split(text).is_some();
    let mut candidates = (1..=lines.len()).map(|count| (lines[..count].join("\n"), count));
    candidates.find(|(text, _)| is_whole(text)).unwrap_or((lines[0].to_owned(), 1))
}
