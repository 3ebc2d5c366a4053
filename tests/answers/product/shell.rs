//! Runs printed SQL in the stock `sqlite3` shell, which is older than the bundled SQLite.

use std::io::{self, Seek, Write};
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;
use std::thread;
use std::time::{Duration, Instant};

use super::statement::Cells;
use super::{OUT_OF_TIME, Outcome, abridged, ensure, said};
use crate::model::Json;

/// No line of JSON looks like this.
const END_OF_ROWS: &str = "end-of-rows";

pub fn is_present() -> bool {
    static PRESENT: OnceLock<bool> = OnceLock::new();
    *PRESENT.get_or_init(|| crate::common::has_tool("sqlite3", &["-version"]))
}

/// The rows of each statement, from one run of the shell.
pub fn query(database: &Path, statements: &[String], limit: Duration) -> Outcome<Vec<Vec<Cells>>> {
    let mut script = tempfile::tempfile().map_err(said)?;
    for statement in statements {
        writeln!(script, "{statement}\n;\n.print {END_OF_ROWS}").map_err(said)?;
    }
    script.rewind().map_err(said)?;
    let mut shell = Command::new("sqlite3");
    shell.args(["-batch", "-bail", "-readonly", "-json"]).arg(database).stdin(script);
    let output = output_in_time(&mut shell, limit)?;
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

/// Kills a shell that hangs. It writes to a file, since a full pipe would stall it.
fn output_in_time(shell: &mut Command, limit: Duration) -> Outcome<String> {
    let mut file = tempfile::tempfile().map_err(said)?;
    shell.stdout(file.try_clone().map_err(said)?).stderr(file.try_clone().map_err(said)?);
    let mut child = shell.spawn().map_err(said)?;
    let deadline = Instant::now() + limit;
    let status = loop {
        match child.try_wait().map_err(said)? {
            Some(status) => break status,
            None if Instant::now() < deadline => thread::sleep(Duration::from_millis(2)),
            None => {
                child.kill().and_then(|()| child.wait()).map_err(said)?;
                return Err(OUT_OF_TIME.to_owned());
            }
        }
    };
    let output = file.rewind().and_then(|()| io::read_to_string(file)).map_err(said)?;
    ensure(status.success(), || format!("sqlite3 failed: {}", abridged(&output)))?;
    Ok(output)
}

fn rows(json: &str) -> Outcome<Vec<Cells>> {
    if json.is_empty() {
        return Ok(Vec::new());
    }
    let cell = |(name, cell): &(String, Json)| Ok((name.clone(), cell.cell()?));
    let row = |row: &Json| row.entries().unwrap().iter().map(cell).collect();
    Json::parse(json)?.list().unwrap().iter().map(row).collect()
}
