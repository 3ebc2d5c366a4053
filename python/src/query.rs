//! A query, and what can be done with it alone.

use std::path::PathBuf;

use pyo3::prelude::*;
use qgraph::DrawFormat;

use crate::options::{Run, choose};
use crate::wait::Watch;

/// Even these calls go to a worker, since a Python thread's stack may be too small for a deep query.
#[pyclass(frozen, module = "qgraph._native")]
pub struct Query(pub qgraph::Query);

#[pymethods]
impl Query {
    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> PyResult<Self> {
        Watch::default().run(py, || qgraph::Query::parse(text)).map(Self)
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Watch::default().run(py, || qgraph::Query::read(path)).map(Self)
    }

    #[getter]
    fn is_table(&self) -> bool {
        self.0.is_table()
    }

    #[getter]
    fn has_updates(&self) -> bool {
        self.0.has_updates()
    }

    #[getter]
    fn guessed_encoding(&self) -> Option<&str> {
        self.0.guessed_encoding()
    }

    fn check(&self, py: Python<'_>) -> PyResult<()> {
        Watch::default().run(py, || self.0.check())
    }

    fn convert(&self, py: Python<'_>, to: &str) -> PyResult<String> {
        let is_xml = choose("to", to, &[("text", false), ("xml", true)])?;
        Watch::default().run(py, || Ok(if is_xml { self.0.to_xml() } else { self.0.to_text() }))
    }

    fn sql(&self, py: Python<'_>, run: Run, dialect: &str, count: bool) -> PyResult<String> {
        let options = run.for_sql(dialect, count)?;
        Watch::default().run(py, || self.0.to_sql(&options))
    }

    fn draw(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let format =
            choose("format", format, &[("svg", DrawFormat::Svg), ("dot", DrawFormat::Dot)])?;
        Watch::default().run(py, || Ok(self.0.draw(format)))
    }
}
