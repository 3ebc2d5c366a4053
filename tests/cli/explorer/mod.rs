//! `qgraph serve`: its guards over plain sockets, and its page in headless Chromium.

mod answers;
mod command;
mod editor;
mod guards;
mod limits;
mod server;

use std::path::Path;

use self::server::Server;
use crate::browser::{chromium, has_browser};
use crate::common::python;
use crate::sandbox::{HOSTILE, PROJECT, Ran, Sandbox};

/// Serves with `arguments`, and runs the checks of `script` whose names start with `group`.
fn browse(sandbox: &Sandbox, arguments: &str, script: &str, group: &str) {
    let server = Server::start(sandbox, arguments);
    let mut command = sandbox.program(python());
    command.arg("-B").arg(Path::new(PROJECT).join("tests/cli/explorer").join(script));
    command.args([&chromium(), &server.address, group, &serde_json::json!(HOSTILE).to_string()]);
    // Chromium makes a socket there, whose path must be short.
    command.env("TMPDIR", std::env::temp_dir());
    Ran::from(command.output().unwrap()).ok();
}

#[test]
fn the_overview_and_the_answers_work_in_a_browser() {
    if !has_browser() {
        return;
    }
    let sandbox = Sandbox::new();
    browse(&sandbox, "examples/films", "answers.py", "films");
    if std::env::var_os("QGRAPH_UPDATE_DOCS").is_some() {
        let picture = Path::new(PROJECT).join("docs/images/explorer.png");
        std::fs::copy(sandbox.path("explorer.png"), picture).unwrap();
    }
}

#[test]
fn an_update_shows_its_dry_run_and_hostile_text_stays_text() {
    if has_browser() {
        let sandbox = Sandbox::with_hostile();
        sandbox
            .run("run hostile.db -e '(h:hub)' --save '<img src=x onerror=window.harmed=1>'")
            .ok();
        browse(&sandbox, "hostile.db --write", "answers.py", "hostile");
    }
}

#[test]
fn a_large_answer_comes_in_pages_and_a_slow_one_can_be_stopped() {
    if has_browser() {
        let sandbox = Sandbox::with_dense(71);
        sandbox.write("endless.qg", crate::signals::ENDLESS);
        browse(&sandbox, "dense.db", "answers.py", "large");
    }
}
