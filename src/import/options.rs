//! What settles the points that a file leaves open.

use super::encoding;
use super::number::Mark;
use super::overrides::{Override, aimed_at, new_name};
use crate::error::{Cure, Message, message};
use crate::value::Sort;
use crate::{Cancel, Error, Progress, Result};

/// How to read data files. The default tells all that it can from their content.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Leaves out faulty records and reports them, where the load would otherwise fail.
    pub skip_invalid: bool,
    /// Lets a row whose key is in the database replace the attributes that it gives, where it would
    /// otherwise be a fault. A link with no key is left out if the database has it already.
    pub update: bool,
    /// Does all the work and reports it, but then leaves the database as it was, or makes none.
    pub dry_run: bool,
    /// The attribute that holds objects' types.
    pub object_type: Option<String>,
    /// The attribute that holds links' types.
    pub link_type: Option<String>,
    /// The encoding of files that have no byte-order mark, such as `windows-1252`.
    pub encoding: Option<String>,
    /// What separates CSV fields. It must be ASCII; a blank stands for any run of blanks and tabs.
    pub delimiter: Option<char>,
    /// The decimal mark in CSV files: `.` or `,`.
    pub decimal: Option<char>,
    /// How to read dates such as `01/02/2024`.
    pub date_order: Option<DateOrder>,
    /// Columns, each with a role (`id`, `source`, `target`, `type`, `ignore`), a type (`string`,
    /// `int`, `double`, `boolean`, `date`; `[]` after it makes a list) or a new name (`name(NEW)`).
    ///
    /// A column goes by its name, or by its place as `column1`, `column2` and so on. `FILE:NAME`
    /// means the column of that file alone.
    pub columns: Vec<(String, String)>,
    /// The header of CSV files that have none, such as `source,target,weight`.
    pub header: Option<String>,
    /// Texts that stand for a missing value in every column of a CSV file. An empty text among them
    /// turns off the usual ones, such as `\N` and `NA`.
    pub nulls: Vec<String>,
    /// What separates the values of a list in a CSV field, in place of `;`.
    pub list_separator: Option<char>,
    /// How CSV fields are quoted.
    pub quotes: Option<Quotes>,
    /// Matches keys only as they are written, so that `2.0` is not `2`, and takes a repeated row for
    /// a fault.
    pub strict_keys: bool,
    /// Stops the load and leaves the database as it was.
    pub cancel: Cancel,
    /// Hears how far the load has come.
    pub progress: Progress,
    /// Whether a mapping says what the columns mean, so that the header need not.
    pub(super) is_mapped: bool,
    /// Whether the file was named as a part, after the file that holds its header.
    pub(super) follows_header: bool,
    /// Whether the source is a program's own table, in which a text such as `NA` is never a null.
    pub(super) has_own_nulls: bool,
}

/// The order of the parts of a date that is written in digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// `01/02/2024` is the first of February.
    DayFirst,
    /// `01/02/2024` is the second of January.
    MonthFirst,
}

/// How a CSV file writes a quote inside a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quotes {
    /// Twice, as in `"a ""b"" c"`.
    Doubled,
    /// After a backslash, as in `"a \"b\" c"`.
    Backslash,
    /// As it is: no field is quoted, so a quote is a character like any other.
    None,
}

impl LoadOptions {
    /// These options as they apply to one file: the columns that are aimed at it go by their bare
    /// names, and come last so that they win.
    pub(super) fn for_file(&self, file: &str) -> Self {
        let aimed = self.columns.iter().filter_map(|(name, setting)| {
            Some((aimed_at(file, name)?.to_owned(), setting.clone()))
        });
        Self { columns: self.columns.iter().cloned().chain(aimed).collect(), ..self.clone() }
    }

    pub(super) fn check(&self) -> Result<()> {
        let refuse = |message: Message| Err(Error::refused(message));
        self.encoding.as_deref().map(encoding::named).transpose()?;
        for (_, setting) in self.columns.iter().filter(|(_, own)| new_name(own).is_none()) {
            Override::parse(setting)?;
        }
        if self.delimiter.is_some_and(|own| !own.is_ascii() || "\"\r\n".contains(own)) {
            return refuse(message!(
                "{} must be an ASCII character other than a quote or a line end",
                Cure::Delimiter
            ));
        }
        if self.decimal.is_some() && self.decimal_mark().is_none() {
            return refuse(message!("{} must be `.` or `,`", Cure::Decimal(None)));
        }
        if [&self.object_type, &self.link_type]
            .into_iter()
            .flatten()
            .any(|own| own.trim().is_empty())
        {
            return refuse(message!(
                "{} and {} need the name of an attribute",
                Cure::ObjectType(None),
                Cure::LinkType(None)
            ));
        }
        Ok(())
    }

    pub(super) fn decimal_mark(&self) -> Option<Mark> {
        match self.decimal? {
            '.' => Some(Mark::Point),
            ',' => Some(Mark::Comma),
            _ => None,
        }
    }

    pub(super) fn type_attribute(&self, sort: Sort) -> Option<&str> {
        match sort {
            Sort::Object => self.object_type.as_deref(),
            Sort::Link => self.link_type.as_deref(),
        }
    }
}
