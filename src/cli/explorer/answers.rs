//! Running a query: its answer, its size, its plan and its files. None of this writes.

use std::io::{self, Write};

use qgraph::{Error, RenderFormat, SqlOptions};
use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_json::value::RawValue;

use super::question::{Question, render_options};
use super::reply::on_page;
use super::{Call, Refusal, Reply, limits};

pub fn run(call: &Call) -> Result<Reply, Refusal> {
    #[derive(Serialize)]
    struct Ran {
        /// `None` asks the page for a dry run instead, which gives the answer too.
        data: Option<Box<RawValue>>,
        updates: bool,
        formats: Vec<Format>,
    }
    let question: Question = call.json()?;
    let query = question.query()?;
    let updates = query.has_updates();
    let is_for_rehearsal = updates && call.graph().is_writable;
    let data = (!is_for_rehearsal).then(|| question.part(&query, call)).transpose()?;
    Reply::json(&Ran { data, updates, formats: Format::all_for(query.is_table()) })
}

/// The page asks for this after it has shown the first part, since counting may take much longer.
pub fn count(call: &Call) -> Result<Reply, Refusal> {
    let question: Question = call.json()?;
    Reply::json(&call.database().count(&question.query()?, &question.run_options(call))?)
}

pub fn explain(call: &Call) -> Result<Reply, Refusal> {
    let question: Question = call.json()?;
    let (query, run) = (question.query()?, question.run_options(call));
    let plan = call.database().explain(&query, &run)?;
    let mut options = SqlOptions::default();
    (options.params, options.from) = (run.params, run.from);
    // A query can have a plan and no stock SQL, as a table that needs the walks themselves does.
    Reply::json(&match call.database().sql(&query, &options) {
        Ok(sql) => json!({ "plan": plan, "sql": sql }),
        Err(error) => json!({ "plan": plan, "noSql": error.worded(on_page) }),
    })
}

pub fn download(call: &Call) -> Result<Reply, Refusal> {
    #[derive(Deserialize)]
    struct Wanted {
        format: Format,
    }
    let (question, Wanted { format }): (Question, _) = (call.json()?, call.json()?);
    let mut options = render_options(format.into());
    options.title.clone_from(&call.graph().name);
    let mut file = Bounded { bytes: Vec::new(), most: limits::DOWNLOAD_BYTES };
    let run = question.run_options(call);
    match call.database().render(&question.query()?, &run, &options, &mut file) {
        Ok(_) => Ok(Reply::new("application/octet-stream", file.bytes)),
        Err(Error::Output(error)) if error.kind() == io::ErrorKind::FileTooLarge => {
            Err(Refusal::new(format!(
                "the file would pass {} MiB; save the query, and write its answer with `qgraph run -o`",
                limits::DOWNLOAD_BYTES >> 20
            )))
        }
        Err(error) => Err(error.into()),
    }
}

/// A format that can be downloaded. The page knows it by its files' extension.
#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Csv,
    Jsonl,
    Parquet,
    Graphml,
    Dot,
    Html,
}

impl Format {
    fn all_for(is_table: bool) -> Vec<Self> {
        let own: &[Self] = match is_table {
            true if cfg!(feature = "parquet") => &[Self::Parquet],
            true => &[],
            false => &[Self::Graphml, Self::Dot],
        };
        [&[Self::Csv, Self::Jsonl], own, &[Self::Html]].concat()
    }
}

impl From<Format> for RenderFormat {
    fn from(format: Format) -> Self {
        match format {
            Format::Csv => Self::Csv,
            Format::Jsonl => Self::Jsonl,
            Format::Parquet => Self::Parquet,
            Format::Graphml => Self::GraphMl,
            Format::Dot => Self::Dot,
            Format::Html => Self::Html,
        }
    }
}

/// A file in memory that refuses to grow past `most` bytes.
struct Bounded {
    bytes: Vec<u8>,
    most: usize,
}

impl Write for Bounded {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + more.len() > self.most {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.bytes.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
