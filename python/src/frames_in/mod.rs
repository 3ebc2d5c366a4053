//! Data frames as sources of a load.

mod arrow;
mod objects;

use std::sync::Arc;

use arrow_array::RecordBatchReader;
use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_pyarrow::FromPyArrow;
use pyo3::prelude::*;
use qgraph::{Source, Value, printable};

use crate::errors::usage;

/// Pushes the values that a column has in one row.
type Cells = Box<dyn Fn(usize, &mut Vec<Value>) -> Result<(), String> + Send + Sync>;

struct Column {
    name: String,
    /// One of the types that [`Source::table`] takes, without `[]`.
    kind: &'static str,
    /// Whether a cell may have several values, or an empty text, which only a list tells from none.
    is_list: bool,
    /// Each run of rows, after the index of its first. The first starts at 0, and none is empty.
    chunks: Vec<(usize, Cells)>,
}

impl Column {
    fn fill(&self, row: usize, cell: &mut Vec<Value>) -> Result<(), String> {
        let after = self.chunks.partition_point(|(start, _)| *start <= row);
        let (start, cells) = self.chunks[..after].last().ok_or("the table has no such row")?;
        cells(row - start, cell).map_err(|why| format!("in `{}`, {why}", printable(&self.name)))
    }
}

/// Columns side by side, from Arrow or from lists. Arrow's memory is shared, and not copied.
#[pyclass(module = "qgraph._native")]
pub struct Table {
    #[pyo3(get)]
    name: String,
    columns: Vec<Arc<Column>>,
    rows: Option<usize>,
    /// The columns whose values no attribute can hold.
    #[pyo3(get)]
    left_out: Vec<String>,
}

impl Table {
    pub fn source(&self) -> Source {
        let heading = |own: &Arc<Column>| {
            (own.name.clone(), format!("{}{}", own.kind, if own.is_list { "[]" } else { "" }))
        };
        let (columns, rows) = (self.columns.clone(), self.rows.unwrap_or(0) as u64);
        Source::table(&self.name, self.columns.iter().map(heading), rows, move |row, cells| {
            columns.iter().zip(cells).try_for_each(|(own, cell)| own.fill(row as usize, cell))
        })
    }

    fn expect_rows(&mut self, rows: usize) -> PyResult<()> {
        if *self.rows.get_or_insert(rows) == rows {
            return Ok(());
        }
        Err(usage(format!("the columns of {} differ in length", self.name)))
    }
}

#[pymethods]
impl Table {
    #[new]
    fn new(name: String) -> Self {
        Self { name, columns: Vec::new(), rows: None, left_out: Vec::new() }
    }

    #[getter]
    fn columns(&self) -> Vec<&str> {
        self.columns.iter().map(|column| column.name.as_str()).collect()
    }

    /// Adds the columns of anything that has `__arrow_c_stream__`. A load reads its rows more than
    /// once, so the stream is read to its end here.
    fn add_arrow(&mut self, py: Python<'_>, frame: &Bound<'_, PyAny>) -> PyResult<()> {
        let name = self.name.clone();
        let unreadable =
            |why: String| usage(format!("cannot read {name} as an Arrow table: {why}"));
        let mut reader = RecordBatchStreamReader::from_pyarrow_bound(frame).map_err(|error| {
            let is_ours = error.is_instance_of::<pyo3::exceptions::PyValueError>(py);
            if is_ours { unreadable(error.value(py).to_string()) } else { error }
        })?;
        let (schema, mut batches) = (reader.schema(), Vec::new());
        while let Some(batch) = py.detach(|| reader.next()) {
            py.check_signals()?;
            batches.push(batch.map_err(|error| unreadable(error.to_string()))?);
        }
        batches.retain(|batch| batch.num_rows() > 0);
        self.expect_rows(batches.iter().map(|batch| batch.num_rows()).sum())?;
        let (columns, left_out) = py.detach(|| arrow::columns(&schema, &batches));
        self.columns.extend(columns.into_iter().map(Arc::new));
        self.left_out.extend(left_out);
        Ok(())
    }

    /// Adds a column of Python objects. `plain` turns any other object into one that is known here.
    fn add_objects(
        &mut self,
        name: String,
        cells: Vec<Bound<'_, PyAny>>,
        plain: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        self.expect_rows(cells.len())?;
        match objects::column(&name, &cells, plain)? {
            Some(column) => self.columns.push(Arc::new(column)),
            None => self.left_out.push(name),
        }
        Ok(())
    }
}
