//! From a query to its tree of groups.

pub(crate) mod pattern;
