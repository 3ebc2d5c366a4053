//! The tables that other engines read, as `schema/portable.sql` defines them.
//!
//! Every test here is one that an engine can run as a join on equal ids: `IN` or `NOT EXISTS` at
//! the top of a `WHERE`, or a join to a summary that has one row for each item.

mod conditions;
mod constraints;
mod functions;
mod kinds;
mod paths;
mod scalars;
mod typed;
mod values;

use sea_query::{
    Expr, ExprTrait, IntoTableRef, JoinType, Query, SelectStatement, TableRef, UnionType,
};

use super::Dialect;
use super::expr::{all, column, subquery};
use super::join::{Field, Scan};
use super::layout::{Layout, Place};
use super::names::Names;
use super::paths::Search;
use super::printer;
use super::scalar::{Scalar, Scalars};
use crate::Value;
use crate::check::pattern::ElementId;
use crate::formula::Formula;
use crate::plan::Facts;
use crate::plan::Slot;
use crate::plan::block::Access;
use crate::plan::facts::Types;
use crate::plan::filter::Filter;
use crate::plan::predicate::{Operand, Predicate};
use crate::plan::statistics::Statistics;
use crate::plan::term::{Mention, Term};
use crate::plan::values::ValueTest;
use crate::value::Sort;
pub(crate) use kinds::can_name_kinds;
pub(super) use scalars::TypedScalars;
use values::{Class, ValueTests};

const LINK_COLUMNS: [&str; 3] = ["id", "source", "target"];
/// PostgreSQL plans a long chain of joins in short pieces, but with many semi-joins as well it
/// can take minutes.
const MOST_ELEMENTS_FOR_SEMI_JOINS: usize = 24;

/// The tables for one sort of item.
struct Tables {
    items: &'static str,
    types: &'static str,
    values: &'static str,
}

pub(super) struct PortableLayout<'a> {
    pub dialect: Dialect,
    pub facts: &'a Facts,
    /// Of the database that the tables were exported from.
    pub statistics: Option<&'a Statistics>,
    /// What each value slot holds.
    pub slots: &'a [Operand],
    pub scalars: TypedScalars,
}

impl Layout for PortableLayout<'_> {
    fn objects(&self, vertex: ElementId, seed: Option<&Filter>, at: &mut Place) -> Scan {
        let alias = self.alias(vertex, at.names);
        let (table, conditions) = self.items(vertex, seed, &alias, at.names);
        Scan::new(table, conditions, [(vertex, column(&alias, "id"))])
    }

    fn links(&self, edge: ElementId, access: &Access, at: &mut Place) -> Scan {
        let alias = self.alias(edge, at.names);
        let seed = match access {
            Access::Seed(seed) => Some(&**seed),
            _ => None,
        };
        let (mut table, mut conditions) = self.items(edge, seed, &alias, at.names);
        let ends = self.facts.edge(edge).map(|edge| edge.ends);
        if ends.is_some_and(|ends| !ends.directed) {
            let links = both_ways(table, std::mem::take(&mut conditions));
            table = subquery(links, &alias);
        }
        let ends = ends.into_iter().flat_map(|ends| [ends.source, ends.target]);
        let columns = LINK_COLUMNS.map(|name| column(&alias, name));
        Scan::new(table, conditions, [edge].into_iter().chain(ends).zip(columns))
    }

    /// A value has a column for each class, which tests of the slot read through its alias.
    fn value(&self, slot: Slot, operand: &Operand, at: &mut Place) -> Option<Scan> {
        let alias = at.names.variable(slot);
        let mut select = Query::select();
        select.column("id").from(self.tables(operand.element).values);
        select.and_where(self.tests().is_named(Expr::col("name"), [&operand.attribute]));
        for class in Class::ALL.into_iter().filter(|class| class.is_in(operand.attribute.classes()))
        {
            select.expr_as(self.tests().view(class), class.column());
        }
        let columns = [Field::from(operand.element), slot.into()]
            .map(|variable| (variable, column(alias, "id")));
        Some(Scan::new(subquery(select, alias), Vec::new(), columns))
    }

    fn test(&self, filter: &Filter, _: bool, at: &mut Place) -> Expr {
        let parts = self.without_kinds(&filter.formula).into_conjuncts();
        let mut test = |part| {
            let Some(element) = conditions::subject(part) else {
                return self.constraint(part, at);
            };
            let id = at.join.get(element);
            let Some(types) = listed_types(part).filter(|t| self.at_most_one_of(element, t)) else {
                return match self.facts.len() {
                    ..=MOST_ELEMENTS_FOR_SEMI_JOINS => self.condition(element, part, id, at.names),
                    _ => self.constraint(part, at),
                };
            };
            // Engines choose the place of a join more freely than that of a semi-join.
            let alias = at.names.values(&kinds::type_of(element));
            let table = aliased(self.tables(element).types, &alias);
            at.join.add(JoinType::InnerJoin, table, vec![column(&alias, "id").eq(id)]);
            self.tests().is_one_of(column(&alias, "type"), types)
        };
        all(parts.iter().map(&mut test))
    }

    fn walks(&self, search: &Search, at: &mut Place) -> Scan {
        paths::walks(self, search, at)
    }

    fn ids(&self, element: ElementId, at: &mut Place) -> Scan {
        let stem = at.names.variable(element).to_owned();
        let alias = at.names.fresh(&stem, "_item");
        let (table, conditions) = self.items(element, None, &alias, at.names);
        Scan::new(table, conditions, [(element, column(&alias, "id"))])
    }

    fn only_value(&self, mention: &Mention, at: &mut Place) -> Scalar {
        let (table, on, value) = self.values_by_item(mention, at);
        at.join.add_lookup(table, on);
        at.join.learn(Term::Value(mention.clone()), value.clone());
        value
    }

    fn each_value(&self, mention: &Mention, at: &mut Place) -> Scalar {
        let (table, on, value) = self.values_by_item(mention, at);
        at.join.add(JoinType::LeftJoin, table, on);
        value
    }

    fn scalars(&self) -> &dyn Scalars {
        &self.scalars
    }
}

