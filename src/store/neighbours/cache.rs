//! The chunks that the threads of one run have read, so that each is read and checked once.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;
use rusqlite::Connection;

use super::chunk::Chunk;
use super::{ListKey, table};
use crate::Result;

/// Once it holds this much it takes no more, and readers keep further chunks only briefly.
const MOST_BYTES: usize = 144 << 20;
/// What one entry takes in a graph of some millions of links, whose ids need 20 to 24 bits.
const BYTES_PER_ENTRY: usize = 6;
/// About how many entries fit.
pub(crate) const CACHED_ENTRIES: usize = MOST_BYTES / BYTES_PER_ENTRY;

/// Clones share one cache.
#[derive(Clone, Default)]
pub(crate) struct ChunkCache(Arc<Shared>);

#[derive(Default)]
struct Shared {
    /// By the revision of the database, since a connection may be read again after a write.
    lists: Mutex<HashMap<(i64, ListKey), Arc<Directory>>>,
    bytes: AtomicUsize,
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

impl ChunkCache {
    pub(super) fn directory(
        &self,
        connection: &Connection,
        revision: i64,
        key: ListKey,
    ) -> Result<Arc<Directory>> {
        let mut lists = self.0.lists.lock().unwrap_or_else(PoisonError::into_inner);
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
        if self.0.bytes.load(Ordering::Relaxed) >= MOST_BYTES {
            return Ok((chunk, false));
        }
        let kept = place.get_or_init(|| {
            self.0.bytes.fetch_add(chunk.size(), Ordering::Relaxed);
            chunk
        });
        Ok((kept.clone(), true))
    }
}
