//! The chunks and the columns that the threads of one run have read, so that each is read once.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use foldhash::HashMap;
use rusqlite::Connection;

use super::chunk::Chunk;
use super::column::{self, Column};
use super::{ListKey, lock, table};
use crate::Result;
use crate::value::Sort;

/// Once its chunks take this much it takes no more, and readers keep further ones only briefly.
const MOST_CHUNK_BYTES: usize = 112 << 20;
/// An attribute that does not fit in what is left of this is searched for item by item.
const MOST_COLUMN_BYTES: usize = 80 << 20;
/// What one entry takes in a graph of some millions of links, whose ids need 20 to 24 bits.
const BYTES_PER_ENTRY: usize = 6;
/// About how many entries fit.
pub(crate) const CACHED_ENTRIES: usize = MOST_CHUNK_BYTES / BYTES_PER_ENTRY;

/// Clones share one cache.
#[derive(Clone, Default)]
pub(crate) struct IndexCache(Arc<Shared>);

#[derive(Default)]
struct Shared {
    /// By the revision of the database, since a connection may be read again after a write.
    lists: Mutex<HashMap<(i64, ListKey), Arc<Directory>>>,
    chunk_bytes: AtomicUsize,
    /// By the id of the attribute.
    columns: Mutex<HashMap<i64, Arc<SharedColumn>>>,
    column_bytes: Mutex<usize>,
}

/// An attribute whose values a run has begun to fetch.
pub(super) struct SharedColumn {
    attribute: i64,
    sort: Sort,
    /// How many items have it.
    pub items: usize,
    /// The cost of the searches for its values so far.
    spent: AtomicUsize,
    column: OnceLock<Column>,
}

impl SharedColumn {
    #[inline]
    pub(super) fn column(&self) -> Option<&Column> {
        self.column.get()
    }

    /// Adds to the cost of searches. It holds just once: when they reach `price`.
    pub(super) fn spend(&self, cost: usize, price: usize) -> bool {
        let before = self.spent.fetch_add(cost, Ordering::Relaxed);
        before < price && price <= before + cost
    }
}

/// Where the chunks of one adjacency list end, in order.
pub(super) struct Directory {
    pub key: ListKey,
    /// The object and the neighbour of each chunk's last entry.
    pub last_objects: Vec<i64>,
    pub last_neighbours: Vec<i64>,
    rows: Vec<i64>,
    chunks: Vec<OnceLock<Chunk>>,
}

impl Directory {
    /// For a file of format 1.
    pub(super) fn without_chunks(key: ListKey) -> Self {
        let (last_objects, last_neighbours, rows, chunks) = Default::default();
        Self { key, last_objects, last_neighbours, rows, chunks }
    }

    /// Reads one small row for each chunk.
    fn read(connection: &Connection, key: ListKey) -> Result<Self> {
        let mut directory = Self::without_chunks(key);
        let mut statement = connection.prepare_cached(
            "SELECT last_object, last_neighbour, id FROM neighbour_chunk
             WHERE kind = ? AND direction = ? ORDER BY last_object, last_neighbour, last_link",
        )?;
        let mut rows = statement.query([key.kind, key.direction as i64])?;
        while let Some(row) = rows.next()? {
            directory.last_objects.push(row.get(0)?);
            directory.last_neighbours.push(row.get(1)?);
            directory.rows.push(row.get(2)?);
            directory.chunks.push(OnceLock::new());
        }
        Ok(directory)
    }
}

impl IndexCache {
    pub(super) fn directory(
        &self,
        connection: &Connection,
        revision: i64,
        key: ListKey,
    ) -> Result<Arc<Directory>> {
        let mut lists = lock(&self.0.lists);
        if let Some(known) = lists.get(&(revision, key)) {
            return Ok(Arc::clone(known));
        }
        let directory = Arc::new(Directory::read(connection, key)?);
        lists.insert((revision, key), Arc::clone(&directory));
        Ok(directory)
    }

    /// The chunk at `index`, and whether the cache holds it.
    pub(super) fn chunk(
        &self,
        connection: &Connection,
        directory: &Directory,
        index: usize,
    ) -> Result<(Chunk, bool)> {
        let place = &directory.chunks[index];
        if let Some(known) = place.get() {
            return Ok((known.clone(), true));
        }
        let chunk = table::read(connection, directory.key, directory.rows[index])?;
        if self.0.chunk_bytes.load(Ordering::Relaxed) >= MOST_CHUNK_BYTES {
            return Ok((chunk, false));
        }
        let kept = place.get_or_init(|| {
            self.0.chunk_bytes.fetch_add(chunk.size(), Ordering::Relaxed);
            chunk
        });
        Ok((kept.clone(), true))
    }

    pub(super) fn column(
        &self,
        connection: &Connection,
        attribute: i64,
    ) -> Result<Arc<SharedColumn>> {
        let mut columns = lock(&self.0.columns);
        if let Some(known) = columns.get(&attribute) {
            return Ok(Arc::clone(known));
        }
        let ((sort, items), (spent, column)) =
            (column::describe(connection, attribute)?, Default::default());
        let shared = Arc::new(SharedColumn { attribute, sort, items, spent, column });
        columns.insert(attribute, Arc::clone(&shared));
        Ok(shared)
    }

    /// Reads a column, if there is room for it. Other threads go on searching meanwhile.
    #[cold]
    pub(super) fn fill(&self, connection: &Connection, shared: &SharedColumn) -> Result<()> {
        let mut bytes = lock(&self.0.column_bytes);
        let room = MOST_COLUMN_BYTES.saturating_sub(*bytes);
        if shared.items.saturating_mul(column::BYTES_PER_ITEM) <= room
            && let Some(column) = Column::read(connection, shared.sort, shared.attribute, room)?
        {
            *bytes += shared.column.get_or_init(|| column).size();
        }
        Ok(())
    }
}
