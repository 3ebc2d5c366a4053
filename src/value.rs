//! Attribute values, and the names of attributes.

use std::fmt;

use rusqlite::types::{Assign, FromSql, FromSqlError, FromSqlResult, ToSql, ValueRef};
use serde::{Deserialize, Serialize};

/// One value of an attribute. Dates and booleans are text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// A 64-bit integer.
    Integer(i64),
    /// A double. Never NaN.
    Real(f64),
    /// Text.
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => write!(f, "{number}"),
            // Debug keeps the `.0` and uses an exponent where that is shorter.
            Self::Real(number) => write!(f, "{number:?}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}

#[doc(hidden)]
impl ToSql for Value {
    fn to_sql(&self, slot: Assign<'_>) -> rusqlite::Result<()> {
        match self {
            Self::Integer(number) => number.to_sql(slot),
            Self::Real(number) => number.to_sql(slot),
            Self::Text(text) => text.to_sql(slot),
        }
    }
}

#[doc(hidden)]
impl FromSql for Value {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        match value {
            ValueRef::Integer(number) => Ok(Self::Integer(number)),
            ValueRef::Real(number) => Ok(Self::Real(number)),
            ValueRef::Text(_) => value.as_str().map(|text| Self::Text(text.to_owned())),
            ValueRef::Null | ValueRef::Blob(_) => Err(FromSqlError::InvalidType),
        }
    }
}

/// The two sorts of item in a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Sort {
    Object,
    Link,
}

impl Sort {
    /// The word for it in messages and in the store's `owner` and `sort` columns.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Object => "object",
            Self::Link => "link",
        }
    }
}

/// The form in which attribute names are compared, since they ignore case.
pub(crate) fn fold_name(name: &str) -> String {
    // Going through upper case also joins pairs such as `ς` and `σ`.
    name.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}
