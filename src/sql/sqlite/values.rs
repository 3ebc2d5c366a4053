//! Reads attributes for expressions, from the tables of a qgraph database.

use sea_query::{Expr, ExprTrait, JoinType};

use super::{SqliteLayout, aliased, labelled, tables};
use crate::Value;
use crate::plan::predicate::{Attribute, Operand};
use crate::plan::term::Mention;
use crate::sql::expr::{self, all, call, column, subquery};
use crate::sql::layout::Place;
use crate::sql::scalar::Scalar;
use crate::sql::{Dialect, printer};

fn scalar(mention: &Mention, value: &Expr) -> Scalar {
    Scalar::new(mention.holds, printer::expression(value, Dialect::Sqlite))
}

pub(super) fn only(layout: &SqliteLayout, mention: &Mention, at: &mut Place) -> Scalar {
    scalar(mention, &single(layout, &mention.operand, at))
}

/// An expression for the value of an attribute that no item has two of. It can stand where no
/// further table could be joined.
pub(super) fn single(layout: &SqliteLayout, operand: &Operand, at: &mut Place) -> Expr {
    let (alias, item) = (at.names.values(operand), at.join.item(operand.element));
    let (table, conditions) = layout.values_of(operand, &alias, item.clone());
    let search =
        expr::select(column(&alias, "value")).from(table).and_where(all(conditions)).take();
    match &operand.attribute {
        Attribute::Stored(stored) if layout.has_index => {
            let attribute = labelled(stored.id, &stored.name);
            call("coalesce", [call("qgraph_value", [attribute, item]), search.into()])
        }
        _ => search.into(),
    }
}

pub(super) fn each(layout: &SqliteLayout, mention: &Mention, at: &mut Place) -> Scalar {
    let (operand, alias) = (&mention.operand, at.names.values(&mention.operand));
    let (item, value) = (at.join.item(operand.element), column(&alias, "value"));
    if let Attribute::Stored(stored) = &operand.attribute
        && layout.has_index
        && stored.is_single()
    {
        // A join keeps its place in the table from row to row, which a subquery does not.
        let ask = |function| call(function, [labelled(stored.id, &stored.name), item.clone()]);
        let (table, conditions) = layout.values_of(operand, &alias, ask("qgraph_unread"));
        at.join.add(JoinType::LeftJoin, table, conditions);
        return scalar(mention, &call("coalesce", [value, ask("qgraph_value")]));
    }
    let (table, conditions) = layout.values_of(operand, &alias, item.clone());
    let Attribute::Named(name) = &operand.attribute else {
        at.join.add(JoinType::LeftJoin, table, conditions);
        return scalar(mention, &value);
    };
    // SQLite would read the whole view of attributes to outer-join it.
    if at.join.is_correlated {
        let mut own = expr::select(value.clone());
        // Without the limit it would merge the subquery back into the join.
        let own = own.from(table).and_where(all(conditions)).limit(expr::NO_LIMIT).take();
        at.join.add(JoinType::LeftJoin, subquery(own, &alias), Vec::new());
        return scalar(mention, &value);
    }
    let sort = layout.sort(operand.element);
    let (tables, word) = (tables(sort), sort.word());
    let name = Dialect::Sqlite.literal(&Value::Text(name.clone()));
    let attribute =
        format!("(SELECT id FROM attribute WHERE owner = '{word}' AND folded_name = ?)");
    let is_named = column(&alias, "attribute").eq(Expr::cust_with_expr(attribute, name.clone()));
    at.join.add(
        JoinType::LeftJoin,
        aliased(tables.values, &alias),
        vec![column(&alias, "item").eq(item.clone()), is_named],
    );
    // The name may be that of the type attribute, whose values are kept with the item's kind.
    let types = at.names.fresh(&alias, "_type");
    let kind = format!(
        "(SELECT kind FROM {word} WHERE (SELECT folded_name FROM graph CROSS JOIN attribute ON id = {word}_type) = ? AND id = ?)"
    );
    let is_own = column(&types, "kind").eq(Expr::cust_with_exprs(kind, [name, item]));
    at.join.add(JoinType::LeftJoin, aliased(tables.types, &types), vec![is_own]);
    scalar(mention, &call("coalesce", [value, column(&types, "value")]))
}
