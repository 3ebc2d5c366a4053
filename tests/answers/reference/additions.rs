//! Which uses of expressions, `also`, tables and path edges are refused.

use std::collections::BTreeSet;

use super::output::strays;
use super::{ROOT, Rule, Tree};
use crate::model::*;

pub fn require(holds: bool, rule: Rule) -> Result<(), Rule> {
    if holds { Ok(()) } else { Err(rule) }
}

/// The names in `having` and `order by` that are not those of columns, and all in the columns.
pub fn output_names(output: &Output) -> impl Iterator<Item = &str> {
    let in_columns = output.columns.iter().flat_map(|column| column.expr.names());
    let choosing = output.choosing().flat_map(Expr::nodes);
    in_columns
        .chain(choosing.filter(|node| output.column_named(node).is_none()).filter_map(Expr::name))
}

pub fn judge_paths(query: &Query) -> Result<(), Rule> {
    let is_sound = |edge: &Edge| {
        edge.steps.is_none_or(|steps| {
            steps.max.is_none_or(|max| steps.min.value <= max.value)
                && edge.element.bounds.is_none_or(|bounds| bounds.min <= 1)
        })
    };
    require(query.edges.iter().all(is_sound), Rule::PathBounds)?;
    let uses_only_hops = |comparison: &Comparison| match comparison.predicate() {
        Some(predicate) => predicate.sides().flat_map(Expr::nodes).all(|node| {
            matches!(node, Expr::Hops(_)) || node.name().is_none_or(|name| !query.is_path(name))
        }),
        None => !comparison.names().into_iter().any(|name| query.is_path(name)),
    };
    let mut nodes = query.expressions().flat_map(Expr::nodes);
    let hops_are_of_paths =
        nodes.all(|node| !matches!(node, Expr::Hops(name) if !query.is_path(name)));
    require(hops_are_of_paths && query.comparisons().all(uses_only_hops), Rule::UseOfPath)
}

pub fn judge_also(query: &Query) -> Result<(), Rule> {
    let is_plain = |vertex: &Element| vertex.scope.is_none() && vertex.bounds.is_none();
    require(query.also.iter().all(|name| query.vertex(name).is_some_and(is_plain)), Rule::Also)
}

pub fn judge_output(tree: &Tree) -> Result<(), Rule> {
    let (query, output) = (tree.query, &tree.query.output);
    let numbers = |mentions: Vec<&Expr>| -> Vec<usize> {
        mentions.iter().filter_map(|mention| query.number(mention.name()?)).collect()
    };
    require(aggregates_are_in_place(query), Rule::PlaceOfAggregate)?;
    let is_negated = |name| tree.is_negated(query.number(name).unwrap());
    require(!output_names(output).any(is_negated), Rule::NegatedName)?;

    let keys = numbers(output.keys().flat_map(Expr::nodes).collect());
    let fits_the_keys =
        |mentions: Vec<&Expr>| tree.on_one_path(&[&keys[..], &numbers(mentions)].concat());
    let aggregates_fit = output.aggregates().all(|aggregate| fits_the_keys(aggregate.nodes()));
    require(tree.on_one_path(&keys) && aggregates_fit, Rule::ColumnsOnOnePath)?;

    let in_columns = output.columns.iter().flat_map(|column| strays(output, &column.expr, false));
    let in_choice = output.choosing().flat_map(|expr| strays(output, expr, true));
    let all_strays: Vec<_> = in_columns.chain(in_choice).collect();
    if output.merges_rows() || output.distinct {
        require(all_strays.is_empty(), Rule::OnlyKeys)?;
    } else if output.is_table() {
        let order = output.order.iter().map(|key| vec![&key.expr]);
        let tests =
            output.having.iter().flat_map(Formula::leaves).map(|test| test.sides().collect());
        let fits = |together: Vec<&Expr>| {
            fits_the_keys(
                together.into_iter().flat_map(|expr| strays(output, expr, true)).collect(),
            )
        };
        require(order.chain(tests).all(fits), Rule::ColumnsOnOnePath)?;
    } else {
        let is_on_top = |element: usize| tree.group_of[element] == ROOT;
        require(numbers(all_strays).into_iter().all(is_on_top), Rule::OnlyTheTopGroup)?;
    }
    let names: BTreeSet<_> = output.columns.iter().map(Column::name).collect();
    require(names.len() == output.columns.len(), Rule::ColumnNames)
}

/// Whether the library may rightly judge otherwise a query that breaks `rule` as it is read here.
pub fn is_arguable(query: &Query, rule: Rule) -> bool {
    let output = &query.output;
    let is_column = |name| output.columns.iter().any(|own| own.alias.as_deref() == Some(name));
    let are_spellings = |one: &Expr, other: &Expr| match (one, other) {
        (Expr::Name(one), Expr::Id(other)) | (Expr::Id(one), Expr::Name(other)) => one == other,
        (Expr::Attribute(one, ours), Expr::Attribute(other, theirs)) => {
            one == other && ours != theirs && ours.to_lowercase() == theirs.to_lowercase()
        }
        _ => false,
    };
    let mentions = || output.expressions().flat_map(Expr::nodes);
    match rule {
        // A column may use the name of another, and a `null` that names nothing is taken for
        // Cypher's. A misplaced aggregate is reported before its names.
        Rule::NamesAndBounds => {
            let is_unknown = |name: &&str| query.number(name).is_none();
            let named = query.comparisons().flat_map(Comparison::names).chain(output_names(output));
            output_names(output).filter(is_unknown).any(is_column)
                || named.filter(is_unknown).any(|name| name.eq_ignore_ascii_case("null"))
                || !aggregates_are_in_place(query)
        }
        // The library knows a key by any of its spellings.
        Rule::OnlyKeys => {
            let mut keys = output.keys().flat_map(Expr::nodes);
            keys.any(|key| mentions().any(|mention| are_spellings(key, mention)))
        }
        _ => false,
    }
}

/// They belong after the pattern and do not nest, and `collect` is only ever a whole column.
fn aggregates_are_in_place(query: &Query) -> bool {
    let output = &query.output;
    let collects = output.aggregates().filter(|aggregate| aggregate.is_collect());
    !query.computed_tests().flat_map(Predicate::sides).any(Expr::has_aggregate)
        && !output.aggregates().flat_map(Expr::children).any(Expr::has_aggregate)
        && collects.count() == output.columns.iter().filter(|own| own.expr.is_collect()).count()
}

/// Whether the table shows a walk or reads its steps, which printed SQL cannot.
pub fn needs_walks(query: &Query) -> bool {
    let output = &query.output;
    let nodes = output.expressions().flat_map(Expr::nodes);
    let is_whole_column = |node: &Expr| output.columns.iter().any(|column| column.expr == *node);
    nodes
        .filter(|node| output.column_named(node).is_none() || is_whole_column(node))
        .any(|node| !matches!(node, Expr::Hops(_)) && node.name().is_some_and(|n| query.is_path(n)))
}

/// Whether the table reads an element's type both as `type(a)` and by the attribute's name. Only
/// a database can tell that the two share a value.
pub fn needs_database(query: &Query, graph: &Graph) -> bool {
    let nodes: Vec<_> = query.output.expressions().flat_map(Expr::nodes).collect();
    nodes.iter().any(|node| match node {
        Expr::Attribute(owner, name) => {
            [graph.object_type, graph.link_type].contains(&name.to_lowercase().as_str())
                && nodes.contains(&&Expr::Type(owner.clone()))
        }
        _ => false,
    })
}
