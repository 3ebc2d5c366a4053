//! Starting and stopping the server.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::json;

use super::server::Server;
use crate::sandbox::Sandbox;
use crate::signals::{ENDLESS, signal, wait_until};

#[test]
fn what_cannot_be_served_is_refused_with_its_cure() {
    let sandbox = Sandbox::with_films();
    sandbox.run("serve missing.db --port 0 --no-open").fails(1, "check the path");
    sandbox.run("serve examples/films --write --port 0 --no-open").fails(1, "`qgraph load`");
    let server = Server::start(&sandbox, "films.db");
    let again = format!("serve films.db --port {} --no-open", server.port);
    sandbox.run(&again).fails(1, "is in use; choose another with --port");
}

#[test]
fn a_signal_stops_running_queries_and_takes_the_temporary_graph_along() {
    let sandbox = Sandbox::with_dense(40);
    let mut server = Server::start(&sandbox, "dense.csv");
    let _running = server.begin("run", &json!({ "text": ENDLESS }));
    assert_eq!(server.post("graph", &json!({})).json()["temporary"], true);
    signal(&server.child, "INT");
    assert_eq!(server.child.wait().unwrap().code(), Some(130));
    assert_eq!(sandbox.litter(), [""; 0]);
}

#[test]
#[cfg(target_os = "linux")]
fn the_browser_is_given_an_address_that_works_once_and_not_the_token() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("bin")).unwrap();
    // Another process makes the script, since a file that this one has just written may be busy.
    sandbox.write("opener", "#!/bin/sh\necho \"$1\" >opened\n");
    fs::set_permissions(sandbox.path("opener"), fs::Permissions::from_mode(0o755)).unwrap();
    assert!(sandbox.program("cp").args(["opener", "bin/xdg-open"]).status().unwrap().success());
    sandbox.write("opened", "");

    let mut command = sandbox.command("serve examples/films --port 0");
    let server = Server::spawn(command.env("PATH", sandbox.path("bin")));
    wait_until(|| sandbox.read("opened").ends_with('\n'));
    let opened = sandbox.read("opened");
    assert!(!opened.contains(&server.token));
    let path =
        opened.trim_end().strip_prefix(&format!("http://127.0.0.1:{}", server.port)).unwrap();

    server.get("/launch?0123").refused(403, "works only once");
    let first = server.get(path);
    assert!(first.status == 303 && first.head.contains(&server.address), "{first:?}");
    server.get(path).refused(403, "works only once");
}
