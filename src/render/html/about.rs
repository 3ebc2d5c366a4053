//! What the page says beside the answer.

use serde::Serialize;

use super::Extent;
use crate::error::{Cure, Syntax, message};
use crate::query::Ast;
use crate::render::{Job, Origin};
use crate::{DrawFormat, Error, Result, SqlOptions, Warning, check};
use crate::{advice, draw, engine, query, store};

/// All of this but the drawing reaches the page as text, never as markup.
#[derive(Default, Serialize)]
pub(super) struct About {
    title: String,
    query: Option<String>,
    /// The query as SVG.
    drawing: Option<String>,
    sql: Option<String>,
    /// What bears on the answer: parameters, the container that it was run from, warnings.
    notes: Vec<String>,
    /// Each edge's name with those of its source and target.
    ends: Vec<[String; 3]>,
    /// The number of subgraphs or rows in the answer, which may be more than the page holds.
    total: u64,
    /// How many come before those that the page holds, and whether any come after.
    skipped: u64,
    more: bool,
    /// Whether the run stopped at its limit.
    limited: bool,
    /// How to get an answer that is too large for a page.
    whole: String,
}

impl About {
    pub(super) fn new(job: &Job, extent: Extent) -> Result<Self> {
        let Extent { skipped, total, has_more: more } = extent;
        let (title, limited) = (job.options.title.clone(), job.run.limit == Some(total));
        let whole = message!("{} or {}", Cure::Render("jsonl"), Cure::Render("csv"))
            .worded(job.options.wording);
        let mut about = Self { whole, title, total, skipped, more, limited, ..Self::default() };
        match job.origin {
            Origin::Query(query) | Origin::Update(query) => {
                about.show_query(query)?;
                // The explorer asks for the SQL only when the user does.
                if job.options.part.is_none() {
                    about.show_sql(job, query)?;
                }
                about.show_notes(job, query)?;
            }
            Origin::Container(name) => {
                let containers = store::containers(job.database)?;
                let container = containers.into_iter().find(|container| container.name == name);
                about.query = container.and_then(|container| container.query);
                if let Some(Ok(query)) = about.query.as_deref().map(parse) {
                    about.show_query(&query)?;
                }
            }
        }
        Ok(about)
    }

    fn show_query(&mut self, query: &Ast) -> Result<()> {
        let written = query.source.as_ref().filter(|source| source.syntax == Syntax::Text);
        self.query = Some(written.map_or_else(|| query.to_text(), |source| source.text.clone()));
        self.drawing = Some(draw::draw(query, DrawFormat::Svg));
        let pattern = check::check(query)?;
        for id in pattern.element_ids().filter(|&id| pattern.is_shown(id)) {
            let Some(ends) = pattern[id].ends else { continue };
            self.ends.push([id, ends.source, ends.target].map(|id| pattern[id].name.clone()));
        }
        Ok(())
    }

    fn show_sql(&mut self, job: &Job, query: &Ast) -> Result<()> {
        let Job { database, run, .. } = job;
        let (params, from) = (run.params.clone(), run.from.clone());
        self.sql = match engine::sql(
            database,
            query,
            &SqlOptions { params, from, ..SqlOptions::default() },
        ) {
            // The query has run, so this says only that stock SQL cannot express it. That is so
            // for a table that needs the walks themselves.
            Err(Error::Refused { .. } | Error::Query(_)) => None,
            sql => Some(sql?),
        };
        Ok(())
    }

    fn show_notes(&mut self, job: &Job, query: &Ast) -> Result<()> {
        let Job { database, run, .. } = job;
        let used = query.parameters().into_iter();
        let values =
            used.filter_map(|name| Some(format!("${name} is “{}”.", run.params.get(name)?)));
        self.notes.extend(values);
        let from = run.from.iter();
        self.notes.extend(from.map(|name| format!("The query saw only the container “{name}”.")));
        self.notes.extend(
            advice::warnings(database, query, run)?
                .iter()
                .map(|own| sentence(&own.reworded(job.options.wording))),
        );
        if self.total == 0 && !self.limited {
            self.notes.extend(
                advice::unmatched_tests(database, query, run)?
                    .iter()
                    .map(|own| sentence(&own.reworded(job.options.wording))),
            );
        }
        Ok(())
    }
}

fn sentence(warning: &Warning) -> String {
    match warning.advice() {
        Some(advice) => format!("Warning: {}; {advice}", warning.message()),
        None => format!("Warning: {}", warning.message()),
    }
}

fn parse(text: &str) -> Result<Ast> {
    check::admit(query::read_text(text, None, None)?)
}
