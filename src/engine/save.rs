//! Writing a query's result into the database: as a container, as its updates, or both.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use super::Subgraphs;
use super::stop::Stop;
use super::update::Updater;
use crate::check::pattern::Pattern;
use crate::error::{Cure, message};
use crate::query::Ast;
use crate::store::container::ContainerWriter;
use crate::store::sort::Scratch;
use crate::store::{Ending, Store};
use crate::text::{counted, printable};
use crate::value::Sort;
use crate::{Changes, Error, Result, RunOptions, Subgraph};

/// Settings for [`Database::save`](crate::Database::save). Start from [`SaveOptions::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SaveOptions {
    /// Replaces a container of the same name, with its attributes. Containers within it stay.
    pub replace: bool,
    /// Also carries out the query's updates. Without this, a query that has any is refused.
    pub write: bool,
}

/// Settings for [`Database::update_with`](crate::Database::update_with). Start from
/// [`UpdateOptions::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct UpdateOptions {
    /// Does all the work and reports it, but then leaves the database as it was.
    pub dry_run: bool,
    /// Also stores the answer as the container of this name, without the items that are deleted.
    pub save: Option<String>,
    /// Lets that replace a container of the same name.
    pub replace: bool,
}

/// What a save or an update did. It displays as a report of the changes, for people.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// How many subgraphs the query matched.
    pub subgraphs: u64,
    /// How many links its updates made.
    pub links: u64,
    /// All that its updates added, changed and deleted.
    pub changes: Changes,
    /// Whether every update was an `add link`, so that the number of links says it all.
    only_adds_links: bool,
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.only_adds_links {
            write!(f, "Added {}.", counted(self.links, "link"))
        } else {
            self.changes.fmt(f)
        }
    }
}

pub(crate) fn save(
    store: &Store,
    query: &Ast,
    name: &str,
    run: &RunOptions,
    options: &SaveOptions,
) -> Result<Written> {
    if query.has_updates() && !options.write {
        return Err(Error::refused(message!(
            "the query has updates, which change the graph; add {} to carry them out",
            Cure::Write
        )));
    }
    let save = Some(name.to_owned());
    update(store, query, run, &UpdateOptions { save, replace: options.replace, dry_run: false })
}

pub(crate) fn update(
    store: &Store,
    query: &Ast,
    run: &RunOptions,
    options: &UpdateOptions,
) -> Result<Written> {
    let run = RunOptions { attributes: false, ..run.clone() };
    update_and_show(store, query, &run, options, |_| Ok(()))
}

/// Runs `query` once, in one transaction. `show` sees the very subgraphs that are saved and
/// updated, before anything changes. It need not take them all.
pub(crate) fn update_and_show(
    store: &Store,
    query: &Ast,
    run: &RunOptions,
    options: &UpdateOptions,
    show: impl FnOnce(&mut dyn Iterator<Item = Result<Subgraph>>) -> Result<()>,
) -> Result<Written> {
    let description = describe(query, run);
    let pattern = crate::check::bind(query, &run.params)?;
    if pattern.table.as_ref().is_some_and(|table| !table.columns.is_empty()) {
        return Err(Error::refused(message!(
            "{} needs subgraphs, and this query gives a table; take out its `return`",
            if options.save.is_some() { Cure::Save } else { Cure::Write }
        )));
    }
    let work = |connection: &rusqlite::Connection| {
        let (stop, scratch) =
            (Stop::new(run), Scratch::beside(store.path(), &run.cancel).with_half_runs());
        let begin = |name| ContainerWriter::begin(connection, name, options.replace, description);
        let mut answer = Answer {
            container: options.save.as_deref().map(begin).transpose()?,
            updater: query
                .has_updates()
                .then(|| Updater::new(&pattern, store, connection, &scratch, &stop))
                .transpose()?,
            // The run has connections of its own, so it sees none of this write.
            subgraphs: super::run_of(store, &pattern, run)?,
            count: 0,
        };
        show(&mut answer)?;
        answer.try_for_each(|subgraph| subgraph.map(drop))?;
        let Answer { container, updater, subgraphs, count } = answer;
        drop(subgraphs);
        container.map(ContainerWriter::finish).transpose()?;
        let changes = updater.filter(|_| count > 0).map(|own| own.apply(run)).transpose()?;
        Ok(written(&pattern, count, changes.unwrap_or_default()))
    };
    store.write_ending(Ending::of(options.dry_run), &run.cancel, work)
}

