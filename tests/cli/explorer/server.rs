//! A running `qgraph serve`.

use std::io::{BufRead, BufReader};
use std::process::Child;

use crate::sandbox::Sandbox;

pub struct Server {
    pub child: Child,
    pub address: String,
}

impl Server {
    pub fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        let command = &mut sandbox.command(&format!("serve {arguments} --port 0 --no-open"));
        let mut child = command.spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert!(line.starts_with("http://127.0.0.1:"), "{:?}", child.wait_with_output());
        Self { child, address: line.trim_end().to_owned() }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
