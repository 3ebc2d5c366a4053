//! `-o`, pipes and full disks.

use std::fs;
use std::io::Read;

use crate::sandbox::{Ran, Sandbox};

const RUN: &str = "run films.db examples/queries/prolific.qg";

#[test]
fn a_file_gets_what_standard_output_would() {
    let sandbox = Sandbox::with_films();
    for format in ["text", "jsonl", "csv", "dot", "graphml", "html"] {
        let printed = sandbox.run(&format!("{RUN} --format {format}")).quiet();
        assert_eq!(sandbox.run(&format!("{RUN} --format {format} -o -")).quiet(), printed);
        assert_eq!(sandbox.run(&format!("{RUN} -o answer.{format}")).quiet(), "");
        assert_eq!(sandbox.read(&format!("answer.{format}")), printed, "{format}");
    }
    sandbox.run(&format!("{RUN} --format jsonl -o answer.csv")).quiet();
    assert_eq!(sandbox.read("answer.csv"), sandbox.read("answer.jsonl"));
    assert_eq!(sandbox.litter(), [""; 0]);
}

#[test]
fn no_output_replaces_an_input() {
    let sandbox = Sandbox::with_films();
    let query = "examples/queries/prolific.qg";
    sandbox.run(&format!("{RUN} --save kept")).ok();
    for (command, target) in [
        (RUN, "films.db"),
        (RUN, "./examples/../films.db"),
        (RUN, query),
        ("run examples/films -e '(a)'", "examples/films/people.csv"),
        ("run x=examples/films/people.csv -e '(a)'", "examples/films/people.csv"),
        ("containers films.db show kept", "films.db"),
        (&format!("draw {query}"), query),
        (&format!("draw {query}"), "films.db"),
        (&format!("convert {query} --to xml"), query),
        ("export films.db --format xml", "films.db"),
    ] {
        let before = fs::read(sandbox.path(target)).unwrap();
        sandbox.run(&format!("{command} -o {target}")).fails(1, "choose another path");
        assert!(fs::read(sandbox.path(target)).unwrap() == before, "{command}");
    }
}

#[test]
fn a_failed_run_leaves_the_old_file() {
    let sandbox = Sandbox::with_films();
    sandbox.write("answer.csv", "old");
    sandbox.run(&format!("{RUN} --from nothing -o answer.csv")).fails(1, "nothing");
    assert_eq!(sandbox.read("answer.csv"), "old");
    assert_eq!(sandbox.litter(), [""; 0]);
}

#[test]
fn a_closed_pipe_ends_an_endless_answer_quietly() {
    let sandbox = Sandbox::with_dense(40);
    for format in ["text", "jsonl", "csv", "dot", "graphml"] {
        let query = "(a)-->(b)-->(c)-->(d)-->(e)-->(f)-->(g)";
        let command = format!("run dense.db -e '{query}' --format {format}");
        let mut child = sandbox.command(&command).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        Ran::from(child.wait_with_output().unwrap()).quiet();
    }
}

#[test]
fn every_command_is_quiet_when_nobody_reads() {
    let sandbox = Sandbox::with_films();
    for arguments in [
        "--help",
        "completions bash",
        "info films.db",
        "check -e '(a)'",
        "sql -e '(a)'",
        "draw -e '(a)'",
        "convert -e '(a)' --to xml",
        "explain films.db -e '(a)'",
        "run films.db -e '(a)' --count",
        "run films.db -e '(a)' --format html",
        "export films.db --format xml -o -",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = Ran::from(sandbox.command(arguments).stdout(writer).output().unwrap());
        assert_eq!((ran.status, ran.err.as_str()), (Some(0), ""), "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure() {
    let sandbox = Sandbox::with_films();
    for arguments in [RUN, "sql -e '(a)'", "run films.db -e '(a)' --count"] {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let ran = Ran::from(sandbox.command(arguments).stdout(full).output().unwrap());
        ran.fails(1, "No space left");
    }
}

#[test]
fn an_answer_in_a_data_folder_is_passed_over_and_may_be_written_again() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("data")).unwrap();
    sandbox.write("data/knows.csv", "source,target\na,b\n");
    for name in ["answer.csv", "answer.graphml"] {
        let command = format!("run data -e '(a)-->(b)' -o data/{name}");
        sandbox.run(&command).ok();
        sandbox.run(&command).ok().says(&format!("{name} was passed over: it is an answer"));
    }
}
