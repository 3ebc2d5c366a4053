//! The library's options, from the dictionaries and names that the Python side has checked.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use pyo3::prelude::*;
use qgraph::{
    DateOrder, Dialect, ExportFormat, LoadOptions, Quotes, RenderFormat, RunOptions, Source,
    SqlOptions, printable,
};

use crate::errors::usage;
use crate::frames_in::Table;
use crate::wait::Watch;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Run {
    params: BTreeMap<String, String>,
    within: Option<String>,
    limit: Option<u64>,
    attributes: bool,
    threads: Option<usize>,
    timeout: Option<f64>,
}

impl Run {
    pub fn options(self, watch: &Watch) -> RunOptions {
        let mut options = RunOptions::default();
        (options.params, options.from, options.limit) = (self.params, self.within, self.limit);
        (options.attributes, options.threads) = (self.attributes, self.threads);
        // A time that is too long to hold is no limit.
        options.timeout = self.timeout.and_then(|own| Duration::try_from_secs_f64(own).ok());
        options.cancel = watch.cancel.clone();
        options
    }

    pub fn for_sql(self, dialect: &str, count: bool) -> PyResult<SqlOptions> {
        let dialects = [
            ("sqlite", Dialect::Sqlite),
            ("postgres", Dialect::Postgres),
            ("duckdb", Dialect::DuckDb),
            ("spark", Dialect::Spark),
        ];
        let mut options = SqlOptions::default();
        let dialect = if dialect == "postgresql" { "postgres" } else { dialect };
        options.dialect = choose("dialect", dialect, &dialects)?;
        (options.params, options.from, options.count) = (self.params, self.within, count);
        Ok(options)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    skip_invalid: bool,
    update: bool,
    object_type: Option<String>,
    link_type: Option<String>,
    encoding: Option<String>,
    delimiter: Option<char>,
    decimal: Option<char>,
    date_order: Option<String>,
    columns: Vec<(String, String)>,
    header: Option<String>,
    nulls: Vec<String>,
    list_separator: Option<char>,
    quotes: Option<String>,
    strict_keys: bool,
}

impl Reading {
    pub fn options(self, watch: &Watch) -> PyResult<LoadOptions> {
        let orders = [("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst)];
        let styles = [
            ("doubled", Quotes::Doubled),
            ("backslash", Quotes::Backslash),
            ("none", Quotes::None),
        ];
        let mut options = LoadOptions::default();
        (options.skip_invalid, options.update) = (self.skip_invalid, self.update);
        (options.object_type, options.link_type) = (self.object_type, self.link_type);
        (options.encoding, options.header) = (self.encoding, self.header);
        (options.delimiter, options.decimal) = (self.delimiter, self.decimal);
        (options.columns, options.nulls) = (self.columns, self.nulls);
        (options.list_separator, options.strict_keys) = (self.list_separator, self.strict_keys);
        options.date_order =
            self.date_order.map(|own| choose("date_order", &own, &orders)).transpose()?;
        options.quotes = self.quotes.map(|own| choose("quotes", &own, &styles)).transpose()?;
        (options.cancel, options.progress) = (watch.cancel.clone(), watch.progress());
        Ok(options)
    }
}

/// One source of a load: what it is, its types, and its own options if it has any.
#[derive(FromPyObject)]
pub struct Input<'py>(Content<'py>, Vec<String>, Option<Reading>);

#[derive(FromPyObject)]
enum Content<'py> {
    Table(PyRef<'py, Table>),
    Path(PathBuf),
}

pub fn sources(inputs: Vec<Input<'_>>, watch: &Watch) -> PyResult<Vec<Source>> {
    let source = |Input(content, types, reading)| {
        let source = match content {
            Content::Table(table) => table.source(),
            Content::Path(path) => Source::from(path),
        };
        let source = types.into_iter().fold(source, Source::with_type);
        Ok(match reading {
            Some(reading) => source.with_options(reading.options(watch)?),
            None => source,
        })
    };
    inputs.into_iter().map(source).collect()
}

pub fn render_format(name: &str) -> PyResult<RenderFormat> {
    use RenderFormat::{Csv, Dot, GraphMl, Html, Jsonl, Parquet, Text};
    let formats = [
        ("text", Text),
        ("jsonl", Jsonl),
        ("csv", Csv),
        ("parquet", Parquet),
        ("dot", Dot),
        ("graphml", GraphMl),
        ("html", Html),
    ];
    choose("format", name, &formats)
}

pub fn export_format(name: &str) -> PyResult<ExportFormat> {
    use ExportFormat::{Csv, Gexf, GraphMl, Json, Parquet, Tables, Xml};
    let formats = [
        ("xml", Xml),
        ("graphml", GraphMl),
        ("gexf", Gexf),
        ("json", Json),
        ("csv", Csv),
        ("parquet", Parquet),
        ("tables", Tables),
    ];
    choose("format", name, &formats)
}

pub fn choose<T: Copy>(argument: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|(own, _)| *own == name).map(|(_, choice)| *choice).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|(own, _)| format!("\"{own}\"")).collect();
        usage(format!("`{argument}=` is one of {}, not \"{}\"", names.join(", "), printable(name)))
    })
}
