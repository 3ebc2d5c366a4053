//! Habits from Cypher and SQL, each with what to write instead.
//!
//! The reader calls these where it meets something that it does not know. `translate` is separate:
//! it rewrites a whole query, after the reader has refused it.

mod caveats;
mod matching;
mod patterns;
mod skipping;
mod tokens;
mod translate;
mod values;

pub(super) use skipping::{skip_in_body, skip_match};
pub(crate) use translate::translate;

use super::scanner::Scanner;
use super::spell;
use crate::error::{Cure, Fault, Message, Rule, Span, message};
use crate::query::expression::Form;
use crate::query::model::{Name, Term};
use crate::text::excerpt;

const COUNTING: &str = "count with `count(…)` in `return` or `having`, or with an annotation: \
                        `(p)-[[1..]]->(film [5..])` keeps each `p` with five films or more";
const ABSENCE: &str = "put it in the pattern with an annotation, `[0]` for none or `[1..]` for some: \
                       `(a)-[:knows [0]]->(b)` for a missing link between two matched vertices, \
                       `(a)-[:knows [1..]]->(other [0])` for no such neighbour at all";
const TYPES: &str = "give the type in the pattern, `(a:movie)`, or test `type(a) = \"movie\"`";
const PATHS: &str = "write a path edge: `(a)-[p:knows *1..3]->(b)` matches each pair once, with one \
                     shortest walk, and `hops(p)` is its length";

fn fault(what: &str, span: Span, help: impl Into<Message>) -> Fault {
    Fault::new(Rule::Cypher, format!("{what} is Cypher, not QGraph")).at(span, "").help(help)
}

/// Explains a word or sign that stopped the reader.
pub(super) fn habit(scanner: &Scanner<'_>) -> Option<Fault> {
    let word = excerpt(scanner.word()).to_ascii_uppercase();
    let span = scanner.next_span();
    let help = match word.as_str() {
        "MATCH" => "leave it out, and write the whole pattern before the one `where`",
        "OPTIONAL" => OPTIONAL,
        "WITH" => {
            let help = message!(
                "filter on a count with `having`, as in `return a, count(b) as n having n > 5`, or \
                 with an annotation such as `[5..]`; to work in stages use {} and {}",
                Cure::Save,
                Cure::From
            );
            return Some(fault("`WITH`", span, help));
        }
        "UNWIND" => {
            "test against a list with `x in $list`; `return a.x` gives a row for each value"
        }
        "CALL" | "FOREACH" => "there is no equivalent; an update already applies to every match",
        "SKIP" => return Some(fault("`SKIP`", span, "write `offset`").edit(span, "offset")),
        "GROUP" => {
            let found = Fault::new(Rule::Syntax, "there is no `group by`").at(span, "");
            return Some(
                found.help("leave it out: rows merge by the columns that have no aggregate"),
            );
        }
        "UNION" => "there is no equivalent; for a choice of types write `(a:book|movie)`",
        "CREATE" => "write `add object (p:person)` or `add link (a)-[:type]->(b)`",
        "MERGE" => {
            "to add a link only where there is none, match its absence: \
             `(a)-[:knows [0]]->(b) … add link (a)-[:knows]->(b)`"
        }
        "DETACH" => {
            let found =
                fault("`DETACH`", span, "leave it out: `delete` takes an object's links too");
            let mut ahead = *scanner;
            ahead.eat_keyword("detach");
            return Some(found.edit(Span::new(span.start, ahead.at), ""));
        }
        "XOR" => "write `(x or y) and not (x and y)`",
        "NULL" => "test for a missing attribute with `not exists(attribute)`",
        _ => return sign(scanner),
    };
    Some(fault(&format!("`{word}`"), span, help))
}

