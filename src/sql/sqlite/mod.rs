//! The tables of a qgraph database, as `schema/sqlite.sql` defines them.

mod degrees;
pub(super) mod literal;
mod paths;
mod predicates;
mod scalars;
mod undirected;
mod values;
mod wide;

use sea_query::{Expr, ExprTrait, Query, TableRef};

use super::Additions;
use super::blocks::in_range;
use super::expr::{column, one_of};
use super::index::ANY;
use super::join::Scan;
use super::layout::{Layout, Place};
use super::names::harmless;
use super::paths::Search;
use super::printer::hinted_table;
use super::scalar::{Scalar, Scalars};
use crate::check::pattern::ElementId;
use crate::formula::Formula;
use crate::plan::Facts;
use crate::plan::Side;
use crate::plan::Slot;
use crate::plan::block::Access;
use crate::plan::facts::Types;
use crate::plan::filter::Filter;
use crate::plan::predicate::Operand;
use crate::plan::statistics::{Kinds, Statistics};
use crate::plan::term::Mention;
use crate::value::Sort;

pub(super) use predicates::sample;
use scalars::SqliteScalars;

pub(super) const END: [&str; 2] = ["source", "target"];
const INDEX_BY_END: [&str; 2] = ["INDEXED BY link_by_source", "INDEXED BY link_by_target"];

/// The tables for one sort of item.
struct Tables {
    items: &'static str,
    types: &'static str,
    values: &'static str,
    /// The view of values and types by name.
    named: &'static str,
}

fn tables(sort: Sort) -> Tables {
    match sort {
        Sort::Object => Tables {
            items: "object",
            types: "object_type",
            values: "object_value",
            named: "object_attributes",
        },
        Sort::Link => Tables {
            items: "link",
            types: "link_type",
            values: "link_value",
            named: "link_attributes",
        },
    }
}

pub(super) struct SqliteLayout<'a> {
    pub facts: &'a Facts,
    pub statistics: Option<&'a Statistics>,
    pub additions: &'a Additions,
    pub has_index: bool,
    pub scalars: SqliteScalars,
}

impl Layout for SqliteLayout<'_> {
    fn objects(&self, vertex: ElementId, seed: Option<&Filter>, at: &mut Place) -> Scan {
        let alias = at.names.variable(vertex);
        let id = column(alias, "id");
        let kind = self.has_types(vertex, column(alias, "kind"));
        let hint = if seed.is_none() && kind.is_some() {
            "INDEXED BY object_by_kind"
        } else {
            "NOT INDEXED"
        };
        let seed = seed.map(|seed| id.clone().in_subquery(self.seed_list(vertex, seed)));
        let conditions = seed.into_iter().chain(kind).collect();
        Scan::new(hinted_table("object", alias, hint), conditions, [(vertex, id)])
    }

    fn links(&self, edge: ElementId, access: &Access, at: &mut Place) -> Scan {
        let alias = at.names.variable(edge);
        let ends = at.ends(edge, self.facts);
        let vertices = [ends.source, ends.target];
        let id = (edge, column(alias, "id"));
        let kind = || self.has_types(edge, column(alias, "kind"));
        let side = match access {
            Access::Side(side) | Access::Neighbours(side) => *side,
            Access::Merged(side) => {
                return self.both_ways(
                    edge,
                    [vertices[*side], vertices[side.opposite()]],
                    true,
                    at,
                );
            }
            Access::Id if !ends.directed => Side::Source,
            Access::Seed(_) | Access::Id => {
                let listed = match access {
                    Access::Seed(seed) => {
                        Some(id.1.clone().in_subquery(self.seed_list(edge, seed)))
                    }
                    _ => None,
                };
                let [source, target] =
                    Side::BOTH.map(|side| (vertices[side], column(alias, END[side])));
                return Scan::new(
                    hinted_table("link", alias, "NOT INDEXED"),
                    listed.into_iter().chain(kind()).collect(),
                    [source, target, id],
                );
            }
        };
        let (near, far) = (vertices[side], vertices[side.opposite()]);
        if ends.directed {
            return Scan::new(
                hinted_table("link", alias, INDEX_BY_END[side]),
                kind().into_iter().collect(),
                [(near, column(alias, END[side])), (far, column(alias, END[side.opposite()])), id],
            );
        }
        self.either_way(edge, near, far, at)
    }

    fn fork(&self, edges: [ElementId; 2], side: Side, few: u64, at: &mut Place) -> [Scan; 2] {
        self.fewer_first(edges, side, few, at)
    }

    fn value(&self, slot: Slot, operand: &Operand, at: &mut Place) -> Option<Scan> {
        if self.has_index {
            // A comparison with no value fails, so the row is dropped just as a join would drop it.
            let value = values::single(self, operand, at);
            at.join.rebind(slot, value);
            return None;
        }
        let alias = at.names.variable(slot);
        let (table, conditions) = self.values_of(operand, alias, at.join.get(operand.element));
        Some(Scan::new(table, conditions, [(slot, column(alias, "value"))]))
    }

    fn test(&self, filter: &Filter, by_list: bool, at: &mut Place) -> Expr {
        let test = self.formula(&filter.formula, by_list, at);
        // As separate terms, many tests would make SQLite expect no rows, and so build no index.
        if matches!(filter.formula, Formula::And(_)) { test.is(Expr::cust("TRUE")) } else { test }
    }

    fn walks(&self, search: &Search, at: &mut Place) -> Scan {
        if self.has_index {
            paths::indexed(self, search, at)
        } else {
            paths::recursive(self, search, at)
        }
    }

    fn ids(&self, element: ElementId, at: &mut Place) -> Scan {
        let stem = at.names.variable(element).to_owned();
        let alias = at.names.fresh(&stem, "_item");
        let kind = Vec::from_iter(self.has_types(element, column(&alias, "kind")));
        Scan::new(
            aliased(tables(self.sort(element)).items, &alias),
            kind,
            [(element, column(&alias, "id"))],
        )
    }

    fn only_value(&self, mention: &Mention, at: &mut Place) -> Scalar {
        values::only(self, mention, at)
    }

    fn each_value(&self, mention: &Mention, at: &mut Place) -> Scalar {
        values::each(self, mention, at)
    }

    fn scalars(&self) -> &dyn Scalars {
        &self.scalars
    }
}

