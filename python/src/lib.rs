//! `qgraph._native`: the library's calls, with plain tuples and dictionaries on the Python side.
//!
//! The package's API is the Python code in `../qgraph`, and `_native.pyi` there describes this module.
#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

/// The sources of the `qgraph` command, so that the wheel has all of it without a second binary.
#[path = "../../src/cli/mod.rs"]
mod cli;
mod cures;
mod errors;
mod frames_in;
mod frames_out;
mod graph;
mod moment;
mod options;
mod query;
mod reports;
mod stream;
mod values;
mod wait;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Runs the `qgraph` command and returns its exit status. It may also end the process itself.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let status = py.detach(|| cli::main(arguments));
    // Rust flushes standard output only at the end of its own `main`.
    let _ = std::io::stdout().flush();
    // An `ExitCode` can be compared, but does not give its number.
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(1)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<frames_in::Table>()?;
    module.add_class::<frames_out::Frame>()?;
    module.add_class::<graph::Graph>()?;
    module.add_class::<query::Query>()?;
    module.add_class::<stream::Stream>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(graph::propose_mapping, module)?)
}
