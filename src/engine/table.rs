//! The answer to a query that has a `return`.

use std::fmt;
use std::sync::Arc;

use rusqlite::Connection;
use serde_json::value::RawValue;

use super::batch::parse_ids;
use super::columns;
use super::compile::{Compiled, Request};
use super::job::{Job, Shared};
use super::pipeline::Pipeline;
use super::worker::Encoder;
use crate::error::{Cure, message};
use crate::plan::{Answer, Plan};
use crate::query::Ast;
use crate::sql::Additions;
use crate::store::{Store, Stored};
use crate::value::{Sort, parse_real};
use crate::{Error, Meaning, Meanings, Result, RunOptions, Value, check};

/// Batches start small, so that the first rows come at once, and grow to this many bytes.
const FIRST_BATCH_BYTES: usize = 1 << 10;
const BATCH_BYTES: usize = 1 << 18;
/// Roughly the memory that a cell takes, beside its text.
const CELL_BYTES: usize = 40;

/// A column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub(crate) name: Arc<str>,
    /// Set if the column is just an element, whose cells are the ids of items of this sort. For a
    /// path edge, or `collect` of an element, they are lists of such ids.
    pub(crate) items: Option<Sort>,
    /// The attribute whose values its cells are, if they are not computed.
    attribute: Option<(Sort, String)>,
}

/// What a row holds in one column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// No value.
    None,
    /// A number or a text. An item is given by its id.
    Value(Value),
    /// What `collect` gathered, or the objects of a walk.
    List(Vec<Value>),
}

/// One row of a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub(crate) cells: Vec<Cell>,
}

/// The rows of a running query, from [`Database::rows`](crate::Database::rows). It ends after an
/// error.
///
/// It reads the database as it was when the run began. Dropping it stops the query.
pub struct Rows {
    columns: Vec<Column>,
    batch: std::vec::IntoIter<Row>,
    pipeline: Pipeline<Vec<Row>>,
}

impl Column {
    /// The name after `as`, or else the column's text as it was written.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What its text stands for, if it is an attribute, or the `min`, `max` or `collect` of one.
    pub fn meaning(&self, meanings: &Meanings) -> Option<Meaning> {
        self.attribute.as_ref().and_then(|(sort, name)| meanings.of(*sort, name))
    }
}

impl Row {
    /// Its cells, in the order of [`Rows::columns`].
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }
}

impl Rows {
    /// The table's columns, in order.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }
}

impl Iterator for Rows {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Self::Item> {
        self.pipeline.next_of(&mut self.batch)
    }
}

impl fmt::Debug for Rows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rows").field("columns", &self.columns).finish_non_exhaustive()
    }
}

pub(crate) fn rows(store: &Store, query: &Ast, options: &RunOptions) -> Result<Rows> {
    let pattern = check::bind(query, &options.params)?;
    if !pattern.has_columns() {
        return Err(Error::refused(message!(
            "the query has no `return`, so its answer is subgraphs and not rows; add one, or use {}",
            Cure::Subgraphs
        )));
    }
    let job = Job::new(store, Request::to_run(&pattern), options, false)?;
    let columns = job.shared.headings.iter().map(|heading| heading.column.clone()).collect();
    Ok(Rows {
        columns,
        batch: Vec::new().into_iter(),
        pipeline: Pipeline::start::<RowReader>(job)?,
    })
}

/// Gives `take` each row of the table that `request` asks for, on the caller's connection and thread.
pub(super) fn each_row(
    connection: &Connection,
    request: Request,
    options: &RunOptions,
    mut take: impl FnMut(Vec<Cell>) -> Result<()>,
) -> Result<()> {
    let compiled = Compiled::new(connection, request, &options.for_sql(false))?;
    let (_, carried) = columns::of(compiled.pattern, &compiled.plan, false);
    let sql = compiled.statement(&Additions { carried, ..Additions::default() })?;
    let (headings, mut statement) = (Heading::of(&compiled.plan), connection.prepare(&sql)?);
    let mut rows = statement.query([])?;
    while let Some(row) = rows.next()? {
        let cell = |(place, heading): (usize, &Heading)| {
            heading.cell(row.get::<_, Option<Stored>>(place)?.map(|Stored(value)| value))
        };
        take(headings.iter().enumerate().map(cell).collect::<Result<_>>()?)?;
    }
    Ok(())
}

/// A column, and how the statement gives its cells.
pub(super) struct Heading {
    column: Column,
    form: CellForm,
}

enum CellForm {
    Value,
    /// JSON text.
    List,
    /// The ids of objects and links in turn.
    Walk,
}

impl Heading {
    pub(super) fn of(plan: &Plan) -> Vec<Self> {
        let Answer::Table(table) = &plan.answer else { return Vec::new() };
        let heading = |column: &crate::plan::table::Column| Self {
            column: Column {
                name: column.name.as_str().into(),
                items: column.items,
                attribute: column.attribute.clone(),
            },
            form: match &column.value {
                value if value.is_walk() => CellForm::Walk,
                value if value.is_list() => CellForm::List,
                _ => CellForm::Value,
            },
        };
        table.columns.iter().map(heading).collect()
    }

    fn cell(&self, value: Option<Value>) -> Result<Cell> {
        Ok(match (value, &self.form) {
            (None, _) => Cell::None,
            (Some(Value::Text(json)), CellForm::List) => {
                Cell::List(parse_list(&json).ok_or_else(|| Error::internal("a list is not JSON"))?)
            }
            (Some(Value::Text(walk)), CellForm::Walk) => {
                let mut ids = Vec::new();
                parse_ids(walk.as_bytes(), &mut ids);
                Cell::List(ids.into_iter().step_by(2).map(Value::Integer).collect())
            }
            (Some(value), _) => Cell::Value(value),
        })
    }
}

/// Numbers are read here, since a JSON parser would refuse infinity and may misround a double.
fn parse_list(json: &str) -> Option<Vec<Value>> {
    let value = |item: &RawValue| match item.get() {
        text if text.starts_with('"') => serde_json::from_str(text).ok().map(Value::Text),
        number => {
            number.parse().ok().map(Value::Integer).or_else(|| parse_real(number).map(Value::Real))
        }
    };
    serde_json::from_str::<Vec<&RawValue>>(json).ok()?.into_iter().map(value).collect()
}

struct RowReader {
    rows: Vec<Row>,
    bytes: usize,
    batch_bytes: usize,
}

impl Encoder for RowReader {
    type Output = Vec<Row>;

    fn new(_: &Connection, _: &Shared, _: usize) -> Result<Self> {
        Ok(Self { rows: Vec::new(), bytes: 0, batch_bytes: FIRST_BATCH_BYTES })
    }

    fn push(&mut self, row: &rusqlite::Row, shared: &Shared) -> Result<bool> {
        let mut cells = Vec::with_capacity(shared.headings.len());
        for (place, heading) in shared.headings.iter().enumerate() {
            let value = row.get::<_, Option<Stored>>(place)?.map(|Stored(value)| value);
            self.bytes +=
                CELL_BYTES + if let Some(Value::Text(text)) = &value { text.len() } else { 0 };
            cells.push(heading.cell(value)?);
        }
        self.rows.push(Row { cells });
        Ok(self.bytes >= self.batch_bytes)
    }

    fn take(&mut self, _: &Connection, _: &Shared) -> Result<Option<Vec<Row>>> {
        (self.bytes, self.batch_bytes) = (0, (self.batch_bytes * 4).min(BATCH_BYTES));
        Ok((!self.rows.is_empty()).then(|| std::mem::take(&mut self.rows)))
    }
}