fn sign(scanner: &Scanner<'_>) -> Option<Fault> {
    let two = Span::new(scanner.at, scanner.at + 2);
    let slip = |sign: &str, meant: &str| {
        let fault = Fault::new(Rule::Syntax, format!("`{sign}` is not an operator")).at(two, "");
        scanner.sees(sign).then(|| fault.help(format!("write `{meant}`")).edit(two, meant))
    };
    if scanner.sees("/*") {
        return Some(fault("a `/* */` comment", two, "start each line of it with `#` or `//`"));
    }
    let before = scanner.text.get(scanner.end.saturating_sub(2)..scanner.end);
    let after_in = before.is_some_and(|word| word.eq_ignore_ascii_case("in"));
    if after_in && scanner.sees("[") {
        let mut list = *scanner;
        list.eat("[");
        while (list.number().is_some() || (list.sees_string() && list.string().is_ok()))
            && list.eat(",")
        {}
        let fault = fault("a list in square brackets", scanner.next_span(), "use parentheses");
        return Some(match list.sees("]") {
            true => fault.edit(scanner.next_span(), "(").edit(list.next_span(), ")"),
            false => fault,
        });
    }
    let follows_arrow = scanner.text[..scanner.end].ends_with(['>', '-']);
    if follows_arrow && scanner.peek().is_some_and(|next| "{+*".contains(next)) {
        return Some(fault("a quantified edge", scanner.next_span(), PATHS));
    }
    let lacking = match scanner.peek() {
        Some('%') => Some("for a remainder write `x - floor(x / y) * y`"),
        Some('^') => Some("write `x * x`, or `sqrt(x)`; there are no other powers"),
        _ => None,
    };
    if let Some(help) = lacking {
        return Some(fault(&format!("`{}`", &scanner.rest()[..1]), scanner.next_span(), help));
    }
    slip("&&", "and").or_else(|| slip("||", "or")).or_else(|| call(scanner))
}

const OPTIONAL: &str = "annotate what may be missing with `[0..]`, and its edge with `[1..]`: \
                        `(film)-[:won [1..]]->(award [0..])`";

/// A function call, or `EXISTS { … }`, where a test or a value should be.
pub(super) fn call(scanner: &Scanner<'_>) -> Option<Fault> {
    let (word, mut ahead) = (scanner.word(), *scanner);
    ahead.advance(word.len());
    if word.is_empty() || !(ahead.sees("(") || ahead.sees("{")) {
        return None;
    }
    let help = match word.to_ascii_lowercase().as_str() {
        "exists" => ABSENCE,
        "count" | "collect" => COUNTING,
        "size" => "write `length(text)` for a text, or `count(…)` for matches or a list's members",
        "elementid" => "write `id(a)`, or just `a`",
        "labels" => "write `type(a)`",
        "properties" | "keys" => "write `return a.*`",
        "date" | "datetime" => "dates are text, and compare in order: `released >= \"2003-08-25\"`",
        "shortestpath" | "allshortestpaths" | "nodes" | "relationships" => PATHS,
        "tolower" | "toupper" | "lower" | "upper" => {
            "put `ignoring case` after the test: `name contains \"bacon\" ignoring case`"
        }
        "tostring" => "write `x || \"\"`",
        "tointeger" | "tofloat" => {
            "there is no equivalent: a load decides what is a number, and `floor(x)` drops a fraction"
        }
        "left" | "right" => "write `substring(text, start, length)`, which counts from 1",
        "any" | "all" | "none" => {
            "a test of an attribute already holds if any of its values passes"
        }
        _ => return None,
    };
    Some(fault(&format!("`{word}`"), scanner.next_span(), help))
}

/// `WHERE a:Person`.
pub(super) fn label_as_test(scanner: &Scanner<'_>) -> Option<Fault> {
    scanner.sees(":").then(|| fault("a type inside `where`", scanner.next_span(), TYPES))
}

/// `NOT (a)-->(b)`.
pub(super) fn pattern_as_test(scanner: &Scanner<'_>) -> Option<Fault> {
    let mut ahead = *scanner;
    ahead.eat("(").then_some(())?;
    ahead.advance(ahead.word().len());
    if ahead.eat(":") {
        ahead.advance(ahead.word().len());
    }
    ahead.eat(")").then_some(())?;
    let span = ahead.since(scanner.at);
    // `(a) - 1` and `(a) < -1` are arithmetic.
    ahead.eat("<");
    ahead.eat_dash()?;
    let is_long = ahead.eat_dash().is_some();
    let is_path = ahead.sees("[") || ahead.sees(">") || (is_long && ahead.sees("("));
    is_path.then(|| fault("a pattern inside `where`", span, ABSENCE))
}

