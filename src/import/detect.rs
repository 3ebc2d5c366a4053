//! Telling a file's format from its content.
//!
//! Formats that announce themselves are tried first. Almost any text reads as some kind of CSV,
//! so what is left is CSV unless it has no header and is plainly something else.

use encoding_rs::Encoding;

use super::csv::Table;
use super::file::{Format, Head};
use super::grid::{Grid, JsonGrid};
use super::input::Input;
use super::json::{Json, starts_as_json, starts_as_lines};
use super::network::{self, Network, Shape, Sif};
use super::scanner::Scanner;
use super::summary::Remarks;
use super::text::Text;
use super::xml::Xml;
use super::{LoadOptions, folder, foreign, proximity};
use crate::Result;
use crate::error::{Cure, message};

/// A workbook is a zip archive.
pub(super) const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

/// A CSV file may have a first column called `PAR1`, but no control characters after it.
pub(super) fn starts_as_parquet(start: &[u8]) -> bool {
    start
        .strip_prefix(b"PAR1")
        .is_some_and(|rest| rest.iter().take(64).any(|byte| *byte < b'\t' || *byte == 0x15))
}

impl Format {
    #[cfg(feature = "parquet")]
    pub(super) fn of_parquet(
        input: &mut Input,
        options: &LoadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let grid = super::grid::Parquet::open(input, options, remarks)?;
        Self::of_grid(input, Box::new(grid), options, remarks)
    }

    #[cfg(not(feature = "parquet"))]
    pub(super) fn of_parquet(input: &mut Input, _: &LoadOptions, _: &mut Remarks) -> Result<Self> {
        let message =
            "this is a Parquet file, and this build lacks the feature `parquet`; write it as CSV";
        Err(input.fault(None, message).into())
    }

    pub(super) fn of_text(
        input: &mut Input,
        encoding: &'static Encoding,
        options: &LoadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let text = || Text::open(input, encoding, input.survey(options));
        let head = Head::read(text()?)?;
        let start = head.text.trim_start();
        if start.is_empty() && head.is_whole {
            return Err(input.fault(None, "the file is empty").breaking_off().into());
        }
        if let Some(network) = Network::announced_by(start) {
            return Ok(Self::Network(network));
        }
        if starts_as_json(start) {
            return Self::of_json(input, encoding, starts_as_lines(start), options, remarks);
        }
        if is_markup(start) {
            return Self::of_xml(Xml::new(input, text()?));
        }
        let table = Table::recognise(&head, input, options, &mut Remarks::default());
        let table = table.ok().filter(Table::has_roles);
        if !table.as_ref().is_some_and(Table::starts_with_header) {
            let neighbours =
                foreign::neighbour_list(&folder::extension(input.name.as_ref()), start);
            if let Some(reason) =
                foreign::text(start).or(neighbours.filter(|_| options.header.is_none()))
            {
                return Ok(Self::Foreign(reason));
            }
            // A title or a first column may start with `<` too.
            if start.starts_with('<') && table.is_none() {
                return Self::of_xml(Xml::new(input, text()?));
            }
            if let Some(sif) = as_sif(&head, input, table.is_some(), options, remarks) {
                return Ok(Self::Network(Network::Sif(sif)));
            }
        }
        Table::recognise(&head, input, options, remarks).map(|table| Self::Csv(table.into()))
    }

    fn of_xml(mut xml: Xml<'_>) -> Result<Self> {
        xml.root()?;
        Ok(match xml.name() {
            root if root.eq_ignore_ascii_case("graphml") => Self::GraphMl,
            root if root.eq_ignore_ascii_case("gexf") => Self::Network(Network::Gexf),
            root if proximity::is_root(root) => Self::Proximity,
            root => Self::Foreign(foreign::xml(root)),
        })
    }

    fn of_json(
        input: &mut Input,
        encoding: &'static Encoding,
        are_lines: bool,
        options: &LoadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let pass = input.survey(options);
        let open = || Ok(Json::new(Scanner::new(input, Text::open(input, encoding, pass)?)));
        match network::shape(&open, are_lines)? {
            Shape::Graph(graph) => Ok(Self::Network(Network::Json(graph))),
            Shape::Foreign(reason) => Ok(Self::Foreign(reason)),
            Shape::Table => {
                let grid = JsonGrid::survey(input, encoding, are_lines, pass)?;
                Self::of_grid(input, Box::new(grid), options, remarks)
            }
        }
    }

    pub(super) fn of_grid(
        input: &mut Input,
        grid: Box<dyn Grid>,
        options: &LoadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let table = Table::of_grid(&*grid, input, options, remarks)?;
        input.grid = Some(grid);
        Ok(Self::Csv(table.into()))
    }
}

fn is_markup(start: &str) -> bool {
    ["<?", "<!", "<graphml", "<gexf", "<PROX3DB"].iter().any(|opening| start.starts_with(opening))
}

/// SIF has no mark of its own, and `1 pp 2` could be a link from `1` to `pp` with a weight. So it
/// takes the file's name, Cytoscape's own types, or lines that read in no other way.
fn as_sif(
    head: &Head,
    input: &Input,
    is_table: bool,
    options: &LoadOptions,
    remarks: &mut Remarks,
) -> Option<Sif> {
    let sif = Sif::new(head);
    if options.header.is_some() {
        return None;
    }
    if folder::extension(input.name.as_ref()) == "sif" && (!is_table || sif.has_links(head)) {
        return Some(sif);
    }
    let is_sif = options.delimiter.is_none()
        && (sif.has_common_types(head) || (!is_table && sif.is_likely(head)));
    if is_sif {
        remarks.warn(message!(
            "has no header, so it was read as SIF: a source, a type and targets; {} reads it as a table",
            Cure::Header(None)
        ));
    }
    is_sif.then_some(sif)
}
