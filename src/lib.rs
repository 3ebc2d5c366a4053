//! Compiles QGraph graph patterns to SQL and runs them on one SQLite file.
//!
//! Open or make a [`Database`], [load](Database::load) data files into it, [parse](Query::parse)
//! or [build](builder) a [`Query`], and [run](Database::run) it to stream [`Subgraph`]s.
//! A query with a `return` gives [rows](Database::rows) instead.
//! [`Query::to_sql`] gives the SQL alone, in any [`Dialect`].
//!
//! ```
//! use qgraph::{Database, LoadOptions, Query, RunOptions, Source};
//!
//! let database = Database::temporary()?;
//! let links = Source::bytes("knows.csv", "source,target\nann,bo\nann,cy\nbo,cy\n");
//! database.load([links], &LoadOptions::default())?;
//!
//! let query = Query::parse("(person) -[[1..]]-> (friend [2..])")?;
//! let subgraphs: Vec<_> = database.run(&query, &RunOptions::default())?.collect::<Result<_, _>>()?;
//! assert_eq!(subgraphs.len(), 1);
//! assert_eq!(subgraphs[0].objects("friend").map(<[_]>::len), Some(2));
//! # Ok::<(), qgraph::Error>(())
//! ```
//!
//! # Stability
//!
//! A program that uses what these pages show keeps working in later releases. Items marked
//! `#[doc(hidden)]` serve the `qgraph` command, the Python package and the tests. They are not part of the API,
//! and may change in any release, as may the wording of messages. Enums and structs marked
//! `#[non_exhaustive]` may gain variants and fields.
#![deny(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

mod advice;
mod api;
mod append;
mod cancel;
mod check;
mod draw;
mod engine;
mod error;
mod export;
mod formula;
mod import;
mod plan;
mod progress;
mod query;
mod render;
mod sql;
mod store;
mod text;
mod value;

pub use advice::Warning;
pub use api::{Database, Query, builder, mapping};
pub use cancel::Cancel;
pub use draw::DrawFormat;
pub use engine::{
    Attributes, Cell, Column, ContainerSubgraphs, Link, Object, Row, Rows, RunOptions, SaveOptions,
    Subgraph, Subgraphs, UpdateOptions, Walk, Written,
};
pub use error::{Cure, DataError, Error, Fault, QueryError, Result, Rule, StoreError, Wording};
pub use export::{ExportFormat, ExportOptions, ExportSummary};
pub use import::{DateOrder, FileSummary, LoadOptions, LoadSummary, Quotes, Source};
pub use progress::{Progress, ProgressReport};
pub use query::Operator;
pub use render::{RenderFormat, RenderOptions};
pub use sql::{Dialect, SqlOptions};
pub use store::load::{ChangeCounts, Changes};
pub use store::{
    AttributeInfo, Container, Info, Join, LinkTypeInfo, Meaning, Meanings, Problem, TypeCount,
};
pub use value::Value;
#[doc(hidden)]
pub use {
    api::editing,
    export::OutputFile,
    text::{counted, printable},
};

/// The examples in the manual's page on the library run as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
