//! Path edges in SQLite. A run calls the neighbour index. Printed SQL searches by recursion.

use sea_query::{Expr, ExprTrait, JoinType};

use super::predicates::members;
use super::{END, INDEX_BY_END, SqliteLayout, kinds_argument};
use crate::check::pattern::ElementId;
use crate::plan::Side;
use crate::plan::facts::Types;
use crate::plan::paths::PathFacts;
use crate::sql::expr::{call, cast, column, function_table, integer};
use crate::sql::index::{ANY, direction};
use crate::sql::join::{Bindings, Field, JoinBuilder, Scan};
use crate::sql::layout::{Layout, Place};
use crate::sql::paths::Search;
use crate::sql::printer::{self, hinted_table};
use crate::sql::{Dialect, expr};
use crate::value::Sort;

pub(super) fn indexed(layout: &SqliteLayout, search: &Search, at: &mut Place) -> Scan {
    let &Search { edge, near, far, side, is_directed, path } = search;
    let any = || Expr::cust(ANY);
    let kinds = match &layout.facts[edge].types {
        Types::Matching(_) => {
            let mut kinds = expr::select(Expr::cust("coalesce(group_concat(id), '')"));
            kinds
                .from("link_kind")
                .and_where_option(layout.has_types(edge, Expr::col("id")))
                .take()
                .into()
        }
        known => kinds_argument(known, layout.statistics),
    };
    let links = (!path.condition.is_empty()).then(|| {
        let (mut join, alias) = steps(layout, edge, path, None, at);
        let seed = path.condition.iter().find(|filter| filter.is_selective_seed());
        join.conditions.extend(
            seed.map(|seed| column(&alias, "id").in_subquery(layout.seed_list(edge, seed))),
        );
        let set = join.finish().expr(call("qgraph_id_set", [column(&alias, "id")])).take();
        // The statement may run once for each part of its range, and the set is made only once.
        let key = || integer(edge.0 as u64);
        call("coalesce", [call("qgraph_once", [key()]), call("qgraph_once", [key(), set.into()])])
    });
    let goal = at.join.bound(far);
    let arguments = [
        at.join.get(near),
        goal.clone().unwrap_or_else(any),
        kinds,
        direction(is_directed, side),
        integer(path.steps.min),
        path.steps.max.map_or_else(any, integer),
        links.unwrap_or_else(any),
    ];
    let alias = at.names.variable(edge).to_owned();
    let found = goal.is_none().then(|| (Field::from(far), column(&alias, "object")));
    let columns = found.into_iter().chain([(edge.into(), column(&alias, "hops"))]);
    Scan::new(function_table("qgraph_reach", arguments, &alias), Vec::new(), columns)
}

/// One search for each row, whose result comes back as a JSON object from ids to numbers of steps.
pub(super) fn recursive(layout: &SqliteLayout, search: &Search, at: &mut Place) -> Scan {
    let text = |expression: &Expr| printer::expression(expression, Dialect::Sqlite);
    let (start, least) = (text(&at.join.get(search.near)), search.path.steps.min);
    let alias = at.names.variable(search.edge).to_owned();
    let walks = Dialect::Sqlite.identifier(&at.names.fresh(&alias, "_walks"));
    // A `SELECT` of `columns` for each way that a step can go from the objects of `from`.
    let mut onward = |from: (sea_query::TableRef, &str),
                      columns: &dyn Fn(&str) -> String,
                      test: Option<String>| {
        let way = |side: Side| {
            let (mut join, link) =
                steps(layout, search.edge, search.path, Some((from.0.clone(), from.1, side)), at);
            join.conditions.extend(test.clone().map(Expr::cust));
            let far = text(&column(&link, END[side.opposite()]));
            printer::print(join.finish().expr(Expr::cust(columns(&far))), Dialect::Sqlite)
        };
        search.ways().into_iter().map(way).collect::<Vec<_>>().join(" UNION ")
    };
    let hops = format!("{walks}.hops");
    let found = if search.goes_by_level() {
        let frontier = format!("{walks}.frontier");
        let from = function_table("json_each", [Expr::cust(frontier.clone())], "frontier_object");
        let next = onward((from, "frontier_object.value"), &|far| format!("{far} AS object"), None);
        let seen =
            format!("iif({hops} >= {least}, {walks}.seen || ',' || trim({frontier}, '[]'), '')");
        let goes_on =
            search.below_most(&hops).map(|test| format!(" AND {test}")).unwrap_or_default();
        format!(
            "(WITH RECURSIVE {walks}(hops, frontier, seen) AS (SELECT 0, json_array({start}), '' UNION ALL \
             SELECT {hops} + 1, (SELECT json_group_array(object) FROM ({next} EXCEPT \
             SELECT value FROM json_each('[' || substr({seen}, 2) || ']'))), {seen} \
             FROM {walks} WHERE {frontier} <> '[]'{goes_on}) \
             SELECT json_group_object(CAST(value AS TEXT), hops) FROM {walks}, json_each({frontier}) WHERE hops >= {least})"
        )
    } else {
        let from = sea_query::IntoTableRef::into_table_ref(walks.trim_matches('"').to_owned());
        let count = search.counted(&hops, "min");
        let next = onward(
            (from, &format!("{walks}.object")),
            &|far| format!("{far}, {count}"),
            search.below_most(&hops),
        );
        format!(
            "(WITH RECURSIVE {walks}(object, hops) AS (SELECT {start}, 0 UNION {next}) \
             SELECT json_group_object(CAST(object AS TEXT), hops) \
             FROM (SELECT object, min(hops) AS hops FROM {walks} WHERE hops >= {least} GROUP BY object))"
        )
    };
    let columns = [
        (search.far, cast(column(&alias, "key"), "INTEGER")),
        (search.edge, cast(column(&alias, "value"), "INTEGER")),
    ];
    Scan::new(function_table("json_each", [Expr::cust(found)], &alias), Vec::new(), columns)
}

/// The links that may be steps of the path, and their alias. With `from`, those that have on one
/// side an object that a table gives.
fn steps(
    layout: &SqliteLayout,
    edge: ElementId,
    path: &PathFacts,
    from: Option<(sea_query::TableRef, &str, Side)>,
    at: &mut Place,
) -> (JoinBuilder, String) {
    let stem = at.names.variable(edge).to_owned();
    let alias = at.names.fresh(&stem, "_step");
    let mut join = JoinBuilder::new(Bindings::new(), &at.join.faults);
    let mut conditions = Vec::from_iter(layout.has_types(edge, column(&alias, "kind")));
    let hint = match from {
        Some((table, object, side)) => {
            join.add(JoinType::InnerJoin, table, Vec::new());
            conditions.push(column(&alias, END[side]).eq(Expr::cust(object.to_owned())));
            INDEX_BY_END[side]
        }
        None if path.condition.iter().any(|filter| filter.is_selective_seed()) => "NOT INDEXED",
        None => INDEX_BY_END[Side::Source],
    };
    let is_whole = join.width() == 0;
    join.read(Scan::new(
        hinted_table("link", &alias, hint),
        conditions,
        [(edge, column(&alias, "id"))],
    ));
    for filter in &path.condition {
        let test = layout.test(
            filter,
            is_whole && filter.listed.is_some(),
            &mut Place { join: &mut join, names: at.names },
        );
        join.conditions.push(test);
    }
    for (container, end) in path.container.into_iter().flat_map(|id| END.map(|end| (id, end))) {
        let is_member = Expr::col("item").eq(column(&alias, end));
        join.conditions
            .push(expr::exists(members(Sort::Object, container).and_where(is_member).take()));
    }
    (join, alias)
}
