//! The pieces of a text, for an editor to colour and to complete.
//!
//! The readers stop at the first fault, but an editor's text is unfinished most of the time. So
//! this goes over any text with the readers' own scanner, and judges each word by what stands
//! around it. It decides nothing about what a query means.

use std::ops::Range;

use serde::Serialize;

use super::Read;
use super::scanner::{Scanner, is_dash};
use crate::text::is_blank;

/// Keywords that stand where a value could, and that a value follows.
const OPENERS: &[&str] = &["not", "distinct", "case", "when", "by", "with"];
/// Keywords that follow a value, and that another value follows.
#[rustfmt::skip]
const JOINERS: &[&str] = &[
    "where", "and", "or", "not", "in", "contains", "starts", "ends", "when", "then", "else", "as",
    "return", "having", "order", "limit", "offset", "add", "set", "remove", "delete",
];
/// Keywords that follow a value, and that no value follows.
const CLOSERS: &[&str] = &["asc", "desc", "end", "ignoring", "case"];

/// What a piece of text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum TokenKind {
    /// From `#` or `//` to the end of the line.
    Comment,
    /// The bracket that starts a vertex.
    Vertex,
    /// The bracket that starts what an edge says.
    Edge,
    /// The bracket that ends either.
    Close,
    /// A dash or a head of an edge.
    Arrow,
    /// An element's or a column's name.
    Name,
    /// A type, without its colon.
    Type,
    /// An attribute's name.
    Attribute,
    /// A part of an annotation, or of a path's steps.
    Annotation,
    /// A word of the language.
    Keyword,
    /// A function or an aggregate.
    Function,
    /// Text in quotes.
    Text,
    /// A number, `true` or `false`.
    Number,
    /// `$name`.
    Parameter,
    /// Any other character.
    Sign,
}

/// A piece of a query's text.
#[derive(Clone, Debug)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Its bytes in the text.
    pub span: Range<usize>,
    /// What it says, without any quotes or backticks.
    pub value: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Between vertices and edges.
    Pattern,
    /// In a vertex or an edge, before any `where`.
    Head,
    /// After such a `where`, and within this many further brackets.
    Condition(usize),
    /// After the pattern.
    Clauses,
}

struct Lexer<'a> {
    scanner: Scanner<'a>,
    place: Place,
    is_in_annotation: bool,
    follows_value: bool,
    /// The last token that was no comment, in lower case and as it was written.
    last: String,
}

/// Every piece of `text` but its blanks, in order. The text need not be a query.
pub fn tokens(text: &str) -> Vec<Token> {
    let mut lexer = Lexer {
        scanner: Scanner::new(text),
        place: Place::Pattern,
        is_in_annotation: false,
        follows_value: false,
        last: String::new(),
    };
    let mut tokens = Vec::new();
    loop {
        let start = lexer.scanner.at;
        tokens.extend(comments(text, lexer.scanner.end..start));
        let Some(next) = lexer.scanner.peek() else { return tokens };
        let (kind, value) = lexer.take(next);
        let span = start..lexer.scanner.end;
        lexer.last = text[span.clone()].to_lowercase();
        tokens.push(Token { kind, span, value });
    }
}

/// The comments in a gap that the scanner skipped.
fn comments(text: &str, gap: Range<usize>) -> impl Iterator<Item = Token> {
    let mut start = gap.start;
    text[gap].split_inclusive('\n').filter_map(move |line| {
        let from = start + line.len() - line.trim_start_matches(is_blank).len();
        let comment = line.trim_matches(is_blank);
        start += line.len();
        let (span, value) = (from..from + comment.len(), comment.to_owned());
        (!comment.is_empty()).then_some(Token { kind: TokenKind::Comment, span, value })
    })
}

impl<'a> Lexer<'a> {
    fn take(&mut self, next: char) -> (TokenKind, String) {
        let follows_value = std::mem::replace(&mut self.follows_value, true);
        let is_in_expression = matches!(self.place, Place::Condition(_) | Place::Clauses);
        if self.scanner.sees_string() {
            return (TokenKind::Text, self.quoted(Scanner::string));
        }
        if self.scanner.eat("$") {
            let is_named = self.scanner.at == self.scanner.end && self.scanner.sees_name();
            return (TokenKind::Parameter, if is_named { self.name() } else { String::new() });
        }
        if is_in_expression
            && next.is_ascii_digit()
            && self.last != "."
            && let Some(number) = self.scanner.numeral()
        {
            return (TokenKind::Number, number);
        }
        if self.scanner.sees_name() {
            let kind = match self.place {
                Place::Pattern => self.word_in_pattern(),
                Place::Head => self.word_in_head(),
                _ => self.word_in_expression(follows_value),
            };
            return (kind, self.name());
        }
        self.scanner.advance(next.len_utf8());
        self.follows_value = next == ')' || (next == '*' && self.last == ".");
        (self.sign(next), next.to_string())
    }

