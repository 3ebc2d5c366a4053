//! Ways to spare work by what the statistics say of degrees, where there is no neighbour index: in
//! printed SQL, and in a file of format 1.

use crate::check::pattern::ElementId;
use crate::plan::block::{Access, Block, Check, Shape, Source, Step};
use crate::plan::environment::Environment;
use crate::plan::{Facts, Role, Set, Side};

/// Below this skew, comparing two degrees costs more than it saves.
const LEAST_SKEW_TO_COMPARE: f64 = 4.0;

/// Up to this many times the mean, a degree is too low to be worth comparing.
const FEW_FOR_THE_MEAN: f64 = 1.5;

/// Merging this many links costs about as much as one search.
const LINKS_MERGED_PER_SEARCH: f64 = 2.0;

/// Where the first step reads objects and searches each for a link that it must lack, subtracts
/// the ends of all such links instead, if they are few.
pub(in crate::plan) fn merge_anti_joins(block: &mut Block, environment: &Environment) {
    let facts = environment.facts;
    let Some(Step { source, checks, .. }) = block.steps.first_mut() else { return };
    let Source::Vertex { vertex, seed: None } = *source else { return };
    let Some((edge, side)) = checks.first().and_then(|check| lacked_link(check, vertex, facts))
    else {
        return;
    };
    let [objects, links] = [vertex, edge].map(|element| &facts[element]);
    let can_merge = environment.needs_shortcuts() && objects.is_one_run() && links.is_one_run();
    let pays = links.population <= objects.population * LINKS_MERGED_PER_SEARCH;
    if can_merge && environment.chooser.choose(pays) {
        *source = Source::Unlinked { vertex, edge, side };
        checks.remove(0);
    }
}

/// The edge and the vertex's side of it, if all that `check` asks is that it has no such link.
fn lacked_link(check: &Check, vertex: ElementId, facts: &Facts) -> Option<(ElementId, Side)> {
    let Check::Probe(probe) = check else { return None };
    let [Step { source: Source::Edge { edge, .. }, checks, .. }] = &probe.steps[..] else {
        return None;
    };
    let is_negated = matches!(probe.shape, Shape::Grouped { role: Role::Absent { min: 1 }, .. });
    let facts = facts.link_edge(*edge).filter(|facts| facts.ends.directed)?;
    let is_only_at =
        |&side: &Side| facts.end(side) == vertex && facts.end(side.opposite()) != vertex;
    let side = Side::BOTH.into_iter().find(is_only_at)?;
    (is_negated && checks.is_empty()).then_some((*edge, side))
}

/// Where two steps find the common neighbours of two vertices, lets each row start from whichever
/// of the two has fewer.
pub(in crate::plan) fn intersect_from_smaller_side(block: &mut Block, environment: &Environment) {
    let mut bound = block.given;
    let mut steps = std::mem::take(&mut block.steps).into_iter().peekable();
    while let Some(step) = steps.next() {
        let fork = steps.peek().and_then(|next| common_neighbours(&step, next, bound, environment));
        let step = match fork.and_then(|source| Some((source, steps.next()?))) {
            Some((source, next)) => {
                Step { source, checks: [step.checks, next.checks].concat(), ..next }
            }
            None => step,
        };
        bound |= step.source.binds(environment.facts);
        block.steps.push(step);
    }
}

fn common_neighbours(
    first: &Step,
    second: &Step,
    bound: Set,
    environment: &Environment,
) -> Option<Source> {
    let facts = environment.facts;
    let edge = |step: &Step| match step.source {
        Source::Edge { edge, access: Access::Side(_), is_outer: false } if !bound.has(edge) => {
            Some(edge)
        }
        _ => None,
    };
    let edges = [edge(first)?, edge(second)?];
    let (one, other) = (facts.link_edge(edges[0])?, facts.link_edge(edges[1])?);
    let leads_out = |&side: &Side| bound.has(one.end(side)) && !bound.has(one.end(side.opposite()));
    let side = Side::BOTH.into_iter().find(leads_out)?;
    let are_alike = one.ends.directed
        && other.ends.directed
        && facts[edges[0]].types == facts[edges[1]].types
        && other.end(side.opposite()) == one.end(side.opposite())
        && bound.has(other.end(side));
    let pays = one.skew[side] >= LEAST_SKEW_TO_COMPARE && first.checks.is_empty();
    let degree = facts[edges[0]].population / facts[one.end(side)].population;
    let few = (degree * FEW_FOR_THE_MEAN).ceil() as u64;
    let is_chosen = are_alike && environment.needs_shortcuts() && environment.chooser.choose(pays);
    is_chosen.then_some(Source::Fork { edges, side, few })
}
