//! A table whose rows come from a [`Grid`], and not from text.
//!
//! The grid's header goes through the same rules as a CSV file's. Its cells are then spelled as
//! their columns' readings expect, so that every later step treats them as CSV fields.

use std::fmt::Write;

use super::Table;
use super::record::Record;
use crate::import::LoadOptions;
use crate::import::file::{DataFile, Head};
use crate::import::grid::{Grid, GridRow, GridRows};
use crate::import::input::{Input, Pass};
use crate::import::limits;
use crate::import::number::is_small_integer;
use crate::import::overrides::{Override, Role};
use crate::import::reading::{Kind, List, Reading};
use crate::import::summary::Remarks;
use crate::{Result, Value};

/// A sheet's header is looked for in this many rows.
const HEAD_ROWS: u64 = 1000;
const HEAD_BYTES: usize = 1 << 19;

impl Table {
    /// Like [`recognise`](Self::recognise), for a file that holds `grid`.
    pub(in crate::import) fn of_grid(
        grid: &dyn Grid,
        input: &Input,
        options: &LoadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let head = Head { text: head(grid, input, options)?, is_whole: true };
        let options = LoadOptions { delimiter: Some(','), quotes: None, ..options.clone() };
        let mut table = Self::recognise(&head, input, &options, remarks)?;
        table.is_typed = !grid.headings().is_empty();
        if table.is_typed {
            // Headings such as `0` and `1` are no line of counts.
            table.layout.counts = None;
        }
        for (column, heading) in table.columns.iter_mut().zip(grid.headings()) {
            // The header or an option may give another type, but cannot undo a list.
            let own = heading.reading;
            let keeps_type =
                own.kind == Kind::Any || !matches!(column.role, Role::Type | Role::Label);
            let default = if keeps_type { own } else { Reading::TEXT };
            // Neo4j's `:ID` and `:LABEL` say nothing of a type.
            let is_silent = |declared: Reading| {
                let is_chosen = Override::find(&options, &column.name).is_some();
                let is_key = matches!(column.role, Role::Key(_)) && !is_chosen;
                declared.kind == Kind::Text && (is_key || column.role == Role::Label)
            };
            let reading = match column.reading {
                Some(declared) if !is_silent(declared) => declared,
                declared => Reading { list: declared.and_then(|own| own.list), ..default },
            };
            column.reading = Some(Reading { list: own.list.or(reading.list), ..reading });
        }
        Ok(table)
    }

    /// Integers, if `files` are all a program's own tables and name their ends with those. The objects
    /// that such ends create then give their keys back as the program had them.
    pub(super) fn type_of_ends(files: &[DataFile]) -> Option<Reading> {
        let has_integers = |table: &Self| {
            let [_, sources, targets] = table.name_columns();
            [sources, targets].iter().all(|places| match places[..] {
                [only] => table.columns[only].reading.is_some_and(|own| own.kind == Kind::Integer),
                _ => false,
            })
        };
        let fits = |file: &DataFile| file.input.is_table && file.table().is_some_and(has_integers);
        files.iter().all(fits).then_some(Reading::of(Kind::Integer, "lng"))
    }

    #[cfg(feature = "xlsx")]
    pub(in crate::import) fn has_type_column(&self) -> bool {
        self.columns.iter().any(|column| matches!(column.role, Role::Type | Role::Label))
    }
}

/// The grid's headings, or else its first rows, as lines of CSV.
fn head(grid: &dyn Grid, input: &Input, options: &LoadOptions) -> Result<String> {
    let line = |fields: Vec<String>| {
        let field = |text: &String| match text.replace(['\n', '\r'], " ") {
            // Quotes also keep a program's `#rank` from being read as a comment.
            text if text.contains([',', '"'])
                || (input.is_table && text.starts_with(['#', '%', '/'])) =>
            {
                format!("\"{}\"", text.replace('"', "\"\""))
            }
            text => text,
        };
        fields.iter().map(field).collect::<Vec<_>>().join(",") + "\n"
    };
    if !grid.headings().is_empty() {
        return Ok(line(grid.headings().iter().map(|own| own.name.clone()).collect()));
    }
    let (mut rows, mut row) = (grid.rows(input, input.survey(options))?, GridRow::default());
    let (mut head, mut lines) = (String::new(), 0);
    while head.len() < HEAD_BYTES && rows.next(&mut row)? && row.line <= HEAD_ROWS {
        head.extend((lines + 1..row.line).map(|_| '\n'));
        head += &line(
            row.cells.iter().map(|cell| cell.iter().map(Value::to_string).collect()).collect(),
        );
        lines = row.line;
    }
    Ok(head)
}

