//! Bulk writes: the sink that readers of data files fill.
#![allow(unused_variables)]

mod record;

use std::path::Path;

pub(crate) use record::*;

use super::Database;
use crate::value::Sort;
use crate::{Cancel, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct SinkOptions {
    /// Makes this the type attribute, whatever it was and whatever the files offer.
    pub object_type: Option<String>,
    pub link_type: Option<String>,
    pub cancel: Cancel,
}

/// What a load added.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Added {
    pub objects: u64,
    pub links: u64,
    /// Types included.
    pub values: u64,
    pub containers: u64,
    /// The names of the type attributes afterwards.
    pub object_type: String,
    pub link_type: String,
}

impl Database {
    /// Adds all that `fill` writes, in one transaction. `fill` ends by calling [`Sink::resolve`].
    pub(crate) fn ingest<T>(&self, options: &SinkOptions, fill: impl FnOnce(&mut Sink<'_>) -> Result<T>) -> Result<(T, Added)> { todo!() }

    /// The same for a database that may not exist. If it fails, none is left behind.
    pub(crate) fn ingest_at<T>(path: &Path, options: &SinkOptions, fill: impl FnOnce(&mut Sink<'_>) -> Result<T>) -> Result<(T, Added)> { todo!() }
}

/// Takes records in any order: a link, a value or a subgraph may come before the items it names.
pub(crate) struct Sink<'a>(&'a ());

impl Sink<'_> {
    /// Whether the database or this load has any object.
    pub(crate) fn has_objects(&self) -> bool { todo!() }
    /// The id space `name`; empty for files that name none.
    pub(crate) fn space(&mut self, name: &str) -> Space { todo!() }
    /// The object that has `key`, from this load or an earlier one.
    pub(crate) fn find_object(&self, space: Space, key: &str) -> Option<i64> { todo!() }
    /// Adds an object and returns its id, which is the next free one unless `name` gives it.
    pub(crate) fn object(&mut self, name: Option<Name<'_>>) -> Accepted<i64> { todo!() }
    /// Adds a link and returns its id. If an end never appears, `resolve` reports it.
    pub(crate) fn link(&mut self, place: Place, name: Option<Name<'_>>, source: Name<'_>, target: Name<'_>) -> Accepted<i64> { todo!() }
    /// Finds or makes an attribute. `declared` is kept for exports.
    pub(crate) fn attribute(&mut self, owner: Owner, name: &str, declared: Option<&str>) -> AttributeId { todo!() }
    /// The attributes `name.column` of a multi-column attribute, from each column's name and type.
    pub(crate) fn columns(&mut self, owner: Owner, name: &str, columns: &[(&str, &str)]) -> Vec<AttributeId> { todo!() }
    /// Where labels go. It stays valid if `offer_type_attribute` renames it.
    pub(crate) fn type_attribute(&self, sort: Sort) -> AttributeId { todo!() }
    /// Names the type attribute, unless an option, an earlier load or an earlier offer has, or
    /// `name` is an ordinary attribute already. Returns whether `name` is now the type attribute.
    pub(crate) fn offer_type_attribute(&mut self, sort: Sort, name: &str) -> bool { todo!() }
    /// Appends a value. `item` is the id of an object, a link, a subgraph, or a container in its file.
    pub(crate) fn value(&mut self, place: Place, attribute: AttributeId, item: i64, cell: Cell<'_>) -> Result<()> { todo!() }
    /// Appends a row of a multi-column attribute.
    pub(crate) fn row(&mut self, place: Place, columns: &[AttributeId], item: i64, cells: &[Option<Cell<'_>>]) -> Result<()> { todo!() }
    /// Adds a container. It keeps `id` if that is free; values name it by `id` either way.
    pub(crate) fn container(&mut self, parent: Option<ContainerId>, name: &str, id: Option<i64>) -> Accepted<ContainerId> { todo!() }
    /// Puts an item in a subgraph under the name `element`.
    pub(crate) fn member(&mut self, place: Place, container: ContainerId, subgraph: i64, element: &str, sort: Sort, item: i64) -> Result<()> { todo!() }
    /// Reports each record whose items never came. If `report` returns `Ok` the record is left out,
    /// a link with its values.
    pub(crate) fn resolve(&mut self, report: impl FnMut(Place, Fault) -> Result<()>) -> Result<()> { todo!() }
}
