//! How an answer is written.

use std::ops::Range;

use crate::error::{Cure, Wording};

/// A format that [`Database::render`](crate::Database::render) writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RenderFormat {
    /// For people: labels, long groups shortened, aligned columns, and a closing total. Its layout
    /// may change.
    #[default]
    Text,
    /// A line of JSON for each subgraph, or for each row of a table.
    Jsonl,
    /// A line for each item of each subgraph, or for each row of a table. Text that a spreadsheet
    /// would run is escaped.
    Csv,
    /// For Graphviz: a cluster for each subgraph. It cannot hold a table.
    Dot,
    /// For graph editors. It cannot hold a table.
    GraphMl,
    /// One page that needs no network, with the query, its SQL, and a drawing of each subgraph or a
    /// table that sorts and filters.
    Html,
    /// A table with typed columns, for data frames. It cannot hold subgraphs, and needs the
    /// feature `parquet`.
    Parquet,
}

/// Settings for writing an answer. Start from [`RenderOptions::default`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RenderOptions {
    /// The format.
    pub format: RenderFormat,
    /// Whether text has ANSI colours.
    pub colour: bool,
    /// The columns that text may fill. The default is 100.
    pub width: usize,
    /// Whether text shows every member of every group and every value, however long that makes it.
    pub full: bool,
    /// What an HTML page says that it is about, such as the names of the graph and the query.
    pub title: String,
    /// How notes in text and on a page name their cures. The default is [`Cure::in_rust`].
    pub wording: Wording,
    /// For the explorer: in place of an HTML page, writes only the page's data, as JSON, for the
    /// subgraphs or rows at these positions. Those that follow are not counted.
    #[doc(hidden)]
    pub part: Option<Range<u64>>,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self {
            format: RenderFormat::Text,
            colour: false,
            width: 100,
            full: false,
            title: String::new(),
            wording: Cure::in_rust,
            part: None,
        }
    }
}
