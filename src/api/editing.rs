//! What the explorer's editor needs beyond [`Query`], so that it has no grammar and no notation
//! of its own. None of it is part of the API.

use std::ops::Range;

use crate::query::terms::Literal;
use crate::query::text::spell;
pub use crate::query::text::tokens::{Token, TokenKind, tokens};
use crate::{Query, draw, query};

/// What [`Query::draw`] would show and where, with the wording of each clause.
pub fn sketch(query: &Query) -> serde_json::Value {
    draw::sketch(&query.0)
}

/// The name of each vertex and edge, with the bytes of its first mention.
pub fn elements(query: &Query) -> Vec<(&str, Range<usize>)> {
    let names = query.0.draft.elements.iter().map(|element| &element.name);
    names.map(|name| (name.text.as_str(), name.span.start..name.span.end)).collect()
}

/// A name, a type or an attribute as it must be written.
pub fn spell_name(name: &str) -> String {
    spell::name(name)
}

/// A value as it must be written.
pub fn spell_value(value: &str) -> String {
    spell::literal(&Literal::Text(value.to_owned()))
}

/// The names of the functions and the aggregates.
pub fn functions() -> Vec<&'static str> {
    let words = query::operators::function_words();
    words.filter(|word| word.starts_with(char::is_alphabetic)).collect()
}
