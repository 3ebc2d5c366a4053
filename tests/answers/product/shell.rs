//! Runs printed SQL in the stock `sqlite3` shell, which is older than the bundled SQLite.

use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;

use serde_json::{Map, Value};

use super::statement::Cells;
use super::{Outcome, abridged, ensure, said};

/// No line of JSON looks like this.
const END_OF_ROWS: &str = "end-of-rows";

pub fn is_present() -> bool {
    static PRESENT: OnceLock<bool> = OnceLock::new();
    *PRESENT.get_or_init(|| {
        let is_present = Command::new("sqlite3").arg("-version").output().is_ok();
        if !is_present {
            crate::skip("sqlite3 shell");
        }
        is_present
    })
}

/// The rows of each statement, from one run of the shell.
pub fn query(database: &Path, statements: &[String]) -> Outcome<Vec<Vec<Cells>>> {
    let mut script = tempfile::tempfile().map_err(said)?;
    for statement in statements {
        writeln!(script, "{statement}\n;\n.print {END_OF_ROWS}").map_err(said)?;
    }
    script.rewind().map_err(said)?;
    let mut shell = Command::new("sqlite3");
    shell.args(["-batch", "-bail", "-readonly", "-json"]).arg(database).stdin(script);
    let output = shell.output().map_err(said)?;
    ensure(output.status.success(), || {
        format!("sqlite3 failed: {}", abridged(&String::from_utf8_lossy(&output.stderr)))
    })?;
    let output = String::from_utf8(output.stdout).map_err(said)?;
    let mut results = vec![String::new()];
    for line in output.lines() {
        match line {
            END_OF_ROWS => results.push(String::new()),
            json => results.last_mut().unwrap().push_str(json),
        }
    }
    results.pop();
    ensure(results.len() == statements.len(), || "sqlite3 did not finish every statement".into())?;
    results.iter().map(|json| rows(json)).collect()
}

fn rows(json: &str) -> Outcome<Vec<Cells>> {
    if json.is_empty() {
        return Ok(Vec::new());
    }
    let rows: Vec<Map<String, Value>> = serde_json::from_str(json).map_err(said)?;
    Ok(rows.into_iter().map(Cells::from_iter).collect())
}
