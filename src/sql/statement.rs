//! The whole statement: a `WITH` for each relation, and then the result's columns.

use sea_query::{CommonTableExpression, Expr, Query, SelectStatement, WithClause};

use super::blocks::{Writer, Written};
use super::expr::{self, any, call, count_rows, integer};
use super::join::Field;
use super::names::harmless;
use super::{Dialect, table};
use crate::Error;
use crate::check::pattern::{ElementId, GroupId, Pattern};
use crate::plan::block::{Block, Purpose, Relation, Source, Step};
use crate::plan::{Answer, Plan, Variable};
use crate::text::quoted;

impl Writer<'_> {
    /// The statement, and the comments that go before it.
    pub(super) fn statement(
        &mut self,
        pattern: &Pattern,
        plan: &Plan,
    ) -> (SelectStatement, Vec<String>) {
        if let Some(path) = plan.walked().elements().next().filter(|_| !plan.has_index) {
            self.faults.record(Error::refused(format!(
                "the table needs the walks of {}, and printed SQL finds only their ends and their \
                 lengths; run the query, or use only `hops` of it",
                quoted(&pattern[path].name)
            )));
        }
        let inlined = match &plan.answer {
            Answer::Subgraphs(top) if !plan.is_count => only_relation(top),
            _ => None,
        };
        for relation in
            plan.relations().into_iter().filter(|own| inlined.is_none_or(|top| top.id != own.id))
        {
            let select = match (relation.purpose, &plan.ranking) {
                (Purpose::Ranking, Some(ranking)) => table::ranking(self, ranking),
                (Purpose::Given, _) => self.given(relation),
                _ => self.relation(relation),
            };
            self.with.push((self.names.relation(relation).to_owned(), select));
        }
        let mut comments = Vec::new();
        let mut select = match &plan.answer {
            Answer::Table(table) if plan.is_count => {
                let is_ranked = pattern.table.as_ref().is_some_and(|own| own.columns.is_empty());
                table::count(self, table, if is_ranked { "subgraphs" } else { "row_count" })
            }
            Answer::Table(table) => {
                let (select, json) = table::rows(self, table);
                if !json.is_empty() && self.dialect != Dialect::Sqlite {
                    let numbers: Vec<_> = json.iter().map(usize::to_string).collect();
                    comments.push(format!("JSON columns: {}", numbers.join(", ")));
                }
                select
            }
            Answer::Subgraphs(top) => {
                self.subgraphs(pattern, plan, Some(inlined.map_or(&**top, |own| &own.block)))
            }
            Answer::Empty => self.subgraphs(pattern, plan, None),
        };
        if !plan.is_count && !matches!(plan.answer, Answer::Table(_)) {
            let is_left_out = |&id: &ElementId| pattern.is_shown(id) && !plan.facts.can_show(id);
            let comment = |id: ElementId| {
                format!(
                    "The walks of {} are left out. Only running the query gives them.",
                    harmless(&pattern[id].name)
                )
            };
            comments.extend(pattern.element_ids().filter(is_left_out).map(comment));
        }
        if !self.with.is_empty() {
            let mut with = WithClause::new();
            for (name, select) in self.with.drain(..) {
                with.cte(CommonTableExpression::new().table_name(name).query(select).to_owned());
            }
            select.with_cte(with);
        }
        (select, comments)
    }

    /// `top` is `None` if nothing can match.
    fn subgraphs(
        &mut self,
        pattern: &Pattern,
        plan: &Plan,
        top: Option<&Block>,
    ) -> SelectStatement {
        let is_plain = !plan.is_count && self.additions.carried.is_empty();
        if let Some(select) =
            top.filter(|_| is_plain).and_then(|top| self.only_unlinked(pattern, top))
        {
            return select;
        }
        let written = top.map(|top| self.block(top)).unwrap_or_else(|| {
            let (keys, lists, number) = Default::default();
            Written { select: Query::select().and_where(any([])).take(), keys, lists, number }
        });
        if plan.is_count { self.count(written) } else { self.rows(pattern, plan, written) }
    }

    fn count(&self, Written { mut select, number, .. }: Written) -> SelectStatement {
        if self.additions.streams_count {
            return select.expr_as(number.unwrap_or_else(|| integer(1)), "subgraphs").take();
        }
        let total = |weight| call("coalesce", [call("sum", [weight]), integer(0)]);
        let total = number.map_or_else(count_rows, |weight| self.dialect.as_count(total(weight)));
        select.expr_as(total, "subgraphs").take()
    }

    fn rows(&self, pattern: &Pattern, plan: &Plan, written: Written) -> SelectStatement {
        let Written { mut select, mut keys, mut lists, .. } = written;
        let shown = plan.shown(pattern);
        for &element in &shown {
            let is_single = pattern[element].group == GroupId::ROOT;
            let field =
                if pattern[element].path.is_some() { Field::Walk(element) } else { element.into() };
            let value = match (keys.remove(&field), lists.remove(&field)) {
                (Some(id), _) if is_single => id,
                (Some(id), _) => self.dialect.as_text(id),
                (None, Some(list)) => list,
                (None, None) if is_single => self.dialect.as_count(Expr::null()),
                (None, None) => self.dialect.as_text(Expr::null()),
            };
            select.expr_as(value, pattern[element].name.clone());
        }
        for field in self.additions.carried.iter().filter(|field| matches!(field, Field::End(..))) {
            let ends = keys.remove(field).or_else(|| lists.remove(field));
            select.expr_as(ends.unwrap_or_else(Expr::null), self.names.variable(*field).to_owned());
        }
        if shown.is_empty() {
            select.expr_as(integer(1), "subgraphs");
        }
        if let Some(rank) = keys
            .remove(&Variable::Rank.into())
            .filter(|_| plan.ranking.as_ref().is_some_and(|own| !own.order.is_empty()))
        {
            expr::order_by(&mut select, &self.terms().text(&rank), "ASC");
        }
        select
    }
}

/// The group's relation that `top` reads, if it does nothing else.
fn only_relation(top: &Block) -> Option<&Relation> {
    match &top.steps[..] {
        [Step { source: Source::Relation { relation, .. }, checks, .. }] if checks.is_empty() => {
            Some(&**relation).filter(|relation| relation.purpose != Purpose::Ranking)
        }
        _ => None,
    }
}
