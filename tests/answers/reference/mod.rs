//! The language's meaning, written for plainness, not speed. It shares no code with the library.

mod additions;
mod aggregates;
mod doubt;
mod evaluate;
mod expected;
mod functions;
mod groups;
mod items;
mod matcher;
mod output;
mod paths;
mod rows;
mod rules;
pub mod values;

pub use additions::is_arguable;
pub use additions::needs_walks;
pub use doubt::Doubt;
pub use evaluate::{Evaluator, choices_of};
pub use expected::{Expected, Sequel, Verdict, verdict};
pub use groups::{Counts, Ends, ROOT, Tree};
pub use matcher::View;
pub use output::strays;
pub use paths::{PathEdge, Walk};
pub use rules::{Rule, judge};
