//! Query files, which the browser reads and writes: only their content comes here.

use qgraph::{Error, Query};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Call, Refusal, Reply, analysis, comments, printing};

/// The text syntax has no place for positions, so a saved text keeps them in a last comment.
const POSITIONS: &str = "# positions: ";

type Positions = Vec<(String, f64, f64)>;

#[derive(Deserialize)]
struct Opening {
    bytes: Vec<u8>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Saving {
    text: String,
    name: String,
    positions: Positions,
    as_xml: bool,
}

/// Gives a file's query as text, with its positions. A file with faults comes back as it is, so
/// that they can be marked and mended in the editor.
pub fn open(call: &Call) -> Result<Reply, Refusal> {
    let Opening { bytes } = call.json()?;
    let read = Query::from_bytes(&bytes, "the file");
    let source = match &read {
        Ok(query) => query.source(),
        Err(Error::Query(error)) => error.source_text(),
        Err(_) => None,
    };
    let source = source.map(|source| source.replace("\r\n", "\n"));
    match (read, source) {
        (Ok(query), Some(source)) if analysis::is_xml(&source) => {
            let (data, text) = (json!(query), query.to_text());
            let positions = data.get("positions").cloned().unwrap_or(json!([]));
            let text = printing::spaced(&text);
            Reply::json(&json!({"text": text, "positions": positions, "name": data.get("name")}))
        }
        (Err(error), None) => Err(error.into()),
        (_, source) => {
            let source = source.unwrap_or_default();
            let (text, positions) = split_positions(&source).unwrap_or((&source, Vec::new()));
            Reply::json(&json!({"text": text, "positions": positions}))
        }
    }
}

fn split_positions(source: &str) -> Option<(&str, Positions)> {
    let start = source.trim_end().rfind('\n')? + 1;
    let positions = serde_json::from_str(source[start..].strip_prefix(POSITIONS)?).ok()?;
    Some((&source[..start], positions))
}

/// Gives the content of a file in either syntax.
pub fn save(call: &Call) -> Result<Reply, Refusal> {
    let Saving { text, name, positions, as_xml } = call.json()?;
    let content = if as_xml {
        let mut data = json!(Query::parse(&text)?);
        let heading = comments::heading(&text);
        if !heading.is_empty() {
            data["description"] = heading.join("\n").into();
        }
        (data["name"], data["positions"]) = (name.into(), json!(positions));
        from_data(&data)?.to_xml()
    } else if positions.is_empty() {
        format!("{}\n", text.trim_end())
    } else {
        format!("{}\n{POSITIONS}{}\n", text.trim_end(), json!(positions))
    };
    Reply::json(&json!({"content": content}))
}

pub(super) fn from_data(data: &Value) -> Result<Query, Refusal> {
    Query::deserialize(data).map_err(|error| Refusal::new(error.to_string()))
}
