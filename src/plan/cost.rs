//! What SQLite's operations cost, relative to one search of a large index at a random place.

pub(super) const SEARCH: f64 = 1.0;
/// A search near the one before it, whose pages are still in the processor's cache.
pub(super) const LOCAL_SEARCH: f64 = 0.45;
/// Reading the next entry of an index.
pub(super) const ROW: f64 = 0.08;
pub(super) const COMPARE: f64 = 0.03;
/// Entering a correlated subquery.
pub(super) const SUBQUERY: f64 = 0.15;
/// Adding a row to a temporary table or index.
pub(super) const INSERT: f64 = 0.5;
/// Taking a row through the sorter.
pub(super) const SORT: f64 = 0.5;
/// Adding a row to its group.
pub(super) const AGGREGATE: f64 = 0.1;
/// Adding an id to a list, and later reading it back.
pub(super) const LIST: f64 = 0.15;
/// Preparing and opening one more table.
pub(super) const TABLE: f64 = 20.0;
/// Finding an object's entries in the neighbour index, at a random place and near the last.
pub(super) const LOOKUP: f64 = 0.3;
pub(super) const LOCAL_LOOKUP: f64 = 0.12;
/// Reading and checking one chunk of that index.
pub(super) const CHUNK: f64 = 6.0;
/// Passing over one of its entries, without making a row of it.
pub(super) const NEIGHBOUR: f64 = 0.02;
/// The same where only their number is wanted, which takes one step for each chunk.
pub(super) const COUNTED_NEIGHBOUR: f64 = NEIGHBOUR / 500.0;

/// Estimates stop here, so that products over a long pattern stay finite.
pub(super) const MOST_ROWS: f64 = 1e100;

/// The chance that a count with this mean is at least `count`. Degrees are skewed, so the
/// distribution is taken to be geometric.
pub(super) fn chance_of_at_least(mean: f64, count: u64) -> f64 {
    (mean / (1.0 + mean)).powf(count as f64)
}

/// The chance that it lies between `min` and `max`; never so small that a plan could bank on it.
pub(super) fn chance_between(mean: f64, min: u64, max: Option<u64>) -> f64 {
    let above = max.map_or(0.0, |max| chance_of_at_least(mean, max.saturating_add(1)));
    (chance_of_at_least(mean, min) - above).max(0.01)
}
