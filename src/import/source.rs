//! Where data comes from.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::LoadOptions;
use super::grid::MemoryTable;
use super::mapping::Entry;
use super::stream::Spool;
use crate::Value;

/// What messages call standard input.
pub(super) const STANDARD_INPUT: &str = "standard input";

/// A data file, a folder of them, standard input, or bytes or a table in memory. An SQLite database and a
/// mapping file are data files too, and so is a [mapping's entry](Entry).
///
/// Any path converts into one, so `database.load(["people.csv"], &options)` works.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) origin: Origin,
    pub(super) types: Vec<String>,
    /// Replaces the load's options for this source.
    pub(super) options: Option<Box<LoadOptions>>,
    /// The one sheet to read, if it is a workbook.
    pub(super) sheet: Option<String>,
    /// What its rows are, if a mapping says so.
    pub(super) entry: Option<Arc<Entry>>,
    /// The copy of a stream that has been looked at already.
    pub(super) spool: Option<Arc<Spool>>,
    /// Its rows, if the calling program holds them. It then has no bytes.
    pub(super) table: Option<MemoryTable>,
}

#[derive(Clone, Debug)]
pub(super) enum Origin {
    Path(PathBuf),
    StandardInput,
    Memory { name: String, content: Arc<[u8]> },
}

impl Source {
    fn new(origin: Origin) -> Self {
        let types = Vec::new();
        Self { origin, types, options: None, sheet: None, entry: None, spool: None, table: None }
    }

    /// Standard input.
    pub fn stdin() -> Self {
        Self::new(Origin::StandardInput)
    }

    /// The content of a file. Messages call it `name`.
    pub fn bytes(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self::new(Origin::Memory { name: name.into(), content: content.into().into() })
    }

    /// A table that the program holds, such as a data frame. It is read as a Parquet file is, so the
    /// names of its columns say whether its rows are objects or links.
    ///
    /// Each column has a name and a type: `string`, `long`, `double`, `boolean`, `date` or
    /// `timestamp`, with `[]` after it if a cell may have several values or an empty text; or `json`
    /// for any values. Booleans and dates are given as text, and NaN is no value.
    ///
    /// `fill` gets a row's index, from 0, and pushes its values onto an empty list for each column.
    /// It may be asked for a row more than once. Its error makes that row a faulty record. Messages
    /// call the table `name`, and count its rows from 1 as lines.
    ///
    /// ```
    /// use qgraph::{Database, Source, Value};
    ///
    /// let pairs = [[1, 2], [2, 3]];
    /// let columns = [("source", "long"), ("target", "long")];
    /// let links = Source::table("pairs", columns, 2, move |row, cells| {
    ///     for (cell, end) in cells.iter_mut().zip(pairs[row as usize]) {
    ///         cell.push(Value::Integer(end));
    ///     }
    ///     Ok(())
    /// });
    /// let summary = Database::temporary()?.load([links], &Default::default())?;
    /// assert_eq!((summary.objects, summary.links), (3, 2));
    /// # Ok::<(), qgraph::Error>(())
    /// ```
    pub fn table(
        name: impl Into<String>,
        columns: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
        rows: u64,
        fill: impl Fn(u64, &mut [Vec<Value>]) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        let columns = columns.into_iter().map(|(name, kind)| (name.into(), kind.into())).collect();
        let table = MemoryTable { columns, rows, fill: Arc::new(fill) };
        Self { table: Some(table), ..Self::bytes(name, []) }
    }

    /// Reads a path with types before it or not, as in `person:actor=people.csv`; `-` is standard
    /// input. A file that exists is taken by its whole name, even if that holds `=`.
    #[doc(hidden)]
    pub fn from_argument(argument: impl AsRef<OsStr>) -> Self {
        let argument = argument.as_ref();
        let plain = |path: &OsStr| if path == "-" { Self::stdin() } else { Self::from(path) };
        match argument.to_str().and_then(|text| text.split_once('=')) {
            Some((types, path)) if !types.contains('/') && !Path::new(argument).exists() => {
                let types = types.split(':').filter(|name| !name.is_empty());
                types.fold(plain(path.as_ref()), Self::with_type)
            }
            _ => plain(argument),
        }
    }

    /// Adds a type to every row of a CSV file, or to every object of another file.
    #[must_use]
    pub fn with_type(mut self, name: impl Into<String>) -> Self {
        self.types.push(name.into());
        self
    }

    /// The files of `header.csv,part1.csv,part2.csv`, as `neo4j-admin` names one table. `None` unless
    /// each of them exists and no file has that whole name.
    pub(super) fn parts(&self, options: &LoadOptions) -> Option<Vec<Self>> {
        let names = self.path().filter(|path| !path.exists())?.to_str()?.split(',');
        let part = |(index, name): (usize, &str)| {
            let mut options = self.options.as_deref().unwrap_or(options).clone();
            options.follows_header = index > 0;
            let origin = Origin::Path(name.into());
            Path::new(name).is_file().then(|| Self {
                origin,
                options: Some(options.into()),
                ..self.clone()
            })
        };
        names.enumerate().map(part).collect()
    }

    /// Reads it with these options in place of the load's. The load's own still give the type
    /// attributes, `update`, `dry_run`, `cancel` and `progress`, and may skip faulty records in all
    /// its sources.
    #[must_use]
    pub fn with_options(self, options: LoadOptions) -> Self {
        Self { options: Some(Box::new(options)), ..self }
    }

    /// The options that it is read with, in a load that has `load`.
    pub(super) fn options(&self, load: &LoadOptions) -> LoadOptions {
        let own = self.options.as_deref().unwrap_or(load).for_file(&self.name());
        LoadOptions {
            skip_invalid: own.skip_invalid || load.skip_invalid,
            object_type: load.object_type.clone().or(own.object_type),
            link_type: load.link_type.clone().or(own.link_type),
            update: load.update,
            cancel: load.cancel.clone(),
            progress: load.progress.clone(),
            has_own_nulls: self.table.is_some(),
            ..own
        }
    }

    /// What messages call it.
    pub(super) fn name(&self) -> String {
        match &self.origin {
            Origin::Path(path) => path.display().to_string(),
            Origin::StandardInput => STANDARD_INPUT.to_owned(),
            Origin::Memory { name, .. } => name.clone(),
        }
    }

    /// Whether it is an SQLite database that qgraph did not make, and so is data to load.
    #[doc(hidden)]
    pub fn is_other_database(&self) -> bool {
        self.path().is_some_and(crate::store::is_other_database)
    }

    /// The file or folder, if it is one. For a sheet, it is the workbook.
    pub fn path(&self) -> Option<&Path> {
        let Origin::Path(path) = &self.origin else { return None };
        Some(self.sheet().map_or(path, |(workbook, _)| workbook))
    }

    /// The workbook and the sheet of `book.xlsx[Sheet]`, unless a file has that whole name.
    pub(super) fn sheet(&self) -> Option<(&Path, &str)> {
        let Origin::Path(path) = &self.origin else { return None };
        let (workbook, sheet) = path.to_str()?.strip_suffix(']')?.rsplit_once('[')?;
        (!path.exists() && Path::new(workbook).is_file()).then(|| (Path::new(workbook), sheet))
    }
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        Self::new(Origin::Path(path.as_ref().to_owned()))
    }
}
