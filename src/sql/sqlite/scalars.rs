//! Computed values in SQLite, where one expression can give a value of any class.
//!
//! SQLite turns text into a number, or a number into text, wherever an operator wants one. QGraph
//! gives none instead, so a value that may be of the wrong class is tested first.

use std::cell::Cell;

use sea_query::Expr;

use super::predicates::passes;
use crate::Value;
use crate::formula::Formula;
use crate::plan::term::Holds;
use crate::plan::values::ValueTest;
use crate::query::expression::{AggregateFunction, Comparator, Function};
use crate::sql::scalar::{self, LONGEST_TEXT, Measure, Scalar, Scalars, SortTerm};
use crate::sql::{Dialect, printer};

/// An operand up to this long is written out wherever it is needed.
const LONGEST_REPEATED: usize = 80;
const ISO_DATE: &str = "'[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9][T ]*'";

#[derive(Default)]
pub(in crate::sql) struct SqliteScalars {
    /// How many operands have been given a name.
    named: Cell<usize>,
}

fn sql(value: &Scalar) -> &str {
    value.parts.first().map_or("NULL", String::as_str)
}

impl SqliteScalars {
    /// `body` of an operand that it uses more than once. A long one is worked out once and named.
    fn with(&self, operand: &str, body: impl FnOnce(&str) -> String) -> String {
        if operand.len() <= LONGEST_REPEATED {
            return body(operand);
        }
        let name = format!("operand_{}", self.named.replace(self.named.get() + 1) + 1);
        format!("(SELECT {} FROM (SELECT {operand} AS {name}))", body(&name))
    }

    fn number(&self, value: &Scalar) -> String {
        match (value.holds.numbers(), value.holds.texts) {
            (false, _) => "NULL".to_owned(),
            (true, false) => sql(value).to_owned(),
            (true, true) => {
                self.with(sql(value), |own| format!("iif(typeof({own}) = 'text', NULL, {own})"))
            }
        }
    }

    fn text(&self, value: &Scalar) -> String {
        match (value.holds.texts, value.holds.numbers()) {
            (false, _) => "NULL".to_owned(),
            (true, false) => sql(value).to_owned(),
            (true, true) => {
                self.with(sql(value), |own| format!("iif(typeof({own}) = 'text', {own}, NULL)"))
            }
        }
    }

    /// `json_quote` would round a double, and older SQLite spells infinity in a way that JSON lacks.
    fn json(&self, value: &Scalar) -> String {
        let number = |own: &str| format!("replace(nullif(quote({own}), 'NULL'), 'Inf', '1e999')");
        match value.holds {
            Holds::INTEGERS | Holds::NOTHING => sql(value).to_owned(),
            Holds::TEXTS => format!("nullif(json_quote({} || ''), 'null')", sql(value)),
            Holds { texts: false, .. } => number(sql(value)),
            _ => self.with(sql(value), |own| {
                format!("iif(typeof({own}) = 'text', json_quote({own} || ''), {})", number(own))
            }),
        }
    }
}

impl Scalars for SqliteScalars {
    fn none(&self, holds: Holds) -> Scalar {
        Scalar::new(holds, "NULL".to_owned())
    }

    fn constant(&self, value: &Value) -> Scalar {
        let literal = printer::expression(&Dialect::Sqlite.literal(value), Dialect::Sqlite);
        let is_compound = literal.starts_with('-') || literal.contains("||");
        Scalar::new(
            Holds::of_value(value),
            if is_compound { format!("({literal})") } else { literal },
        )
    }

    fn whole(&self, number: &Scalar, least: i64, most: Option<i64>) -> String {
        let below = most.map_or("< 1e999".to_owned(), |most| format!("<= {most}"));
        self.with(&self.number(number), |own| {
            let fits = format!("{own} = floor({own}) AND {own} >= {least} AND {own} {below}");
            format!("iif({fits}, CAST(min({own}, {LONGEST_TEXT}) AS INTEGER), NULL)")
        })
    }

