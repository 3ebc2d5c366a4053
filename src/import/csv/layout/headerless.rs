//! Files that start with a row.

use std::collections::HashSet;

use super::{Counts, DELIMITERS, Found, Grounds, Layout, Line, Search};
use crate::Result;
use crate::error::{Cure, Message, message};
use crate::import::csv::header::{self, Header, Parsed};
use crate::import::csv::record::{Record, Syntax, is_comment};
use crate::import::keys::whole_number;
use crate::import::number::{Mark, Numeral, is_digits};
use crate::import::summary::Remarks;
use crate::import::{LoadOptions, folder, python};
use crate::text::quoted;

impl Search<'_> {
    pub(super) fn first_row(&self) -> Option<Line<'_>> {
        self.lines.iter().copied().find(|line| !is_comment(line.text))
    }

    fn headerless(&self, headings: Vec<String>, delimiter: u8, first: Line<'_>) -> Layout {
        let keeps_returns = !self.head.text[first.start + first.text.len()..].starts_with('\r');
        let syntax = Syntax::new(delimiter, keeps_returns, self.options.quotes);
        let starts_quoted = first.text.starts_with('"');
        Layout { starts_quoted, ..Layout::new(syntax, headings, first.start, first.number) }
    }

    pub(super) fn given_header(
        &self,
        given: &str,
        remarks: &mut Remarks,
    ) -> Result<(Layout, Header)> {
        let refusal = |reason: Message| {
            crate::Error::refused(message!("{} {}: {}", Cure::Header(None), quoted(given), reason))
        };
        let separators = self.delimiters.iter().chain(&DELIMITERS).map(|&own| char::from(own));
        let separator =
            separators.filter(|&own| given.trim().contains(own)).min_by_key(|&own| own == ' ');
        let separator = separator.unwrap_or(',');
        let headings: Vec<_> =
            given.trim().split(separator).map(|own| own.trim().to_owned()).collect();
        let header = match header::read(&headings, self.options) {
            Parsed::Header(header) => header,
            Parsed::Faulty(reason) => return Err(refusal(reason)),
            Parsed::Unrecognised => {
                return Err(refusal("it needs `id`, or `source` and `target`".into()));
            }
        };
        let first = self.first_row().ok_or_else(|| self.no_header(&[]))?;
        let misfit = |&&delimiter: &&u8| {
            let row = self.rows(first.start, delimiter).next().unwrap_or_default();
            (row.len() < 2, row.len().abs_diff(headings.len()))
        };
        let is_single = headings.len() == 1;
        let delimiter = self.delimiters.iter().min_by_key(misfit).filter(|_| !is_single);
        let delimiter = *delimiter.unwrap_or(&self.delimiters[0]);
        remarks.note(message!(
            "the header is that of {}, so {} is a row",
            Cure::Header(None),
            quoted(first.text)
        ));
        Ok((self.headerless(headings, delimiter, first), header))
    }

    /// NetworkX's `write_edgelist`: two ends, and then the link's attributes as a Python dictionary.
    pub(super) fn with_dictionaries(&self) -> Option<Found> {
        let first = self.first_row().filter(|line| line.text.trim_end().ends_with('}'))?;
        let headings = ["source", "target"].map(String::from).to_vec();
        let (Parsed::Header(header), false) =
            (header::read(&headings, self.options), self.options.is_mapped)
        else {
            return None;
        };
        let layout = self.delimiters.iter().find_map(|&delimiter| {
            let mut layout = self.headerless(headings.clone(), delimiter, first);
            layout.syntax.last_field = Some(2);
            let mut record = Record::default();
            record.read(first.text, true, layout.syntax)?;
            python::dictionary(record.field(2)).map(|_| layout)
        })?;
        Some(Found { layout, header, grounds: Grounds::Guessed })
    }

    /// KONECT starts a file with a line such as `% bip unweighted`. Each row is two ends, and perhaps
    /// a weight and a time. In a `bip` file the left and the right objects are each numbered from 1.
    pub(super) fn konect(&self, remarks: &mut Remarks) -> Option<Found> {
        let words: Vec<_> = self.lines.first()?.text.split_whitespace().take(4).collect();
        let ["%", kind @ ("sym" | "asym" | "bip"), _] = words[..] else { return None };
        let (first, has_two_modes) = (self.first_row()?, kind == "bip");
        let (delimiter, width) = self.delimiters.iter().find_map(|&delimiter| {
            let row = self.rows(first.start, delimiter).next()?;
            (is_digits(row.field(0)) && is_digits(row.field(1))).then(|| (delimiter, row.width()))
        })?;
        // Narrower files of one mode are edge lists like any other.
        let headings = ["source", "target", "weight", "time"].map(String::from);
        let headings = headings.get(..width).filter(|_| has_two_modes || width == 4)?.to_vec();
        let spaces = [("source", "source(left)"), ("target", "target(right)")];
        let spaces = spaces.map(|(name, role)| (name.to_owned(), role.to_owned()));
        let columns = spaces.into_iter().filter(|_| has_two_modes);
        let columns = columns.chain(self.options.columns.iter().cloned()).collect();
        let options = LoadOptions { columns, ..self.options.clone() };
        let Parsed::Header(header) = header::read(&headings, &options) else { return None };
        let modes = ", whose sources and targets are different objects, `left` and `right`";
        remarks.note(message!(
            "its first line is KONECT's, so it was read as `{}`{}; {} gives another header",
            headings.join(","),
            if has_two_modes { modes } else { "" },
            Cure::Header(None)
        ));
        let layout = Layout { has_two_modes, ..self.headerless(headings, delimiter, first) };
        Some(Found { layout, header, grounds: Grounds::Guessed })
    }

    /// Two ends and perhaps a weight on each line, where the first line cannot be a header.
    pub(super) fn edge_list(&self, remarks: &mut Remarks) -> Option<Found> {
        let (layout, header) =
            self.below_counts().or_else(|| self.edges_from(self.first_row()?))?;
        remarks.warn(message!(
            "has no header, so it was read as `{}`; {} gives another",
            layout.headings.join(","),
            Cure::Header(None)
        ));
        let rows: Vec<_> = self.rows(layout.first_byte, layout.syntax.delimiter).collect();
        if layout.headings.len() == 3 && starts_with_times(&rows) {
            remarks.warn(message!(
                "its first column only grows, and the other two hold the same numbers; if those are the ends, give {}",
                Cure::Header(Some("time,source,target"))
            ));
        }
        Some(Found { layout, header, grounds: Grounds::Guessed })
    }

    /// An edge list below `4 5`, or below `4` and `5` on lines of their own. Whether those numbers
    /// are counts is known only once the rows have been counted.
    fn below_counts(&self) -> Option<(Layout, Header)> {
        let numbers = |line: &Line<'_>| -> Option<Vec<u64>> {
            let words =
                line.text.split(|own: char| own.is_ascii() && DELIMITERS.contains(&(own as u8)));
            words.filter(|word| !word.is_empty()).map(|word| word.parse().ok()).collect()
        };
        let mut lines = self.lines.iter().filter(|line| !is_comment(line.text)).peekable();
        let first = lines.next()?;
        let mut counts = numbers(first).filter(|own| (1..=3).contains(&own.len()))?;
        let width = counts.len();
        if let (1, Some([links])) = (width, lines.peek().and_then(|own| numbers(own)).as_deref()) {
            counts.push(*links);
            lines.next();
        }
        let (layout, header) = self.edges_from(*lines.next()?)?;
        let may_be_row = layout.headings.len() == width;
        let counts = Counts { numbers: counts, start: (first.start, first.number), may_be_row };
        Some((Layout { counts: Some(counts), ..layout }, header))
    }

    fn edges_from(&self, first: Line<'_>) -> Option<(Layout, Header)> {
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
            let is_number = |key: &str| is_digits(key) || whole_number(key).is_some();
            let is_data =
                is_named_so || ends.into_iter().all(is_number) || ends.into_iter().any(recurs);
            let is_list = (2..=3).contains(&top.width())
                && is_alike(&top)
                && rows.iter().filter(is_alike).count() * 2 > rows.len();
            let headings =
                ["source", "target", "weight"].map(String::from).get(..top.width())?.to_vec();
            match (is_data && is_list, header::read(&headings, self.options)) {
                (true, Parsed::Header(header)) => {
                    Some((self.headerless(headings, delimiter, first), header))
                }
                _ => None,
            }
        })
    }
}

/// Lists of contacts, such as those of SocioPatterns, give a time and then the two ends.
fn starts_with_times(rows: &[Record]) -> bool {
    let [times, one, other] =
        [0, 1, 2].map(|place| rows.iter().map(|row| row.field(place)).collect::<HashSet<_>>());
    let shared = one.intersection(&other).count();
    let numbers = rows.iter().map(|row| row.field(0).parse::<u64>().ok());
    times.len() > 2
        && numbers.clone().all(|own| own.is_some())
        && numbers.is_sorted()
        && shared * 8 >= one.len().max(other.len())
        && shared > times.intersection(&one).count() * 4
}
