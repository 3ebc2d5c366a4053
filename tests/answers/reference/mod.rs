//! The language's meaning, written for plainness, not speed. It shares no code with the library.

mod expected;
mod groups;
mod matcher;
mod rules;
pub mod values;

pub use expected::{Expected, Verdict, verdict};
pub use groups::{Counts, Ends, ROOT, Tree};
pub use matcher::View;
pub use rules::{Rule, judge};
