//! The rows of a file: its records, less blank ones, comments and repeated headers, and with
//! the fields that stand for no value marked.

use super::Table;
use super::grid::GridRecords;
use super::nulls::NullsSeen;
use super::record::Record;
use crate::error::at_line;
use crate::import::file::DataFile;
use crate::import::input::{Input, Pass};
use crate::import::limits;
use crate::import::python;
use crate::import::summary::Remarks;
use crate::import::text::Text;
use crate::text::{counted, quoted};
use crate::{Error, Result};

pub(super) struct Rows<'a> {
    table: &'a Table,
    input: &'a Input,
    text: Text<'a>,
    /// Where the records come from if the file is not CSV.
    grid: Option<GridRecords<'a>>,
    buffer: String,
    at: usize,
    line: u64,
    is_last: bool,
    /// An error in reading the text, which is held back until the rows before it are handed out.
    failure: Option<crate::Error>,
    comments: u64,
    repeated_headers: u64,
    nulls: NullsSeen,
}

impl Table {
    pub(super) fn rows<'a>(&'a self, file: &'a DataFile, pass: Pass<'a>) -> Result<Rows<'a>> {
        Rows::new(self, &file.input, file.text(pass)?)
    }

    /// A pass that only looks: it hands each row, flawed or not, to `visit` until that returns
    /// `false`. Damage ends it in silence, since the pass that stores the rows will report it.
    pub(super) fn scan(
        &self,
        file: &DataFile,
        mut visit: impl FnMut(&Record) -> bool,
    ) -> Result<()> {
        let mut record = Record::default();
        let mut pass = || {
            let mut rows = self.rows(file, file.input.survey(&file.options))?;
            while rows.next(&mut record)? && visit(&record) {}
            Ok(())
        };
        match pass() {
            Err(Error::Data(_)) => Ok(()),
            other => other,
        }
    }
}

impl<'a> Rows<'a> {
    pub(super) fn new(table: &'a Table, input: &'a Input, text: Text<'a>) -> Result<Self> {
        let layout = &table.layout;
        let mut rows = Self {
            table,
            input,
            grid: GridRecords::new(table, input, text.pass)?,
            text,
            buffer: String::new(),
            at: 0,
            line: layout.first_line,
            is_last: false,
            failure: None,
            comments: 0,
            repeated_headers: 0,
            nulls: NullsSeen::default(),
        };
        if rows.grid.is_some() {
            return Ok(rows);
        }
        while rows.buffer.len() < layout.first_byte && !rows.is_last {
            rows.refill()?;
        }
        if !rows.buffer.is_char_boundary(layout.first_byte) {
            return Err(input.fault(None, "the file changed while it was being read").into());
        }
        rows.at = layout.first_byte;
        Ok(rows)
    }

    /// Reads the next row into `record`, which has a flaw unless it fits the header.
    pub(super) fn next(&mut self, record: &mut Record) -> Result<bool> {
        let layout = &self.table.layout;
        while self.next_record(record)? {
            if record.flaw.is_none() && record.is_blank() && !self.input.is_table {
                continue;
            }
            if let (Some(names), false) = (&layout.dictionary, record.is_marked) {
                spread_dictionary(record, names);
            }
            let (least, most) = (self.table.named_width, self.table.columns.len());
            let fits = record.len() >= least && (record.len() <= most || record.width() <= most);
            if record.is_marked && (!fits || record.width() < least.min(2) || !layout.has_header) {
                self.comments += 1;
            } else if record.flaw.is_some() {
                return Ok(true);
            } else if !fits {
                record.flaw = Some(self.misfit(record));
                return Ok(true);
            } else if most > 1
                && !self.input.is_table
                && layout.headings.iter().enumerate().all(|(index, own)| record.field(index) == own)
            {
                self.repeated_headers += 1;
            } else if self.table.takes(record) {
                self.table.mark_nulls(record, &mut self.nulls);
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn are_text(&self) -> bool {
        self.grid.is_none()
    }

    /// Says what was passed over so far.
    pub(super) fn report(&self, remarks: &mut Remarks) {
        for (count, what) in
            [(self.comments, "comment line"), (self.repeated_headers, "repeated header")]
        {
            if count > 0 {
                remarks.note(format!("passed over {}", counted(count, what)));
            }
        }
        self.nulls.report(&self.table.columns, remarks);
    }

    fn misfit(&self, record: &Record) -> String {
        let syntax = self.table.layout.syntax;
        let columns = self.table.columns.len();
        let cause = if record.len() > columns {
            format!(
                "a value that holds {} needs quotes",
                quoted(&char::from(syntax.delimiter).to_string())
            )
        } else if self.is_last && self.at == self.buffer.len() {
            "the file may be truncated".to_owned()
        } else {
            "an empty value needs its delimiter too, and a line break needs quotes".to_owned()
        };
        let fields = counted(record.len() as u64, "field");
        format!(
            "the row {} has {fields} where the header has {columns}; {cause}",
            record.shown(syntax)
        )
    }

    fn next_record(&mut self, record: &mut Record) -> Result<bool> {
        if let Some(grid) = &mut self.grid {
            return grid.next(record);
        }
        loop {
            let rest = &self.buffer[self.at..];
            if rest.is_empty() && self.is_last {
                return Ok(false);
            }
            match record.read(rest, self.is_last, self.table.layout.syntax) {
                Some(taken) if taken.bytes <= limits::ROW_BYTES => {
                    if taken.bytes > limits::VALUE_BYTES
                        && record.fields().any(|own| own.len() > limits::VALUE_BYTES)
                    {
                        return Err(self.too_long("a value", limits::VALUE_BYTES));
                    }
                    record.line = self.line;
                    self.line += taken.lines;
                    self.at += taken.bytes;
                    return Ok(true);
                }
                None if rest.len() <= limits::ROW_BYTES => self.refill()?,
                _ => return Err(self.too_long("a row", limits::ROW_BYTES)),
            }
        }
    }

    fn too_long(&self, what: &str, limit: usize) -> crate::Error {
        self.input.fault(self.line, limits::too_long(what, limit)).into()
    }

    /// Reads more text. An unfinished row is parsed again from its start, so the buffer at least
    /// doubles, or a very long row would take quadratic time.
    fn refill(&mut self) -> Result<()> {
        if let Some(failure) = self.failure.take() {
            return Err(at_line(failure, self.line));
        }
        self.buffer.drain(..self.at);
        self.at = 0;
        let wanted = (2 * self.buffer.len()).min(limits::ROW_BYTES);
        while self.buffer.len() <= wanted && !self.is_last && self.failure.is_none() {
            match self.text.next() {
                Ok(Some(part)) => self.buffer.push_str(part),
                Ok(None) => self.is_last = true,
                Err(failure) => self.failure = Some(failure),
            }
        }
        Ok(())
    }
}

/// Replaces NetworkX's dictionary, in the third field, by a field for each of `names`.
fn spread_dictionary(record: &mut Record, names: &[String]) {
    let entries = match record.field(2) {
        "" => Some(Vec::new()),
        text => python::dictionary(text),
    };
    let (Some(entries), 2..) = (entries, record.len()) else {
        record.flaw.get_or_insert(
            "the line is not two ends and a dictionary of numbers, text and lists; in NetworkX, \
             names with blanks and other kinds of value need write_graphml"
                .to_owned(),
        );
        return;
    };
    record.truncate(2);
    for name in names {
        // A dictionary comes sorted by name.
        let found = entries.binary_search_by(|(own, _)| own.cmp(name));
        record.push(found.map_or("", |index| &entries[index].1));
    }
}
