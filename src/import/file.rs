//! A data file, once its encoding and format are known.

use encoding_rs::{Encoding, UTF_8};

use super::csv::Table;
use super::detect::{ZIP_MAGIC, starts_as_parquet};
use super::input::{Input, Pass};
use super::network::Network;
use super::summary::Remarks;
use super::text::Text;
#[cfg(feature = "xlsx")]
use super::workbook::sheets;
use super::{LoadOptions, Source, encoding};
use crate::error::at_line;
use crate::{Error, Result};

/// Enough for a title, the widest header and some rows.
const HEAD_BYTES: usize = 1 << 19;

/// A file whose encoding and format are known.
pub(super) struct DataFile {
    pub input: Input,
    pub encoding: &'static Encoding,
    pub format: Format,
    /// From `Source::with_type`.
    pub types: Vec<String>,
    /// The load's options as they apply to this file.
    pub options: LoadOptions,
    pub remarks: Remarks,
    /// One of several sheets, which is passed over if it turns out to have no key and no ends.
    pub may_be_notes: bool,
}

pub(super) enum Format {
    Proximity,
    GraphMl,
    Network(Network),
    /// CSV, or any other table that [`Input::grid`] hands to the CSV reader.
    Csv(Box<Table>),
    /// Something that a folder may well hold, and why it cannot be loaded.
    Foreign(String),
}

/// The start of a file's text.
pub(super) struct Head {
    pub text: String,
    pub is_whole: bool,
}

impl DataFile {
    /// The one table or graph that `source` holds.
    pub(super) fn open(source: &Source, options: &LoadOptions) -> Result<Self> {
        let mut files = Self::open_all(source, options)?;
        match (files.pop(), &files[..]) {
            (Some(only), []) => Ok(only),
            (_, [first, ..]) => {
                let message = "its workbook has other sheets too; name one sheet, as this does";
                Err(first.input.fault(None, message).into())
            }
            (None, []) => Err(Error::internal("a data file holds nothing at all")),
        }
    }

    /// What `source` holds: one file, or the sheets of a workbook.
    pub(super) fn open_all(source: &Source, options: &LoadOptions) -> Result<Vec<Self>> {
        let options = &source.options(options);
        let (book, sheet) = source.sheet().unzip();
        let sheet = sheet.or(source.sheet.as_deref());
        let mut input = Input::open(book.map(Source::from).as_ref().unwrap_or(source), options)?;
        let (mut remarks, mut start) = (Remarks::default(), Vec::new());
        if let Some(table) = &source.table {
            let grid = table.grid(&input)?;
            (input.size, input.is_table) = (table.size(), true);
            let format = Format::of_grid(&mut input, grid, options, &mut remarks)?;
            return Ok(vec![Self::new(input, format, source, options, remarks)]);
        }
        input.bytes(input.survey(options))?.next(&mut start)?;
        if start.starts_with(ZIP_MAGIC) {
            return sheets(&input, sheet, source, options);
        } else if sheet.is_some() {
            return Err(input.fault(None, "this file is no workbook, so it has no sheets").into());
        }
        let (encoding, format) = if starts_as_parquet(&start) {
            (UTF_8, Format::of_parquet(&mut input, options, &mut remarks)?)
        } else {
            let encoding = encoding::detect(&input, options, &mut remarks)?;
            (encoding, Format::of_text(&mut input, encoding, options, &mut remarks)?)
        };
        Ok(vec![Self { encoding, ..Self::new(input, format, source, options, remarks) }])
    }

    pub(super) fn new(
        input: Input,
        format: Format,
        source: &Source,
        options: &LoadOptions,
        remarks: Remarks,
    ) -> Self {
        let (types, options) = (source.types.clone(), options.clone());
        Self { input, encoding: UTF_8, format, types, options, remarks, may_be_notes: false }
    }

    pub(super) fn text<'a>(&'a self, pass: Pass<'a>) -> Result<Text<'a>> {
        Text::open(&self.input, self.encoding, pass)
    }

    pub(super) fn table(&self) -> Option<&Table> {
        if let Format::Csv(table) = &self.format { Some(table) } else { None }
    }

    pub(super) fn table_mut(&mut self) -> Option<&mut Table> {
        if let Format::Csv(table) = &mut self.format { Some(table) } else { None }
    }

    /// Whether its content leaves no doubt that it is data.
    pub(super) fn declares_itself(&self) -> bool {
        match &self.format {
            Format::Proximity | Format::GraphMl | Format::Network(_) => true,
            Format::Csv(table) => table.starts_with_header(),
            Format::Foreign(_) => false,
        }
    }

    /// Why it cannot be loaded, if it is not a graph at all.
    pub(super) fn foreign(&self) -> Option<String> {
        let Format::Foreign(reason) = &self.format else { return None };
        Some(reason.clone())
    }

    pub(super) fn describe(&self) -> String {
        let mut words = match &self.format {
            Format::Proximity => "Proximity XML".to_owned(),
            Format::GraphMl => "GraphML".to_owned(),
            Format::Network(network) => network.name().to_owned(),
            Format::Csv(table) => self
                .input
                .grid
                .as_ref()
                .map_or_else(|| table.describe(), |grid| grid.describe().into()),
            Format::Foreign(_) => "not data".to_owned(),
        };
        if self.encoding != UTF_8 {
            words = format!("{words}, {}", self.encoding.name());
        }
        words + if self.input.is_gzipped { ", gzipped" } else { "" }
    }
}

#[cfg(not(feature = "xlsx"))]
fn sheets(input: &Input, _: Option<&str>, _: &Source, _: &LoadOptions) -> Result<Vec<DataFile>> {
    let message = "this file is a zip archive or a workbook, and this build lacks the feature \
                   `xlsx`; unpack it, or save the sheet as CSV";
    Err(input.fault(None, message).into())
}

impl Head {
    pub(super) fn read(mut file: Text<'_>) -> Result<Self> {
        let mut text = String::new();
        while text.len() < HEAD_BYTES {
            match file.next() {
                Ok(Some(part)) => text.push_str(part),
                Ok(None) => return Ok(Self { text, is_whole: true }),
                // The reader meets it again, and knows the line.
                Err(Error::Data(_)) if text.contains(['\n', '\r']) => break,
                Err(error) => return Err(at_line(error, 1)),
            }
        }
        Ok(Self { text, is_whole: false })
    }
}
