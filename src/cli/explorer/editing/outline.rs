//! Where things stand in a text, whether or not it can be read as a query.

use std::ops::Range;

use qgraph::Query;
use qgraph::editing::{self, Token, TokenKind};

/// One mention of a vertex or an edge: a pair of brackets and what they hold.
pub(super) struct Mention {
    pub span: Range<usize>,
    pub is_edge: bool,
    pub name: Option<String>,
    pub types: Vec<String>,
}

/// A mention that is never closed reaches to the last token.
pub(super) fn mentions(tokens: &[Token]) -> Vec<Mention> {
    let (mut mentions, mut is_open, mut is_first) = (Vec::new(), false, false);
    for token in tokens.iter().filter(|token| token.kind != TokenKind::Comment) {
        if matches!(token.kind, TokenKind::Vertex | TokenKind::Edge) {
            let (span, is_edge) = (token.span.clone(), token.kind == TokenKind::Edge);
            mentions.push(Mention { span, is_edge, name: None, types: Vec::new() });
            (is_open, is_first) = (true, true);
        } else if let Some(mention) = mentions.last_mut().filter(|_| is_open) {
            mention.span.end = token.span.end;
            match token.kind {
                TokenKind::Name if is_first => mention.name = Some(token.value.clone()),
                TokenKind::Type => mention.types.push(token.value.clone()),
                TokenKind::Close => is_open = false,
                _ => {}
            }
            is_first = false;
        }
    }
    mentions
}

/// Every mention of each of the query's elements, by the name that the query knows it under.
pub(super) fn places(query: &Query, tokens: &[Token]) -> Vec<(String, Range<usize>)> {
    let mentions = mentions(tokens);
    let mut places = Vec::new();
    for (name, first) in editing::elements(query) {
        let is_own = |mention: &&Mention| {
            mention.name.as_deref() == Some(name) || mention.span.contains(&first.start)
        };
        let own: Vec<_> = mentions.iter().filter(is_own).map(|own| own.span.clone()).collect();
        // A bare edge, such as `-->`, has no brackets.
        let spans = if own.is_empty() { vec![first] } else { own };
        places.extend(spans.into_iter().map(|span| (name.to_owned(), span)));
    }
    places
}

/// Turns places in bytes into places in UTF-16 units, which a browser counts in, and back.
pub(super) struct Units(Vec<usize>);

impl Units {
    pub(super) fn of(text: &str) -> Self {
        let (mut before, mut units) = (Vec::with_capacity(text.len() + 1), 0);
        for character in text.chars() {
            before.extend(std::iter::repeat_n(units, character.len_utf8()));
            units += character.len_utf16();
        }
        before.push(units);
        Self(before)
    }

    pub(super) fn span(&self, bytes: &Range<usize>) -> [usize; 2] {
        [bytes.start, bytes.end].map(|byte| self.0[byte.min(self.0.len() - 1)])
    }

    /// The start of the first character that has at least `units` before it, or else the end.
    pub(super) fn byte(&self, units: usize) -> usize {
        self.0.partition_point(|&before| before < units).min(self.0.len() - 1)
    }
}
