//! Puts a table's branches one under another, and merges the rows that have equal keys.

use sea_query::{Expr, ExprTrait, SelectStatement, UnionType};

use super::layer::reading;
use super::{fetch, rows_of, value};
use crate::Value;
use crate::plan::Set;
use crate::plan::table::{Branch, Table};
use crate::plan::term::{Aggregate, Holds, Term};
use crate::query::expression::AggregateFunction;
use crate::sql::Dialect;
use crate::sql::blocks::{Writer, product};
use crate::sql::expr::{NO_LIMIT, column, integer, unindexed};
use crate::sql::join::JoinBuilder;
use crate::sql::scalar::{Measure, Scalar};

/// What one branch gives the union: its keys, and for each of its aggregates either the parts of
/// the argument or, if it has grouped its rows already, the results of the measures.
struct Arm<'a> {
    branch: &'a Branch,
    select: SelectStatement,
    keys: Vec<Scalar>,
    inputs: Vec<Input>,
}

struct Input {
    /// The aggregate that is applied to the argument. Rows that have weights are counted by a sum.
    function: AggregateFunction,
    /// What the aggregate's argument holds.
    holds: Holds,
    /// Each column's SQL in its own branch, and in the others.
    columns: Vec<(String, String)>,
    /// For each column, the aggregate that combines it, if it is the result of a measure.
    combined_by: Option<Vec<&'static str>>,
}

/// A join with a row for each set of equal keys, which knows the keys and every aggregate.
pub(super) fn merged(writer: &mut Writer, table: &Table, keys: &[Term]) -> JoinBuilder {
    let arms: Vec<_> =
        table.branches.iter().map(|branch| arm(writer, table, keys, branch)).collect();
    let (rows, groups) =
        (writer.names.fresh("result", "_rows"), writer.names.fresh("result", "_groups"));
    let (terms, scalars) = (writer.terms(), writer.layout.scalars());
    let read = |table: &str, name: &String| terms.text(&column(table, name.clone()));
    let (mut grouped, mut merged) = (reading(writer, &rows).finish(), reading(writer, &groups));
    let mut selects: Vec<_> = arms.iter().map(|arm| arm.select.clone()).collect();

    for (place, key) in keys.iter().enumerate() {
        let stem = writer.names.of_term(key);
        let names = arms[0].keys[place].map(|_| writer.names.fresh(&stem, ""));
        for (select, arm) in selects.iter_mut().zip(&arms) {
            for (sql, name) in arm.keys[place].parts.iter().zip(&names.parts) {
                select.expr_as(Expr::cust(sql.clone()), name.clone());
            }
        }
        for name in &names.parts {
            let own = column(&rows, name.clone());
            grouped
                .expr_as(own.clone(), name.clone())
                .add_group_by([writer.dialect.as_group_key(own)]);
        }
        match key {
            Term::None | Term::Constant(_) => {}
            Term::Id(element) => names
                .parts
                .iter()
                .for_each(|name| merged.rebind(*element, column(&groups, name.clone()))),
            _ => merged.learn(key.clone(), names.map(|name| read(&groups, name))),
        }
    }

    for (owner, arm) in arms.iter().enumerate() {
        for (aggregate, input) in arm.branch.aggregates.iter().zip(&arm.inputs) {
            let term = Term::Aggregate(Box::new(aggregate.clone()));
            let (stem, mut parts) = (writer.names.of_term(&term), Vec::new());
            for (own, null) in &input.columns {
                let name = writer.names.fresh(&stem, "_input");
                for (place, select) in selects.iter_mut().enumerate() {
                    select.expr_as(
                        Expr::cust(if place == owner { own } else { null }.clone()),
                        name.clone(),
                    );
                }
                parts.push(read(&rows, &name));
            }
            let measures: Vec<_> = match &input.combined_by {
                Some(functions) => functions
                    .iter()
                    .zip(parts)
                    .map(|(function, part)| format!("{function}({part})"))
                    .collect(),
                None => scalars
                    .measures(input.function, &Scalar { holds: input.holds, parts })
                    .into_iter()
                    .map(|measure| measure.sql)
                    .collect(),
            };
            let mut results = Vec::new();
            for measure in measures {
                let name = writer.names.fresh(&stem, "");
                grouped.expr_as(Expr::cust(measure), name.clone());
                results.push(read(&groups, &name));
            }
            merged.learn(term, scalars.finish(aggregate.function, input.holds, &results));
        }
    }
    if keys.is_empty() && arms.iter().all(|arm| arm.inputs.is_empty()) {
        // Every aggregate was left out as unable to give a value, but there is still one row.
        for select in &mut selects {
            select.expr_as(Expr::cust("1"), "kept");
        }
        grouped.expr_as(Expr::cust("count(*)"), "kept");
    }

    let union =
        selects.into_iter().reduce(|mut all, select| all.union(UnionType::All, select).take());
    writer.with.extend([(rows, union.unwrap_or_default()), (groups, grouped)]);
    merged
}

