//! Queries as written: reading, building and printing.

pub mod builder;
mod data;
mod decode;
pub(crate) mod error;
pub(crate) mod limits;
pub(crate) mod model;
mod nested;
pub(crate) mod report;
mod rule;
pub(crate) mod terms;
pub(crate) mod text;
pub(crate) mod xml;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

pub use error::{Fault, QueryError};
pub use rule::Rule;
pub use terms::Operator;

use crate::{Error, Result, check};
use model::{Draft, Source, Syntax};
use terms::Literal;

/// A QGraph query.
///
/// Reading or building one refuses bad syntax and names that do not resolve. The rules on its
/// shape are left to [`check`](Self::check), which compiling and running also call, so that a
/// query that breaks them can still be drawn and converted.
///
/// ```
/// let query = qgraph::Query::parse("(p:person)-[:acted_in [1..]]->(film [5..])")?;
/// query.check()?;
/// # Ok::<(), qgraph::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Query {
    pub(crate) draft: Draft,
    /// `None` for a query that was built in code.
    pub(crate) source: Option<Arc<Source>>,
}

impl Query {
    /// Reads a query in the text syntax or in Proximity's XML, told apart by content.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_text(text, None, None)
    }

    /// Reads a query file, in either syntax and any common encoding, gzipped or not.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let origin = path.display().to_string();
        if crate::store::belongs_to_sqlite(path) {
            return Err(QueryError::in_file(decode::database_as_query(), &origin).into());
        }
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(decode::MAX_ENCODED + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::file(path, error))?;
        Self::from_bytes(&bytes, &origin)
    }

    /// Reads the content of a query file. Messages call it `origin`.
    pub fn from_bytes(bytes: &[u8], origin: &str) -> Result<Self> {
        let (text, guess) =
            decode::decode(bytes).map_err(|fault| QueryError::in_file(fault, origin))?;
        Self::from_text(&text, Some(origin), guess)
    }

    /// Starts building a query in code.
    pub fn builder() -> builder::QueryBuilder {
        builder::QueryBuilder::default()
    }

    fn from_text(
        text: &str,
        origin: Option<&str>,
        guessed_encoding: Option<&'static str>,
    ) -> Result<Self> {
        if text.len() > limits::TEXT_BYTES {
            let fault = limits::too_long();
            return Err(QueryError::in_file(fault, origin.unwrap_or("the query")).into());
        }
        let source = Arc::new(Source { guessed_encoding, ..Source::new(text, origin) });
        let read = match source.syntax {
            Syntax::Text => text::read(&source.text),
            Syntax::Xml => xml::read(&source.text).map(|draft| (draft, Vec::new())),
        };
        match read {
            Ok((draft, faults)) => Self::finish(draft, Some(source), faults),
            Err(faults) => Err(QueryError::new(faults, Some(source)).into()),
        }
    }

    /// Where every query is made. One that is refused here has its other faults listed too.
    fn finish(draft: Draft, source: Option<Arc<Source>>, mut faults: Vec<Fault>) -> Result<Self> {
        let query = Self { draft, source };
        if let Err(fault) = limits::check(&query.draft) {
            return Err(query.error(vec![fault]));
        }
        let (_, found) = check::survey(&query);
        let is_empty = query.draft.parts(None).is_empty();
        if !is_empty && faults.iter().chain(&found).all(|fault| fault.rule().is_about_shape()) {
            return Ok(query);
        }
        // A vertex in two subqueries has no true place, so faults about its place would mislead.
        let unplaced = faults.iter().filter(|fault| fault.rule() == Rule::Names);
        let unplaced: Vec<_> = unplaced.flat_map(Fault::elements).cloned().collect();
        let misleads = |fault: &Fault| {
            fault.rule().is_about_shape()
                && fault.elements().iter().any(|name| unplaced.contains(name))
        };
        faults.extend(check::examine(&query).1.into_iter().filter(|fault| !misleads(fault)));
        Err(query.error(faults))
    }

    /// Checks that the query is well formed. The error lists every fault.
    pub fn check(&self) -> Result<()> {
        check::check(self).map(drop)
    }

    /// Whether the query has an `add link`.
    pub fn has_updates(&self) -> bool {
        !self.draft.updates.is_empty()
    }

    /// The names of its `$parameters`, without the `$`, sorted.
    pub fn parameters(&self) -> Vec<&str> {
        let names = self.draft.literals().filter_map(|(literal, _)| match literal {
            Literal::Parameter(name) => Some(name.as_str()),
            Literal::Text(_) => None,
        });
        names.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The text or XML that it was read from, or `None` if it was built.
    pub fn source(&self) -> Option<&str> {
        self.source.as_ref().map(|source| source.text.as_str())
    }

    /// The legacy code page that its file was taken to be in, if the file did not say.
    pub fn guessed_encoding(&self) -> Option<&str> {
        self.source.as_ref()?.guessed_encoding
    }

    /// The query in the text syntax. Comments and layout are not kept.
    pub fn to_text(&self) -> String {
        text::print(&self.draft)
    }

    /// The query as Proximity's XML. `:type` and `$parameter`, which that format lacks, are marked
    /// with processing instructions, so that reading the result gives the same query.
    pub fn to_xml(&self) -> String {
        xml::print(&self.draft)
    }

    pub(crate) fn error(&self, faults: Vec<Fault>) -> Error {
        QueryError::new(faults, self.source.clone()).into()
    }
}

impl FromStr for Query {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}
