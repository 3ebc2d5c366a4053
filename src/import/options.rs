//! What settles the points that a file leaves open.

use crate::{Cancel, Progress};

/// How to read data files. The default tells all that it can from their content.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Leaves out faulty records and reports them, where the load would otherwise fail.
    pub skip_invalid: bool,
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
    /// Columns by name, each with a role (`id`, `source`, `target`, `type`, `ignore`) or a type
    /// (`string`, `int`, `double`, `boolean`, `date`; `[]` after it makes a list).
    pub columns: Vec<(String, String)>,
    /// The header of CSV files that have none, such as `source,target,weight`.
    pub header: Option<String>,
    /// Stops the load and leaves the database as it was.
    pub cancel: Cancel,
    /// Hears how far the load has come.
    pub progress: Progress,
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
