//! Writes a plan's blocks as `SELECT`s, for any engine.
//!
//! | In the plan | In SQL |
//! |---|---|
//! | an edge, or a required group's relation | `JOIN` |
//! | an optional group | `LEFT JOIN` |
//! | a negated group | `NOT EXISTS`, or in SQLite a `LEFT JOIN` that must find nothing |
//! | an annotation | `GROUP BY` the group's parameters, `HAVING` its count within bounds |

use std::collections::HashMap;

use sea_query::{BinOper, Expr, ExprTrait, IntoTableRef, JoinType, SelectStatement, TableRef};

use super::equal;
use super::expr::{self, all, call, column, count_rows, exists, integer};
use super::faults::Faults;
use super::join::{Bindings, Field, JoinBuilder, Scan};
use super::layout::{Layout, Place};
use super::names::Names;
use super::paths::Search;
use super::terms::Terms;
use super::{Additions, Dialect};
use crate::plan::block::{Access, Block, Check, Count, Join, Relation, Shape, Source, Step};
use crate::plan::statistics::Statistics;
use crate::plan::{Facts, RelationId, Role};

const MATCHES: &str = "matches";
const WEIGHT: &str = "weight";

pub(super) struct Writer<'a> {
    pub dialect: Dialect,
    pub layout: &'a dyn Layout,
    pub facts: &'a Facts,
    pub statistics: Option<&'a Statistics>,
    pub names: Names,
    pub additions: &'a Additions,
    pub faults: Faults,
    /// The `WITH` tables so far, each after those that it reads.
    pub with: Vec<(String, SelectStatement)>,
    /// The keys of each relation written so far, with what is carried along with them.
    pub relation_fields: HashMap<RelationId, Vec<Field>>,
}

/// A block with no result columns yet, and the expressions that they can be chosen from.
pub(super) struct Written {
    pub select: SelectStatement,
    pub keys: Bindings,
    pub lists: Bindings,
    /// The count or the weight, for the blocks that pass one on.
    pub number: Option<Expr>,
}

/// Given `BETWEEN` on a column that is also joined, SQLite may read on past the range's end.
pub(super) fn in_range(id: Expr) -> Expr {
    id.clone().gte(Expr::cust("?1")).and(id.lte(Expr::cust("?2")))
}