    fn call(
        &self,
        function: Function,
        holds: Holds,
        operands: &[Scalar],
        counts: &[String],
    ) -> Scalar {
        use Function::*;
        let each = |write: &dyn Fn(&Scalar) -> String, between: &str| {
            operands.iter().map(write).collect::<Vec<_>>().join(between)
        };
        let numbers = |between: &str| each(&|operand| self.number(operand), between);
        let text = || each(&|operand| self.text(operand), ", ");
        let word = function.word();
        let written = match function {
            Add | Subtract | Multiply => format!("({})", numbers(&format!(" {word} "))),
            Divide => format!("({})", numbers(" * 1.0 / ")),
            Negate => format!("(-{})", numbers("")),
            Concatenate => format!("({})", each(&|operand| sql(operand).to_owned(), " || ")),
            Coalesce => format!("coalesce({})", each(&|operand| sql(operand).to_owned(), ", ")),
            // SQLite's `abs` fails on the least integer, even in an item that turns out not to match.
            Abs if holds.integers => self.with(&numbers(""), |own| format!("max(0 - {own}, {own})")),
            Abs | Floor | Ceil | Sqrt => format!("{word}({})", numbers("")),
            Round => {
                // SQLite's `round` always gives a double, which would change a large integer.
                let digits = counts.first().map_or("0", String::as_str);
                let is_constant = digits.parse::<u8>().is_ok();
                self.with(&numbers(""), |own| self.with(digits, |digits| {
                    let whole = if is_constant { own.to_owned() } else { format!("({own} + 0 * {digits})") };
                    // Even what is made from doubles may be an integer, since a sum of nothing is 0.
                    match holds.reals {
                        false => whole,
                        true => format!("iif(typeof({own}) = 'integer', {whole}, round({own}, {digits}))"),
                    }
                }))
            }
            Length => format!("length({})", text()),
            Substring => format!("substr({}, {})", text(), counts.join(", ")),
            Year | Month | Day => self.with(&text(), |own| {
                let (start, length) = scalar::date_part(function);
                format!("iif({own} || ' ' GLOB {ISO_DATE}, CAST(substr({own}, {start}, {length}) AS INTEGER), NULL)")
            }),
        };
        Scalar::new(holds, written)
    }

    fn case(
        &self,
        holds: Holds,
        branches: &[(String, Scalar)],
        otherwise: Option<&Scalar>,
    ) -> Scalar {
        let branches = branches.iter().map(|(test, result)| (test.as_str(), sql(result)));
        Scalar::new(holds, scalar::case(branches, otherwise.map(sql)))
    }

    fn satisfies(&self, value: &Scalar, test: &Formula<ValueTest>) -> String {
        let leaves = test.leaves();
        let passes_null =
            leaves.iter().any(|leaf| !matches!(leaf, ValueTest::OneOf(_) | ValueTest::Against(..)));
        let write = |own: &str| {
            // The `+` keeps SQLite from making the test the start of a join of its own.
            let test = passes(test, &Expr::cust(format!("+{own}")), value.holds.classes());
            let test = test.map(|test| printer::expression(&test, Dialect::Sqlite));
            match test {
                None => format!("({own} IS NOT NULL)"),
                Some(test) if passes_null => format!("({own} IS NOT NULL AND ({test}))"),
                Some(test) => format!("({test})"),
            }
        };
        let is_used_once = leaves.len() == 1 && !passes_null && !value.holds.classes().is_mixed();
        if is_used_once { write(sql(value)) } else { self.with(sql(value), write) }
    }

    fn relates(&self, left: &Scalar, comparator: Comparator, right: &Scalar) -> String {
        let texts = || (self.text(left), self.text(right));
        let sign = comparator.word();
        match comparator {
            Comparator::Contains => format!("(instr({}, {}) > 0)", texts().0, texts().1),
            Comparator::StartsWith => format!("(instr({}, {}) = 1)", texts().0, texts().1),
            Comparator::EndsWith => self.with(&texts().0, |whole| {
                self.with(&texts().1, |end| format!("(substr({whole}, length({whole}) - length({end}) + 1) = {end})"))
            }),
            _ if !left.holds.texts || !right.holds.texts => format!("(+{} {sign} +{})", self.number(left), self.number(right)),
            _ if !left.holds.numbers() || !right.holds.numbers() => format!("(+{} {sign} +{})", texts().0, texts().1),
            _ => self.with(sql(left), |left| {
                self.with(sql(right), |right| format!("(+{left} {sign} +{right} AND (typeof({left}) = 'text') = (typeof({right}) = 'text'))"))
            }),
        }
    }