impl PortableLayout<'_> {
    fn sort(&self, element: ElementId) -> Sort {
        if self.facts.edge(element).is_some() { Sort::Link } else { Sort::Object }
    }

    /// A table of an attribute's values, how to join it, and the value in its row.
    fn values_by_item(&self, mention: &Mention, at: &mut Place) -> (TableRef, Vec<Expr>, Scalar) {
        let (operand, alias) = (&mention.operand, at.names.values(&mention.operand));
        let mut select = self.values(operand.element, [operand].into_iter(), &alias);
        select
            .column("id")
            .and_where(self.tests().is_named(Expr::col("name"), [&operand.attribute]));
        let mut parts = Vec::new();
        for class in typed::classes(mention.holds) {
            select
                .expr_as(self.tests().comparable(class, Expr::col(class.column())), class.column());
            parts.push(printer::expression(&column(&alias, class.column()), self.dialect));
        }
        let is_own = column(&alias, "id").eq(at.join.get(operand.element));
        (subquery(select, &alias), vec![is_own], Scalar { holds: mention.holds, parts })
    }

    fn tests(&self) -> ValueTests {
        ValueTests(self.dialect)
    }

    fn alias(&self, element: ElementId, names: &mut Names) -> String {
        let own = names.variable(element).to_owned();
        if self.dialect.lets_columns_hide_tables() { names.fresh(&own, "_row") } else { own }
    }

    fn tables(&self, element: ElementId) -> Tables {
        let [items, types, values] = match self.sort(element) {
            Sort::Object => ["qg_object", "qg_object_type", "qg_object_value"],
            Sort::Link => ["qg_link", "qg_link_type", "qg_link_value"],
        };
        Tables { items, types, values }
    }

    /// A table and its conditions, with one row for each item of the element's types that
    /// passes `seed`.
    fn items(
        &self,
        element: ElementId,
        seed: Option<&Filter>,
        alias: &str,
        names: &mut Names,
    ) -> (TableRef, Vec<Expr>) {
        let tables = self.tables(element);
        let types = match &self.facts[element].types {
            Types::Any => Formula::constant(true),
            Types::Kinds(kinds) => self.has_kind(element, kinds),
            Types::Matching(test) => kinds::has_type(element, test.clone()),
        };
        let mut tests: Vec<_> = seed.iter().map(|seed| seed.formula.clone()).collect();
        let (table, mut conditions) = match listed_types(&types) {
            Some(listed) if self.at_most_one_of(element, listed) => {
                let is_listed = self.tests().is_one_of(column(alias, "type"), listed);
                (aliased(tables.types, alias), vec![is_listed])
            }
            Some(listed) => {
                let width = if self.sort(element) == Sort::Link { LINK_COLUMNS.len() } else { 1 };
                let mut select = Query::select();
                select.distinct().columns(LINK_COLUMNS.into_iter().take(width)).from(tables.types);
                select.and_where(self.tests().is_one_of(Expr::col("type"), listed));
                (subquery(select, alias), Vec::new())
            }
            None => {
                tests.extend(types.into_conjuncts());
                (aliased(tables.items, alias), Vec::new())
            }
        };
        let id = column(alias, "id");
        conditions
            .extend(tests.iter().map(|test| self.condition(element, test, id.clone(), names)));
        (table, conditions)
    }
}

/// The types, if the test is for any of some that the table of types alone holds.
fn listed_types(test: &Formula<Predicate>) -> Option<&[Value]> {
    let Formula::Leaf(Predicate::Has(has)) = test else { return None };
    let Formula::Leaf(ValueTest::OneOf(types)) = &has.test else { return None };
    let are_text = types.iter().all(|value| matches!(value, Value::Text(_)));
    (are_text && kinds::is_type(&has.operand)).then_some(types)
}

/// Each link as it lies and, unless it is a loop, turned round.
fn both_ways(table: TableRef, conditions: Vec<Expr>) -> SelectStatement {
    let way = |ends: [&'static str; 2], conditions: Vec<Expr>| {
        let mut select = Query::select();
        select.column("id").columns(ends).from(table.clone());
        select.and_where_option((!conditions.is_empty()).then(|| all(conditions))).take()
    };
    let mut turned = conditions.clone();
    turned.push(Expr::col("source").ne(Expr::col("target")));
    way(["source", "target"], conditions)
        .union(UnionType::All, way(["target", "source"], turned))
        .take()
}

fn aliased(table: &'static str, alias: &str) -> TableRef {
    table.into_table_ref().alias(alias.to_owned())
}
