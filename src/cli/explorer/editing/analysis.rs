//! All that the page shows for a text: its colours, its picture and its problems.

use std::collections::BTreeMap;

use qgraph::editing::{self, TokenKind};
use qgraph::{Error, Query};
use serde::Deserialize;
use serde_json::json;

use super::outline::{self, Units};
use super::problems::Page;
use super::{Call, Refusal, Reply, numbers};

#[derive(Deserialize)]
struct Request {
    text: String,
    #[serde(default)]
    params: BTreeMap<String, String>,
}

/// The query that a text holds. A text of nothing but blanks and comments holds none, and has no
/// fault either: it is where every drawing starts.
pub(super) fn read(text: &str) -> qgraph::Result<Option<Query>> {
    let is_blank = editing::tokens(text).iter().all(|token| token.kind == TokenKind::Comment);
    if is_blank { Ok(None) } else { Query::parse(text).map(Some) }
}

pub(super) fn is_xml(text: &str) -> bool {
    text.trim_start().strip_prefix('<').is_some_and(|rest| !rest.starts_with('-'))
}

pub fn analyse(call: &Call) -> Result<Reply, Refusal> {
    let Request { text, mut params } = call.json()?;
    let (query, failure) = match read(&text) {
        Ok(query) => (query.clone(), query.and_then(|query| query.check().err())),
        Err(error) => (None, Some(error)),
    };
    let tokens = if is_xml(&text) { Vec::new() } else { editing::tokens(&text) };
    let places = query.as_ref().map(|query| outline::places(query, &tokens)).unwrap_or_default();
    let units = Units::of(&text);
    let page = Page { text: &text, units: &units, tokens: &tokens, places: &places };
    let is_readable = query.is_some() || failure.is_none();
    let parameters = query.as_ref().map(Query::parameters).unwrap_or_default();
    let problems = match (failure, &query) {
        (Some(Error::Query(error)), _) => page.faults(&error),
        (Some(other), _) => return Err(other.into()),
        (None, None) => Vec::new(),
        (None, Some(query)) => {
            params.retain(|name, _| parameters.contains(&name.as_str()));
            let mut options = call.run_options();
            options.params = params;
            match call.database().warnings(query, &options) {
                Ok(warnings) => warnings.iter().map(|warning| page.warning(warning)).collect(),
                Err(Error::Query(error)) => page.faults(&error),
                Err(other) => return Err(other.into()),
            }
        }
    };
    let mut reply = json!({
        "isReadable": is_readable,
        "isXml": is_xml(&text),
        "query": query,
        "sketch": query.as_ref().map(editing::sketch),
        "parameters": parameters,
        "problems": problems,
        "tokens": Vec::from_iter(tokens.iter().map(|token| (token.kind, units.span(&token.span)))),
        "places": Vec::from_iter(places.iter().map(|(name, span)| (name, units.span(span)))),
    });
    numbers::protect(&mut reply);
    Reply::json(&reply)
}