    fn groupable(&self, value: &Scalar) -> Scalar {
        value.clone()
    }

    fn join_key(&self, value: &Scalar) -> String {
        format!("+{}", sql(value))
    }

    fn sort_terms(&self, value: &Scalar, is_descending: bool) -> Vec<SortTerm> {
        // SQLite's own order has NULL first, so a descending one needs no more said.
        let direction = if is_descending { "DESC" } else { scalar::direction(false) };
        let is_position = sql(value).trim_matches(['(', ')', '-']).parse::<i64>().is_ok();
        if is_position {
            Vec::new()
        } else {
            vec![SortTerm { sql: sql(value).to_owned(), direction }]
        }
    }

    fn measures(&self, function: AggregateFunction, argument: &Scalar) -> Vec<Measure> {
        let measure = |name: &str, of: &str, combined_by| Measure {
            sql: format!("{name}({of})"),
            combined_by,
            null: "NULL".to_owned(),
        };
        let numbers = || self.number(argument);
        let mut measures = match function {
            AggregateFunction::Count => vec![measure(
                "count",
                if sql(argument) == "1" { "*" } else { sql(argument) },
                "sum",
            )],
            AggregateFunction::Sum => vec![measure("sum", &numbers(), "sum")],
            AggregateFunction::Avg => {
                vec![measure("total", &numbers(), "sum"), measure("count", &numbers(), "sum")]
            }
            AggregateFunction::Min => vec![measure("min", sql(argument), "min")],
            AggregateFunction::Max => vec![measure("max", sql(argument), "max")],
            AggregateFunction::Collect => {
                vec![measure("group_concat", &self.json(argument), "group_concat")]
            }
        };
        if may_cancel(function, argument.holds) {
            let sql = format!("total({}) IS NULL", numbers());
            measures.push(Measure { sql, combined_by: "max", null: "NULL".to_owned() });
        }
        measures
    }

    fn finish(&self, function: AggregateFunction, argument: Holds, results: &[String]) -> Scalar {
        let (has_cancelled, results) = match results.split_last() {
            Some((last, rest)) if may_cancel(function, argument) => (Some(last), rest),
            _ => (None, results),
        };
        let all = results.join(" / ");
        let sql = match function {
            AggregateFunction::Count | AggregateFunction::Sum => format!("coalesce({all}, 0)"),
            AggregateFunction::Avg => format!("({all})"),
            AggregateFunction::Min | AggregateFunction::Max => all,
            // Before 3.44 an aggregate cannot sort its inputs, so the list is sorted once it is made.
            AggregateFunction::Collect => format!(
                "(SELECT '[' || coalesce(group_concat({}), '') || ']' FROM (SELECT value FROM json_each('[' || {all} || ']') ORDER BY value))",
                self.json(&Scalar::new(argument, "value".to_owned()))
            ),
        };
        let unless = |has_cancelled| format!("iif({has_cancelled}, NULL, {sql})");
        Scalar::new(
            Holds::of_aggregate(function, argument),
            has_cancelled.map_or(sql.clone(), unless),
        )
    }

    fn column(&self, value: &Scalar) -> (String, bool) {
        (sql(value).to_owned(), false)
    }
}

/// Whether it may add opposite infinities, which gives none. SQLite's `sum` is NULL both then and
/// where there is nothing to add, so a further measure tells the two apart.
fn may_cancel(function: AggregateFunction, argument: Holds) -> bool {
    argument.reals && matches!(function, AggregateFunction::Sum | AggregateFunction::Avg)
}
