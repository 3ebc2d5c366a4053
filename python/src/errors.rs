//! The library's errors as the exceptions of `qgraph._errors`.

use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use qgraph::{Error, QueryError, StoreError};

use crate::cures::as_argument;

/// The rule's number, the message, the advice, the span and the mended query.
type Fault = (Option<u8>, String, Option<String>, Option<(usize, usize)>, Option<String>);

pub fn exception(error: Error) -> PyErr {
    let message = error.worded(as_argument);
    match error {
        Error::Query(error) => {
            // Python prints the name of the exception in this place.
            let report = message.strip_prefix("error: ").unwrap_or(&message).trim_end();
            new("QueryError", (report, error.source_text(), faults(&error)))
        }
        Error::Data(fault) => {
            let fault = fault.reworded(as_argument);
            new("DataError", (fault.message, fault.file, fault.line))
        }
        Error::Store(StoreError::Busy { .. }) => new("BusyError", (message,)),
        Error::Store(StoreError::Missing { path, .. }) => {
            let path = path.display();
            new(
                "DatabaseError",
                (format!("there is no database at {path}; `create=True` makes one"),),
            )
        }
        Error::Store(_) => new("DatabaseError", (message,)),
        Error::File { path, source, .. } => {
            new("file_error", (message, source.raw_os_error(), path.as_os_str()))
        }
        Error::Output(source) => new("file_error", (message, source.raw_os_error(), None::<&str>)),
        Error::TimedOut { .. } => new("TimedOutError", (message,)),
        Error::Refused { .. } => usage(message),
        // Ctrl-C has its own exception, so only closing the graph is left to cancel work.
        Error::Cancelled => closed(),
        _ => new("Error", (message,)),
    }
}

pub fn usage(message: impl Into<String>) -> PyErr {
    new("UsageError", (message.into(),))
}

pub fn closed() -> PyErr {
    usage(
        "the graph is closed; read an answer before its `with` block ends, as `list()` and `to_pandas()` do",
    )
}

fn new(name: &str, arguments: impl for<'py> PyCallArgs<'py>) -> PyErr {
    Python::attach(|py| {
        let made = py.import("qgraph._errors").and_then(|all| all.call_method1(name, arguments));
        made.map_or_else(|error| error, PyErr::from_value)
    })
}

fn faults(error: &QueryError) -> Vec<Fault> {
    let (error, source) = (error.reworded(as_argument), error.source_text());
    // Python counts a string's characters, and the library its bytes.
    let place = |byte| Some(source?.get(..byte)?.chars().count());
    let fault = |fault: &qgraph::Fault| {
        (
            fault.rule().number(),
            fault.message().to_owned(),
            fault.advice().map(str::to_owned),
            fault.span().and_then(|span| place(span.start).zip(place(span.end))),
            source.and_then(|source| fault.mended(source)),
        )
    };
    error.faults().iter().map(fault).collect()
}
