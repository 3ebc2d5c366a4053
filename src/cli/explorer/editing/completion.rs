//! What could be typed at the caret.

use qgraph::editing::{self, Token, TokenKind, spell_name, spell_value};
use qgraph::{AttributeInfo, Info};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::outline::{self, Mention, Units};
use super::values::{Wanted, frequent};
use super::{Call, Refusal, Reply};

const SHOWN: usize = 50;
#[rustfmt::skip]
const CLAUSES: &[&str] = &[
    "return", "having", "order by", "limit", "offset", "add link", "add object", "set", "remove",
    "delete",
];
const AFTER_VALUE: &[&str] =
    &["and", "or", "in", "contains", "starts with", "ends with", "ignoring case"];

#[derive(Deserialize)]
struct Request {
    text: String,
    /// In UTF-16 units.
    caret: usize,
}

#[derive(Serialize)]
struct Item {
    /// What replaces the word at the caret.
    text: String,
    kind: TokenKind,
    detail: String,
}

fn item(kind: TokenKind, text: String, detail: impl ToString) -> Item {
    Item { text, kind, detail: detail.to_string() }
}

fn keywords(lists: &[&[&str]]) -> Vec<Item> {
    lists.concat().into_iter().map(|word| item(TokenKind::Keyword, word.to_owned(), "")).collect()
}

pub fn complete(call: &Call) -> Result<Reply, Refusal> {
    let Request { text, caret } = call.json()?;
    let (units, tokens) = (Units::of(&text), editing::tokens(&text));
    let caret = units.byte(caret);
    let is_word = |token: &&Token| {
        text[token.span.clone()].starts_with(|c: char| c.is_alphanumeric() || "_`$".contains(c))
            || matches!(token.kind, TokenKind::Text | TokenKind::Comment)
    };
    let word = tokens.iter().find(|token| token.span.start < caret && caret <= token.span.end);
    let word = word.filter(is_word);
    let mut span = word.map_or(caret..caret, |word| word.span.clone());
    let typed = text[span.start..caret].trim_matches(['"', '\'', '`']).to_lowercase();
    // A quote that is not yet closed has taken the rest of its line, which must stay.
    let written = &text[span.clone()];
    if written.starts_with(['"', '\'', '`']) && written.matches(&written[..1]).count() < 2 {
        span.end = caret;
    }
    let info = call.info()?;
    let mentions = outline::mentions(&tokens);
    let context = Context { call, info: &info, mentions, tokens: &tokens, at: span.start };
    let mut items = match word.map(|word| word.kind) {
        Some(TokenKind::Comment) => Vec::new(),
        Some(TokenKind::Parameter) => context.parameters(),
        kind => context.items(&text[..span.start], &typed, kind == Some(TokenKind::Text))?,
    };
    let plain = |item: &Item| item.text.trim_matches(['"', '`']).to_lowercase();
    items.retain(|item| match item.kind {
        TokenKind::Keyword | TokenKind::Function | TokenKind::Name => {
            plain(item).starts_with(&typed)
        }
        _ => plain(item).contains(&typed),
    });
    items.sort_by_key(|item| !plain(item).starts_with(&typed));
    let mut seen = std::collections::HashSet::new();
    items.retain(|item| seen.insert(item.text.clone()));
    items.truncate(SHOWN);
    Reply::json(&json!({"span": units.span(&span), "items": items}))
}

struct Context<'a> {
    call: &'a Call,
    info: &'a Info,
    mentions: Vec<Mention>,
    tokens: &'a [Token],
    /// Where the word at the caret starts.
    at: usize,
}

