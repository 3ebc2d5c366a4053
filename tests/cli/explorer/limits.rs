//! The limits on a request's size and time, and on how many there are at once.

use std::io::{ErrorKind, Read};
use std::net::TcpStream;

use serde_json::json;

use super::server::{Response, Server};
use crate::sandbox::Sandbox;
use crate::signals::{ENDLESS, wait_until};

/// Whether the server has answered on `stream`, or closed it.
fn has_ended(stream: &TcpStream) -> bool {
    stream.set_nonblocking(true).unwrap();
    let is_silent = stream.peek(&mut [0]).is_err_and(|error| error.kind() == ErrorKind::WouldBlock);
    stream.set_nonblocking(false).unwrap();
    !is_silent
}

#[test]
fn a_request_that_is_too_large_or_makes_no_sense_is_refused() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, "examples/films");
    let ask = |rest: &str| {
        Response::read(
            server.send(&format!("POST /api/count HTTP/1.1\r\n{}{rest}", server.headers())),
        )
    };
    let (most, query) = (4 << 20, r#"{"text":"(f:film)"}"#);
    let full = query.to_owned() + &" ".repeat(most - query.len());
    assert_eq!(ask(&format!("Content-Length: {most}\r\n\r\n{full}")).json(), 25);
    ask(&format!("Content-Length: {}\r\n\r\n", most + 1)).refused(413, "at most 4 MiB");
    ask(&format!("Transfer-Encoding: chunked\r\n\r\n{:x}\r\n{full} ", most + 1))
        .refused(413, "at most 4 MiB");

    let with_cookie = |bytes: usize| {
        let (cookie, length) = ("c".repeat(bytes), query.len());
        ask(&format!("Cookie: {cookie}\r\nContent-Length: {length}\r\n\r\n{query}"))
    };
    assert_eq!(with_cookie(60 << 10).json(), 25);
    with_cookie(64 << 10).refused(431, "");

    ask("Content-Length: 1\r\n\r\n{").refused(400, "cannot be read");
    server.post("run", &json!({ "text": 1 })).refused(400, "cannot be read");
    server.post("nothing", &json!({})).refused(404, "no such page");
    let by_get = server.send(&format!("GET /api/graph HTTP/1.1\r\n{}\r\n", server.headers()));
    Response::read(by_get).refused(405, "only POST");
}

#[test]
fn silent_clients_are_dropped_and_only_then_make_room_for_others() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, "examples/films");
    let start = format!("POST /api/graph HTTP/1.1\r\n{}", server.headers());
    let mut silent = vec![server.send(""), server.send(&start)];
    let slow_body = server.send(&format!("{start}Content-Length: 2\r\n\r\n{{"));
    silent.extend((3..64).map(|_| server.send("")));

    assert_eq!(server.get("/").status, 200);
    assert!(silent.iter().chain([&slow_body]).any(has_ended), "a 65th connection was served");
    Response::read(slow_body).refused(408, "too slowly");
    for mut stream in silent {
        stream.read_to_end(&mut Vec::new()).unwrap();
    }
}

#[test]
fn slow_queries_hold_up_nothing_else_and_end_with_their_connections() {
    let sandbox = Sandbox::with_dense(20);
    let server = Server::start(&sandbox, "dense.db");
    let endless = json!({ "text": ENDLESS, "format": "csv" });
    let quick = json!({ "text": "(a)" });
    // Of five, whichever comes last is refused.
    let names = ["run", "count", "download", "run", "run"];
    let mut running = Vec::from(names.map(|name| server.begin(name, &endless)));
    wait_until(|| running.iter().any(has_ended));
    let refused = running.remove(running.iter().position(has_ended).unwrap());
    Response::read(refused).refused(503, "too many queries");

    assert_eq!(server.get("/").status, 200);
    assert_eq!(server.post("graph", &json!({})).json()["info"]["objects"], 20);
    server.post("explain", &quick).json();
    // A place comes free only when a query has really ended.
    running.pop();
    assert_eq!(server.post("count", &quick).json(), 20);
    assert!(!running.iter().any(has_ended));
}

#[test]
fn a_request_is_stopped_at_the_timeout() {
    let sandbox = Sandbox::with_dense(20);
    let server = Server::start(&sandbox, "dense.db --write --timeout 0.1");
    let update = json!({ "text": format!("{ENDLESS} delete a"), "revision": "1" });
    server.post("run", &json!({ "text": ENDLESS })).refused(504, "stopped after 0.1 s");
    for name in ["count", "rehearse", "apply"] {
        server.post(name, &update).refused(504, "a longer --timeout");
    }
}

#[test]
fn a_download_that_would_fill_memory_is_refused() {
    let sandbox = Sandbox::new();
    let others: String = (0..300).map(|number| format!("k{number},\n")).collect();
    sandbox.write("long.csv", &format!("id,text\nlong,{}\n{others}", "x".repeat(1 << 20)));
    let server = Server::start(&sandbox, "long.csv");
    let body = json!({ "text": "(a where exists(text)) also (b)", "format": "jsonl" });
    server.post("download", &body).refused(422, "would pass 256 MiB");
}
