//! A running `qgraph serve`, and a client that sends it exactly the bytes that a test chooses.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command};

use serde_json::Value;

use crate::sandbox::Sandbox;

pub struct Server {
    pub child: Child,
    pub address: String,
    pub port: u16,
    pub token: String,
}

#[derive(Debug)]
pub struct Response {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Server {
    pub fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        Self::spawn(&mut sandbox.command(&format!("serve {arguments} --port 0 --no-open")))
    }

    pub fn spawn(command: &mut Command) -> Self {
        let mut child = command.spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let address = line.trim_end().to_owned();
        let parts =
            address.strip_prefix("http://127.0.0.1:").and_then(|own| own.split_once("/?token="));
        let Some((port, token)) = parts else { panic!("{line}{:?}", child.wait_with_output()) };
        Self { port: port.parse().unwrap(), token: token.to_owned(), child, address }
    }

    /// Opens a connection and sends `bytes`, which need not be a whole request.
    pub fn send(&self, bytes: &str) -> TcpStream {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        // The server may refuse a request before it has all come.
        let _ = stream.write_all(bytes.as_bytes());
        stream
    }

    /// The headers that the page itself sends.
    pub fn headers(&self) -> String {
        format!("Host: 127.0.0.1:{}\r\nX-QGraph-Token: {}\r\n", self.port, self.token)
    }

    pub fn get(&self, path: &str) -> Response {
        let host = format!("Host: 127.0.0.1:{}", self.port);
        Response::read(self.send(&format!("GET {path} HTTP/1.1\r\n{host}\r\n\r\n")))
    }

    pub fn begin_with(&self, name: &str, headers: &str, body: &Value) -> TcpStream {
        let body = body.to_string();
        let length = body.len();
        self.send(&format!(
            "POST /api/{name} HTTP/1.1\r\n{headers}Content-Length: {length}\r\n\r\n{body}"
        ))
    }

    pub fn begin(&self, name: &str, body: &Value) -> TcpStream {
        self.begin_with(name, &self.headers(), body)
    }

    pub fn post(&self, name: &str, body: &Value) -> Response {
        Response::read(self.begin(name, body))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Response {
    pub fn read(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        // A server that leaves a request unread resets the connection after its answer.
        let _ = stream.read_to_end(&mut bytes);
        let text = String::from_utf8_lossy(&bytes);
        let (head, body) = text.split_once("\r\n\r\n").expect("there was no answer");
        let status = head.split(' ').nth(1).unwrap().parse().unwrap();
        Self { status, head: head.to_owned(), body: body.to_owned() }
    }

    #[track_caller]
    pub fn json(self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }

    #[track_caller]
    pub fn refused(self, status: u16, reason: &str) {
        assert!(self.status == status && self.body.contains(reason), "{self:?}");
    }
}

/// The name of every endpoint, from the server's own table, so that no new one escapes the tests.
pub fn endpoints() -> Vec<&'static str> {
    let table = include_str!("../../../src/cli/explorer/routes.rs");
    let names = table.split("\"/api/").skip(1).map(|rest| rest.split('"').next().unwrap());
    let names: Vec<_> = names.collect();
    assert!(names.contains(&"run") && names.contains(&"apply"));
    names
}