impl Context<'_> {
    /// The lexer tells what belongs after `before`, by what it takes a word there to be.
    fn items(&self, before: &str, typed: &str, is_quoted: bool) -> Result<Vec<Item>, Refusal> {
        let probe = |word: &str| editing::tokens(&format!("{before} {word}")).pop().map(|t| t.kind);
        let mut earlier = editing::tokens(before);
        earlier.retain(|token| token.kind != TokenKind::Comment);
        let previous = earlier.last().map_or((TokenKind::Sign, ""), |t| (t.kind, t.value.as_str()));
        let values = self.values(&earlier, typed)?;
        let follows_value = probe("and") == Some(TokenKind::Keyword);
        Ok(match (probe("x"), previous) {
            _ if is_quoted => values,
            (Some(TokenKind::Type), _) => self.types(),
            (Some(TokenKind::Name), (TokenKind::Vertex, _)) => self.names(false),
            (_, (TokenKind::Edge, _) | (TokenKind::Keyword, "as" | "limit" | "offset")) => vec![],
            (Some(TokenKind::Sign), _) => keywords(&[&["where", "also"], CLAUSES]),
            (Some(TokenKind::Attribute), (_, ".")) => {
                self.attributes(earlier.iter().nth_back(1).and_then(|name| self.named(&name.value)))
            }
            (Some(TokenKind::Attribute), _) if follows_value => keywords(&[AFTER_VALUE]),
            (Some(TokenKind::Name), _) if follows_value => {
                keywords(&[AFTER_VALUE, &["as", "desc", "asc"], CLAUSES])
            }
            (Some(TokenKind::Attribute), _) if probe("where") != Some(TokenKind::Keyword) => {
                [values, self.attributes(self.around()), operands(&[])]
                    .into_iter()
                    .flatten()
                    .collect()
            }
            (Some(TokenKind::Attribute), _) => keywords(&[&["where"]]),
            (Some(TokenKind::Name), _) => {
                let functions = operands(&["id", "type", "hops"]);
                [values, self.names(true), functions].into_iter().flatten().collect()
            }
            _ => Vec::new(),
        })
    }

    /// The index of the mention that the caret is in, or else of the last one before it.
    fn nearest(&self) -> Option<usize> {
        self.mentions.iter().rposition(|mention| mention.span.start < self.at)
    }

    /// Whether the element at the caret is an edge, and its types.
    fn around(&self) -> Option<(bool, Vec<String>)> {
        self.nearest().map(|index| self.described(&self.mentions[index]))
    }

    fn described(&self, mention: &Mention) -> (bool, Vec<String>) {
        let named = mention.name.as_deref().and_then(|name| self.named(name));
        named.unwrap_or((mention.is_edge, mention.types.clone()))
    }

    fn named(&self, name: &str) -> Option<(bool, Vec<String>)> {
        let own = || self.mentions.iter().filter(|mention| mention.name.as_deref() == Some(name));
        Some((own().next()?.is_edge, own().flat_map(|mention| mention.types.clone()).collect()))
    }

    /// Those that can follow the element just before come first.
    fn types(&self) -> Vec<Item> {
        let Some(index) = self.nearest() else { return Vec::new() };
        let is_edge = self.mentions[index].is_edge;
        let before = self.mentions[..index].last().filter(|before| before.is_edge != is_edge);
        let before = before.map(|before| self.described(before).1).unwrap_or_default();
        let is_before = |name: &Option<String>| name.as_ref().is_some_and(|n| before.contains(n));
        let links = self.info.link_types.iter();
        let mut types: Vec<_> = if is_edge {
            let fits = |join: &qgraph::Join| is_before(&join.from) || is_before(&join.to);
            links.map(|link| (link.joins.iter().any(fits), &link.name, link.count)).collect()
        } else {
            let joins = links.filter(|link| is_before(&link.name)).flat_map(|link| &link.joins);
            let ends: Vec<_> = joins.flat_map(|join| [&join.from, &join.to]).collect();
            let objects = self.info.object_types.iter();
            objects.map(|own| (ends.contains(&&own.name), &own.name, own.count)).collect()
        };
        types.sort_by_key(|(fits, ..)| !fits);
        let noun = if is_edge { "link" } else { "object" };
        let items = types.into_iter().filter_map(|(_, name, count)| {
            Some(item(TokenKind::Type, spell_name(name.as_ref()?), qgraph::counted(count, noun)))
        });
        items.collect()
    }

    fn attributes(&self, owner: Option<(bool, Vec<String>)>) -> Vec<Item> {
        let Some((is_edge, types)) = owner else { return Vec::new() };
        let all = if is_edge { &self.info.link_attributes } else { &self.info.object_attributes };
        let belongs = |attribute: &&AttributeInfo| {
            let mut owners = attribute.types.iter().filter_map(|owner| owner.name.as_ref());
            types.is_empty() || owners.any(|owner| types.contains(owner))
        };
        let describe = |attribute: &AttributeInfo| {
            let sort = if attribute.numbers > attribute.texts { "number" } else { "text" };
            item(TokenKind::Attribute, spell_name(&attribute.name), sort)
        };
        all.iter().filter(belongs).map(describe).collect()
    }

    /// The vertices' names, and for an expression those of the edges and the columns too.
    fn names(&self, is_for_expression: bool) -> Vec<Item> {
        let others = self.mentions.iter().filter(|mention| !mention.span.contains(&self.at));
        let others = others.filter(|mention| is_for_expression || !mention.is_edge);
        let elements = others.filter_map(|mention| {
            let types = self.described(mention).1.join(", ");
            Some(item(TokenKind::Name, spell_name(mention.name.as_ref()?), types))
        });
        let columns = self.tokens.windows(2).filter(|pair| {
            is_for_expression && pair[0].kind == TokenKind::Keyword && pair[0].value == "as"
        });
        let columns =
            columns.map(|pair| item(TokenKind::Name, spell_name(&pair[1].value), "column"));
        elements.chain(columns).collect()
    }

    fn parameters(&self) -> Vec<Item> {
        let others = self.tokens.iter().filter(|token| token.span.start != self.at);
        let others = others.filter(|t| t.kind == TokenKind::Parameter && !t.value.is_empty());
        others.map(|t| item(t.kind, format!("${}", spell_name(&t.value)), "")).collect()
    }

    /// The values of the attribute that `earlier` ends by comparing, if it does.
    fn values(&self, earlier: &[Token], typed: &str) -> Result<Vec<Item>, Refusal> {
        let is_sign = |t: &Token| t.kind == TokenKind::Sign && "=<>!".contains(t.value.as_str());
        let signs = earlier.iter().rev().take_while(|token| is_sign(token)).count();
        let (owner, attribute) = match &earlier[..earlier.len() - signs] {
            [.., last] if signs == 0 || last.kind != TokenKind::Attribute => (None, last),
            [.., owner, dot, last] if dot.value == "." => (self.named(&owner.value), last),
            [.., last] => (self.around(), last),
            [] => return Ok(Vec::new()),
        };
        let Some((is_edge, types)) = owner else { return Ok(Vec::new()) };
        let (attribute, containing) = (attribute.value.clone(), typed.to_owned());
        let choices = frequent(self.call, &Wanted { is_edge, types, attribute, containing })?;
        let items = choices.into_iter().map(|choice| {
            let count = choice.count.map(|count| format!("× {count}")).unwrap_or_default();
            item(TokenKind::Text, spell_value(&choice.value), count)
        });
        Ok(items.collect())
    }
}

/// The functions and keywords that can start an operand.
fn operands(more_functions: &[&str]) -> Vec<Item> {
    let functions = [&["exists"], more_functions, &editing::functions()].concat();
    let functions = functions.into_iter().map(|f| item(TokenKind::Function, format!("{f}("), ""));
    functions.chain(keywords(&[&["not", "distinct", "case when"]])).collect()
}
