//! `--help`, completions, and the command reference.

use std::collections::BTreeSet;

use crate::docs::usage_fault;
use crate::sandbox::{PROJECT, Sandbox};

/// Each command's words with its help, found by following the help itself.
fn helps() -> Vec<(String, String)> {
    let sandbox = Sandbox::new();
    let (mut pending, mut found) = (vec![String::new()], Vec::new());
    while let Some(command) = pending.pop() {
        let help = sandbox.run(&format!("{command} --help")).quiet();
        let names = section(&help, "Commands:").filter_map(|line| line.split_whitespace().next());
        let start = if command.is_empty() { String::new() } else { format!("{command} DB ") };
        pending.extend(names.filter(|name| *name != "help").map(|name| format!("{start}{name}")));
        found.push((command, help));
    }
    assert!(found.len() >= 14, "only {} commands were found", found.len());
    found
}

fn section<'a>(help: &'a str, heading: &'a str) -> impl Iterator<Item = &'a str> {
    help.lines()
        .skip_while(move |line| *line != heading)
        .skip(1)
        .take_while(|line| !line.is_empty())
}

fn flags(text: &str) -> BTreeSet<&str> {
    let words = text.split(|character: char| !character.is_ascii_alphabetic() && character != '-');
    let is_flag =
        |word: &&str| word.starts_with("--") && word.len() > 2 && !word.starts_with("---");
    words.filter(is_flag).collect()
}

fn own_flags(help: &str) -> BTreeSet<&str> {
    let mut flags = flags(help.split("Examples:").next().unwrap());
    flags.retain(|flag| *flag != "--help");
    flags
}

#[test]
fn every_help_has_examples_that_parse() {
    for (command, help) in helps() {
        let examples: Vec<_> = section(&help, "Examples:").map(str::trim).collect();
        assert!(!examples.is_empty(), "`{command}` has no example");
        for example in examples {
            assert!(example.starts_with("qgraph "), "{example}");
            assert_eq!(usage_fault(example), None, "{example}");
        }
    }
}

#[test]
fn the_reference_has_every_command_and_flag_and_no_others() {
    let reference = std::fs::read_to_string(format!("{PROJECT}/docs/commands.md")).unwrap();
    let section = |heading: &str| {
        let mut sections = reference.split("\n## ");
        sections
            .find(|text| text.lines().next() == Some(heading))
            .unwrap_or_else(|| panic!("{heading}"))
    };
    let helps = helps();
    for (command, help) in helps.iter().filter(|(command, _)| !command.is_empty()) {
        let own = section(command.split(' ').next().unwrap());
        let mut documented = flags(own);
        for (link, heading) in
            [("(#reading-flags)", "Reading flags"), ("(#output-flags)", "Output flags")]
        {
            if own.contains(link) {
                documented.extend(flags(section(heading)));
            }
        }
        documented.extend(own.contains("QUERY").then_some("--expression"));
        let own = own_flags(help);
        let missing: Vec<_> = own.difference(&documented).collect();
        assert!(missing.is_empty(), "`{command}` has {missing:?}");
    }
    let mut real: BTreeSet<_> = helps.iter().flat_map(|(_, help)| own_flags(help)).collect();
    real.insert("--help");
    assert_eq!(flags(&reference), real);
}

#[test]
fn completions_know_commands_flags_and_values() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish"] {
        let script = sandbox.run(&format!("completions {shell}")).quiet();
        for word in ["containers", "no-attributes", "graphml"] {
            assert!(script.contains(word), "{shell} lacks {word}");
        }
    }
}
