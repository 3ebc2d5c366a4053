//! The tests' own graphs, queries and answers. They reach the library only as files and text.

mod answer;
mod formula;
mod graph;
mod query;
mod read;
mod text;
pub mod worked;
mod xml;

pub use answer::{Answer, Row, ids_in_cell};
pub use formula::*;
pub use graph::{Attributes, CONTAINER, Container, Graph, Link, Value};
pub use query::*;
