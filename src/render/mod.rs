//! Showing queries and results.
