//! The SQLite file.

mod container;
mod database;
mod error;
mod file;
mod info;
mod insert;
pub(crate) mod load;
mod pages;
mod save;
mod sort;
mod staging;
mod statistics;
mod stored;
mod transaction;
mod update;

pub(crate) use container::container_id;
pub use container::{Container, ContainerSubgraphs};
pub use database::Database;
pub(crate) use database::Watch;
pub use error::StoreError;
pub(crate) use file::{SQLITE_SUFFIXES, belongs_to_sqlite};
pub use info::{AttributeInfo, Info, Join, LinkTypeInfo, TypeCount};
pub use save::{SaveOptions, Written};
pub(crate) use stored::Stored;
pub(crate) use transaction::revision;