/// A pass over the rows of a grid.
pub(super) struct GridRecords<'a> {
    rows: Box<dyn GridRows + 'a>,
    row: GridRow,
    /// The rows before this are a header, or stand above it.
    first_line: u64,
    spellings: Vec<Spelling>,
    field: String,
}

/// How the values of a column are written into its fields.
#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Plain,
    DecimalComma,
    /// Data frames turn integers into doubles, but `2.0` must still name the object `2`.
    Key,
    Json,
}

impl<'a> GridRecords<'a> {
    /// `None` unless `input` holds a grid.
    pub(super) fn new(table: &Table, input: &'a Input, pass: Pass<'a>) -> Result<Option<Self>> {
        let Some(grid) = input.grid.as_deref() else { return Ok(None) };
        let headings = grid.headings();
        let spelling = |(index, column): (usize, &super::Column)| {
            let is_list =
                headings.get(index).is_some_and(|own| own.reading.list == Some(List::Json));
            match column.role {
                Role::Key(_) | Role::Source(_) | Role::Target(_) => Spelling::Key,
                _ if is_list => Spelling::Json,
                _ if pass.options.decimal == Some(',') => Spelling::DecimalComma,
                _ => Spelling::Plain,
            }
        };
        Ok(Some(Self {
            rows: grid.rows(input, pass)?,
            row: GridRow::default(),
            first_line: if headings.is_empty() { table.layout.first_line } else { 0 },
            spellings: table.columns.iter().enumerate().map(spelling).collect(),
            field: String::new(),
        }))
    }

    pub(super) fn next(&mut self, record: &mut Record) -> Result<bool> {
        loop {
            if !self.rows.next(&mut self.row)? {
                return Ok(false);
            }
            if self.row.line >= self.first_line {
                break;
            }
        }
        record.start(self.row.line, self.row.flaw.take());
        let mut bytes = 0;
        for (index, values) in self.row.cells.iter().enumerate() {
            self.field.clear();
            let spelling = self.spellings.get(index).copied().unwrap_or(Spelling::Plain);
            spell(values, spelling, &mut self.field);
            bytes += self.field.len();
            if self.field.len() > limits::VALUE_BYTES {
                record.flaw = Some(limits::too_long("a value", limits::VALUE_BYTES));
            } else if bytes > limits::ROW_BYTES {
                record.flaw = Some(limits::too_long("a row", limits::ROW_BYTES));
            } else {
                record.push(&self.field);
            }
        }
        (record.len()..self.spellings.len()).for_each(|_| record.push(""));
        Ok(true)
    }
}

fn spell(values: &[Value], spelling: Spelling, field: &mut String) {
    // Writing to a string cannot fail.
    let _ = match (values, spelling) {
        ([], _) => Ok(()),
        ([Value::Text(text)], Spelling::Plain | Spelling::DecimalComma | Spelling::Key) => {
            field.write_str(text)
        }
        ([Value::Integer(number)], Spelling::Plain | Spelling::DecimalComma | Spelling::Key) => {
            field.write_str(itoa::Buffer::new().format(*number))
        }
        ([Value::Real(number)], Spelling::Key) if is_small_integer(*number) => {
            write!(field, "{}", *number as i64)
        }
        ([number], Spelling::DecimalComma) => {
            field.write_str(&number.to_string().replace('.', ","))
        }
        ([number], Spelling::Plain | Spelling::Key) => write!(field, "{number}"),
        _ => field.write_str(&crate::import::json::list(values, false)),
    };
}