fn written(pattern: &Pattern, subgraphs: u64, changes: Changes) -> Written {
    let updates = &pattern.updates;
    let only_adds_links = !updates.links.is_empty()
        && updates.objects.is_empty()
        && updates.assignments.is_empty()
        && updates.removals.is_empty()
        && updates.deletions.is_empty();
    Written { subgraphs, links: changes.links.added, changes, only_adds_links }
}

/// A query's subgraphs, each of which is saved and gathered for the updates as it passes.
struct Answer<'a> {
    subgraphs: Subgraphs,
    container: Option<ContainerWriter<'a>>,
    updater: Option<Updater<'a>>,
    count: u64,
}

impl Iterator for Answer<'_> {
    type Item = Result<Subgraph>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.subgraphs.next()?.and_then(|subgraph| {
            self.count += 1;
            if let Some(updater) = &mut self.updater {
                updater.gather(&subgraph)?;
            }
            if let Some(container) = &mut self.container {
                add_subgraph(container, self.count as i64, &subgraph)?;
            }
            Ok(subgraph)
        }))
    }
}

/// The query in the text syntax, and as comments whatever else shaped its result.
fn describe(query: &Ast, run: &RunOptions) -> String {
    let written = query.source().filter(|source| !source.trim_start().starts_with('<'));
    let mut text = written.map_or_else(|| query.to_text(), str::to_owned);
    let used = query.parameters();
    let params = run.params.iter().filter(|(name, _)| used.contains(&name.as_str()));
    let notes = params
        .map(|(name, value)| format!("${} = {value:?}", printable(name)))
        .chain(run.from.iter().map(|name| format!("from the container {name:?}")))
        .chain(run.limit.map(|limit| format!("limited to {limit}")));
    for note in notes {
        let _ = writeln!(text, "{}# {note}", if text.ends_with('\n') { "" } else { "\n" });
    }
    text
}

/// A container has no place for walks, so it keeps their objects and their links as two sets, both
/// under the path's name.
fn add_subgraph(writer: &mut ContainerWriter<'_>, number: i64, subgraph: &Subgraph) -> Result<()> {
    if writer.elements().is_empty() {
        let vertices = subgraph.objects.iter().map(|(name, _)| (name.clone(), Sort::Object));
        let edges = subgraph.links.iter().map(|(name, _)| (name.clone(), Sort::Link));
        let paths = subgraph.walks.iter();
        let paths =
            paths.flat_map(|(name, _)| [Sort::Object, Sort::Link].map(|sort| (name.clone(), sort)));
        writer.elements().extend(vertices.chain(edges).chain(paths));
    }
    let mut element = 0;
    let mut add = |ids: &mut dyn Iterator<Item = i64>| -> Result<()> {
        element += 1;
        for id in ids {
            writer.add(number, element - 1, id)?;
        }
        Ok(())
    };
    for (_, objects) in &subgraph.objects {
        add(&mut objects.iter().map(|object| object.id))?;
    }
    for (_, links) in &subgraph.links {
        add(&mut links.iter().map(|link| link.id))?;
    }
    for (_, walks) in &subgraph.walks {
        let objects = walks.iter().flat_map(|walk| &walk.objects).map(|object| object.id);
        add(&mut objects.collect::<BTreeSet<_>>().into_iter())?;
        let links = walks.iter().flat_map(|walk| &walk.links).map(|link| link.id);
        add(&mut links.collect::<BTreeSet<_>>().into_iter())?;
    }
    Ok(())
}
