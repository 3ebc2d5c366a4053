//! How much a client may ask. `docs/explorer.md` states each of these.

use std::time::Duration;

/// Further connections wait in the system's queue until one of these ends.
pub const CONNECTIONS: usize = 64;
/// The request line and the headers together. Browsers send every cookie that any other program on
/// 127.0.0.1 has set, so this is not as small as the page alone would allow.
pub const HEAD_BYTES: usize = 64 << 10;
pub const BODY_BYTES: usize = 4 << 20;
/// The time to send the head of a request, and the time to send its body.
pub const READ_TIME: Duration = Duration::from_secs(5);
/// The time that a connection may last beyond the time allowed for its work.
pub const TRANSFER_TIME: Duration = Duration::from_secs(60);

/// Queries that run at once. A browser opens at most six connections to one server, so this leaves
/// it two for editing, however many tabs are waiting for answers.
pub const QUERIES: usize = 4;
/// Other requests for data that are worked on at once.
pub const LOOKUPS: usize = 8;
/// How long a request waits for its turn. A query that was just stopped gives up its place in less.
pub const TURN_TIME: Duration = Duration::from_secs(2);

/// The most of an answer that the page is sent at a time.
pub const PART_SUBGRAPHS: u64 = 4_800;
pub const PART_ROWS: u64 = 100_000;
/// The neighbours of one object, by one type of link, that the page is sent at a time.
pub const NEIGHBOURS: u64 = 20;
/// A download is held in memory, here and in the browser.
pub const DOWNLOAD_BYTES: usize = 256 << 20;
