//! Carries up to the result what goes with an edge: a path edge's walk, and the ends of links, for
//! which a run would otherwise search.

use sea_query::Expr;

use super::blocks::Writer;
use super::expr::column;
use super::join::{Field, JoinBuilder};
use super::sqlite::END;
use crate::check::pattern::ElementId;
use crate::plan::Set;
use crate::plan::Side;
use crate::plan::block::{Access, Source};

impl Field {
    /// The edge that it is carried along with.
    pub(super) fn carrier(self) -> Option<ElementId> {
        match self {
            Self::End(edge, _) | Self::Walk(edge) => Some(edge),
            Self::Variable(_) | Self::Step(_) | Self::RowNumber => None,
        }
    }

    /// `value` as a member of a list. A walk has commas of its own, so a mark ends it.
    pub(super) fn listed(self, value: Expr) -> Expr {
        if matches!(self, Self::Walk(_)) { Expr::cust_with_expr("? || ';'", value) } else { value }
    }
}

impl Writer<'_> {
    /// The fields that are carried along with the edges among `variables`.
    pub(super) fn carried_with(&self, variables: Set) -> Vec<Field> {
        let is_carried = |field: &Field| field.carrier().is_some_and(|edge| variables.has(edge));
        self.additions.carried.iter().copied().filter(is_carried).collect()
    }

    /// The lists that stand for `elements`. A path edge has only its walks to list.
    pub(super) fn listed(&self, elements: Set) -> Vec<Field> {
        let items = elements.elements().filter(|&element| self.facts.path(element).is_none());
        items.map(Field::from).chain(self.carried_with(elements)).collect()
    }

    /// Binds what is carried along with the edges that `source` is the first to bind.
    pub(super) fn bind_carried(&self, source: &Source, join: &mut JoinBuilder) {
        for field in self.carried_with(source.binds(self.facts)) {
            if join.bound(field).is_none()
                && let Some(value) = self.carried_value(field, source, join)
            {
                join.rebind(field, value);
            }
        }
    }

    fn carried_value(&self, field: Field, source: &Source, join: &JoinBuilder) -> Option<Expr> {
        Some(match (source, field) {
            (Source::Equal { .. }, _) => return None,
            (Source::Edge { access: Access::Side(Side::Target), .. }, Field::Walk(path)) => {
                column(self.names.variable(path), "reversed_walk")
            }
            (Source::Edge { .. }, Field::Walk(path)) => column(self.names.variable(path), "walk"),
            (Source::Relation { relation, .. }, _) => {
                self.relation_fields.get(&relation.id).filter(|fields| fields.contains(&field))?;
                column(self.names.relation(relation), self.names.variable(field).to_owned())
            }
            (Source::Common { edges }, Field::End(edge, side)) => {
                self.common_end(edges[0].0, edge, side)
            }
            // Either table may hold this edge's link.
            (Source::Fork { .. }, Field::End(edge, side)) => {
                join.get(self.facts.edge(edge)?.end(side))
            }
            (_, Field::End(edge, side)) => column(self.names.variable(edge), END[side]),
            _ => return None,
        })
    }
}
