//! Reading and writing data files.

#[path = "../common/mod.rs"]
mod common;

mod cases;
mod csv;
mod dialects;
mod ends;
mod exports;
mod faults;
mod graphml;
mod hints;
mod ids;
mod inference;
mod keys;
#[cfg(all(feature = "cli", unix))]
mod limits;
mod mapping;
mod memory;
mod missing;
mod other;
mod outputs;
mod proposals;
mod proposed_lists;
mod proximity;
mod round_trips;
mod saved_forms;
mod shell;
mod sources;
mod sqlite;
mod support;
mod times;
