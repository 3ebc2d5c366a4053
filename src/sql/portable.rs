//! The tables that other engines read, as `schema/portable.sql` defines them.

use sea_query::{Expr, ExprTrait, IntoTableRef, Query, SelectStatement, TableRef, UnionType};

use super::Dialect;
use super::expr::{self, all, any, column, compare, integer};
use super::join::Scan;
use super::layout::{Layout, Place};
use crate::check::pattern::ElementId;
use crate::plan::Facts;
use crate::plan::block::Access;
use crate::plan::facts::Types;
use crate::plan::filter::Filter;
use crate::plan::predicate::{Attribute, Has, Operand, Predicate};
use crate::plan::values::ValueTest;
use crate::{Operator, Value};

const COLUMNS: [&str; 3] = ["integer_value", "real_value", "text_value"];

pub(super) struct PortableLayout<'a> {
    pub dialect: Dialect,
    pub facts: &'a Facts,
}

impl Layout for PortableLayout<'_> {
    fn objects(&self, vertex: ElementId, seed: Option<&Filter>, at: &mut Place) -> Scan {
        let alias = at.names.variable(vertex).to_owned();
        let id = column(&alias, "id");
        let mut conditions: Vec<_> = self.has_types(vertex, id.clone()).into_iter().collect();
        conditions.extend(seed.map(|seed| {
            expr::formula(&seed.formula, &mut |leaf| self.predicate(leaf, &|_| id.clone()))
        }));
        Scan {
            table: "qg_object".into_table_ref().alias(alias),
            conditions,
            columns: vec![(vertex, id)],
        }
    }

    fn links(&self, edge: ElementId, access: &Access, at: &mut Place) -> Scan {
        let alias = at.names.variable(edge).to_owned();
        let ends = self.facts.edge(edge).map(|edge| edge.ends);
        let id = Expr::col(("qg_link", "id"));
        let mut conditions: Vec<_> = self.has_types(edge, id.clone()).into_iter().collect();
        if let Access::Seed(seed) = access {
            conditions.push(expr::formula(&seed.formula, &mut |leaf| {
                self.predicate(leaf, &|_| id.clone())
            }));
        }
        let way = |from: &'static str, to: &'static str| {
            let mut select = Query::select();
            select.column("id").expr_as(Expr::col(from), "source").expr_as(Expr::col(to), "target");
            select.from("qg_link").and_where(all(conditions.clone())).take()
        };
        let mut links = way("source", "target");
        if ends.is_some_and(|ends| !ends.directed) {
            let is_no_loop = Expr::col("source").ne(Expr::col("target"));
            links.union(UnionType::All, way("target", "source").and_where(is_no_loop).take());
        }
        let ends =
            ends.into_iter().flat_map(|ends| [(ends.source, "source"), (ends.target, "target")]);
        let columns = ends
            .chain([(edge, "id")])
            .map(|(variable, name)| (variable, column(&alias, name)))
            .collect();
        Scan {
            table: TableRef::SubQuery(Box::new(links), alias.into()),
            conditions: Vec::new(),
            columns,
        }
    }

    fn value(&self, slot: ElementId, operand: &Operand, at: &mut Place) -> Scan {
        let alias = at.names.variable(slot).to_owned();
        let columns =
            vec![(operand.element, column(&alias, "id")), (slot, column(&alias, "integer_value"))];
        Scan {
            table: TableRef::SubQuery(Box::new(self.values(operand)), alias.into()),
            conditions: Vec::new(),
            columns,
        }
    }

    fn test(&self, filter: &Filter, _: bool, at: &mut Place) -> Expr {
        expr::formula(&filter.formula, &mut |leaf| {
            self.predicate(leaf, &|element| at.join.get(element))
        })
    }
}

impl PortableLayout<'_> {
    fn has_types(&self, element: ElementId, id: Expr) -> Option<Expr> {
        let Types::Matching(test) = &self.facts[element].types else { return None };
        let has =
            Has { operand: Operand { element, attribute: Attribute::Type }, test: test.clone() };
        Some(self.predicate(&Predicate::Has(has), &|_| id.clone()))
    }

    fn predicate(&self, predicate: &Predicate, id: &dyn Fn(ElementId) -> Expr) -> Expr {
        let values = |operand: &Operand, alias: &'static str, test: Expr| {
            let is_own = Expr::col((alias, "id")).eq(id(operand.element));
            let mut select = expr::select(integer(1));
            Expr::exists(
                select
                    .from_subquery(self.values(operand), alias)
                    .and_where(is_own.and(test))
                    .take(),
            )
        };
        match predicate {
            Predicate::Has(Has { operand, test }) => values(
                operand,
                "qg_object_value",
                expr::formula(test, &mut |leaf| self.passes(leaf)),
            ),
            Predicate::Compare(left, operator, right) => {
                let pairs = [(0, 0), (0, 1), (1, 0), (1, 1), (2, 2)].map(|(one, other)| {
                    let one = Expr::col(("qg_object_value", COLUMNS[one]));
                    compare(one, *operator, Expr::col(("qg_link_value", COLUMNS[other])))
                });
                values(left, "qg_object_value", values(right, "qg_link_value", any(pairs)))
            }
            Predicate::Identity(left, operator, right) => compare(id(*left), *operator, id(*right)),
            _ => Expr::col(("unbound", "variable")),
        }
    }

    fn values(&self, operand: &Operand) -> SelectStatement {
        let is_link = self.facts.edge(operand.element).is_some();
        let (values, types) = if is_link {
            ("qg_link_value", "qg_link_type")
        } else {
            ("qg_object_value", "qg_object_type")
        };
        let name = match &operand.attribute {
            Attribute::Named(name) => name,
            Attribute::Stored(stored) => &stored.name,
            Attribute::Type => ":TYPE",
        };
        let is_named = Expr::col("name").eq(self.dialect.literal(&Value::Text(name.to_owned())));
        let mut select =
            Query::select().column("id").columns(COLUMNS).from(values).and_where(is_named).take();
        if operand.attribute == Attribute::Type {
            let mut texts = Query::select();
            texts.column("id").exprs([Expr::null(), Expr::null()]).column("type").from(types);
            select.union(UnionType::All, texts);
        }
        select
    }

    fn passes(&self, test: &ValueTest) -> Expr {
        let against = |operator, value: &Value| {
            let columns =
                if matches!(value, Value::Text(_)) { &COLUMNS[2..] } else { &COLUMNS[..2] };
            any(columns
                .iter()
                .map(|&name| compare(Expr::col(name), operator, self.dialect.literal(value))))
        };
        match test {
            ValueTest::Any => all([]),
            ValueTest::IsNumber => Expr::col("text_value").is_null(),
            ValueTest::OneOf(options) => {
                any(options.iter().map(|option| against(Operator::Eq, option)))
            }
            ValueTest::Against(operator, limit) => against(*operator, limit),
        }
    }
}
