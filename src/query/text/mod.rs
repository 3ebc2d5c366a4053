//! The text syntax.
//!
//! The readers descend by hand over characters, with no tokens: a name may be all digits, so what
//! `1.5` is depends on where it stands. For the same reason no word is reserved. A word is a keyword
//! only where a name could not stand, or where what follows shows that it is not one.

mod cypher;
mod expression;
mod formula;
mod literal;
mod mentions;
mod pattern;
mod print;
mod scanner;
mod simple;
mod slips;
pub(crate) mod spell;
mod table;
pub(crate) mod tokens;
mod update;

pub(crate) use cypher::translate;
pub(crate) use literal::is_number;
pub(crate) use mentions::Namer;
pub(crate) use print::{clauses, print};

use super::limits;
use super::model::{Draft, Term};
use crate::error::{Fault, Span};
use expression::Expressions;
use pattern::PatternReader;
use scanner::Scanner;

type Read<T> = Result<T, Fault>;

/// How many tests and terms have been read, so that reading stops as soon as a query is past a limit.
#[derive(Default)]
struct Budget {
    tests: usize,
    terms: usize,
}

impl Budget {
    fn count_tests(&mut self, more: usize, span: Span) -> Read<()> {
        self.tests += more;
        if self.tests > limits::TESTS { Err(limits::too_many_tests(span)) } else { Ok(()) }
    }

    fn count_term(&mut self, span: Span) -> Read<()> {
        self.terms += 1;
        if self.terms > limits::TERMS { Err(limits::too_many_terms(span)) } else { Ok(()) }
    }
}

/// A draft with the faults met on the way, or only faults if the text cannot be read to its end.
pub(super) fn read(text: &str) -> Result<(Draft, Vec<Fault>), Vec<Fault>> {
    let (mut scanner, mut budget, mut draft) =
        (Scanner::new(text), Budget::default(), Draft::default());
    let mut habits = Vec::new();
    let outcome = PatternReader::read(&mut scanner, &mut budget, &mut draft, &mut habits);
    let outcome = outcome.and_then(|faults| {
        let declared: Vec<_> = draft.elements.iter().map(|e| e.name.text.clone()).collect();
        let mut reader = Expressions::after_pattern(&mut scanner, &mut budget, &declared);
        after_pattern(&mut reader, &mut draft).map(|()| faults)
    });
    match outcome {
        Ok(faults) if habits.is_empty() => Ok((draft, faults)),
        outcome => Err(habits.into_iter().chain(outcome.err()).collect()),
    }
}

/// Reads the constraint, the table and the updates, up to the end of the text.
fn after_pattern(reader: &mut Expressions<'_, '_>, draft: &mut Draft) -> Read<()> {
    let mut wanted = "a vertex such as `(a)`, an edge such as `-->`, `{`, `where`, `return`";
    if reader.scanner.eat_keyword("where") {
        draft.constraint = formula::constraint(reader)?;
        wanted = "`and`, `or`, `return`, `order by`, an update";
    }
    let (table, continuations) = table::read(reader)?;
    (draft.table, wanted) = (table, continuations.unwrap_or(wanted));
    if update::sees_update(reader.scanner) {
        draft.updates = update::read(reader)?;
        wanted = "another update";
    }
    let scanner = &mut *reader.scanner;
    scanner.eat(";");
    if scanner.peek().is_none() {
        return Ok(());
    }
    let fault = scanner.unexpected(&format!("{wanted} or the end of the query"));
    let clauses = ["where", "also", "return", "having", "order", "limit", "offset"];
    if scanner.sees("(")
        || scanner.sees("{")
        || clauses.iter().any(|word| scanner.sees_keyword(word))
    {
        return Err(fault.help(
            "a query is its whole pattern, then one each of `where`, `return`, `having`, \
             `order by`, `limit` and `offset`, in that order; updates come last, and not with `return`",
        ));
    }
    Err(fault)
}

/// The expression that `text` is, if a column could be written so and be named by just that text.
fn column_text(text: &str) -> Option<Term> {
    let (mut scanner, mut budget) = (Scanner::new(text), Budget::default());
    if scanner.sees_keyword("distinct") {
        return None;
    }
    let value = Expressions::after_pattern(&mut scanner, &mut budget, &[]).expression().ok()?;
    (value.span == Span::new(0, text.len())).then_some(value)
}
