//! Columns that are Python objects already: pandas' `object` columns, records, and NetworkX's data.

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDate, PyFloat, PyInt, PyList, PyString, PyTuple};
use qgraph::Value;

use super::Column;

/// Stops a list that holds itself.
const DEEPEST: usize = 32;
const CELLS_BETWEEN_CHECKS: usize = 1 << 14;

/// `None` if it holds bytes, which no attribute can.
pub fn column(
    name: &str,
    cells: &[Bound<'_, PyAny>],
    plain: &Bound<'_, PyAny>,
) -> PyResult<Option<Column>> {
    let (mut gathered, mut ends, mut flaws) = (Gathered::default(), vec![0], Vec::new());
    for (row, cell) in cells.iter().enumerate() {
        if row.is_multiple_of(CELLS_BETWEEN_CHECKS) {
            cell.py().check_signals()?;
        }
        gathered.add(cell, plain, 0)?;
        ends.push(gathered.values.len());
        flaws.extend(gathered.flaw.take().map(|flaw| (row, flaw)));
    }
    let Gathered { values, kinds, is_list, has_bytes, .. } = gathered;
    let kind = match kinds[..] {
        [] => "string",
        [only] => only,
        ["date", "timestamp"] | ["timestamp", "date"] => "timestamp",
        _ => "json",
    };
    let cells = move |row: usize, cell: &mut Vec<Value>| {
        cell.extend_from_slice(&values[ends[row]..ends[row + 1]]);
        let flaw = flaws.binary_search_by_key(&row, |(own, _)| *own).ok();
        flaw.map_or(Ok(()), |place| Err(flaws[place].1.to_owned()))
    };
    let column = Column { name: name.into(), kind, is_list, chunks: vec![(0, Box::new(cells))] };
    Ok((!has_bytes).then_some(column))
}

#[derive(Default)]
struct Gathered {
    values: Vec<Value>,
    kinds: Vec<&'static str>,
    is_list: bool,
    has_bytes: bool,
    /// Why the latest cell cannot be stored.
    flaw: Option<&'static str>,
}

impl Gathered {
    fn add(
        &mut self,
        cell: &Bound<'_, PyAny>,
        plain: &Bound<'_, PyAny>,
        depth: usize,
    ) -> PyResult<()> {
        if cell.is_none() {
        } else if let Ok(text) = cell.cast::<PyString>() {
            match text.to_str() {
                Ok(text) => self.push("string", Value::Text(text.to_owned())),
                Err(_) => self.flaw = Some("a text is not valid Unicode"),
            }
        } else if let Ok(truth) = cell.cast::<PyBool>() {
            self.push("boolean", Value::Text(truth.is_true().to_string()));
        } else if cell.is_instance_of::<PyInt>() {
            // The load reports digits that do not fit, or keeps them if it is told that they are text.
            let digits = |_| cell.str().map(|digits| Value::Text(digits.to_string()));
            self.push("long", cell.extract().map(Value::Integer).or_else(digits)?);
        } else if let Ok(number) = cell.cast::<PyFloat>() {
            if !number.value().is_nan() {
                self.push("double", Value::Real(number.value()));
            }
        } else if cell.is_instance_of::<PyBytes>() {
            self.has_bytes = true;
        } else if depth == DEEPEST {
            self.flaw = Some("a value is nested too deeply");
        } else if cell.is_instance_of::<PyList>() || cell.is_instance_of::<PyTuple>() {
            self.is_list = true;
            for member in cell.try_iter()? {
                self.add(&member?, plain, depth + 1)?;
                if self.flaw.is_some() {
                    break;
                }
            }
        } else if cell.is_instance_of::<PyDate>() {
            // pandas' NaT is a date too, and has no text.
            if let Some(text) = plain.call1((cell,))?.extract::<Option<String>>()? {
                self.push(if text.contains('T') { "timestamp" } else { "date" }, Value::Text(text));
            }
        } else {
            self.add(&plain.call1((cell,))?, plain, depth + 1)?;
        }
        Ok(())
    }

    fn push(&mut self, kind: &'static str, value: Value) {
        if !self.kinds.contains(&kind) {
            self.kinds.push(kind);
        }
        self.is_list |= matches!(&value, Value::Text(text) if text.is_empty());
        self.values.push(value);
    }
}
