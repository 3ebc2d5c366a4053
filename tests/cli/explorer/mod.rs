//! `qgraph serve`: its guards over plain sockets, and its page in headless Chromium.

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
