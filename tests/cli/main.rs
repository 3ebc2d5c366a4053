//! The `qgraph` command as people and scripts meet it, and the manual that describes it.

#[path = "../common/mod.rs"]
mod common;

mod advice;
mod browser;
mod cures;
mod docs;
#[cfg(all(unix, feature = "serve"))]
mod explorer;
mod fitting;
mod help;
mod info;
mod output;
mod relational;
mod results;
mod sandbox;
#[cfg(unix)]
mod signals;
mod tables;
#[cfg(unix)]
mod terminal;
mod usage;
mod walks;
mod writes;
