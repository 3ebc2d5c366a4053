//! Checks that an ill-formed query is refused, and for the right reason.

use qgraph::Error;

use super::{Asked, Form, Loaded, Outcome, Trial, ensure, guarded};
use crate::model::Query;
use crate::reference::{Rule, View};

/// The rules of well-formedness that `error` cites. It must cite nothing else, such as syntax.
pub fn rules_cited(error: &Error) -> Outcome<Vec<Rule>> {
    let rule = |fault: &qgraph::Fault| Some(Rule::ALL[usize::from(fault.rule().number()?) - 1]);
    let rules = match error {
        Error::Query(error) => error.faults().iter().map(rule).collect(),
        _ => None,
    };
    rules.ok_or_else(|| format!("refused, but not by a rule:\n{error}"))
}

impl Trial {
    /// Either the source cannot be read, or nothing will run it.
    pub fn verify_refusal(&self, loaded: &Loaded, query: &Query, broken: Rule) -> Outcome {
        let (source, written) = self.form.write(query, &loaded.graph);
        let judge = |call: &str, error: Option<Error>| {
            let error =
                error.ok_or_else(|| format!("{call} accepts a query that breaks {broken:?}"))?;
            let is_cited = rules_cited(&error)?.into_iter().any(|cited| self.fits(cited, broken));
            ensure(is_cited, || format!("{call} should cite {broken:?}:\n{error}"))
        };
        guarded(|| {
            let asked = match qgraph::Query::parse(&source) {
                Ok(query) => Asked { query, params: written.params(), view: View::Whole },
                Err(error) => return judge("parse", Some(error)),
            };
            let options = self.run_options(&asked);
            judge("check", asked.query.check().err())?;
            judge("run", loaded.database.run(&asked.query, &options).err())?;
            judge("count", loaded.database.count(&asked.query, &options).err())?;
            judge("sql", self.sql(loaded, &asked).err())
        })
    }

    fn fits(&self, cited: Rule, broken: Rule) -> bool {
        match (cited, broken) {
            // A group that hangs loose breaks both, and the library gives the more useful one.
            (Rule::AttachedToParent, Rule::Connected) => true,
            // In text, an edge between sibling subqueries mentions a vertex in both.
            (Rule::NamesAndBounds, Rule::EdgesNest) => self.form == Form::Text,
            _ => cited == broken,
        }
    }
}
