//! From a statement to subgraphs.

mod subgraph;

pub use subgraph::{Attributes, Link, Object, Subgraph};
