//! Finding a file's delimiter and its header, which may stand below a title or be missing.

mod guess;
mod headerless;
mod matrix;
mod refusal;
mod shape;
mod written;

pub(super) use guess::{guessed_links, likely_ends, opposite_names};

use crate::Result;
use crate::error::{Cure, DataError, message};
use crate::import::LoadOptions;
use crate::import::csv::header::Header;
use crate::import::csv::record::{BLANKS, Record, Syntax, after_line_end};
use crate::import::file::Head;
use crate::import::input::Input;
use crate::import::summary::Remarks;
use crate::text::{counted, quoted};

const DELIMITERS: [u8; 5] = [b',', b';', b'\t', b'|', BLANKS];
const LINES_ABOVE_HEADER: usize = 200;
const ROWS_TO_FIT: usize = 5;
const SAMPLE_ROWS: usize = 200;

#[derive(Clone)]
pub(super) struct Layout {
    pub syntax: Syntax,
    pub headings: Vec<String>,
    pub has_header: bool,
    /// Whether text other than comments stands above the header.
    pub has_title: bool,
    /// Where the rows start.
    pub first_byte: usize,
    pub first_line: u64,
    /// Whether its first line has a field in quotes, which shows that its writer quotes fields.
    pub starts_quoted: bool,
    /// Whether the header is one field short, because R gives its column of row names no heading.
    pub has_row_names: bool,
    /// The keys of NetworkX's dictionaries, which are the columns after the two ends.
    pub dictionary: Option<Vec<String>>,
    pub counts: Option<Counts>,
    /// Whether its sources and its targets are different objects, each numbered from 1.
    pub has_two_modes: bool,
}

/// Numbers above an edge list that may say how many objects and links follow.
#[derive(Clone)]
pub(super) struct Counts {
    pub numbers: Vec<u64>,
    /// Their first byte and line.
    pub start: (usize, u64),
    /// Whether they have the shape of a row, so that they may be a link after all.
    pub may_be_row: bool,
}

/// How a file is laid out, and on what grounds its columns have their roles.
pub(super) struct Found {
    pub layout: Layout,
    pub header: Header,
    pub grounds: Grounds,
}

#[derive(Clone, PartialEq)]
pub(super) enum Grounds {
    /// The header or an option gives the roles.
    Stated,
    /// The names or the rows only suggest them.
    Guessed,
    /// As in LDBC's `Person.id|Post.id`, the headings name the id spaces.
    SpaceNames,
    /// It has no key and no ends. Unless another file shows what it is, the load fails so.
    Lacking(DataError),
}

impl Layout {
    fn new(syntax: Syntax, headings: Vec<String>, first_byte: usize, first_line: u64) -> Self {
        Self {
            syntax,
            headings,
            has_header: false,
            has_title: false,
            first_byte,
            first_line,
            starts_quoted: false,
            has_row_names: false,
            dictionary: None,
            counts: None,
            has_two_modes: false,
        }
    }
}

/// A line of the file's head that is not blank.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: u64,
    start: usize,
    text: &'a str,
}

impl Line<'_> {
    /// Above a header there are no rows, so any line that starts so is a comment.
    fn is_comment(&self) -> bool {
        self.text.starts_with(['#', '%']) || self.text.starts_with("//")
    }
}

struct Search<'a> {
    head: &'a Head,
    input: &'a Input,
    options: &'a LoadOptions,
    lines: Vec<Line<'a>>,
    delimiters: Vec<u8>,
}

