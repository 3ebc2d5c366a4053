//! The editor's requests. The page has no grammar: it sends text or a query's serde form, and
//! gets back whatever it shows.

mod analysis;
mod comments;
mod completion;
mod files;
mod numbers;
mod outline;
mod printing;
mod problems;
mod values;

pub(super) use analysis::analyse;
pub(super) use completion::complete;
pub(super) use files::{open, save};
pub(super) use printing::edit;
pub(super) use values::values;

use super::{Call, Refusal, Reply};
