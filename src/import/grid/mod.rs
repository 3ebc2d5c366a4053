//! Tables that are not CSV: Parquet, the sheets of a workbook, JSON lines, and a program's own.
//!
//! Each is a [`Grid`] of typed cells. The CSV reader takes a grid's rows in the place of text, so
//! that headers, roles, options and faults mean the same in every table.

mod json;
mod memory;
#[cfg(any(feature = "parquet", feature = "xlsx"))]
mod packed;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "xlsx")]
mod xlsx;

pub(super) use self::json::JsonGrid;
pub(super) use self::memory::MemoryTable;
#[cfg(feature = "parquet")]
pub(crate) use self::packed::{Packer, Unpacker};
#[cfg(feature = "parquet")]
pub(super) use self::parquet::Parquet;
#[cfg(feature = "parquet")]
pub(crate) use self::parquet::{ANSWER_ENTRY, HEADINGS_ENTRY};
#[cfg(feature = "xlsx")]
pub(super) use self::xlsx::Workbook;

#[cfg(any(feature = "parquet", feature = "xlsx"))]
use super::guard::guarded;
use super::input::{Input, Pass};
use super::reading::Reading;
use crate::{Result, Value};

pub(super) trait Grid: Send + Sync {
    /// Its format, in words.
    fn describe(&self) -> &'static str;

    fn headings(&self) -> &[Heading];

    /// Starts a pass over its rows. `input` is the file that it was found in.
    fn rows<'a>(&'a self, input: &'a Input, pass: Pass<'a>) -> Result<Box<dyn GridRows + 'a>>;
}

pub(super) trait GridRows {
    /// Replaces `row` with the next row. Returns whether there was one.
    fn next(&mut self, row: &mut GridRow) -> Result<bool>;
}

/// A column as its format declares it. A grid with no headings has its header among its rows.
pub(super) struct Heading {
    pub name: String,
    /// With a JSON list in it, the column's cells may have any number of values.
    pub reading: Reading,
}

#[derive(Default)]
pub(super) struct GridRow {
    /// The line of a text, or else the row's number, from 1.
    pub line: u64,
    /// Why it cannot be read.
    pub flaw: Option<String>,
    /// The values in each column. Booleans and dates are text.
    pub cells: Vec<Vec<Value>>,
}

impl GridRow {
    /// Makes it a row of `width` empty cells.
    pub(super) fn start(&mut self, line: u64, width: usize) {
        (self.line, self.flaw) = (line, None);
        self.cells.resize_with(width, Vec::new);
        self.cells.iter_mut().for_each(Vec::clear);
    }
}
