//! `add object`, `add link`, `set`, `remove` and `delete`.

use super::expression::Expressions;
use super::scanner::Scanner;
use super::{Read, cypher};
use crate::error::Fault;
use crate::query::clauses::{AddLink, AddObject, Property, Updates};
use crate::query::limits;
use crate::query::model::Name;
use crate::query::terms::AttributeName;

const LINK: &str =
    "an update is `add link (a)-[:type]->(b)` or `add link (a)-[attribute = \"value\"]->(b)`";
const OBJECT: &str =
    "write `add object (p:person)`, and give it attributes with `set p.name = \"Ann\"`";
const PROPERTY: &str = "name an element and its attribute, as in `a.year`, or write `type(a)`";
const REMOVAL: &str =
    "name an element and its attribute, as in `a.year` or `type(a)`; `delete a` takes whole items";
const LIST: &str = "for several values, set the attribute once for each: `set a.x = 1, a.x = 2`";
const TEST: &str = "a test is not a value; write `case when … then true else false end`";

pub(super) fn sees_update(scanner: &Scanner<'_>) -> bool {
    ["add", "set", "remove", "delete"].iter().any(|word| scanner.sees_keyword(word))
}

pub(super) fn read(reader: &mut Expressions<'_, '_>) -> Read<Updates> {
    let mut updates = Updates::default();
    while sees_update(reader.scanner) {
        let keyword = reader.scanner.word().to_ascii_lowercase();
        let start = reader.scanner.at;
        reader.scanner.eat_keyword(&keyword);
        loop {
            if updates.len() == limits::UPDATES {
                return Err(limits::too_many_updates(reader.scanner.next_span()));
            }
            one(reader, &keyword, start, &mut updates)?;
            // A comma may part two updates as well as two items of one.
            let has_comma = reader.scanner.eat(",");
            if !has_comma || keyword == "add" || starts_another(reader) {
                break;
            }
        }
    }
    Ok(updates)
}

fn one(
    reader: &mut Expressions<'_, '_>,
    keyword: &str,
    start: usize,
    updates: &mut Updates,
) -> Read<()> {
    let scanner = &mut *reader.scanner;
    match keyword {
        "add" if scanner.eat_keyword("object") => {
            updates.objects.push(add_object(scanner).map_err(advised(OBJECT))?);
        }
        "add" => updates.links.push(add_link(scanner, start).map_err(advised(LINK))?),
        "set" => {
            let property = property(scanner).map_err(advised(PROPERTY))?;
            scanner.expect("=", "`=`")?;
            if let Some(fault) = cypher::set_to_null(scanner) {
                return Err(fault);
            }
            if scanner.sees("[") {
                return Err(scanner.unexpected("a value or a name").help(LIST));
            }
            updates.assignments.push((property, reader.expression()?));
            if ["=", "<", ">"].iter().any(|sign| reader.scanner.sees(sign)) {
                return Err(reader.scanner.unexpected("`,` or the end of the query").help(TEST));
            }
        }
        "remove" => updates.removals.push(property(scanner).map_err(advised(REMOVAL))?),
        _ => {
            updates.deletions.push(scanner.name("the name of a vertex or edge")?);
            if scanner.sees(".") {
                let fault = scanner.unexpected("`,` or the end of the query");
                return Err(
                    fault.help("`delete` takes whole items; take an attribute away with `remove`")
                );
            }
        }
    }
    Ok(())
}

/// Whether the word after a comma is an update's keyword, and not a name that is spelled like one.
fn starts_another(reader: &Expressions<'_, '_>) -> bool {
    let (word, mut ahead) = (reader.scanner.word(), *reader.scanner);
    if !sees_update(&ahead) {
        return ahead.peek().is_none_or(|next| next == ';');
    }
    ahead.advance(word.len());
    let second = ahead;
    // In `delete a, set set b.x = 1` the first `set` is an element's name, which shows in that a
    // whole update follows it.
    let is_followed_by_update = ahead.name("").is_ok() && sees_update(&second) && ahead.sees_name();
    second.sees_name() && !(reader.is_declared(word) && is_followed_by_update)
}

/// Gives `help` to a fault that has none.
fn advised(help: &'static str) -> impl Fn(Fault) -> Fault {
    move |fault| if fault.advice().is_some() { fault } else { fault.help(help) }
}

fn property(scanner: &mut Scanner<'_>) -> Read<Property> {
    if scanner.sees_call() && scanner.eat_keyword("type") {
        return Ok(Property { owner: parenthesised(scanner)?, attribute: AttributeName::Type });
    }
    let owner = scanner.name("the name of a vertex or edge")?;
    if let Some(fault) = cypher::label_in_update(scanner, &owner) {
        return Err(fault);
    }
    scanner.expect(".", "`.` and an attribute's name")?;
    let attribute = AttributeName::Named(scanner.name("an attribute's name")?.text);
    Ok(Property { owner, attribute })
}

fn add_object(scanner: &mut Scanner<'_>) -> Read<AddObject> {
    scanner.expect("(", "`(`")?;
    let name = scanner.name("a name for the new object")?;
    let mut types = Vec::new();
    while scanner.eat(":") {
        if types.len() == limits::TESTS {
            return Err(limits::too_many_tests(scanner.next_span()));
        }
        types.push(scanner.type_value()?);
    }
    scanner.expect(")", "`:type` or `)`")?;
    Ok(AddObject { name, types })
}

fn add_link(scanner: &mut Scanner<'_>, start: usize) -> Read<AddLink> {
    if !scanner.eat_keyword("link") {
        return Err(scanner.unexpected("`link` or `object`"));
    }
    let source = parenthesised(scanner)?;
    dash_then(scanner, "[", "`-[`")?;
    // A first name is the link's own unless `=` follows it.
    let mut ahead = *scanner;
    let name = ahead.name("").ok().filter(|_| ahead.sees(":") || ahead.sees_name());
    if name.is_some() {
        *scanner = ahead;
    }
    let (attribute, value) = if scanner.eat(":") {
        (AttributeName::Type, scanner.type_value()?)
    } else {
        let attribute = scanner.name("`:type` or an attribute's name")?;
        scanner.expect("=", "`=`")?;
        (AttributeName::Named(attribute.text), scanner.literal()?)
    };
    scanner.expect("]", "`]->`")?;
    dash_then(scanner, ">", "`->`")?;
    let target = parenthesised(scanner)?;
    Ok(AddLink { name, source, target, attribute, value, span: scanner.since(start) })
}

fn dash_then(scanner: &mut Scanner<'_>, sign: &str, wanted: &str) -> Read<()> {
    scanner.eat_dash().ok_or_else(|| scanner.unexpected(wanted))?;
    scanner.expect(sign, wanted)
}

fn parenthesised(scanner: &mut Scanner<'_>) -> Read<Name> {
    scanner.expect("(", "`(`")?;
    let name = scanner.name("a vertex's name")?;
    scanner.expect(")", "`)`")?;
    Ok(name)
}
