//! The manual runs as tests. In a `console` block, commands run and their output is compared; in
//! an `sh` block, their arguments must parse; a `qgraph` block must be a well-formed query.
//! `QGRAPH_UPDATE_DOCS=1` rewrites the outputs and pictures that have changed.

#[cfg(unix)]
mod console;
mod markdown;

use std::fs;
use std::path::Path;

use qgraph::Query;

use self::markdown::{first_command, pages};
use crate::sandbox::{BINARY, PROJECT, Ran, Sandbox};

fn is_updating() -> bool {
    std::env::var_os("QGRAPH_UPDATE_DOCS").is_some()
}

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

/// Why the command that `line` gives to qgraph is wrong, if it gives one and it is.
///
/// It runs in an empty folder, where it soon fails for lack of its files, but with status 2 only
/// if its arguments are refused.
pub fn usage_fault(line: &str) -> Option<String> {
    let words = shlex::split(&line.replace("\\\n", " "))?;
    let start = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["qgraph", ..] => 1,
        ["cargo", "run", ..] if !line.contains("--example") => {
            words.iter().position(|word| word == "--")? + 1
        }
        _ => return None,
    };
    let is_shell =
        |word: &str| word.starts_with(['|', '>', '<', '&', ';']) || word.starts_with("2>");
    let arguments: Vec<_> = words[start..].iter().take_while(|word| !is_shell(word)).collect();
    let mut examples = arguments.iter().filter(|word| word.starts_with("examples/"));
    if let Some(path) =
        examples.find(|path| !path.contains('*') && !Path::new(PROJECT).join(path).exists())
    {
        return Some(format!("there is no {path}"));
    }
    if let Some(pair) = arguments.windows(2).find(|pair| pair[0] == "-e")
        && let Err(error) = Query::parse(pair[1]).and_then(|query| query.check())
    {
        return Some(error.to_string());
    }
    let folder = tempfile::tempdir().unwrap();
    let mut command = std::process::Command::new(BINARY);
    let ran = Ran::from(command.args(arguments).current_dir(folder.path()).output().unwrap());
    (!matches!(ran.status, Some(0 | 1))).then_some(ran.err)
}

#[test]
fn shell_blocks_use_real_commands_and_flags() {
    assert!(usage_fault("qgraph run a.db q.qg --no-such-flag").is_some());
    assert!(usage_fault("cargo run --release -- run a.db").is_some());
    assert!(usage_fault("qgraph check -e '(a) (b)'").is_some());
    let mut faults = Vec::new();
    for page in pages() {
        for block in page.blocks("sh") {
            for at in 0..block.lines.len() {
                let (command, _) = first_command(&block.lines[at..]);
                let place = page.place(block.start + at);
                faults
                    .extend(usage_fault(&command).map(|why| format!("{place}: {command}\n{why}")));
            }
        }
    }
    assert_none(&faults);
}

#[test]
fn queries_are_well_formed() {
    let (mut faults, mut count) = (Vec::new(), 0);
    for page in pages() {
        for block in page.blocks("qgraph") {
            count += 1;
            let checked = Query::parse(&block.lines.join("\n")).and_then(|query| query.check());
            faults
                .extend(checked.err().map(|error| format!("{}\n{error}", page.place(block.start))));
        }
    }
    assert_none(&faults);
    assert!(count > 0);
}

#[test]
fn links_lead_to_files() {
    let mut faults = Vec::new();
    for page in pages() {
        let mut is_fenced = false;
        for (index, line) in page.text.lines().enumerate() {
            is_fenced ^= line.trim_start().starts_with("```");
            let prose: String = line.split('`').step_by(2).filter(|_| !is_fenced).collect();
            for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next())
            {
                if !target.contains("://") && !page.path.parent().unwrap().join(target).exists() {
                    faults.push(format!("{}: there is no {target}", page.place(index + 1)));
                }
            }
        }
    }
    assert_none(&faults);
}

#[test]
fn the_query_picture_is_current() {
    let drawn = Sandbox::new().run("draw examples/queries/overlooked.qg").quiet();
    let path = Path::new(PROJECT).join("docs/images/query.svg");
    if is_updating() {
        fs::write(&path, &drawn).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == drawn, "run this test with QGRAPH_UPDATE_DOCS=1");
}

#[test]
fn example_queries_have_answers_and_no_warnings() {
    let sandbox = Sandbox::with_films();
    for entry in fs::read_dir(sandbox.path("examples/queries")).unwrap() {
        let path = entry.unwrap().path();
        let query = Query::read(&path).unwrap();
        let mut command = sandbox.command("run films.db --count");
        command.arg(&path).args(query.has_updates().then_some("--write"));
        command.args(query.parameters().iter().map(|name| format!("--param={name}=Billy Wilder")));
        let ran = Ran::from(command.output().unwrap()).ok();
        assert!(ran.out != "0\n" && !ran.err.contains("warning"), "{path:?}: {ran:?}");
    }
}
