//! Finding an object's neighbours, through a cache of chunks.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use rusqlite::Connection;

use super::cache::{Directory, IndexCache};
use super::chunk::{Chunk, MOST_ENTRIES};
use super::{Direction, Entry, ListKey, Stop};
use crate::store::{format, revision};
use crate::{Error, Result};

/// How much a reader keeps of the chunks that the shared cache has no room for, before it drops
/// them all. A search goes through each level in order of id, so even then it reads no chunk twice
/// for one level.
const MOST_OWN_BYTES: usize = 2 << 20;

/// How many entries are handed out between looks at whether the query should stop.
pub(super) const WORK_BETWEEN_CHECKS: u64 = 1 << 12;

/// An adjacency list that a [`Reader`] has opened.
#[derive(Clone, Copy)]
pub(super) struct ListId(usize);

struct List {
    directory: Arc<Directory>,
    /// Each has a count of references of its own, so that threads do not contend for one.
    chunks: Vec<Option<Arc<Chunk>>>,
    /// The chunk that was found last, which is usually the next to be wanted.
    latest: usize,
}

impl List {
    /// The first chunk that could hold entries of `object`.
    #[inline]
    fn first_chunk(&mut self, object: i64) -> usize {
        let last_objects = &self.directory.last_objects;
        let ends_before = |chunk: usize| last_objects.get(chunk).is_some_and(|&last| last < object);
        if ends_before(self.latest) || (self.latest > 0 && !ends_before(self.latest - 1)) {
            self.latest = last_objects.partition_point(|&last| last < object);
        }
        self.latest
    }

    /// The chunks whose last entry is one of `object`. Only a hub has more than one.
    #[inline]
    fn ending_with(&mut self, object: i64) -> Range<usize> {
        let first = self.first_chunk(object);
        let rest = &self.directory.last_objects[first..];
        let is_any = rest.first() == Some(&object);
        first..first + if is_any { rest.partition_point(|&last| last == object) } else { 0 }
    }
}

/// Reads adjacency lists for the statements of one connection. In a file of format 1, which has no
/// chunks, it gives the same answers from the indexes of the `link` table.
pub(super) struct Reader {
    connection: Connection,
    stop: Stop,
    cache: IndexCache,
    /// The revision of the database that all the rest describes.
    revision: Option<i64>,
    has_chunks: bool,
    lists: Vec<List>,
    by_key: HashMap<ListKey, ListId>,
    /// The chunks that it alone holds, and their size.
    own: Vec<(ListId, usize)>,
    own_bytes: usize,
    work: u64,
    next_check: u64,
}

impl Reader {
    pub(super) fn new(connection: Connection, stop: Stop, cache: IndexCache) -> Self {
        let (lists, by_key, own) = Default::default();
        Self {
            connection,
            stop,
            cache,
            revision: None,
            has_chunks: false,
            lists,
            by_key,
            own,
            own_bytes: 0,
            work: 0,
            next_check: 0,
        }
    }

    /// Forgets everything if the database has been written to, and returns whether it has.
    pub(super) fn refresh(&mut self) -> Result<bool> {
        let now = Some(revision(&self.connection)?);
        if self.revision == now {
            return Ok(false);
        }
        self.has_chunks = format::version(&self.connection)? >= 2;
        (self.lists, self.by_key, self.own, self.own_bytes) = Default::default();
        self.revision = now;
        Ok(true)
    }

