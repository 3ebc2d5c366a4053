//! Formulas with too many tests to give each a subquery of its own.
//!
//! SQLite's time for a statement grows with the square of its subqueries. So one subquery reads
//! all the values of the items concerned, and each test counts the rows that pass it.

use sea_query::{Expr, ExprTrait, JoinType, Query, SelectStatement, UnionType};

use super::predicates::{attribute_table, compare_values, passes};
use super::{SqliteLayout, tables};
use crate::check::pattern::ElementId;
use crate::formula::Formula;
use crate::plan::predicate::{Attribute, Has, Operand, Predicate};
use crate::sql::expr::{self, all, any, integer};
use crate::sql::layout::Place;

const MOST_SEPARATE_TESTS: usize = 16;
/// A test may add two arms to a `UNION`, which takes 500.
const MOST_TESTS_TOGETHER: usize = 200;

/// One arm of the union of values, and so one number in its column `part`.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Stored(ElementId),
    Named(ElementId),
    Types(ElementId),
    Kind(ElementId),
}

impl SqliteLayout<'_> {
    pub(super) fn formula(
        &self,
        formula: &Formula<Predicate>,
        by_list: bool,
        at: &mut Place,
    ) -> Expr {
        let size = formula.leaves().len();
        let (parts, is_all) = match formula {
            Formula::And(parts) if size > MOST_TESTS_TOGETHER => (parts, true),
            Formula::Or(parts) if size > MOST_TESTS_TOGETHER => (parts, false),
            _ if size > MOST_SEPARATE_TESTS => return self.in_one_pass(formula, at),
            _ => return expr::formula(formula, &mut |leaf| self.predicate(leaf, by_list, at)),
        };
        let mut runs: Vec<(usize, Vec<_>)> = Vec::new();
        for part in parts {
            let size = part.leaves().len();
            match runs.last_mut().filter(|(so_far, _)| so_far + size <= MOST_TESTS_TOGETHER) {
                Some((so_far, run)) => {
                    *so_far += size;
                    run.push(part.clone());
                }
                None => runs.push((size, vec![part.clone()])),
            }
        }
        // The largest may nest deeply, which SQLite 3.40 parses best when it comes first.
        runs.sort_by_key(|(size, _)| *size <= MOST_TESTS_TOGETHER);
        let run = |(_, run)| if is_all { Formula::all(run) } else { Formula::any(run) };
        let tests: Vec<_> =
            runs.into_iter().map(|part| self.formula(&run(part), by_list, at)).collect();
        if is_all { all(tests) } else { any(tests) }
    }

    fn in_one_pass(&self, formula: &Formula<Predicate>, at: &mut Place) -> Expr {
        let aliases = [at.names.fresh("one", ""), at.names.fresh("other", "")];
        let column = |side: usize, name: &'static str| expr::column(&aliases[side], name);
        let mut parts = [Vec::new(), Vec::new()];
        let mut is_from = |side: usize, part: Part| {
            let known = parts[side].iter().position(|&known| known == part);
            let place = known.unwrap_or(parts[side].len());
            parts[side].extend(known.is_none().then_some(part));
            column(side, "part").eq(integer(place as u64))
        };
        let test = expr::formula(formula, &mut |leaf| {
            let mut holds = |side: usize, Operand { element, attribute }: &Operand| {
                let part = match attribute {
                    Attribute::Stored(_) => Part::Stored(*element),
                    Attribute::Named(_) => Part::Named(*element),
                    Attribute::Type => Part::Types(*element),
                };
                let named = attribute_table(&tables(self.sort(*element)), attribute, &|_| {
                    column(side, "name")
                });
                all([is_from(side, part)].into_iter().chain(named.map(|(_, is_named)| is_named)))
            };
            let row_passes = match leaf {
                Predicate::Has(Has { operand, test }) => {
                    let test = passes(test, &column(0, "value"), operand.attribute.classes());
                    all(test.into_iter().chain([holds(0, operand)]))
                }
                Predicate::Compare(left, operator, right) => {
                    let mixed =
                        [left, right].iter().any(|side| side.attribute.classes().is_mixed());
                    let compared =
                        compare_values(column(0, "value"), *operator, column(1, "value"), mixed);
                    all([holds(0, left), holds(1, right), compared])
                }
                Predicate::Kind(element, kinds) => is_from(0, Part::Kind(*element))
                    .and(self.has_kind(self.sort(*element), column(0, "value"), kinds)),
                other => return self.predicate(other, false, at),
            };
            Expr::cust_with_expr("count(*) FILTER (WHERE ?)", row_passes).gt(integer(0))
        });

        let [one, other] = parts.map(|parts| self.union_of(&parts, at));
        let Some(one) = one else { return test };
        let mut select = expr::select(test);
        select.from_subquery(one, aliases[0].clone());
        if let Some(other) = other {
            select.join_subquery(JoinType::LeftJoin, other, aliases[1].clone(), all([]));
        }
        select.into()
    }

    /// Columns `part`, `name` and `value`. `None` for no parts.
    fn union_of(&self, parts: &[Part], at: &Place) -> Option<SelectStatement> {
        let arms = parts.iter().zip(0u64..).map(|(&part, place)| {
            let (Part::Stored(element)
            | Part::Named(element)
            | Part::Types(element)
            | Part::Kind(element)) = part;
            let tables = tables(self.sort(element));
            let is_own = |column: &'static str| Expr::col(column).eq(at.join.get(element));
            let (table, name, value, rows) = match part {
                Part::Stored(_) => (tables.values, "attribute", "value", is_own("item")),
                Part::Named(_) => (tables.named, "folded_name", "value", is_own("item")),
                // With the column's own affinity, text in other arms would be read as numbers.
                Part::Kind(_) => (tables.items, "NULL", "+kind", is_own("id")),
                Part::Types(_) => {
                    let kind = Query::select()
                        .column("kind")
                        .from(tables.items)
                        .and_where(is_own("id"))
                        .take();
                    (tables.types, "NULL", "value", Expr::col("kind").eq(Expr::from(kind)))
                }
            };
            let mut arm = Query::select();
            arm.expr_as(integer(place), "part")
                .expr_as(Expr::cust(name), "name")
                .expr_as(Expr::cust(value), "value");
            arm.from(table).and_where(rows).take()
        });
        // The limit stops SQLite from copying every test into every arm.
        let union = arms.reduce(|mut union, arm| union.union(UnionType::All, arm).take());
        union.map(|mut union| union.limit(expr::NO_LIMIT).take())
    }
}
