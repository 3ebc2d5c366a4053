//! A query as the page sends it, and its answer as the page takes it.

use std::collections::BTreeMap;

use qgraph::{Query, RenderFormat, RenderOptions, RunOptions};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::reply::on_page;
use super::{Call, Refusal, limits};

/// Nothing here can name a file: `text` is the query itself, and `from` is a container's name.
#[derive(Deserialize)]
pub struct Question {
    text: String,
    #[serde(default)]
    params: BTreeMap<String, String>,
    from: Option<String>,
    /// How many subgraphs or rows to pass over.
    #[serde(default)]
    skip: u64,
}

impl Question {
    /// A query that the server writes itself.
    pub fn new(text: String) -> Self {
        Self { text, params: BTreeMap::new(), from: None, skip: 0 }
    }

    pub fn query(&self) -> Result<Query, Refusal> {
        let query = Query::parse(&self.text)?;
        query.check()?;
        Ok(query)
    }

    pub fn run_options(&self, call: &Call) -> RunOptions {
        let mut options = call.run_options();
        options.params.clone_from(&self.params);
        options.from.clone_from(&self.from);
        options
    }

    /// Asks for the data of an HTML page that holds one part of the answer.
    pub fn part_options(&self, query: &Query) -> RenderOptions {
        let most = if query.is_table() { limits::PART_ROWS } else { limits::PART_SUBGRAPHS };
        let mut options = render_options(RenderFormat::Html);
        options.part = Some(self.skip..self.skip.saturating_add(most));
        options
    }

    /// Runs `query`, and gives that part. It carries out no updates.
    pub fn part(&self, query: &Query, call: &Call) -> Result<Box<RawValue>, Refusal> {
        let (run, options, mut json) =
            (self.run_options(call), self.part_options(query), Vec::new());
        call.database().render(query, &run, &options, &mut json)?;
        as_json(&json)
    }
}

pub fn render_options(format: RenderFormat) -> RenderOptions {
    let mut options = RenderOptions::default();
    options.format = format;
    options.wording = on_page;
    options
}

pub fn as_json(bytes: &[u8]) -> Result<Box<RawValue>, Refusal> {
    serde_json::from_slice(bytes).map_err(Refusal::internal)
}
