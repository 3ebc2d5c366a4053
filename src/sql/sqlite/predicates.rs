//! Predicates over the tables of a qgraph database.

use sea_query::{Expr, ExprTrait, Query, SelectStatement, UnionType};

use super::{SqliteLayout, Tables, labelled, tables, values};
use crate::check::pattern::ElementId;
use crate::formula::Formula;
use crate::plan::SAMPLE_LIMIT;
use crate::plan::filter::Filter;
use crate::plan::predicate::{Attribute, Has, Operand, Predicate};
use crate::plan::text_pattern::TextPattern;
use crate::plan::values::{Classes, ValueTest};
use crate::query::expression::Comparator;
use crate::sql::Dialect;
use crate::sql::expr::exists;
use crate::sql::expr::{self, all, call, column, compare, count_rows, integer, one_of, unindexed};
use crate::sql::layout::Place;
use crate::sql::terms::Terms;
use crate::value::Sort;
use crate::{Operator, Value};

impl SqliteLayout<'_> {
    pub(super) fn predicate(&self, predicate: &Predicate, by_list: bool, at: &mut Place) -> Expr {
        match predicate {
            Predicate::Has(Has {
                operand: Operand { element, attribute: Attribute::Type },
                test,
            }) => {
                let kinds = kinds_matching(self.sort(*element), test);
                self.row_where(*element, Expr::col("kind").in_subquery(kinds), at)
            }
            Predicate::Has(has) if by_list => {
                let item = unindexed(at.join.get(has.operand.element));
                item.in_subquery(items_having(self.sort(has.operand.element), has))
            }
            // A test that is one comparison reads the value once, and so may fetch it in place.
            Predicate::Has(Has {
                operand,
                test: test @ Formula::Leaf(ValueTest::Against(..) | ValueTest::OneOf(_)),
            }) if self.has_index
                && operand.attribute.is_single()
                && !operand.attribute.classes().is_mixed() =>
            {
                let value = values::single(self, operand, at);
                expr::or_false(all(passes(test, &value, operand.attribute.classes())))
            }
            Predicate::Has(Has { operand, test }) => {
                let alias = at.names.values(operand);
                let (table, mut conditions) =
                    self.values_of(operand, &alias, at.join.get(operand.element));
                conditions.extend(passes(
                    test,
                    &unindexed(column(&alias, "value")),
                    operand.attribute.classes(),
                ));
                exists(expr::select(integer(1)).from(table).and_where(all(conditions)).take())
            }
            Predicate::Compare(left, operator, right) => self.some_pair(left, *operator, right, at),
            Predicate::Computed(test) => expr::or_false(
                Terms { dialect: Dialect::Sqlite, layout: self }.test(test, None, at),
            ),
            Predicate::Identity(left, operator, right) => {
                compare(at.join.get(*left), *operator, at.join.get(*right))
            }
            Predicate::Kind(element, kinds) => self.row_where(
                *element,
                self.has_kind(self.sort(*element), Expr::col("kind"), kinds),
                at,
            ),
            Predicate::IdBetween(vertex, first, last) => {
                unindexed(at.join.get(*vertex)).between(integer(*first), integer(*last))
            }
            Predicate::IdIn(element, ids) => is_among(unindexed(at.join.get(*element)), ids),
            Predicate::InContainer(element, container) => {
                let is_member = Expr::col("item").eq(at.join.get(*element));
                exists(members(self.sort(*element), *container).and_where(is_member).take())
            }
            Predicate::Slots { left, operator, right, mixed } => {
                let [left, right] = [left, right].map(|slot| unindexed(at.join.get(*slot)));
                compare_values(left, *operator, right, *mixed)
            }
            Predicate::Degree { vertex, edge, side, min } if by_list => {
                unindexed(at.join.get(*vertex)).in_subquery(self.with_degree(*edge, *side, *min))
            }
            Predicate::Degree { vertex, edge, side, min } => {
                self.has_degree(*edge, *side, at.join.get(*vertex), *min)
            }
        }
    }

    /// The ids that pass a seed, which is one indexed test or a choice of several.
    pub(super) fn seed_list(&self, element: ElementId, seed: &Filter) -> SelectStatement {
        let sort = self.sort(element);
        let lists = seed.formula.leaves().into_iter().filter_map(|leaf| {
            let mut list = match leaf {
                Predicate::Has(has) => items_having(sort, has),
                Predicate::IdIn(_, ids) => Query::select()
                    .expr_as(Expr::col("id"), "item")
                    .from(tables(sort).items)
                    .and_where(is_among(Expr::col("id"), ids))
                    .take(),
                Predicate::InContainer(_, container) => members(sort, *container),
                _ => return None,
            };
            let range = self.ranged(element, Expr::col("item"));
            Some(list.and_where_option(range).take())
        });
        lists.reduce(|mut all, list| all.union(UnionType::All, list).take()).unwrap_or_default()
    }

    /// Whether the element's own row satisfies `condition`.
    fn row_where(&self, element: ElementId, condition: Expr, at: &Place) -> Expr {
        let is_own = Expr::col("id").eq(at.join.get(element));
        let table = tables(self.sort(element)).items;
        exists(expr::select(integer(1)).from(table).and_where(is_own.and(condition)).take())
    }

    fn some_pair(
        &self,
        left: &Operand,
        operator: Operator,
        right: &Operand,
        at: &mut Place,
    ) -> Expr {
        let aliases = [left, right].map(|operand| at.names.values(operand));
        let [one, other] = aliases.each_ref().map(|alias| unindexed(column(alias, "value")));
        let mixed = [left, right].iter().any(|side| side.attribute.classes().is_mixed());
        let sides = [(right, &aliases[1]), (left, &aliases[0])].into_iter();
        sides.fold(compare_values(one, operator, other, mixed), |inner, (operand, alias)| {
            let (table, conditions) = self.values_of(operand, alias, at.join.get(operand.element));
            let conditions = all(conditions.into_iter().chain([inner]));
            exists(expr::select(integer(1)).from(table).and_where(conditions).take())
        })
    }
}

