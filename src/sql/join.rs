//! The `FROM` and `WHERE` of one `SELECT`, as they are being built.

use std::collections::BTreeMap;

use sea_query::{Expr, ExprTrait, JoinType, Query, SelectStatement, TableRef};

use super::expr::all;
use crate::check::pattern::ElementId;

/// The expression that stands for each variable.
pub(super) type Bindings = BTreeMap<ElementId, Expr>;

/// A table to read, and what it offers.
pub(super) struct Scan {
    pub table: TableRef,
    pub conditions: Vec<Expr>,
    /// Each must equal its variable if that is bound, and binds it if not.
    pub columns: Vec<(ElementId, Expr)>,
}

pub(super) struct JoinBuilder {
    select: SelectStatement,
    is_empty: bool,
    bindings: Bindings,
    pub conditions: Vec<Expr>,
    /// The lists of the relations joined, each with whether it should shed its repeats.
    pub lists: BTreeMap<ElementId, (Expr, bool)>,
    /// The factors of each row's weight.
    pub weights: Vec<Expr>,
}

impl JoinBuilder {
    /// `bindings` are those of the enclosing `SELECT`, for a correlated subquery.
    pub(super) fn new(bindings: Bindings) -> Self {
        let (conditions, lists, weights) = Default::default();
        Self { select: Query::select(), is_empty: true, bindings, conditions, lists, weights }
    }

    pub(super) fn bindings(&self) -> &Bindings {
        &self.bindings
    }

    pub(super) fn bound(&self, variable: ElementId) -> Option<Expr> {
        self.bindings.get(&variable).cloned()
    }

    /// A variable that the plan has bound by now.
    pub(super) fn get(&self, variable: ElementId) -> Expr {
        // Should the plan be at fault, the engine refuses the statement rather than answer wrongly.
        self.bound(variable).unwrap_or_else(|| Expr::col(("unbound", "variable")))
    }

    /// From here on `variable` is `value`, which equals what it was.
    pub(super) fn rebind(&mut self, variable: ElementId, value: Expr) {
        self.bindings.insert(variable, value);
    }

    pub(super) fn unbind(&mut self, variable: ElementId) {
        self.bindings.remove(&variable);
    }

    /// Binds the scan's new variables, and returns its table with all that it must satisfy.
    pub(super) fn bind(&mut self, scan: Scan) -> (TableRef, Vec<Expr>) {
        let mut conditions = scan.conditions;
        for (variable, column) in scan.columns {
            match self.bound(variable) {
                Some(bound) => conditions.push(column.eq(bound)),
                None => drop(self.bindings.insert(variable, column)),
            }
        }
        (scan.table, conditions)
    }

    pub(super) fn add(&mut self, kind: JoinType, table: TableRef, conditions: Vec<Expr>) {
        if std::mem::take(&mut self.is_empty) {
            self.select.from(table);
            self.conditions.extend(conditions);
        } else {
            self.select.join(kind, table, all(conditions));
        }
    }

    /// The statement, with no result columns yet.
    pub(super) fn finish(mut self) -> SelectStatement {
        if !self.conditions.is_empty() {
            self.select.and_where(all(self.conditions));
        }
        self.select
    }
}
