//! Ctrl-C, `kill` and `--timeout`.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::sandbox::{Ran, Sandbox};

/// On a dense graph this would take days, and it finds nothing.
pub const ENDLESS: &str = "(a)-->(b)-->(c)-->(d)-->(e)-->(f)-->(g)-->(h) \
    where (a < h and h < a) or (b < g and g < b) or (c < f and f < c) or (d < e and e < d)";

pub fn wait_until(is_ready: impl Fn() -> bool) {
    let mut tries = 0..6000;
    while !is_ready() {
        tries.next().expect("it never began");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub fn signal(child: &Child, name: &str) {
    let kill = format!("kill -{name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn a_signal_stops_a_query_and_takes_its_files_along() {
    let sandbox = Sandbox::with_dense(40);
    sandbox.write("answer.txt", "old");
    for (name, status, flags) in [("INT", 130, ""), ("TERM", 143, "--count")] {
        let command = format!("run dense.csv -e '{ENDLESS}' -o answer.txt {flags}");
        let child = sandbox.command(&command).spawn().unwrap();
        wait_until(|| sandbox.litter().len() >= 2);
        std::thread::sleep(Duration::from_millis(300));
        signal(&child, name);
        Ran::from(child.wait_with_output().unwrap()).fails(status, "Interrupted");
        assert_eq!(sandbox.litter(), [""; 0]);
        assert_eq!(sandbox.read("answer.txt"), "old");
    }
}

#[test]
fn a_signal_stops_a_run_whose_reader_has_paused() {
    let sandbox = Sandbox::with_dense(40);
    let mut child = sandbox.command("run dense.csv -e '(a)-->(b)-->(c)-->(d)'").spawn().unwrap();
    let mut pager = child.stdout.take().unwrap();
    pager.read_exact(&mut [0; 10]).unwrap();
    signal(&child, "INT");
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(sandbox.litter(), [""; 0]);
}

#[test]
fn a_signal_stops_a_load_that_waits_for_input() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("run - -e '(a)'").stdin(Stdio::piped()).spawn().unwrap();
    let _silent = child.stdin.take();
    wait_until(|| !sandbox.litter().is_empty());
    signal(&child, "INT");
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(sandbox.litter(), [""; 0]);
}

#[test]
fn input_that_ends_with_the_signal_is_not_loaded() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("load new.db -").stdin(Stdio::piped()).spawn().unwrap();
    let mut feeder = child.stdin.take().unwrap();
    // More than a pipe holds, so the load has begun once this returns.
    write!(feeder, "source,target\n{}", format!("a,{}\n", "b".repeat(1000)).repeat(200)).unwrap();
    signal(&child, "INT");
    drop(feeder);
    Ran::from(child.wait_with_output().unwrap()).fails(130, "Interrupted");
    assert!(!sandbox.path("new.db").exists());
}

#[test]
fn a_timeout_stops_a_query_and_saves_nothing() {
    let sandbox = Sandbox::with_dense(40);
    for rest in ["dense.csv -o answer.html", "dense.db --count", "dense.db --save all"] {
        let ran = sandbox.run(&format!("run -e '{ENDLESS}' --timeout 0.1 {rest}"));
        ran.fails(1, "stopped after 0.1 s");
    }
    assert_eq!(sandbox.litter(), [""; 0]);
    assert!(!sandbox.path("answer.html").exists());
    assert_eq!(sandbox.run("containers dense.db").ok().out, "");
}