fn arm<'a>(writer: &mut Writer, table: &Table, keys: &[Term], branch: &'a Branch) -> Arm<'a> {
    let scalars = writer.layout.scalars();
    let mut join = rows_of(writer, branch.block.as_ref());
    let weight = weight(writer, &mut join);
    if branch.grouped_by.is_none() {
        fetch(writer, &table.inputs, &mut join);
    }
    branch.aggregates.iter().for_each(|aggregate| fetch(writer, &aggregate.inputs, &mut join));
    let measured = |own: &Aggregate| match &weight {
        Some(weight) => (AggregateFunction::Sum, weight.clone()),
        None => (own.function, argument(writer, own, &mut join)),
    };
    let arguments: Vec<_> = branch.aggregates.iter().map(measured).collect();
    let inputs = match branch.grouped_by {
        Some(elements) => {
            let inputs = group(writer, branch, elements, &arguments, &mut join);
            fetch(writer, &table.inputs, &mut join);
            inputs
        }
        None => {
            let input = |(function, argument): (_, Scalar)| {
                let columns = argument.parts.into_iter().zip(scalars.none(argument.holds).parts);
                Input {
                    function,
                    holds: argument.holds,
                    columns: columns.collect(),
                    combined_by: None,
                }
            };
            arguments.into_iter().map(input).collect()
        }
    };
    let keys = keys.iter().map(|key| scalars.groupable(&value(writer, key, &mut join))).collect();
    let mut select = join.finish();
    if branch.aggregates.iter().any(Aggregate::takes_distinct) {
        select.distinct();
    }
    Arm { branch, select, keys, inputs }
}

/// How many rows each of the join's stands for, if they are only counted and it has weights.
fn weight(writer: &Writer, join: &mut JoinBuilder) -> Option<Scalar> {
    let weight = product(std::mem::take(&mut join.weights))?;
    // A product that overflows becomes a double. This makes it the least integer, which `abs` refuses.
    let exact = format!("abs(CAST(-({}) AS INTEGER))", writer.terms().text(&weight));
    Some(Scalar::new(Holds::INTEGERS, exact))
}

fn argument(writer: &mut Writer, aggregate: &Aggregate, join: &mut JoinBuilder) -> Scalar {
    let every_row = Term::Constant(Value::Integer(1));
    let argument = value(writer, aggregate.argument.as_ref().unwrap_or(&every_row), join);
    if aggregate.takes_distinct() { writer.layout.scalars().groupable(&argument) } else { argument }
}

/// Aggregates `join` by `elements`, and replaces it with a join that reads the result.
fn group(
    writer: &mut Writer,
    branch: &Branch,
    elements: Set,
    arguments: &[(AggregateFunction, Scalar)],
    join: &mut JoinBuilder,
) -> Vec<Input> {
    let (name, terms) = (writer.names.fresh("result", "_totals"), writer.terms());
    let rows = std::mem::replace(join, reading(writer, &name));
    let ids: Vec<_> = elements.elements().map(|element| (element, rows.get(element))).collect();
    let mut select = rows.finish();
    let is_sorted = branch.block.as_ref().is_some_and(|block| block.is_sorted);
    for (element, id) in ids {
        let own = writer.names.variable(element).to_owned();
        let key = if is_sorted || writer.dialect != Dialect::Sqlite {
            id.clone()
        } else {
            unindexed(id.clone())
        };
        select.expr_as(id, own.clone()).add_group_by([key]);
        join.rebind(element, column(&name, own));
    }
    let mut inputs = Vec::new();
    for (aggregate, &(function, ref argument)) in branch.aggregates.iter().zip(arguments) {
        let stem = writer.names.of_term(&Term::Aggregate(Box::new(aggregate.clone())));
        let (mut columns, mut functions) = (Vec::new(), Vec::new());
        for Measure { sql, combined_by, null } in
            writer.layout.scalars().measures(function, argument)
        {
            let own = writer.names.fresh(&stem, "_part");
            // A probe may give a weight of 0, and such rows must not give their key a row.
            if branch.block.as_ref().is_some_and(|block| block.is_weighted()) {
                join.conditions.push(column(&name, own.clone()).gt(integer(0)));
                // Or SQLite would move that test into the grouping, and run each probe twice.
                select.limit(NO_LIMIT);
            }
            select.expr_as(Expr::cust(sql), own.clone());
            columns.push((terms.text(&column(&name, own)), null));
            functions.push(combined_by);
        }
        inputs.push(Input {
            function,
            holds: argument.holds,
            columns,
            combined_by: Some(functions),
        });
    }
    writer.with.push((name, select));
    inputs
}
