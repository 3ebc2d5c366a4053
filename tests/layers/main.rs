//! The modules of `src` form layers, and each uses only those that come before it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up. Since no module may use a later one, there can be no cycle.
const ORDER: &[&str] = &[
    "text", "value", "formula", "error", "append", "cancel", "progress", // base
    "query", "check", "plan", "sql", // compiler
    "store", "engine", // storage, and running
    "import", "export", "draw", "advice", "render", // edges
    "api", "cli",
];

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files =
        entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// A file without its comments, whose links may point anywhere.
fn code(path: &Path) -> String {
    let text = fs::read_to_string(path).unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

/// Each file below `lib.rs` and `main.rs`: its module, its depth in it, and its path.
fn modules() -> Vec<(String, usize, PathBuf)> {
    let describe = |path: PathBuf| {
        let inner = path.strip_prefix(source()).unwrap().with_extension("");
        let parts: Vec<_> = inner.iter().map(|part| part.to_str().unwrap().to_owned()).collect();
        let depth = parts.iter().filter(|part| *part != "mod").count();
        (parts[0].clone(), depth, path)
    };
    let all = files_under(&source()).into_iter().map(describe);
    all.filter(|(module, ..)| module != "lib" && module != "main").collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The first name of each path that `text` starts with: `a` of `a::b`, `a` and `c` of `{a::b, c}`.
fn heads(text: &str) -> Vec<&str> {
    let Some(list) = text.strip_prefix('{') else { return words(text).take(1).collect() };
    let (mut depth, mut starts) = (0, vec![0]);
    for (at, character) in list.char_indices() {
        match character {
            '{' => depth += 1,
            '}' if depth == 0 => {
                return starts.iter().filter_map(|&start| words(&list[start..at]).next()).collect();
            }
            '}' => depth -= 1,
            ',' if depth == 0 => starts.push(at + 1),
            _ => {}
        }
    }
    panic!("a `use` list has no end")
}

/// The module that each name at the top of the crate really comes from.
fn homes() -> BTreeMap<String, String> {
    let mut homes: BTreeMap<_, _> = ORDER.iter().map(|m| (m.to_string(), m.to_string())).collect();
    for statement in code(&source().join("lib.rs")).split("pub use ").skip(1) {
        let mut module = "";
        for word in words(statement.split(';').next().unwrap()) {
            if ORDER.contains(&word) {
                module = word;
            } else {
                homes.insert(word.to_owned(), module.to_owned());
            }
        }
    }
    homes
}

/// The names that a file takes from the top of the crate, through `crate::` or enough `super::`s.
fn taken(code: &str, depth: usize) -> Vec<&str> {
    let inline_tests = code.find("\nmod tests {").unwrap_or(code.len());
    let up = "super::".repeat(depth);
    let by_crate = code.match_indices("crate::");
    let by_super = code[..inline_tests].match_indices(&up);
    let names = by_crate.chain(by_super).flat_map(|(at, prefix)| heads(&code[at + prefix.len()..]));
    names.collect()
}

#[test]
fn each_module_uses_only_those_below_it() {
    let homes = homes();
    let rank = |module: &str| {
        let rank = ORDER.iter().position(|known| *known == module);
        rank.unwrap_or_else(|| panic!("give the module `{module}` its place in ORDER"))
    };
    let mut upward = Vec::new();
    for (module, depth, path) in modules() {
        for name in taken(&code(&path), depth) {
            let home = homes.get(name).map_or(module.as_str(), String::as_str);
            if rank(home) > rank(&module) {
                upward.push(format!("{} uses `{name}`, of `{home}`", path.display()));
            }
        }
    }
    assert!(upward.is_empty(), "{}", upward.join("\n"));
}

#[test]
fn imports_are_traced_to_their_modules() {
    let code = "use crate::{Database, plan::{a, b}, Value};\nfn f() { super::super::render::g() }";
    let homes = homes();
    let found: Vec<_> = taken(code, 2).into_iter().map(|name| homes[name].as_str()).collect();
    assert_eq!(found, ["api", "plan", "value", "render"]);
}

fn files_where(breaks_rule: impl Fn(&str, &str) -> bool) -> Vec<PathBuf> {
    let all = modules().into_iter();
    all.filter(|(module, _, path)| breaks_rule(module, &code(path)))
        .map(|(.., path)| path)
        .collect()
}

#[test]
fn the_public_types_have_one_home_each() {
    for name in ["Database", "Query"] {
        let homes = files_where(|_, code| code.contains(&format!("impl {name} {{")));
        assert_eq!(homes, [source().join(format!("api/{}.rs", name.to_lowercase()))]);
    }
}

#[test]
fn the_compiler_opens_no_connection_and_no_file() {
    let compiler = ["query", "check", "plan", "sql"];
    let guilty = files_where(|module, code| {
        compiler.contains(&module) && (code.contains("rusqlite") || code.contains("std::fs"))
    });
    assert_eq!(guilty, [] as [PathBuf; 0]);
}

/// The explorer's files in which one of `names` occurs.
fn explorer_files_with(names: &[&str]) -> Vec<PathBuf> {
    let files = files_under(&source().join("cli/explorer")).into_iter();
    files.filter(|path| names.iter().any(|name| code(path).contains(name))).collect()
}

#[test]
fn the_explorer_opens_no_file() {
    let ways = ["fs::", "File::", "Query::read", "Database::open", "Database::create", ".export("];
    assert_eq!(explorer_files_with(&ways), [] as [PathBuf; 0]);
}

/// The routes to that file are the ones that need `--write`.
#[test]
fn the_explorer_writes_in_one_file() {
    let ways = [
        ".load(",
        "load_into(",
        ".save(",
        ".update(",
        ".update_with(",
        ".render_update(",
        ".drop_container(",
        ".upgrade(",
        ".repair(",
    ];
    assert_eq!(explorer_files_with(&ways), [source().join("cli/explorer/updates.rs")]);
}
