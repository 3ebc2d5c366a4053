//! Files in which no line reads as a header.

use super::matrix::is_matrix;
use super::{DELIMITERS, Found, Grounds, Layout, Search};
use crate::Result;
use crate::error::{Cure, DataError, message};
use crate::import::csv::header;
use crate::import::limits;
use crate::import::number::is_digits;
use crate::import::overrides::place_name;
use crate::text::quoted;

impl Search<'_> {
    /// A table with no key and no ends. The other files of the load may yet show its key, or give it
    /// a header, so it only carries the error that stands if they do not.
    pub(super) fn without_roles(&self) -> Result<Found> {
        let is_sound = |(index, layout): &(usize, Layout)| {
            self.headings(*index, layout.syntax.delimiter)
                .is_some_and(|(line, _)| line.flaw.is_none())
        };
        let (_, layout) = self.by_shape().filter(is_sound).ok_or_else(|| self.no_header(&[]))?;
        let grounds = Grounds::Lacking(self.no_header(&layout.headings));
        Ok(Found { header: header::without_key(&layout.headings, self.options), layout, grounds })
    }

    /// `headings` are the names that the first line seems to give.
    pub(super) fn no_header(&self, headings: &[String]) -> DataError {
        let Some(first) = self.first_row() else {
            return self.input.fault(None, "the file has neither a header nor rows").breaking_off();
        };
        let shown = quoted(first.text);
        let fields = |&own: &u8| memchr::memchr_iter(own, first.text.as_bytes()).count() + 1;
        let is_cut = !self.head.is_whole && first.start + first.text.len() == self.head.text.len();
        let message = if first.text.contains('\0') {
            message!("this is not text; if it is, name its encoding with {}", Cure::Encoding)
        } else if first.text.trim_start().starts_with(['{', '[']) {
            message!("{shown} looks like JSON, but is not well-formed")
        } else if DELIMITERS.iter().map(fields).any(|count| count > limits::COLUMNS) {
            let limit = limits::COLUMNS;
            message!(
                "the header has more than the limit of {limit} columns; if it is a matrix, write a row for each link"
            )
        } else if is_cut || headings.iter().any(|own| own.len() > limits::NAME_BYTES) {
            message!(
                "the header {shown} is too long: a name may have 4096 bytes, and the line 512 KiB"
            )
        } else if first.text.trim_end().ends_with('}') && first.text.contains(" {") {
            message!(
                "{shown} is not two ends and a dictionary of numbers, text and lists; in NetworkX, use write_graphml"
            )
        } else if let Some(has_header) = self.matrix_has_header() {
            let cure = if has_header { Cure::column("column1", "id") } else { Cure::Header(None) };
            message!(
                "this looks like an adjacency matrix, which qgraph does not read as CSV; write a row for each \
                 link, or use Matrix Market's format. If it is an ordinary table, give {}",
                cure
            )
        } else if matches!(headings, [first, second, ..] if is_digits(first) && is_digits(second)) {
            // Naming its columns would lose this line, which is plainly a row.
            message!(
                "there is no header, since {shown} is a row; give one, as in {}",
                links_header(headings.len())
            )
        } else {
            let mut named = headings.iter().enumerate().filter(|(_, own)| !own.is_empty());
            let mut name = || match named.next() {
                Some((_, own)) if headings.iter().filter(|other| *other == own).count() == 1 => {
                    own.clone()
                }
                Some((place, _)) => place_name(place),
                None => "NAME".to_owned(),
            };
            let (first, second) = (name(), name());
            if self.input.is_table {
                return self.input.fault(None, message!(
                    "its columns, {shown}, have neither `id` (for objects) nor `source` and `target` (for links); \
                     name those columns, as in {}, or {} and {}",
                    Cure::column(&first, "id"),
                    Cure::column(&first, "source"),
                    Cure::column(&second, "target")
                ));
            }
            message!(
                "the header {shown} has neither `id` (for objects) nor `source` and `target` (for links). \
                 Name those columns, as in {}, or {} {}; give {} if that line is a row; or {}. \
                 For tables that refer to each other, {} proposes a mapping",
                Cure::column(&first, "id"),
                Cure::column(&first, "source"),
                Cure::column(&second, "target"),
                links_header(headings.len()),
                Cure::Delimiter,
                Cure::Map
            )
        };
        self.input.fault(first.number, message)
    }

    /// `None` if the file is no matrix.
    fn matrix_has_header(&self) -> Option<bool> {
        let (index, layout) = self.by_shape()?;
        let rows = |start| self.rows(start, layout.syntax.delimiter).collect::<Vec<_>>();
        let has_header = is_matrix(&layout.headings, &rows(layout.first_byte));
        (has_header || is_matrix(&[], &rows(self.lines[index].start))).then_some(has_header)
    }
}

/// A header for links whose rows have `fields` fields, if there are few enough to spell it out.
fn links_header(fields: usize) -> Cure {
    const NAMES: &str = "source,target,weight,column4,column5,column6,column7,column8,";
    let end = NAMES.match_indices(',').nth(fields.max(2) - 1);
    Cure::Header(end.map(|(end, _)| &NAMES[..end]))
}
