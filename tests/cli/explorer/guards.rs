//! Who is let in, and what no request can do.

use std::fs;

use serde_json::{Value, json};

use super::server::{Response, Server, endpoints};
use crate::sandbox::Sandbox;

/// A body that gives `text` wherever an endpoint might look for it.
fn everywhere(text: &str) -> Value {
    json!({ "text": text, "id": text, "type": text, "name": text, "path": text, "file": text,
        "output": text, "format": "csv", "outgoing": true, "skip": 0, "revision": "1" })
}

#[test]
#[cfg(target_os = "linux")]
fn it_listens_on_127_0_0_1_alone() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, "examples/films");
    let tables = ["tcp", "tcp6"].map(|name| fs::read_to_string(format!("/proc/net/{name}")));
    let rows = tables.iter().flatten().flat_map(|table| table.lines());
    let listening = rows.filter(|row| row.split_whitespace().nth(3) == Some("0A"));
    let addresses = listening.filter_map(|row| row.split_whitespace().nth(1));
    let port = format!(":{:04X}", server.port);
    let own: Vec<_> = addresses.filter_map(|address| address.strip_suffix(&port)).collect();
    assert_eq!(own, [format!("{:08X}", u32::from_ne_bytes([127, 0, 0, 1]))]);
}

#[test]
fn every_endpoint_needs_this_servers_token() {
    let sandbox = Sandbox::with_films();
    let [server, other] = [(); 2].map(|()| Server::start(&sandbox, "films.db --write"));
    assert_eq!(server.token.len(), 32);
    let (host, token) = (format!("Host: 127.0.0.1:{}\r\n", server.port), &server.token);
    let wrong = ["", &other.token, &token[..31], &format!("{token}0")];
    let headers = wrong.map(|token| format!("{host}X-QGraph-Token: {token}\r\n"));
    for name in endpoints() {
        for headers in headers.iter().chain([&host]) {
            let request = server.begin_with(name, headers, &everywhere("(a)"));
            Response::read(request).refused(403, "the token is missing");
        }
        server.get(&format!("/api/{name}?token={token}")).refused(403, "the token is missing");
    }
    assert_eq!(server.post("graph", &json!({})).json()["info"]["objects"], 62);
    let page = server.get("/");
    assert!(page.status == 200 && !page.body.contains(token) && !page.body.contains("films"));
}

#[test]
fn a_foreign_host_or_origin_is_refused_even_with_the_token() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, "examples/films");
    let (port, token) = (server.port, format!("X-QGraph-Token: {}\r\n", server.token));
    let ask = |headers: &str| {
        Response::read(server.begin_with("graph", &format!("{headers}{token}"), &json!({})))
    };
    let own = format!("Host: 127.0.0.1:{port}\r\n");
    for host in [
        format!("Host: example.test:{port}\r\n"),
        format!("Host: 127.0.0.1.example.test:{port}\r\n"),
        format!("Host: localhost:{port}@example.test\r\n"),
        format!("Host: 127.0.0.1:{}\r\n", port - 1),
        "Host: 127.0.0.1\r\n".to_owned(),
        format!("{own}Host: example.test\r\n"),
        String::new(),
    ] {
        ask(&host).refused(403, "only to 127.0.0.1");
        let page = server.send(&format!("GET / HTTP/1.1\r\n{host}\r\n"));
        Response::read(page).refused(403, "only to 127.0.0.1");
    }
    let proxied = server.send(&format!("GET http://example.test/ HTTP/1.1\r\n{own}\r\n"));
    Response::read(proxied).refused(403, "only to 127.0.0.1");
    for origin in [
        "http://example.test".to_owned(),
        "null".to_owned(),
        format!("http://127.0.0.1:{}", port - 1),
        format!("https://127.0.0.1:{port}"),
        format!("http://127.0.0.1:{port}.example.test"),
    ] {
        ask(&format!("{own}Origin: {origin}\r\n")).refused(403, "other sites");
    }
    for name in ["127.0.0.1", "localhost"] {
        let allowed = ask(&format!("Host: {name}:{port}\r\nOrigin: http://{name}:{port}\r\n"));
        assert!(allowed.status == 200 && !allowed.head.contains("access-control"), "{allowed:?}");
    }
}

#[test]
fn every_response_carries_the_policy() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, "examples/films");
    let page = server.post("download", &json!({ "text": "(a)", "format": "html" }));
    assert!(page.head.contains("content-type: application/octet-stream"), "{}", page.head);
    let others = ["/", "/main.js", "/nothing", "/api/run"].map(|path| server.get(path));
    for Response { head, .. } in others.into_iter().chain([page]) {
        for rule in [
            "content-security-policy: default-src 'none'; script-src 'self'; style-src 'self';",
            "connect-src 'self';",
            "frame-ancestors 'none';",
            "require-trusted-types-for 'script'",
            "x-content-type-options: nosniff",
            "referrer-policy: no-referrer",
            "cache-control: no-store",
        ] {
            assert!(head.contains(rule) && !head.contains("unsafe"), "{rule}\n{head}");
        }
    }
}

#[test]
fn no_request_changes_the_database_without_write() {
    let sandbox = Sandbox::with_films();
    let before = fs::read(sandbox.path("films.db")).unwrap();
    let server = Server::start(&sandbox, "films.db");
    for text in ["(f:film) delete f", "(p:person) set p.born = 0", "add object (n:note)"] {
        let body = everywhere(text);
        for name in endpoints() {
            let response = server.post(name, &body);
            match name {
                "rehearse" | "apply" => response.refused(403, "serve it with --write"),
                "run" | "count" | "download" => assert_eq!(response.status, 200, "{response:?}"),
                _ => assert!(response.status < 500, "{response:?}"),
            }
        }
    }
    assert!(fs::read(sandbox.path("films.db")).unwrap() == before);
    assert_eq!(fs::read(sandbox.path("films.db-wal")).unwrap_or_default(), [0; 0]);
}

#[test]
fn no_request_can_name_a_file() {
    let sandbox = Sandbox::with_films();
    sandbox.write("private.qg", "(confidential:film)");
    let path = sandbox.path("private.qg").display().to_string();
    let server = Server::start(&sandbox, "films.db --write");
    let listing = || fs::read_dir(sandbox.path(".")).unwrap().count();
    let before = listing();

    let entity = format!(
        "<!DOCTYPE graph-query [<!ENTITY own SYSTEM \"file://{path}\">]>\
         <graph-query name=\"q\"><vertex name=\"&own;\"/></graph-query>"
    );
    for text in ["private.qg", &path, &format!("@{path}"), "new.csv", &entity] {
        for name in endpoints() {
            let response = server.post(name, &everywhere(text));
            assert!(
                response.status < 500 && !response.body.contains("confidential"),
                "{response:?}"
            );
        }
    }
    for from in ["films.db", "examples/films", &path] {
        server.post("run", &json!({ "text": "(a)", "from": from })).refused(422, "container");
    }
    let value = json!({ "text": "(f:film) return $v limit 1", "params": { "v": "@private.qg" } });
    assert_eq!(server.post("run", &value).json()["data"]["rows"], json!([["@private.qg"]]));
    for page in
        ["/private.qg", "/../private.qg", "/html/../../private.qg", "/%2e%2e/films.db", &path]
    {
        server.get(page).refused(404, "no such page");
    }
    assert_eq!(listing(), before);
}
