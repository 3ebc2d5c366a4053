//! From an edit in the picture to the text that says the same.

use std::collections::{BTreeMap, BTreeSet};

use qgraph::editing::{self, Token, TokenKind};
use qgraph::{Error, Query, Rule};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Call, Refusal, Reply, analysis, comments, numbers};

/// How many characters fit across the text pane at its narrowest.
const WIDTH: usize = 46;

#[derive(Deserialize)]
struct Request {
    /// The text before the edit.
    before: String,
    /// The query after it, or nothing if it has left none.
    query: Option<Value>,
}

/// Gives the new text and the elements that it knows under other names, or else why the edit
/// cannot be written down. The page then leaves the query as it was.
pub fn edit(call: &Call) -> Result<Reply, Refusal> {
    let Request { before, query } = call.json()?;
    Reply::json(&match query.map(|data| print(&before, data)).transpose() {
        Ok(printed) => {
            let (text, renamed) = printed.unwrap_or_default();
            json!({"text": comments::carry_over(&before, &text), "renamed": renamed})
        }
        Err(reason) => json!({"refused": reason}),
    })
}

fn print(before: &str, mut data: Value) -> Result<(String, BTreeMap<String, String>), String> {
    numbers::restore(&mut data);
    let old = analysis::read(before).ok().flatten().map(|query| json!(query));
    annotate_edges(&mut data, &old.map(edges_between_groups).unwrap_or_default());
    let query = Query::deserialize(&data).map_err(|error| first_line(&error.to_string()))?;
    let text = query.to_text();
    // An edge between two subqueries is the one thing that data can hold and text cannot.
    let named =
        Query::parse(&text).map_err(|error| reason(&query.check().err().unwrap_or(error)))?;
    let text = spaced(&without_stand_ins(&text, before));
    let tidy = Query::parse(&text).map_err(|error| reason(&error))?;
    let names = editing::elements(&named).into_iter().zip(editing::elements(&tidy));
    let renamed = names.map(|((old, _), (new, _))| (old.to_owned(), new.to_owned()));
    Ok((text, renamed.filter(|(old, new)| old != new).collect()))
}

fn first_line(report: &str) -> String {
    let line = report.lines().next().unwrap_or_default();
    line.split_once(": ").map_or(line, |(_, message)| message).to_owned()
}

fn reason(error: &Error) -> String {
    let Error::Query(faults) = error else { return error.to_string() };
    let fault = faults.faults().iter().min_by_key(|fault| fault.rule() != Rule::EdgeEnds);
    fault.map(|fault| fault.message().to_owned()).unwrap_or_default()
}

fn each_edge(
    holder: &mut Value,
    visit: &mut impl FnMut(&str, &mut serde_json::Map<String, Value>),
) {
    for part in holder.get_mut("pattern").and_then(Value::as_array_mut).into_iter().flatten() {
        if let Some(edge) = part.get_mut("edge").and_then(Value::as_object_mut) {
            let name = edge.get("name").and_then(Value::as_str).unwrap_or_default().to_owned();
            visit(&name, edge);
        } else if let Some(subquery) = part.get_mut("subquery") {
            each_edge(subquery, visit);
        }
    }
}

/// The edges that must be annotated, which are those that the checker finds fault with once no
/// edge is.
fn edges_between_groups(mut data: Value) -> BTreeSet<String> {
    each_edge(&mut data, &mut |_, edge| drop(edge.remove("annotation")));
    let Ok(Err(Error::Query(error))) = Query::deserialize(&data).map(|query| query.check()) else {
        return BTreeSet::new();
    };
    let faults = error.faults().iter().filter(|fault| fault.rule() == Rule::EdgeAnnotation);
    faults.filter_map(|fault| fault.elements().first().cloned()).collect()
}

/// Gives `[1..]` to the edges that need an annotation, and takes it from those that no longer do.
/// So negating a vertex is one action, and a second one undoes it.
fn annotate_edges(data: &mut Value, needed_before: &BTreeSet<String>) {
    let (needed, one_or_more) = (edges_between_groups(data.clone()), json!({"min": 1}));
    each_edge(data, &mut |name, edge| {
        if needed.contains(name) {
            edge.entry("annotation").or_insert_with(|| one_or_more.clone());
        } else if needed_before.contains(name) && edge.get("annotation") == Some(&one_or_more) {
            edge.remove("annotation");
        }
    });
}

/// Leaves out the stand-in names, such as `_e1`, that nothing refers to and that the user did not
/// write. The parser makes up others for them.
fn without_stand_ins(text: &str, before: &str) -> String {
    let (tokens, old_tokens) = (editing::tokens(text), editing::tokens(before));
    let count = |tokens: &[Token], name: &str| {
        tokens.iter().filter(|token| token.kind == TokenKind::Name && token.value == name).count()
    };
    let is_update = |token: &Token| token.kind == TokenKind::Keyword && token.value == "add";
    let pattern = tokens.split(is_update).next().unwrap_or_default();
    let (mut kept, mut copied) = (String::new(), 0);
    for [opening, name, next] in pattern.windows(3).filter_map(|w| <&[Token; 3]>::try_from(w).ok())
    {
        let is_stand_in = matches!(opening.kind, TokenKind::Vertex | TokenKind::Edge)
            && name.value.starts_with('_')
            && (count(&tokens, &name.value), count(&old_tokens, &name.value)) == (1, 0);
        if is_stand_in {
            // An edge with nothing else to say loses its brackets too.
            let is_bare = opening.kind == TokenKind::Edge && next.kind == TokenKind::Close;
            kept += &text[copied..if is_bare { opening.span.start } else { name.span.start }];
            copied = if is_bare { next.span.end } else { next.span.start };
        }
    }
    kept + &text[copied..]
}

/// Puts blanks around each edge, and starts a new line at one that would not fit the text pane.
pub(super) fn spaced(text: &str) -> String {
    let tokens = editing::tokens(text);
    let (mut spaced, mut copied) = (String::new(), 0);
    for (index, pair) in tokens.windows(2).enumerate() {
        let (at, ahead) = (pair[1].span.start, &tokens[index + 1..]);
        let follows_vertex = pair[0].kind == TokenKind::Close && pair[0].value == ")";
        let starts_edge = follows_vertex && pair[1].kind == TokenKind::Arrow;
        if !starts_edge && (pair[0].kind, pair[1].kind) != (TokenKind::Arrow, TokenKind::Vertex) {
            continue;
        }
        spaced += &text[copied..at];
        copied = at;
        let far_end = ahead.iter().find(|own| own.kind == TokenKind::Close && own.value == ")");
        let step = &text[at..far_end.map_or(at, |own| own.span.end)];
        let line = spaced.rsplit('\n').next().unwrap_or_default();
        if starts_edge && line.chars().count() + step.chars().count() + 2 > WIDTH {
            let printed = text[..at].rsplit('\n').next().unwrap_or_default();
            spaced += &format!("\n  {}", &printed[..printed.len() - printed.trim_start().len()]);
        } else {
            spaced.push(' ');
        }
    }
    spaced + &text[copied..]
}