    fn name(&mut self) -> String {
        self.quoted(|scanner| scanner.name("a name").map(|name| name.text))
    }

    /// What `read` takes. A quote that it refuses reaches to the end of its line.
    fn quoted(&mut self, read: fn(&mut Scanner<'a>) -> Read<String>) -> String {
        let scanner = &mut self.scanner;
        read(scanner).unwrap_or_else(|_| {
            let line = scanner.rest().lines().next().unwrap_or_default();
            scanner.advance(line.len());
            line.chars().skip(1).collect()
        })
    }

    fn sees_any(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.scanner.sees_keyword(word))
    }

    fn word_in_pattern(&mut self) -> TokenKind {
        if self.is_in_annotation {
            return TokenKind::Annotation;
        }
        if self.sees_any(JOINERS) {
            (self.place, self.follows_value) = (Place::Clauses, false);
            return TokenKind::Keyword;
        }
        if self.scanner.sees_keyword("also") { TokenKind::Keyword } else { TokenKind::Sign }
    }

    fn word_in_head(&mut self) -> TokenKind {
        match self.last.as_str() {
            ":" | "|" => TokenKind::Type,
            _ if self.scanner.sees_keyword("where") => {
                (self.place, self.follows_value) = (Place::Condition(0), false);
                self.is_in_annotation = false;
                TokenKind::Keyword
            }
            _ if self.is_in_annotation => TokenKind::Annotation,
            "*" | "." | "…" => TokenKind::Annotation,
            "(" | "[" => TokenKind::Name,
            _ => TokenKind::Attribute,
        }
    }

    fn word_in_expression(&mut self, follows_value: bool) -> TokenKind {
        if self.last == "." {
            return TokenKind::Attribute;
        }
        if self.last == "add" && self.sees_any(&["link", "object"]) {
            self.place = Place::Pattern;
            return TokenKind::Keyword;
        }
        if follows_value && self.sees_any(CLOSERS) {
            return TokenKind::Keyword;
        }
        if self.sees_any(if follows_value { JOINERS } else { OPENERS }) {
            self.follows_value = false;
            return TokenKind::Keyword;
        }
        let mut ahead = self.scanner;
        let owns_attribute = ahead.name("a name").is_ok() && ahead.sees(".");
        match self.place {
            _ if self.scanner.sees_call() => TokenKind::Function,
            _ if self.sees_any(&["true", "false"]) => TokenKind::Number,
            Place::Condition(_) if !owns_attribute => TokenKind::Attribute,
            _ => TokenKind::Name,
        }
    }

    fn sign(&mut self, sign: char) -> TokenKind {
        let follows_dash = self.last.starts_with(is_dash);
        let (place, kind) = match (self.place, sign) {
            (_, ']') if self.is_in_annotation => {
                self.is_in_annotation = false;
                return TokenKind::Annotation;
            }
            (Place::Pattern, '(') => (Place::Head, TokenKind::Vertex),
            (Place::Pattern, '[') if follows_dash => (Place::Head, TokenKind::Edge),
            (Place::Pattern | Place::Head, '[') => {
                self.is_in_annotation = true;
                return TokenKind::Annotation;
            }
            (Place::Pattern, _) if is_dash(sign) || "<>→←".contains(sign) => {
                return TokenKind::Arrow;
            }
            (Place::Head | Place::Condition(0), ')') | (Place::Head | Place::Condition(_), ']') => {
                self.is_in_annotation = false;
                (Place::Pattern, TokenKind::Close)
            }
            (Place::Pattern | Place::Head, '*' | '.' | '…') => return TokenKind::Annotation,
            (Place::Condition(depth), '(') => (Place::Condition(depth + 1), TokenKind::Sign),
            (Place::Condition(depth), ')') => (Place::Condition(depth - 1), TokenKind::Sign),
            _ => return TokenKind::Sign,
        };
        self.place = place;
        kind
    }
}
