//! A table's columns, with `a.*` spelled out.

use std::collections::HashSet;

use crate::check::pattern::{ElementId, GroupId, Pattern};
use crate::check::table::{Column, Table};
use crate::formula::Formula;
use crate::plan::environment::Environment;
use crate::plan::facts::Types;
use crate::plan::lower::Expression;
use crate::plan::resolve::Resolver;
use crate::plan::term::{Aggregate, Inputs, Term, Test};
use crate::plan::values::ValueTest;
use crate::plan::{Facts, Side};
use crate::query::expression::{AggregateFunction, Form};
use crate::query::limits;
use crate::query::terms::AttributeName;
use crate::query::text::spell;
use crate::text::quoted;
use crate::value::Sort;
use crate::{Error, Result};

/// The most columns that a table may have once each `a.*` is spelled out. PostgreSQL allows 1,664,
/// and there a value may take three.
const MOST_COLUMNS: usize = 2 * limits::COLUMNS;

/// Each column's name and expression.
pub(super) fn expand(
    table: &Table,
    resolver: &Resolver,
    environment: &Environment,
) -> Result<Vec<(String, Expression)>> {
    let pattern = resolver.pattern;
    let id = |element: ElementId| {
        let form =
            if pattern[element].path.is_some() { Form::Hops(element) } else { Form::Id(element) };
        (pattern[element].name.clone(), Expression::from(form))
    };
    if table.columns.is_empty() {
        return Ok(pattern[GroupId::ROOT].elements.iter().copied().map(id).collect());
    }
    let mut columns = Vec::new();
    for column in &table.columns {
        match column {
            Column::Named { name, value } => columns.push((name.clone(), value.clone())),
            Column::Everything(element) => {
                columns.push(id(*element));
                columns.extend(attributes(*element, pattern, environment)?);
            }
        }
    }
    let mut seen = HashSet::new();
    if let Some((name, _)) = columns.iter().find(|(name, _)| !seen.insert(name)) {
        let name = quoted(name);
        return Err(Error::refused(format!(
            "two columns are named {name}, since `.*` gives it too; leave it out, or rename it with `as`"
        )));
    }
    if columns.len() > MOST_COLUMNS {
        return Err(Error::refused(format!(
            "with `.*` spelled out the table has {} columns, and the limit is {MOST_COLUMNS}; name the attributes that you need",
            columns.len()
        )));
    }
    Ok(columns)
}

fn attributes(
    element: ElementId,
    pattern: &Pattern,
    environment: &Environment,
) -> Result<Vec<(String, Expression)>> {
    let owner = spell::name(&pattern[element].name);
    let Some(attributes_of) = environment.setting.attributes_of else {
        return Err(Error::refused(format!(
            "only a database can say which columns `{owner}.*` has; compile the query for one, or name the attributes"
        )));
    };
    let kinds = if let Types::Kinds(kinds) = &environment.facts[element].asked {
        Some(kinds)
    } else {
        None
    };
    let column = |name: String| {
        let heading = format!("{owner}.{}", spell::name(&name));
        (heading, Form::Attribute(element, AttributeName::Named(name)).into())
    };
    Ok(attributes_of(pattern[element].sort(), kinds)?.into_iter().map(column).collect())
}

/// The sort of the items whose ids a column holds, if it is just an element or a list of one.
pub(super) fn items(column: &Expression, pattern: &Pattern) -> Option<Sort> {
    match &column.form {
        &Form::Id(element) if pattern[element].path.is_some() => Some(Sort::Object),
        &Form::Id(element) => Some(pattern[element].sort()),
        Form::Aggregate(aggregate) if aggregate.function == AggregateFunction::Collect => {
            items(aggregate.argument.as_ref()?, pattern)
        }
        _ => None,
    }
}

/// The attribute whose values a column shows as they are stored.
pub(super) fn attribute(column: &Expression, pattern: &Pattern) -> Option<(Sort, String)> {
    use AggregateFunction::{Collect, Max, Min};
    match &column.form {
        Form::Attribute(element, AttributeName::Named(name)) => {
            Some((pattern[*element].sort(), name.clone()))
        }
        Form::Aggregate(aggregate) if matches!(aggregate.function, Min | Max | Collect) => {
            attribute(aggregate.argument.as_ref()?, pattern)
        }
        _ => None,
    }
}

/// The keys that stand for a walk, and the aggregate that shows it.
pub(super) fn walk_as_key(walk: &Term, facts: &Facts) -> (Vec<Term>, Term) {
    let mut ends = Vec::new();
    for (path, edge) in walk.variables().elements().filter_map(|id| Some((id, facts.edge(id)?))) {
        let is_there = Formula::Leaf(Test::Passes(Term::Id(path), Formula::Leaf(ValueTest::Any)));
        ends.extend(Side::BOTH.map(|side| {
            Term::case(vec![(is_there.clone(), Term::Id(edge.end(side)))], Term::None)
        }));
    }
    let inputs = Inputs { elements: walk.variables(), ..Inputs::default() };
    let shown = Aggregate {
        function: AggregateFunction::Min,
        is_distinct: false,
        argument: Some(walk.clone()),
        inputs,
    };
    (ends, Term::Aggregate(Box::new(shown)))
}
