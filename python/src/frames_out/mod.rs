//! A whole answer as an Arrow table.

mod column;
mod items;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use qgraph::{Cell, Meaning, Meanings, Rows};

use self::column::Column;
use crate::errors::usage;
use crate::stream::Answer;
use crate::wait::Watch;

const ROWS_BETWEEN_REPORTS: u64 = 1 << 12;

/// A column with its name and meaning.
type Named = (String, Option<Meaning>, Column);

/// It is gathered whole, because the type of a column depends on all its values.
#[pyclass(frozen, module = "qgraph._native")]
pub struct Frame {
    batch: RecordBatch,
    /// The columns that became text because no other type holds all their values.
    #[pyo3(get)]
    mixed: Vec<String>,
}

impl Frame {
    pub fn of(
        meanings: &Meanings,
        answer: Answer,
        watch: &Watch,
    ) -> qgraph::Result<PyResult<Self>> {
        let columns = match answer {
            Answer::Rows(rows) => of_rows(rows, meanings, watch)?,
            Answer::Subgraphs(subgraphs) => items::of_subgraphs(subgraphs, meanings, watch)?,
        };
        let mut mixed = Vec::new();
        let finish = |(name, meaning, column): Named| {
            let (array, is_mixed) = column.finish(meaning);
            mixed.extend(is_mixed.then(|| name.clone()));
            // Arrow's interface ends a name at the first NUL.
            (name.replace('\0', "\\0"), array, true)
        };
        let batch = RecordBatch::try_from_iter_with_nullable(columns.into_iter().map(finish));
        Ok(batch.map(|batch| Self { batch, mixed }).map_err(|error| {
            usage(format!("internal error: {error}. This is a fault in qgraph; please report it"))
        }))
    }
}

fn of_rows(rows: Rows, meanings: &Meanings, watch: &Watch) -> qgraph::Result<Vec<Named>> {
    let named =
        |own: &qgraph::Column| (own.name().to_owned(), own.meaning(meanings), Column::default());
    let mut columns: Vec<Named> = rows.columns().iter().map(named).collect();
    for (count, row) in (0_u64..).zip(rows) {
        if count.is_multiple_of(ROWS_BETWEEN_REPORTS) {
            watch.count(count);
        }
        for ((.., column), cell) in columns.iter_mut().zip(row?.cells()) {
            match cell {
                Cell::Value(value) => column.push(Some(value)),
                Cell::List(values) => column.push_list(values),
                _ => column.push(None),
            }
        }
    }
    Ok(columns)
}

#[pymethods]
impl Frame {
    #[getter]
    fn rows(&self) -> usize {
        self.batch.num_rows()
    }

    /// The protocol lets a producer pass over the schema that is asked for.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        let _ = requested_schema;
        let batches = RecordBatchIterator::new([Ok(self.batch.clone())], self.batch.schema());
        let stream = FFI_ArrowArrayStream::new(Box::new(batches));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }
}