pub(super) fn find(
    head: &Head,
    input: &Input,
    options: &LoadOptions,
    remarks: &mut Remarks,
) -> Result<Found> {
    let mut lines = lines(&head.text);
    let announced = lines.first().and_then(|line| announced_delimiter(line.text));
    lines.drain(..usize::from(announced.is_some()));
    let chosen = options.delimiter.and_then(|own| u8::try_from(own).ok()).or(announced);
    let delimiters = chosen.map_or(DELIMITERS.to_vec(), |own| vec![own]);
    let search = Search { head, input, options, lines, delimiters };
    let stated = |(layout, header)| Found { layout, header, grounds: Grounds::Stated };
    // Under a mapping any line reads as a header, so the one that is given must come first.
    if let Some(given) = options.header.as_ref().filter(|_| options.is_mapped) {
        return search.given_header(given, remarks).map(stated);
    }
    if let Some(found) = search.with_dictionaries() {
        return Ok(found);
    }
    let found = match (&options.header, search.written_header(remarks)) {
        (_, Ok(Some(found))) => stated(found),
        (Some(given), _) => stated(search.given_header(given, remarks)?),
        (None, Err(error)) => return Err(error),
        (None, Ok(None)) if options.is_mapped => return Err(search.no_header(&[]).into()),
        (None, Ok(None)) => {
            let found = search.konect(remarks).or_else(|| search.guessed_header(remarks));
            match found.or_else(|| search.edge_list(remarks)) {
                Some(found) => found,
                None => search.without_roles()?,
            }
        }
    };
    if found.layout.has_row_names {
        remarks.note(message!(
            "the header is one name short, so the first field is taken for R's row name, `column1`; {} leaves it out",
            Cure::column("column1", "ignore")
        ));
    }
    Ok(found)
}

fn lines(text: &str) -> Vec<Line<'_>> {
    let (mut lines, mut start, mut number) = (Vec::new(), 0, 1);
    while start < text.len() && lines.len() < LINES_ABOVE_HEADER {
        let end = text[start..].find(['\n', '\r']).map_or(text.len(), |length| start + length);
        let own = &text[start..end];
        if !own.chars().all(|own| own.is_whitespace() || ",;|\"".contains(own)) {
            lines.push(Line { number, start, text: own });
        }
        start = after_line_end(text.as_bytes(), end, true).unwrap_or(text.len());
        number += 1;
    }
    lines
}

/// The delimiter that a first line such as `sep=;` announces, as Excel has it.
fn announced_delimiter(line: &str) -> Option<u8> {
    match line.trim_start_matches(['"', ' ']).as_bytes().split_at_checked(4)? {
        (word, [delimiter, rest @ ..])
            if word.eq_ignore_ascii_case(b"sep=") && delimiter.is_ascii() =>
        {
            let is_filler = |byte: &u8| byte == delimiter || b"\" ".contains(byte);
            (*delimiter != b'"' && rest.iter().all(is_filler)).then_some(*delimiter)
        }
        _ => None,
    }
}

impl Search<'_> {
    /// The whole records from `start` on, each with where it ends and the lines that it took.
    fn records(
        &self,
        mut start: usize,
        delimiter: u8,
    ) -> impl Iterator<Item = (Record, usize, u64)> {
        let syntax = Syntax::new(delimiter, false, self.options.quotes);
        std::iter::from_fn(move || {
            let rest = Some(&self.head.text[start..]).filter(|rest| !rest.is_empty())?;
            let mut record = Record::default();
            let taken = record.read(rest, self.head.is_whole, syntax)?;
            start += taken.bytes;
            Some((record, start, taken.lines))
        })
    }

    fn rows(&self, start: usize, delimiter: u8) -> impl Iterator<Item = Record> {
        let records = self.records(start, delimiter).map(|(record, ..)| record).take(SAMPLE_ROWS);
        records.filter(|record| !record.is_blank() && !record.is_marked)
    }

    fn report_title(&self, index: usize, remarks: &mut Remarks) {
        if let Some(title) = self.lines[..index].iter().find(|line| !line.is_comment()) {
            remarks.warn(format!(
                "the header is on line {}; passed over {} above it, from {}",
                self.lines[index].number,
                counted(index as u64, "line"),
                quoted(title.text)
            ));
        }
    }
}