fn is_among(id: Expr, ids: &[i64]) -> Expr {
    one_of(id, ids.iter().map(|&id| Dialect::Sqlite.literal(&Value::Integer(id))).collect())
}

/// Counts the values that pass a test, up to the planner's limit.
pub(in crate::sql) fn sample(sort: Sort, has: &Has) -> SelectStatement {
    let some = items_having(sort, has).limit(SAMPLE_LIMIT).take();
    expr::select(count_rows()).from_subquery(some, "sample").take()
}

pub(super) fn kinds_matching(sort: Sort, test: &Formula<ValueTest>) -> SelectStatement {
    let test = passes(test, &Expr::col("value"), Attribute::Type.classes());
    Query::select().column("kind").from(tables(sort).types).and_where_option(test).take()
}

/// The table that holds an attribute by item, and the test that picks its rows. `None` for types.
pub(super) fn attribute_table(
    tables: &Tables,
    attribute: &Attribute,
    column: &dyn Fn(&'static str) -> Expr,
) -> Option<(&'static str, Expr)> {
    match attribute {
        Attribute::Type => None,
        Attribute::Stored(stored) => {
            Some((tables.values, column("attribute").eq(labelled(stored.id, &stored.name))))
        }
        Attribute::Named(name) => Some((
            tables.named,
            column("folded_name").eq(Dialect::Sqlite.literal(&Value::Text(name.clone()))),
        )),
    }
}

/// A column `item` of the ids that pass.
fn items_having(sort: Sort, Has { operand, test }: &Has) -> SelectStatement {
    let (tables, mut select) = (tables(sort), Query::select());
    match attribute_table(&tables, &operand.attribute, &Expr::col) {
        Some((table, is_named)) => {
            let test = passes(test, &Expr::col("value"), operand.attribute.classes());
            select.column("item").from(table).and_where(all([is_named].into_iter().chain(test)))
        }
        None => select
            .expr_as(Expr::col("id"), "item")
            .from(tables.items)
            .and_where(Expr::col("kind").in_subquery(kinds_matching(sort, test))),
    };
    select
}

pub(super) fn members(sort: Sort, container: i64) -> SelectStatement {
    let sort = Dialect::Sqlite.literal(&Value::Text(sort.word().to_owned()));
    let is_member = Expr::col("container").eq(integer(container)).and(Expr::col("sort").eq(sort));
    Query::select().column("item").from("container_item").and_where(is_member).take()
}

/// `None` if every value passes.
pub(super) fn passes(test: &Formula<ValueTest>, value: &Expr, classes: Classes) -> Option<Expr> {
    let literal = |value: &Value| Dialect::Sqlite.literal(value);
    let is_text = |wanted: bool| {
        let operator = if wanted { Operator::Eq } else { Operator::Ne };
        compare(call("typeof", [value.clone()]), operator, Expr::cust("'text'"))
    };
    (*test != Formula::Leaf(ValueTest::Any)).then(|| {
        expr::formula(test, &mut |leaf| match leaf {
            ValueTest::Any => all([]),
            ValueTest::IsNumber => is_text(false),
            ValueTest::IsInteger => call("typeof", [value.clone()]).eq(Expr::cust("'integer'")),
            ValueTest::Matches(pattern) => all([matches(value, pattern)]
                .into_iter()
                .chain(classes.numbers.then(|| is_text(true)))),
            ValueTest::OneOf(options) => {
                one_of(value.clone(), options.iter().map(literal).collect())
            }
            // SQLite puts every number before all text, where QGraph does not compare them.
            ValueTest::Against(operator, limit) => {
                let same_class =
                    classes.is_mixed().then(|| is_text(matches!(limit, Value::Text(_))));
                all([compare(value.clone(), *operator, literal(limit))]
                    .into_iter()
                    .chain(same_class))
            }
        })
    })
}

pub(super) fn compare_values(left: Expr, operator: Operator, right: Expr, mixed: bool) -> Expr {
    let is_text = |value: &Expr| call("typeof", [value.clone()]).eq(Expr::cust("'text'"));
    let same_class =
        (mixed && operator != Operator::Eq).then(|| is_text(&left).eq(is_text(&right)));
    all([compare(left, operator, right)].into_iter().chain(same_class))
}

/// SQLite's `LIKE` and `lower` know the case only of ASCII, so a `GLOB` lists each letter's cases.
fn matches(text: &Expr, pattern: &TextPattern) -> Expr {
    let literal =
        |text: String| Expr::cust_with_expr("(?)", Dialect::Sqlite.literal(&Value::Text(text)));
    if pattern.comparator == Comparator::Contains && !pattern.ignores_case {
        return call("instr", [text.clone(), literal(pattern.text.clone())]).gt(integer(0));
    }
    let letter = |cases: Vec<char>| match cases[..] {
        [only] if !matches!(only, '*' | '?' | '[') => only.to_string(),
        _ => format!("[{}]", String::from_iter(cases)),
    };
    let letters: String = pattern.letters().map(letter).collect();
    let (operator, glob) = match pattern.comparator {
        Comparator::Contains => ("GLOB", format!("*{letters}*")),
        Comparator::StartsWith => ("GLOB", format!("{letters}*")),
        Comparator::EndsWith => ("GLOB", format!("*{letters}")),
        Comparator::Order(Operator::Eq) => ("GLOB", letters),
        Comparator::Order(_) => ("NOT GLOB", letters),
    };
    unindexed(text.clone()).binary(sea_query::BinOper::Custom(operator), literal(glob))
}