/// What Cypher allows after `left`, the left side of a test.
pub(super) fn predicate(scanner: &Scanner<'_>, left: &Term) -> Option<Fault> {
    let start = left.span.start;
    let (subject, mut ahead) = (&scanner.text[start..scanner.end], *scanner);
    if ahead.eat_keyword("is") {
        let negation = if ahead.eat_keyword("not") { "" } else { "not " };
        ahead.eat_keyword("null").then_some(())?;
        if matches!(left.form, Form::Id(_)) {
            let help = "for an element that must be missing, annotate it with `[0]`; for a column, use `exists`";
            return Some(fault("`IS NULL`", ahead.since(scanner.at), help));
        }
        let found = fault("`IS NULL`", ahead.since(scanner.at), "use `exists`");
        return Some(found.edit(ahead.since(start), format!("{negation}exists({subject})")));
    }
    if ahead.eat("==") {
        let span = ahead.since(scanner.at);
        let found = Fault::new(Rule::Syntax, "`==` is not an operator").at(span, "");
        return Some(found.help("write `=`").edit(span, "="));
    }
    let tests = ["in", "contains", "starts", "ends"];
    if ahead.eat_keyword("not") && tests.iter().any(|word| ahead.sees_keyword(word)) {
        let found = Fault::new(Rule::Syntax, "`not` goes before the whole test");
        let found = found.at(ahead.since(scanner.at), "").help("move it");
        return Some(found.edit(Span::new(start, ahead.at), format!("not {subject} ")));
    }
    if scanner.sees_keyword("between") {
        let found = Fault::new(Rule::Syntax, "there is no `between`").at(scanner.next_span(), "");
        return Some(found.help("write two comparisons: `x >= 1 and x <= 5`"));
    }
    let help = "use `contains`, `starts with` or `ends with`, and `ignoring case` after them";
    if scanner.sees_keyword("like") || scanner.sees_keyword("ilike") {
        let found = Fault::new(Rule::Syntax, format!("`{}` is SQL, not QGraph", scanner.word()));
        return Some(found.at(scanner.next_span(), "").help(help));
    }
    scanner.sees("=~").then(|| fault("matching text with a pattern", scanner.next_span(), help))
}

/// `null` as a value.
pub(super) fn null(scanner: &Scanner<'_>) -> Option<Fault> {
    scanner.sees_keyword("null").then(|| habit(scanner)).flatten()
}

/// `SET a.x = null`.
pub(super) fn set_to_null(scanner: &Scanner<'_>) -> Option<Fault> {
    let mut ahead = *scanner;
    let is_null = ahead.eat_keyword("null") && !ahead.sees(".");
    is_null
        .then(|| fault("`NULL`", scanner.next_span(), "take an attribute away with `remove a.x`"))
}

/// `SET a:Label` or `SET a += {…}`, after the name.
pub(super) fn label_in_update(scanner: &Scanner<'_>, owner: &Name) -> Option<Fault> {
    let owner = spell::name(&excerpt(&owner.text));
    let mut ahead = *scanner;
    if ahead.eat("+=") || (ahead.eat("=") && ahead.sees("{")) {
        let help = format!("set each attribute: `set {owner}.name = \"Ann\", {owner}.born = 1960`");
        return Some(fault("setting a map", scanner.next_span(), help));
    }
    let help = format!(
        "`set type({owner}) = \"person\"` replaces its types, and `remove type({owner})` takes them all away"
    );
    scanner.sees(":").then(|| fault("a label in an update", scanner.next_span(), help))
}

/// `RETURN *`.
pub(super) fn return_everything(scanner: &Scanner<'_>) -> Option<Fault> {
    let help =
        "leave `return` out to get every vertex and edge, or write `a.*` for the attributes of `a`";
    scanner.sees("*").then(|| fault("`RETURN *`", scanner.next_span(), help))
}

/// `CASE x WHEN 1 THEN …`.
pub(super) fn simple_case(scanner: &Scanner<'_>) -> Option<Fault> {
    let mut ahead = *scanner;
    (ahead.eat_keyword("case") && ahead.name("").is_ok()).then_some(())?;
    if ahead.eat(".") {
        ahead.name("").ok()?;
    }
    let help = "give each `when` a whole test: `case when x = 1 then … end`";
    ahead.sees_keyword("when").then(|| fault("`CASE` with a subject", scanner.next_span(), help))
}