impl SqliteLayout<'_> {
    fn sort(&self, element: ElementId) -> Sort {
        if self.facts.edge(element).is_some() { Sort::Link } else { Sort::Object }
    }

    /// Limits `id` to the run's range, if that is a range of `vertex`.
    fn ranged(&self, vertex: ElementId, id: Expr) -> Option<Expr> {
        (self.additions.ranged == Some(vertex)).then(|| in_range(id))
    }

    /// Links always get a test, since their indexes start with the kind.
    fn has_types(&self, element: ElementId, kind: Expr) -> Option<Expr> {
        let sort = self.sort(element);
        match &self.facts[element].types {
            Types::Any if sort == Sort::Object => None,
            Types::Any => {
                Some(kind.in_subquery(Query::select().column("id").from("link_kind").take()))
            }
            Types::Kinds(kinds) => Some(self.has_kind(sort, kind, kinds)),
            Types::Matching(test) => Some(kind.in_subquery(predicates::kinds_matching(sort, test))),
        }
    }

    fn has_kind(&self, sort: Sort, kind: Expr, kinds: &Kinds) -> Expr {
        one_of(kind, kinds.iter().map(|&id| labelled_kind(sort, id, self.statistics)).collect())
    }

    /// A table whose `value` column holds the values of one item's attribute.
    fn values_of(&self, operand: &Operand, alias: &str, item: Expr) -> (TableRef, Vec<Expr>) {
        let tables = tables(self.sort(operand.element));
        let Some((table, is_named)) =
            predicates::attribute_table(&tables, &operand.attribute, &|name| column(alias, name))
        else {
            let mut kind = Query::select();
            kind.column("kind").from(tables.items).and_where(Expr::col("id").eq(item));
            return (
                aliased(tables.types, alias),
                vec![column(alias, "kind").eq(Expr::from(kind))],
            );
        };
        (aliased(table, alias), vec![column(alias, "item").eq(item), is_named])
    }
}

fn aliased(table: &'static str, alias: &str) -> TableRef {
    sea_query::IntoTableRef::into_table_ref(table).alias(alias.to_owned())
}

/// How a call to the neighbour index names an edge's kinds, if statistics have settled them.
pub(super) fn kinds_argument(types: &Types, statistics: Option<&Statistics>) -> Expr {
    let Types::Kinds(kinds) = types else { return Expr::cust(ANY) };
    match Vec::from_iter(kinds)[..] {
        [&only] => labelled_kind(Sort::Link, only, statistics),
        _ => Expr::cust(format!(
            "'{}'",
            kinds.iter().map(i64::to_string).collect::<Vec<_>>().join(",")
        )),
    }
}

fn labelled_kind(sort: Sort, id: i64, statistics: Option<&Statistics>) -> Expr {
    let types = statistics.map_or(&[][..], |statistics| statistics.types_of(sort, id));
    labelled(id, &types.iter().map(ToString::to_string).collect::<Vec<_>>().join(" "))
}

/// A number that stands for a name, with the name in a comment.
fn labelled(id: i64, name: &str) -> Expr {
    Expr::cust(if name.is_empty() {
        id.to_string()
    } else {
        format!("{id} /* {} */", harmless(name))
    })
}
