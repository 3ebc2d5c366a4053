//! Finding a file's delimiter and its header, which may stand below a title or be missing.

use super::header::{self, Header, Verdict};
use super::record::{BLANKS, Record, Syntax, after_line_end};
use crate::Result;
use crate::import::error::quoted;
use crate::import::file::Head;
use crate::import::input::Input;
use crate::import::number::{Mark, Numeral, is_digits};
use crate::import::summary::{Remarks, counted};
use crate::import::{LoadOptions, folder};
use crate::value::Sort;

const DELIMITERS: [u8; 5] = [b',', b';', b'\t', b'|', BLANKS];
const LINES_ABOVE_HEADER: usize = 200;
const SAMPLE_ROWS: usize = 200;

pub(super) struct Layout {
    pub syntax: Syntax,
    pub headings: Vec<String>,
    pub has_header: bool,
    /// Whether text other than comments stands above the header.
    pub has_title: bool,
    /// Where the rows start.
    pub first_byte: usize,
    pub first_line: u64,
}

/// A line of the file's head that is not blank.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: u64,
    start: usize,
    text: &'a str,
}

impl Line<'_> {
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
) -> Result<(Layout, Header)> {
    let mut lines = lines(&head.text);
    let announced = lines.first().and_then(|line| announced_delimiter(line.text));
    lines.drain(..usize::from(announced.is_some()));
    let chosen = options.delimiter.and_then(|own| u8::try_from(own).ok()).or(announced);
    let delimiters = chosen.map_or(DELIMITERS.to_vec(), |own| vec![own]);
    let search = Search { head, input, options, lines, delimiters };
    let written = search.written_header(remarks);
    match (&options.header, written) {
        (_, Ok(Some(found))) => Ok(found),
        (Some(given), _) => search.given_header(given, remarks),
        (None, Ok(None)) => search.edge_list(remarks).ok_or_else(|| search.no_header()),
        (None, Err(error)) => Err(error),
    }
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

/// Excel's `sep=;`.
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
        let syntax = Syntax { delimiter, keeps_returns: false };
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

    /// The first line that reads as a header, and whose next row fits it; else the first that reads.
    fn written_header(&self, remarks: &mut Remarks) -> Result<Option<(Layout, Header)>> {
        let mut doubtful = None;
        for (index, line) in self.lines.iter().enumerate() {
            let mut readings: Vec<_> =
                self.delimiters.iter().filter_map(|&own| self.as_header(index, own)).collect();
            // Stable, so that a tie goes to the commoner delimiter.
            readings.sort_by_key(|(layout, verdict, fits)| {
                let is_wrong = !matches!(verdict, Verdict::Header(_));
                (
                    is_wrong,
                    layout.syntax.delimiter == BLANKS,
                    !fits,
                    usize::MAX - layout.headings.len(),
                )
            });
            match readings.into_iter().next() {
                Some((layout, Verdict::Header(header), true)) => {
                    self.report_title(index, remarks);
                    return Ok(Some((layout, header)));
                }
                Some((layout, verdict, _)) if doubtful.is_none() && !line.is_comment() => {
                    doubtful = Some((index, layout, verdict));
                }
                _ => {}
            }
        }
        match doubtful {
            Some((index, layout, Verdict::Header(header))) => {
                self.report_title(index, remarks);
                Ok(Some((layout, header)))
            }
            Some((index, _, Verdict::Faulty(reason))) => {
                Err(self.input.fault(self.lines[index].number, reason).into())
            }
            _ => Ok(None),
        }
    }

    /// The last of the three tells whether the first row fits.
    fn as_header(&self, index: usize, delimiter: u8) -> Option<(Layout, Verdict, bool)> {
        let line = self.lines[index];
        // numpy and others write the header as a comment.
        let mark = usize::from(
            line.text.starts_with('#') && line.text.as_bytes().get(1) != Some(&delimiter)
                || line.text.starts_with("# "),
        );
        let (record, first_byte, lines) = self.records(line.start + mark, delimiter).next()?;
        let headings: Vec<_> = record.fields().map(|own| own.trim().to_owned()).collect();
        let verdict = header::read(&headings, self.options);
        let is_guessed = self.delimiters.len() > 1;
        let may_be_prose = delimiter == BLANKS && is_guessed;
        match &verdict {
            _ if record.flaw.is_some() => return None,
            Verdict::Unrecognised => return None,
            Verdict::Header(header) if may_be_prose && header.sort == Sort::Object => return None,
            Verdict::Faulty(_) if may_be_prose => return None,
            _ => {}
        }
        let fits = self
            .rows(first_byte, delimiter)
            .next()
            .is_none_or(|row| row.len() >= record.width() && row.width() <= record.len());
        // Below a line of the same shape it is a row that happens to hold `id`.
        let above = index.checked_sub(1).map(|above| self.lines[above]);
        let above = above.filter(|above| above.number + 1 == line.number && !above.is_comment());
        let is_row = above
            .and_then(|above| self.records(above.start, delimiter).next())
            .is_some_and(|(above, ..)| {
                let filled = |own: &Record| own.fields().filter(|field| !field.is_empty()).count();
                above.len() == record.len()
                    && filled(&above) >= filled(&record)
                    && (record.len() > 1 || index > 1)
            });
        if is_row || (may_be_prose && !fits) {
            return None;
        }
        let syntax =
            Syntax { delimiter, keeps_returns: ends_in_bare_feed(&self.head.text[..first_byte]) };
        let has_title = self.lines[..index].iter().any(|own| !own.is_comment());
        let layout = Layout {
            syntax,
            headings,
            has_header: true,
            has_title,
            first_byte,
            first_line: line.number + lines,
        };
        Some((layout, verdict, fits))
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

    fn first_row(&self) -> Option<Line<'_>> {
        self.lines.iter().copied().find(|line| !line.is_comment())
    }

    fn headerless(&self, headings: Vec<String>, delimiter: u8, first: Line<'_>) -> Layout {
        let keeps_returns = !self.head.text[first.start + first.text.len()..].starts_with('\r');
        let syntax = Syntax { delimiter, keeps_returns };
        Layout {
            syntax,
            headings,
            has_header: false,
            has_title: false,
            first_byte: first.start,
            first_line: first.number,
        }
    }

    fn given_header(&self, given: &str, remarks: &mut Remarks) -> Result<(Layout, Header)> {
        let refusal =
            |reason: &str| crate::Error::Refused(format!("--header {}: {reason}", quoted(given)));
        let headings: Vec<_> =
            given.split([',', ';', '\t', '|']).map(|own| own.trim().to_owned()).collect();
        let header = match header::read(&headings, self.options) {
            Verdict::Header(header) => header,
            Verdict::Faulty(reason) => return Err(refusal(&reason)),
            Verdict::Unrecognised => {
                return Err(refusal("it needs `id`, or `source` and `target`"));
            }
        };
        let first = self.first_row().ok_or_else(|| self.no_header())?;
        let misfit = |&&delimiter: &&u8| {
            let row = self.rows(first.start, delimiter).next().unwrap_or_default();
            (row.len() < 2, row.len().abs_diff(headings.len()))
        };
        let is_single = headings.len() == 1;
        let delimiter = self.delimiters.iter().min_by_key(misfit).filter(|_| !is_single);
        let delimiter = *delimiter.unwrap_or(&self.delimiters[0]);
        remarks.note(format!("the header is that of --header, so {} is a row", quoted(first.text)));
        Ok((self.headerless(headings, delimiter, first), header))
    }

    /// Two ends and perhaps a weight on each line, where the first line cannot be a header.
    fn edge_list(&self, remarks: &mut Remarks) -> Option<(Layout, Header)> {
        let first = self.first_row()?;
        let is_named_so = folder::extension(self.input.name.as_ref()).starts_with("edge");
        self.delimiters.iter().find_map(|&delimiter| {
            let rows: Vec<_> = self.rows(first.start, delimiter).collect();
            let (top, others) = rows.split_first()?;
            let is_weight = |text: &str| Numeral::read(text, Mark::Point).is_some();
            let is_alike = |row: &&Record| {
                row.width() == top.width() && (top.width() == 2 || is_weight(row.field(2)))
            };
            let recurs = |key| others.iter().any(|row| row.field(0) == key || row.field(1) == key);
            let ends = [top.field(0), top.field(1)];
            let is_data =
                is_named_so || ends.into_iter().all(is_digits) || ends.into_iter().any(recurs);
            let is_list = (2..=3).contains(&top.width())
                && is_alike(&top)
                && rows.iter().filter(is_alike).count() * 2 > rows.len();
            let headings =
                ["source", "target", "weight"].map(String::from).get(..top.width())?.to_vec();
            let (true, Verdict::Header(header)) =
                (is_data && is_list, header::read(&headings, self.options))
            else {
                return None;
            };
            remarks.warn(format!(
                "has no header, so it was read as `{}`; --header gives another",
                headings.join(",")
            ));
            Some((self.headerless(headings, delimiter, first), header))
        })
    }

    fn no_header(&self) -> crate::Error {
        let Some(first) = self.first_row() else {
            return self
                .input
                .fault(None, "the file has neither a header nor rows")
                .breaking_off()
                .into();
        };
        let shown = quoted(first.text);
        let message = if first.text.contains('\0') {
            "this is not text; if it is, name its encoding with --encoding".to_owned()
        } else if first.text.trim_start().starts_with(['{', '[']) {
            format!("{shown} looks like JSON; write the graph as CSV, GraphML or Proximity XML")
        } else {
            format!(
                "the header {shown} has neither `id` (for objects) nor `source` and `target` (for links). \
                 Give --column NAME=id, or --column NAME=source --column NAME=target; \
                 --header source,target if that line is a row; or --delimiter"
            )
        };
        self.input.fault(first.number, message).into()
    }
}

fn ends_in_bare_feed(text: &str) -> bool {
    text.ends_with('\n') && !text.ends_with("\r\n")
}