    /// How many lists have been looked into and entries handed out, as a measure of effort.
    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// Every kind of link, ascending.
    pub(super) fn link_kinds(&self) -> Result<Vec<i64>> {
        let mut kinds = self.connection.prepare_cached("SELECT id FROM link_kind ORDER BY id")?;
        Ok(kinds.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
    }

    /// The number of objects, and the least and the greatest of their ids.
    pub(super) fn object_ids(&self) -> Result<(u64, i64, i64)> {
        let mut statement = self.connection.prepare_cached(
            "SELECT coalesce(sum(object_count), 0), coalesce(min(first_id), 0), coalesce(max(last_id), 0)
             FROM object_kind",
        )?;
        Ok(statement.query_row([], |row| row.try_into())?)
    }

    pub(super) fn open(&mut self, kind: i64, direction: Direction) -> Result<ListId> {
        let key = ListKey { kind, direction };
        if let Some(&id) = self.by_key.get(&key) {
            return Ok(id);
        }
        let directory = match self.revision.filter(|_| self.has_chunks) {
            Some(revision) => self.cache.directory(&self.connection, revision, key)?,
            None => Arc::new(Directory::without_chunks(key)),
        };
        let (id, chunks) = (ListId(self.lists.len()), vec![None; directory.last_objects.len()]);
        self.lists.push(List { directory, chunks, latest: 0 });
        self.by_key.insert(key, id);
        Ok(id)
    }

    /// How many chunks end with an entry of `object`: a rough degree, for which none is read.
    #[inline]
    pub(super) fn chunks_filled(&mut self, list: ListId, object: i64) -> usize {
        self.lists[list.0].ending_with(object).len()
    }

    /// Gives `take` the entries of `object` in one list, ascending, as runs within chunks.
    #[inline]
    pub(super) fn each_run(
        &mut self,
        list: ListId,
        object: i64,
        take: impl FnMut(&Arc<Chunk>, Range<usize>),
    ) -> Result<()> {
        self.each_run_to(list, object, None, take)
    }

    /// The same, but with a `goal` only the entries that have it for their neighbour.
    #[inline]
    pub(super) fn each_run_to(
        &mut self,
        id: ListId,
        object: i64,
        goal: Option<i64>,
        mut take: impl FnMut(&Arc<Chunk>, Range<usize>),
    ) -> Result<()> {
        self.work += 1;
        if self.work >= self.next_check {
            self.check()?;
        }
        let list = &mut self.lists[id.0];
        if !self.has_chunks {
            let key = list.directory.key;
            return self.each_run_from_links(key, object, goal, &mut take);
        }
        let mut index = match goal {
            None => list.first_chunk(object),
            Some(goal) => {
                let filled = list.ending_with(object);
                let lasts = &list.directory.last_neighbours[filled.clone()];
                filled.start + lasts.partition_point(|&last| last < goal)
            }
        };
        while let Some(chunk) = self.lists[id.0].chunks.get(index) {
            let Some(chunk) = chunk else {
                self.load(id, index)?;
                continue;
            };
            let mut run = chunk.entries_of(object)?;
            if let Some(goal) = goal {
                let neighbours = chunk.neighbours();
                run = neighbours.leading(neighbours.lower_bound(run.clone(), goal)..run.end, goal);
            }
            if !run.is_empty() {
                self.work += run.len() as u64;
                take(chunk, run);
            }
            let directory = &self.lists[id.0].directory;
            let is_past_goal = |goal| directory.last_neighbours[index] > goal;
            if directory.last_objects[index] > object || goal.is_some_and(is_past_goal) {
                break;
            }
            index += 1;
        }
        Ok(())
    }

    #[cold]
    fn check(&mut self) -> Result<()> {
        self.next_check = self.work + WORK_BETWEEN_CHECKS;
        if (self.stop)() { Err(Error::Cancelled) } else { Ok(()) }
    }

    #[cold]
    fn load(&mut self, id: ListId, index: usize) -> Result<()> {
        if self.own_bytes > MOST_OWN_BYTES {
            self.own.drain(..).for_each(|(id, index)| self.lists[id.0].chunks[index] = None);
            self.own_bytes = 0;
        }
        let list = &mut self.lists[id.0];
        let (chunk, is_cached) = self.cache.chunk(&self.connection, &list.directory, index)?;
        if !is_cached {
            self.own_bytes += chunk.size();
            self.own.push((id, index));
        }
        list.chunks[index] = Some(Arc::new(chunk));
        Ok(())
    }

    /// Makes chunks of one object's links, so that callers need know of only one form.
    fn each_run_from_links(
        &mut self,
        list: ListKey,
        object: i64,
        goal: Option<i64>,
        take: &mut dyn FnMut(&Arc<Chunk>, Range<usize>),
    ) -> Result<()> {
        let mut statement = self.connection.prepare_cached(match list.direction {
            Direction::Out => {
                "SELECT target, id FROM link INDEXED BY link_by_source
                 WHERE kind = ? AND source = ? AND target BETWEEN ? AND ? ORDER BY 1, 2"
            }
            Direction::In => {
                "SELECT source, id FROM link INDEXED BY link_by_target
                 WHERE kind = ? AND target = ? AND source BETWEEN ? AND ? ORDER BY 1, 2"
            }
        })?;
        let key = [list.kind, object, goal.unwrap_or(i64::MIN), goal.unwrap_or(i64::MAX)];
        let entries: Vec<Entry> = statement
            .query_map(key, |row| Ok([object, row.get(0)?, row.get(1)?]))?
            .collect::<Result<_, _>>()?;
        self.work += entries.len() as u64;
        for run in entries.chunks(MOST_ENTRIES) {
            take(&Arc::new(Chunk::decode(list, Chunk::encode(list, run).into())?), 0..run.len());
        }
        Ok(())
    }
}