impl<'a> Writer<'a> {
    pub(super) fn terms(&self) -> Terms<'a> {
        Terms { dialect: self.dialect, layout: self.layout }
    }

    /// Makes `select` a `WITH` table, and returns its name.
    pub(super) fn define(&mut self, stem: &str, suffix: &str, select: SelectStatement) -> String {
        let name = self.names.fresh(stem, suffix);
        self.with.push((name.clone(), select));
        name
    }

    pub(super) fn relation(&mut self, relation: &Relation) -> SelectStatement {
        let Written { mut select, keys, lists, number } = self.block(&relation.block);
        self.relation_fields.insert(relation.id, keys.keys().copied().collect());
        if let Some(key) = relation.block.ordered_by.and_then(|key| keys.get(&key.into())) {
            expr::order_by(&mut select, &self.terms().text(&expr::unindexed(key.clone())), "ASC");
        }
        for (variable, value) in keys.into_iter().chain(lists) {
            select.expr_as(value, self.names.variable(variable).to_owned());
        }
        if let Some(number) = number {
            select.expr_as(number, if relation.block.is_weighted() { WEIGHT } else { MATCHES });
        }
        if matches!(relation.block.shape, Shape::Rows) {
            // Or SQLite would merge it back into the join that it was taken out of.
            select.limit(expr::NO_LIMIT);
        }
        select
    }

    pub(super) fn block(&mut self, block: &Block) -> Written {
        let mut join = self.join(block, Bindings::new());
        let mut keys: Bindings =
            block.keys.members().map(|key| (key.into(), join.get(key))).collect();
        // An edge that came from a ranking has nothing with it until it is joined again.
        keys.extend(
            self.carried_with(block.keys)
                .into_iter()
                .filter_map(|field| Some((field, join.bound(field)?))),
        );
        let passed = std::mem::take(&mut join.lists).into_iter();
        let Shape::Grouped { role, count } = block.shape else {
            let lists = passed.map(|(element, (list, _))| (element, list)).collect();
            let number = product(std::mem::take(&mut join.weights));
            return Written { select: join.finish(), keys, lists, number };
        };

        let own = self
            .listed(block.gathered)
            .into_iter()
            .map(|field| (field, self.dialect.list_of_ids(field.listed(join.get(field)))));
        let passed = passed.map(|(element, (list, is_long))| {
            let list = if is_long { self.dialect.without_repeats(list) } else { list };
            (element, self.dialect.list_of_lists(list))
        });
        let lists = own.chain(passed).collect();
        let matches = self.matches(count, &join);
        let (having, number) = match role {
            // With no keys there is a row even when nothing matches.
            Role::Required { min, max } if keys.is_empty() => {
                (within(matches.clone(), min, max), Some(matches))
            }
            Role::Required { min: 2, max: None } | Role::Absent { min: 2 } => {
                (differ(count, &join).or_else(|| within(matches, 2, None)), None)
            }
            Role::Required { min, max } => {
                (within(matches, if min > 1 { min } else { 0 }, max), None)
            }
            Role::Absent { min } => (within(matches, if min > 1 { min } else { 0 }, None), None),
            Role::Optional { max } => (None, max.map(|_| matches)),
            Role::Weight { power } => (None, total_weight(&mut join, power)),
        };
        let mut select = join.finish();
        select.add_group_by(self.grouping(block, &keys));
        if let Some(having) = having {
            select.and_having(having);
        }
        Written { select, keys, lists, number }
    }

    fn grouping(&self, block: &Block, keys: &Bindings) -> Vec<Expr> {
        let is_negated =
            matches!(block.shape, Shape::Grouped { role: Role::Absent { min: 1 }, .. });
        let keys = block.keys.members().filter_map(|key| keys.get(&key.into()).cloned());
        match self.dialect {
            // To keep a part of the order, SQLite would scan a whole table for each row.
            Dialect::Sqlite if !block.is_sorted && block.steps.len() > 1 => {
                keys.map(expr::unindexed).collect()
            }
            // An anti-join does not mind repeats.
            dialect if dialect != Dialect::Sqlite && is_negated => Vec::new(),
            _ => keys.collect(),
        }
    }

    pub(super) fn join(&mut self, block: &Block, bindings: Bindings) -> JoinBuilder {
        let mut join = JoinBuilder::new(bindings, &self.faults);
        for step in &block.steps {
            self.step(step, &mut join);
            self.bind_carried(&step.source, &mut join);
        }
        join
    }

    pub(super) fn step(&mut self, step: &Step, join: &mut JoinBuilder) {
        let terms = self.terms();
        let at = &mut Place { join, names: &mut self.names };
        let scan = match &step.source {
            Source::Vertex { vertex, seed } => self.layout.objects(*vertex, seed.as_deref(), at),
            &Source::Unlinked { vertex, edge, side } => self.unlinked(vertex, edge, side),
            &Source::Edge { edge, access: Access::Neighbours(side), .. } => {
                self.neighbours(edge, side, join)
            }
            &Source::Common { edges } => self.common(edges, join),
            Source::Star(star) => {
                self.join_star(star, join);
                return self.filter(step, join);
            }
            Source::Edge { edge, access, .. } => {
                let side = if let Access::Side(side) = access { Some(*side) } else { None };
                match side.and_then(|side| Search::new(*edge, side, self.facts)) {
                    Some(search) => self.layout.walks(&search, at),
                    None => self.layout.links(*edge, access, at),
                }
            }
            Source::Equal { element, partner, sides } => {
                equal::pairs(&terms, self.facts, [*partner, *element], sides, at)
            }
            Source::Unit => {
                let one_row = expr::select(integer(1)).take();
                Scan::new(
                    expr::subquery(one_row, &at.names.fresh("unit", "")),
                    Vec::new(),
                    Bindings::new(),
                )
            }
            Source::Fork { edges, side, few } => {
                let [first, second] = self.layout.fork(*edges, *side, *few, at);
                let (table, conditions) = self.bind(first, join);
                join.add(JoinType::InnerJoin, table, conditions);
                second
            }
            Source::Value { slot, operand } => {
                // An enclosing query may have read the same value for its own ends.
                at.join.unbind(*slot);
                let Some(scan) = self.layout.value(*slot, operand, at) else {
                    return self.filter(step, join);
                };
                scan
            }
            Source::Relation { relation, join: kind } => {
                self.join_relation(relation, *kind, join);
                return self.filter(step, join);
            }
        };
        let (table, mut conditions) = self.bind(scan, join);
        if matches!(step.source, Source::Edge { is_outer: true, .. }) {
            conditions.extend(self.checks(step, join));
            join.add(JoinType::LeftJoin, table, conditions);
        } else {
            join.add(JoinType::InnerJoin, table, conditions);
            self.filter(step, join);
        }
    }

    /// Drops the rows that fail the step's checks.
    fn filter(&mut self, step: &Step, join: &mut JoinBuilder) {
        let checks = self.checks(step, join);
        join.conditions.extend(checks);
    }

    /// Every table that binds the ranged vertex limits it.
    fn bind(&self, scan: Scan, join: &mut JoinBuilder) -> (TableRef, Vec<Expr>) {
        let unbound = self.additions.ranged.filter(|&vertex| join.bound(vertex).is_none());
        let (table, mut conditions) = join.bind(scan);
        conditions.extend(unbound.and_then(|vertex| join.bound(vertex)).map(in_range));
        (table, conditions)
    }

    fn join_relation(&self, relation: &Relation, kind: Join, join: &mut JoinBuilder) {
        let name = self.names.relation(relation);
        let column_of = |field: Field| column(name, self.names.variable(field).to_owned());
        let columns = relation.block.keys.members().map(|key| (key, column_of(key.into())));
        let scan = Scan::new(name.to_owned().into_table_ref(), Vec::new(), columns);
        let (table, on) = join.bind(scan);
        match kind {
            Join::Inner => join.add(JoinType::InnerJoin, table, on),
            Join::Optional { max } => {
                join.add(JoinType::LeftJoin, table, on);
                let matches = call("coalesce", [column(name, MATCHES), integer(0)]);
                join.conditions.extend(within(matches, 0, max));
            }
            // SQLite indexes a relation for a join, but may not for a subquery.
            Join::Absent if self.dialect == Dialect::Sqlite => {
                join.add(JoinType::LeftJoin, table, on);
                join.conditions.extend(
                    relation
                        .block
                        .keys
                        .members()
                        .take(1)
                        .map(|key| column_of(key.into()).is_null()),
                );
            }
            Join::AbsentUnless(element) => {
                join.add(JoinType::LeftJoin, table, on);
                let key = relation.block.keys.members().next();
                let partner =
                    key.map_or_else(|| column(name, MATCHES), |key| column_of(key.into()));
                join.conditions.push(join.get(element).is_not_null().or(partner.is_null()));
            }
            Join::Absent => {
                let partner = expr::select(integer(1)).from(table).and_where(all(on)).take();
                join.conditions.push(Expr::exists(partner).not());
            }
        }
        for element in self.listed(relation.lists) {
            join.lists.insert(
                element,
                (
                    column_of(element),
                    relation.has_long_lists() && !matches!(element, Field::Walk(_)),
                ),
            );
        }
        join.weights.extend(relation.block.is_weighted().then(|| column(name, WEIGHT)));
    }

    fn checks(&mut self, step: &Step, join: &mut JoinBuilder) -> Vec<Expr> {
        let mut tests = Vec::new();
        for check in &step.checks {
            tests.extend(match check {
                // These engines have no outer steps, whose tests would have to stay with them.
                Check::Filter { filter, .. }
                    if filter.computes() && self.dialect != Dialect::Sqlite =>
                {
                    let test = self.layout.test(
                        filter,
                        false,
                        &mut Place { join, names: &mut self.names },
                    );
                    join.late_conditions.push(test);
                    None
                }
                Check::Filter { filter, by_list } => Some(self.layout.test(
                    filter,
                    *by_list,
                    &mut Place { join, names: &mut self.names },
                )),
                Check::Probe(probe) => self.probe(probe, join),
            });
        }
        tests
    }

    /// The test that a probe makes of a row; or none, if it gives the row a weight.
    fn probe(&mut self, probe: &Block, outer: &mut JoinBuilder) -> Option<Expr> {
        let Shape::Grouped { role, count } = probe.shape else { return None };
        let mut join = self.join(probe, outer.bindings().clone());
        let matches = self.matches(count, &join);
        let scalar = |join: JoinBuilder, value: Expr| Expr::from(join.finish().expr(value).take());
        match role {
            Role::EXISTS => Some(exists(join.finish().expr(integer(1)).take())),
            Role::Absent { min: 1 } => {
                Some(Expr::exists(join.finish().expr(integer(1)).take()).not())
            }
            Role::Weight { power } => {
                let total = total_weight(&mut join, power)?;
                outer.weights.push(scalar(join, total));
                None
            }
            _ => {
                let (min, max) = role.bounds();
                within(scalar(join, matches), min, max)
            }
        }
    }

    fn matches(&self, count: Count, join: &JoinBuilder) -> Expr {
        match count {
            Count::Rows => count_rows(),
            Count::Present(element) => call("count", [join.get(element)]),
            Count::Distinct(counted) => {
                self.dialect.count_distinct(counted.elements().map(|c| join.get(c)).collect())
            }
        }
    }
}

/// A test for two or more distinct ids that need not remember the ids.
fn differ(count: Count, join: &JoinBuilder) -> Option<Expr> {
    let Count::Distinct(counted) = count else { return None };
    let id = join.get(counted.elements().next().filter(|_| counted.len() == 1)?);
    Some(call("min", [id.clone()]).lt(call("max", [id])))
}

/// `None` if every count is within the bounds.
pub(super) fn within(count: Expr, min: u64, max: Option<u64>) -> Option<Expr> {
    Some(match (min, max) {
        (0, None) => return None,
        (_, None) => count.gte(integer(min)),
        (_, Some(max)) if min == max => count.eq(integer(max)),
        (0, Some(max)) => count.lte(integer(max)),
        (_, Some(max)) => count.between(integer(min), integer(max)),
    })
}

fn total_weight(join: &mut JoinBuilder, power: u32) -> Option<Expr> {
    let weight = product(std::mem::take(&mut join.weights));
    let total = weight.map_or_else(count_rows, |weight| call("sum", [weight]));
    product(vec![total; power as usize])
}

pub(super) fn product(factors: Vec<Expr>) -> Option<Expr> {
    expr::chain(factors, BinOper::Mul)
}
