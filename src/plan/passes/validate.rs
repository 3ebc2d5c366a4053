//! Checks what the SQL writer relies on, so that a faulty plan is an error and not a wrong answer.

use crate::plan::block::{Block, Check, Count, Join, Purpose, Shape, Source};
use crate::plan::{Facts, Plan, Set};
use crate::{Error, Result};

pub(in crate::plan) fn validate(plan: &Plan) -> Result<()> {
    let has_steps = |purpose| !matches!(purpose, Purpose::Ranking | Purpose::Given);
    let relations = plan.relations().into_iter().filter(|relation| has_steps(relation.purpose));
    let relations = relations.map(|relation| &relation.block);
    let faults = relations.chain(plan.blocks()).try_for_each(|block| check(block, &plan.facts));
    faults.map_err(|fault| Error::internal(format!("the plan {fault}")))
}

fn check(block: &Block, facts: &Facts) -> Result<(), &'static str> {
    let ensure = |holds: bool, fault| if holds { Ok(()) } else { Err(fault) };
    let (mut bound, mut listed) = (block.given, block.gathered);
    for (place, step) in block.steps.iter().enumerate() {
        ensure(step.source.needs(facts).is_within(bound), "joins on something that is not bound")?;
        if let Source::Relation { relation, join } = &step.source {
            ensure(block.given.is_empty(), "reads a relation inside a probe")?;
            ensure(*join == Join::Inner || place > 0, "starts with an outer join")?;
            ensure(!relation.lists.meets(listed), "lists an element twice")?;
            listed |= relation.lists;
        }
        if let Source::Star(star) = &step.source {
            ensure(!star.gathered.meets(listed), "lists an element twice")?;
            listed |= star.gathered;
        }
        bound |= step.source.binds(facts);
        for test in &step.checks {
            match test {
                Check::Filter { filter, .. } => {
                    ensure(filter.variables.is_within(bound), "tests something that is not bound")?;
                }
                Check::Probe(probe) => {
                    ensure(probe.given.is_within(bound), "probes with a key that is not bound")?;
                    // A probe may fetch a value again, but an element would be confused with its twin.
                    let own: Set = (probe.bound(facts) - probe.given).elements().collect();
                    ensure(!own.meets(bound), "binds an element both in a probe and around it")?;
                    check(probe, facts)?;
                }
            }
        }
    }
    let counted = match block.shape {
        Shape::Grouped { count: Count::Distinct(counted), .. } => counted,
        Shape::Grouped { count: Count::Present(element), .. } => Set::of(element),
        _ => Set::EMPTY,
    };
    let returned = block.keys | block.gathered | counted;
    ensure(returned.is_within(bound), "returns something that is not bound")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::pattern::ElementId;
    use crate::plan::{Answer, Setting, plan};
    use crate::{check, query};

    #[test]
    fn a_plan_that_loses_a_step_is_an_internal_error() {
        let query = query::read_text("(a)-->(b)-->(c)", None, None).unwrap().query;
        let mut plan = plan(&check::check(&query).unwrap(), None, &Setting::general()).unwrap();
        assert!(validate(&plan).is_ok());
        let Answer::Subgraphs(top) = &mut plan.answer else { panic!("no block") };
        assert!(top.keys.has(ElementId(4)));
        top.steps.pop();
        let message = validate(&plan).unwrap_err().to_string();
        assert!(message.starts_with("internal error: the plan returns"), "{message}");
    }
}
