//! Undirected edges, which need both indexes of links.

use sea_query::{BinOper, Expr, ExprTrait, JoinType, Order, Query, TableRef, UnionType};

use super::{END, INDEX_BY_END, SqliteLayout, aliased};
use crate::check::pattern::ElementId;
use crate::sql::expr::{NO_LIMIT, all, any, call, cast, column, unindexed};
use crate::sql::join::Scan;
use crate::sql::layout::Place;
use crate::sql::printer::hinted_table;

impl SqliteLayout<'_> {
    pub(super) fn either_way(
        &self,
        edge: ElementId,
        near: ElementId,
        far: ElementId,
        at: &mut Place,
    ) -> Scan {
        let alias = at.names.variable(edge);
        let id = (edge, column(alias, "id"));
        let kind = || self.has_types(edge, column(alias, "kind"));
        let Some(from) = at.join.bound(near) else {
            return self.both_ways(edge, [near, far], false, at);
        };
        let to = at.join.bound(far);
        // Along a path of undirected edges, each far end would nest all those before it.
        let from = if to.is_none() && !matches!(from, Expr::Column(_)) {
            let object = at.names.variable(near);
            let id = column(object, "id");
            at.join.add(JoinType::InnerJoin, aliased("object", object), vec![id.clone().eq(from)]);
            at.join.rebind(near, id.clone());
            id
        } else {
            from
        };
        let way = |side: usize| {
            let kind = kind().map(|kind| match kind {
                // Were the two tests of the kind alike, SQLite would search by the kind alone.
                Expr::Binary(column, BinOper::Equal, id) if side == 1 => {
                    (*column).eq(unindexed(*id))
                }
                other => other,
            });
            let far = to.clone().map(|to| column(alias, END[1 - side]).eq(to));
            all(kind.into_iter().chain([column(alias, END[side]).eq(from.clone())]).chain(far))
        };
        let [source, target] = END.map(|end| column(alias, end));
        // The cast lets SQLite index a relation for a join on this.
        let other_end =
            cast(call("iif", [source.clone().eq(from.clone()), target, source]), "INTEGER");
        Scan {
            table: match to {
                Some(_) => hinted_table("link", alias, INDEX_BY_END[0]),
                None => aliased("link", alias),
            },
            conditions: vec![any([way(0), way(1)])],
            columns: to.is_none().then_some((far, other_end)).into_iter().chain([id]).collect(),
        }
    }

    /// Each link as it lies and, unless it is a loop, turned round. If `is_merged`, they come in
    /// the order of `near`.
    pub(super) fn both_ways(
        &self,
        edge: ElementId,
        [near, far]: [ElementId; 2],
        is_merged: bool,
        at: &Place,
    ) -> Scan {
        let carried = self.additions.ends.iter().filter(|end| end.edge == edge);
        let way = |side: usize| {
            let is_no_loop = (side == 1).then(|| Expr::col("source").ne(Expr::col("target")));
            let range = self.ranged(near, Expr::col(END[side])).filter(|_| is_merged);
            let kind = self.has_types(edge, Expr::col("kind"));
            Query::select()
                .column("id")
                .expr_as(Expr::col(END[side]), "near")
                .expr_as(Expr::col(END[1 - side]), "far")
                .columns(carried.clone().map(|end| END[end.side]))
                .from(hinted_table("link", "link", INDEX_BY_END[side]))
                .and_where(all(kind.into_iter().chain(range).chain(is_no_loop)))
                .take()
        };
        let mut links = way(0).union(UnionType::All, way(1)).take();
        if is_merged {
            links.order_by("near", Order::Asc).limit(NO_LIMIT);
        }
        let alias = at.names.variable(edge);
        let columns = [(near, "near"), (far, "far"), (edge, "id")];
        Scan {
            table: TableRef::SubQuery(Box::new(links), alias.to_owned().into()),
            conditions: Vec::new(),
            columns: columns.map(|(variable, name)| (variable, column(alias, name))).into(),
        }
    }
}
