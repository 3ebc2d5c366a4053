//! Tests that involve two values or two elements. Each element's values are summarised into one
//! row for each item, and joined.
//!
//! Some pair of values is in order exactly if the least of one side and the greatest of the other
//! are. Some pair is equal if the two sides' arrays overlap.

use sea_query::{Expr, ExprTrait, JoinType};

use super::values::Class;
use super::{PortableLayout, subquery};
use crate::Operator;
use crate::formula::Formula;
use crate::plan::Slot;
use crate::plan::predicate::{Operand, Predicate};
use crate::plan::values::Classes;
use crate::sql::expr::{self, any, call, column, compare, integer};
use crate::sql::layout::Place;
use crate::sql::names::Names;
use crate::sql::terms::Terms;

/// PostgreSQL allows a `SELECT` 1,664 columns.
const WIDEST_SUMMARY: usize = 1000;

/// The aggregates that a constraint needs of one attribute.
struct Summary {
    operand: Operand,
    alias: String,
    columns: Vec<(String, Expr)>,
}

#[derive(Default)]
struct Summaries(Vec<Summary>);

impl Summaries {
    /// The column that holds `aggregate`, added if it is new.
    fn column(
        &mut self,
        operand: &Operand,
        label: &str,
        aggregate: Expr,
        names: &mut Names,
    ) -> Expr {
        let has_room = |s: &Summary| s.operand == *operand && s.columns.len() < WIDEST_SUMMARY;
        let place = self.0.iter().position(has_room).unwrap_or_else(|| {
            let alias = names.values(operand);
            self.0.push(Summary { operand: operand.clone(), alias, columns: Vec::new() });
            self.0.len() - 1
        });
        let Summary { alias, columns, .. } = &mut self.0[place];
        let place =
            columns.iter().position(|(_, known)| *known == aggregate).unwrap_or_else(|| {
                columns.push((format!("{label}_{}", columns.len() + 1), aggregate));
                columns.len() - 1
            });
        column(alias, columns[place].0.clone())
    }
}

/// The classes in which two attributes can have values that compare.
fn shared_classes(left: &Operand, right: &Operand) -> Classes {
    let (one, other) = (left.attribute.classes(), right.attribute.classes());
    Classes { numbers: one.numbers && other.numbers, texts: one.texts && other.texts }
}

impl PortableLayout<'_> {
    pub(super) fn constraint(&self, formula: &Formula<Predicate>, at: &mut Place) -> Expr {
        let mut summaries = Summaries::default();
        let stands_alone = matches!(formula, Formula::Leaf(_));
        let test = expr::formula(formula, &mut |leaf| {
            let test = self.leaf(leaf, &mut summaries, at);
            match leaf {
                // `NOT` would keep a NULL.
                Predicate::Compare(..) | Predicate::Slots { .. } | Predicate::Computed(_)
                    if !stands_alone =>
                {
                    expr::or_false(test)
                }
                _ => test,
            }
        });
        let kind = if stands_alone { JoinType::InnerJoin } else { JoinType::LeftJoin };
        for Summary { operand, alias, columns } in summaries.0 {
            let mut select = self.values(operand.element, [&operand].into_iter(), &alias);
            select.and_where(self.tests().is_named(Expr::col("name"), [&operand.attribute]));
            select.column("id").group_by_col("id");
            for (name, aggregate) in columns {
                select.expr_as(aggregate, name);
            }
            let is_own = column(&alias, "id").eq(at.join.get(operand.element));
            at.join.add(kind, subquery(select, &alias), vec![is_own]);
        }
        test
    }

    fn leaf(&self, leaf: &Predicate, summaries: &mut Summaries, at: &mut Place) -> Expr {
        match leaf {
            Predicate::Has(has) => {
                summaries.column(&has.operand, "passes", self.mark(has), at.names).is_not_null()
            }
            Predicate::Compare(left, Operator::Eq, right) => {
                self.overlap([left, right], summaries, at.names)
            }
            Predicate::Compare(left, Operator::Ne, right) => any([Operator::Lt, Operator::Gt]
                .map(|operator| self.in_order(left, operator, right, summaries, at.names))),
            Predicate::Compare(left, operator, right) => {
                self.in_order(left, *operator, right, summaries, at.names)
            }
            Predicate::Slots { left, operator, right, .. } => {
                let operand = |slot: &Slot| &self.slots[slot.0];
                let classes = shared_classes(operand(left), operand(right));
                self.tests().satisfy(classes, *operator, &mut |class| {
                    [*left, *right].map(|slot| column(at.names.variable(slot), class.column()))
                })
            }
            Predicate::Computed(test) => {
                Terms { dialect: self.dialect, layout: self }.test(test, None, at)
            }
            Predicate::Identity(left, operator, right) => {
                compare(at.join.get(*left), *operator, at.join.get(*right))
            }
            Predicate::IdBetween(element, first, last) => {
                at.join.get(*element).between(integer(*first), integer(*last))
            }
            // Kinds have been replaced, and containers refused.
            Predicate::Kind(..)
            | Predicate::IdIn(..)
            | Predicate::InContainer(..)
            | Predicate::Degree { .. } => {
                at.join.faults.internal("a test needs the tables of a qgraph database")
            }
        }
    }

    fn in_order(
        &self,
        left: &Operand,
        operator: Operator,
        right: &Operand,
        summaries: &mut Summaries,
        names: &mut Names,
    ) -> Expr {
        let is_rising = matches!(operator, Operator::Lt | Operator::Le);
        let [first, second] = if is_rising { ["min", "max"] } else { ["max", "min"] };
        self.tests().satisfy(shared_classes(left, right), operator, &mut |class| {
            [(left, first), (right, second)].map(|(operand, extreme)| {
                summaries.column(operand, extreme, call(extreme, [self.tests().view(class)]), names)
            })
        })
    }

    fn overlap(&self, sides: [&Operand; 2], summaries: &mut Summaries, names: &mut Names) -> Expr {
        let classes = shared_classes(sides[0], sides[1]);
        any(Class::ALL.into_iter().filter(|class| class.is_in(classes)).map(|class| {
            let value = match class {
                Class::Integer => self.tests().whole_value(),
                _ => self.tests().comparable(class, Expr::col(class.column())),
            };
            let array = call("array_agg", [value]);
            self.dialect
                .overlap(sides.map(|side| summaries.column(side, "all", array.clone(), names)))
        }))
    }
}
