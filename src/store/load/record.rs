//! What a reader of data files tells the [`Sink`](super::Sink), and what it hears back.

use std::fmt;

use crate::Value;
use crate::value::Sort;

/// A line of one of a load's files. The sink only hands it back, with a fault that it finds late.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub file: usize,
    pub line: u64,
}

/// A set of keys. Objects' keys and links' keys never meet, even in one space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Space(pub(super) usize);

/// How a file names an object or a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Name<'a> {
    /// Its id in the database.
    Id(i64),
    Key(Space, &'a str),
}

/// What an attribute describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Owner {
    Object,
    Link,
    Container,
    Subgraph(ContainerId),
}

impl Owner {
    pub(crate) fn sort(self) -> Option<Sort> {
        match self {
            Self::Object => Some(Sort::Object),
            Self::Link => Some(Sort::Link),
            Self::Container | Self::Subgraph(_) => None,
        }
    }
}

impl From<Sort> for Owner {
    fn from(sort: Sort) -> Self {
        match sort {
            Sort::Object => Self::Object,
            Sort::Link => Self::Link,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AttributeId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ContainerId(pub(in crate::store) i64);

/// A borrowed [`Value`]. A NaN counts as no value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Integer(i64),
    Real(f64),
    Text(&'a str),
}

impl Cell<'_> {
    /// NaN stands for no value.
    pub(super) fn is_value(&self) -> bool {
        !matches!(self, Self::Real(number) if number.is_nan())
    }
}

impl<'a> From<&'a Value> for Cell<'a> {
    fn from(value: &'a Value) -> Self {
        match value {
            Value::Integer(number) => Self::Integer(*number),
            Value::Real(number) => Self::Real(*number),
            Value::Text(text) => Self::Text(text),
        }
    }
}

impl From<Cell<'_>> for Value {
    fn from(cell: Cell<'_>) -> Self {
        match cell {
            Cell::Integer(number) => Self::Integer(number),
            Cell::Real(number) => Self::Real(number),
            Cell::Text(text) => Self::Text(text.to_owned()),
        }
    }
}

/// The outer error ends the load. The inner one means that the record was left out.
pub(crate) type Accepted<T> = crate::Result<Result<T, Fault>>;

/// Why a record was left out. It displays as a sentence that quotes the offending text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub kind: FaultKind,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FaultKind {
    /// An id or a container's name is taken.
    Repeated,
    /// A key is taken by the item with the id `holder`.
    RepeatedKey {
        sort: Sort,
        holder: i64,
    },
    DanglingLink,
    /// A value or a subgraph names an item that does not exist.
    MissingItem,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Text that comes back from a table or a sorter.
pub(super) fn stored_text(bytes: &[u8]) -> crate::Result<&str> {
    str::from_utf8(bytes)
        .map_err(|error| crate::StoreError::Damaged { detail: error.to_string() }.into())
}
