//! Sorts a table's aggregates by the rows that they range over.

use super::rows::{RowPlanner, Wanted};
use super::{Branch, Table};
use crate::Result;
use crate::plan::Set;
use crate::plan::term::{Aggregate, Mention, Term};
use crate::query::expression::{AggregateFunction, Function};

/// What decides an aggregate's rows, beside the table's keys.
#[derive(PartialEq)]
struct Range<'a> {
    /// The elements that it names, with those that they determine.
    elements: Set,
    /// The attributes whose several values each give it a row.
    mentions: Vec<&'a Mention>,
    stepped: Set,
    /// Whether the rows in which an optional group has no member are left out.
    skips_unmatched: bool,
    /// What it takes the distinct values of, if it does.
    distinct: Option<&'a Term>,
}

pub(super) fn plan(table: &Table, planner: &RowPlanner) -> Result<Vec<Branch>> {
    let keyed = table.inputs.elements;
    let Some(keys) = &table.keys else {
        let block = planner.rows(&Wanted::rows(keyed, Set::EMPTY))?;
        return Ok(vec![Branch { block, aggregates: Vec::new(), grouped_by: None }]);
    };
    let mut sorted: Vec<(Range, Vec<Aggregate>)> = Vec::new();
    for aggregate in table.aggregates() {
        let range = range_of(aggregate, table, planner);
        match sorted.iter_mut().find(|(known, _)| *known == range) {
            Some((_, aggregates)) => aggregates.push(aggregate.clone()),
            None => sorted.push((range, vec![aggregate.clone()])),
        }
    }
    let mut wanted: Vec<_> =
        sorted.into_iter().map(|(range, all)| (range.skips_unmatched, all)).collect();
    // A key must have its row even if no aggregate has an input there.
    if wanted.iter().all(|(skips_unmatched, _)| *skips_unmatched)
        && (!keys.is_empty() || wanted.is_empty())
    {
        wanted.push((false, Vec::new()));
    }
    let is_alone = wanted.len() == 1;
    let branch = |(skips_unmatched, aggregates): (bool, Vec<Aggregate>)| {
        let named = aggregates.iter().fold(Set::EMPTY, |all, own| all | own.inputs.elements);
        let is_possible = aggregates.iter().all(|own| is_decomposable(own, table))
            && if keys.is_empty() { !is_alone } else { !keyed.is_empty() };
        let pays =
            keys.is_empty() || !planner.facts().determines(keyed, keyed | named | planner.top());
        let is_grouped = is_possible && planner.choose(pays);
        // A key that is a walk reads its ends too.
        let grouped_by =
            is_grouped.then(|| keys.iter().fold(keyed, |all, key| all | key.variables()));
        let minds_repeats = aggregates.iter().any(minds_repeats);
        let only_counts =
            !aggregates.is_empty() && aggregates.iter().all(|own| own.argument.is_none());
        // Weights are added up before any key's attribute is fetched.
        let may_weigh =
            only_counts && (is_grouped || keys.is_empty()) && planner.has_neighbour_index();
        let wanted = Wanted {
            may_weigh: may_weigh && planner.choose(true),
            keyed,
            named,
            skips_unmatched,
            minds_repeats,
            grouping: grouped_by.unwrap_or_default(),
        };
        Ok(Branch { block: planner.rows(&wanted)?, aggregates, grouped_by })
    };
    wanted.into_iter().map(branch).collect()
}

fn range_of<'a>(aggregate: &'a Aggregate, table: &Table, planner: &RowPlanner) -> Range<'a> {
    let (keyed, inputs) = (table.inputs.elements, &aggregate.inputs);
    let gives_rows =
        |mention: &&Mention| !mention.is_single && !table.inputs.mentions.contains(mention);
    // Where the argument is none whenever something in it is, such rows would add nothing.
    let is_strict = aggregate
        .argument
        .iter()
        .flat_map(|argument| argument.parts(true))
        .all(|part| !matches!(part, Term::Case(..) | Term::Call(Function::Coalesce, ..)))
        && aggregate
            .argument
            .as_ref()
            .is_some_and(|argument| argument.variables() == inputs.elements);
    Range {
        elements: planner.saturated(keyed | inputs.elements),
        mentions: inputs.mentions.iter().filter(gives_rows).collect(),
        stepped: inputs.stepped,
        skips_unmatched: is_strict && planner.is_optional_below(inputs.elements, keyed),
        distinct: aggregate.argument.as_ref().filter(|_| aggregate.takes_distinct()),
    }
}

/// Whether it can be worked out in parts, before the keys' attributes are known.
fn is_decomposable(aggregate: &Aggregate, table: &Table) -> bool {
    let is_shared =
        |mention: &Mention| !mention.is_single && table.inputs.mentions.contains(mention);
    !aggregate.takes_distinct()
        && aggregate.function != AggregateFunction::Collect
        && !aggregate.inputs.mentions.iter().any(is_shared)
}

/// Whether taking a row twice would change it.
fn minds_repeats(aggregate: &Aggregate) -> bool {
    !aggregate.is_distinct
        && !matches!(aggregate.function, AggregateFunction::Min | AggregateFunction::Max)
}
