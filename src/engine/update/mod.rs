//! Carrying out a query's updates.
//!
//! An [`Updater`] first sees each subgraph of the answer, which tells it what to add, what to delete
//! and where constants go. A `set` that computes its values then asks for them as a table
//! ([`computed`]) over those same subgraphs ([`given`]). Only after that does anything reach the
//! database, so every expression sees the graph as it was.

mod computed;
mod given;
mod links;
mod lists;
mod settings;
mod subgraphs;

use std::collections::BTreeMap;

use foldhash::HashSet;
use rusqlite::Connection;

use self::given::GivenSubgraphs;
use self::lists::{Holder, Lists};
use self::settings::Settings;
use self::subgraphs::SubgraphIndex;
use super::stop::Stop;
use crate::check::pattern::{ElementId, Pattern};
use crate::check::updates::Target;
use crate::store::Store;
use crate::store::load::{Changes, Sink};
use crate::store::sort::{Scratch, Sorter};
use crate::value::Sort;
use crate::{Error, Result, RunOptions, Subgraph};

/// Gathers what a query's updates call for, and then writes it.
pub(super) struct Updater<'a> {
    pattern: &'a Pattern,
    sink: Sink<'a>,
    settings: Settings<'a>,
    /// The values that items get, which wait here because several `set`s may have to be united.
    lists: Lists,
    /// The links to make, as rows of: `add link`, source, target.
    pairs: Sorter<3>,
    /// For each element that gets constants, the items that have had them.
    served: BTreeMap<ElementId, HashSet<i64>>,
    /// Kept only if a value is computed.
    given: Option<GivenSubgraphs<'a>>,
    /// Kept only if a computed value has to find its way to a new object.
    subgraphs: Option<SubgraphIndex>,
    stop: &'a Stop,
}

impl<'a> Updater<'a> {
    pub(super) fn new(
        pattern: &'a Pattern,
        store: &Store,
        connection: &'a Connection,
        scratch: &Scratch,
        stop: &'a Stop,
    ) -> Result<Self> {
        let mut sink = Sink::for_updates(connection, scratch.clone())?;
        let settings = Settings::new(pattern, &mut sink);
        let needs_index =
            settings.computed.iter().any(|own| reads_one_subgraph(pattern, own.target));
        let computes = !settings.computed.is_empty();
        Ok(Self {
            pattern,
            sink,
            lists: Lists::new(scratch),
            pairs: Sorter::new(scratch),
            served: settings.matched_with_constants().map(|id| (id, HashSet::default())).collect(),
            given: computes.then(|| GivenSubgraphs::new(pattern, store, stop)).transpose()?,
            subgraphs: needs_index.then(|| SubgraphIndex::new(pattern)),
            settings,
            stop,
        })
    }

    pub(super) fn gather(&mut self, subgraph: &Subgraph) -> Result<()> {
        let (pattern, updates) = (self.pattern, &self.pattern.updates);
        let new_objects = self.add_objects()?;
        if let Some(given) = &mut self.given {
            given.add(subgraph)?;
        }
        if let Some(index) = &mut self.subgraphs {
            index.add(pattern, subgraph, &new_objects)?;
        }
        for &target in &updates.deletions {
            let Target::Matched(element) = target else { continue };
            for id in items(pattern, subgraph, element)? {
                self.sink.delete(pattern[element].sort(), id)?;
            }
        }
        for (&element, served) in &mut self.served {
            for id in items(pattern, subgraph, element)?.into_iter().filter(|&id| served.insert(id))
            {
                let holder = Holder::Item(pattern[element].sort(), id);
                self.settings.give_constants(Target::Matched(element), holder, &mut self.lists)?;
            }
        }
        self.gather_pairs(subgraph, &new_objects)
    }

    /// Makes one subgraph's objects, and returns the id of each. One that the query deletes again is
    /// never made.
    fn add_objects(&mut self) -> Result<Vec<Option<i64>>> {
        let updates = &self.pattern.updates;
        let add = |target| {
            if updates.deletions.contains(&target) {
                return Ok(None);
            }
            let id = self.sink.object(None)?.map_err(|fault| Error::internal(fault.message))?;
            self.settings.give_first_values(target, id, &mut self.sink)?;
            self.settings.give_constants(
                target,
                Holder::Item(Sort::Object, id),
                &mut self.lists,
            )?;
            Ok(Some(id))
        };
        (0..updates.objects.len()).map(Target::NewObject).map(add).collect()
    }

    /// Writes it all. `run` must be the options with which the subgraphs were found.
    pub(super) fn apply(mut self, run: &RunOptions) -> Result<Changes> {
        self.compute_values(run)?;
        (self.served, self.subgraphs) = Default::default();
        let mut lists = self.lists.take().sorted()?;
        while let Some(holder @ Holder::Item(_, id)) = lists.next_holder() {
            self.settings.give(lists.take(holder)?, id, &mut self.sink)?;
        }
        self.add_links(lists)?;
        Ok(self.sink.append()?.changes)
    }
}

/// The ids of the items under `element`.
fn items(pattern: &Pattern, subgraph: &Subgraph, element: ElementId) -> Result<Vec<i64>> {
    let name = &pattern[element].name;
    let ids = match pattern[element].sort() {
        Sort::Object => subgraph.objects(name).map(|all| all.iter().map(|own| own.id).collect()),
        Sort::Link => subgraph.links(name).map(|all| all.iter().map(|own| own.id).collect()),
    };
    ids.ok_or_else(|| Error::internal("an update names an element that the answer lacks"))
}

/// What names the item that a `set` gives values to: itself, or for a new link its two ends.
fn keys(pattern: &Pattern, target: Target) -> Vec<Target> {
    match target {
        Target::NewLink(index) => {
            let link = &pattern.updates.links[index];
            vec![link.source, link.target]
        }
        other => vec![other],
    }
}

/// Whether `target` is a new object or a link to one, and so belongs to one subgraph alone.
fn reads_one_subgraph(pattern: &Pattern, target: Target) -> bool {
    keys(pattern, target).iter().any(|key| matches!(key, Target::NewObject(_)))
}
