//! Everything that can be done with a database.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use crate::store::{self, Store};
use crate::{
    Cancel, Container, ContainerSubgraphs, ExportFormat, ExportOptions, ExportSummary, Info,
    LoadOptions, LoadSummary, Meanings, Problem, Query, RenderOptions, Result, Rows, RunOptions,
    SaveOptions, Source, SqlOptions, Subgraphs, UpdateOptions, Warning, Written, advice, engine,
    export, import, render,
};

/// A graph in one SQLite file.
///
/// Threads may share one `Database`, and any number of processes may open the same file. Readers never wait for a
/// writer, and see all of a write or none of it. Writers take turns.
#[derive(Debug)]
pub struct Database {
    pub(super) store: Store,
}

impl Database {
    /// Opens the database at `path`, which must exist. A read-only one can be queried.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Store::open(path).map(|store| Self { store })
    }

    /// Opens the database at `path`, first making an empty one if there is no such file.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        Store::create(path).map(|store| Self { store })
    }

    /// Makes an empty database in the system's temporary folder. Dropping it deletes it.
    pub fn temporary() -> Result<Self> {
        Store::temporary().map(|store| Self { store })
    }

    /// The absolute path of the file.
    pub fn path(&self) -> &Path {
        self.store.path()
    }

    /// Sets how long a write waits for another writer before it fails with [`StoreError::Busy`](crate::StoreError::Busy).
    /// The default is ten seconds.
    pub fn set_write_wait(&mut self, wait: Duration) {
        self.store.set_write_wait(wait);
    }

    /// Adds data files to the database, in any order and in one transaction.
    ///
    /// ```
    /// use qgraph::{Database, LoadOptions, Source};
    ///
    /// let database = Database::temporary()?;
    /// let links = Source::bytes("knows.csv", "source,target\nann,bo\n").with_type("knows");
    /// let summary = database.load([links], &LoadOptions::default())?;
    /// assert_eq!((summary.objects, summary.links), (2, 1));
    /// # Ok::<(), qgraph::Error>(())
    /// ```
    pub fn load(
        &self,
        sources: impl IntoIterator<Item = impl Into<Source>>,
        options: &LoadOptions,
    ) -> Result<LoadSummary> {
        import::load(&self.store, sources, options)
    }

    /// Adds data files to the database at `path`, which is made if there is none. If a first load
    /// fails, it leaves no file behind.
    pub fn load_into(
        path: impl AsRef<Path>,
        sources: impl IntoIterator<Item = impl Into<Source>>,
        options: &LoadOptions,
    ) -> Result<LoadSummary> {
        import::load_into(path, sources, options)
    }

    /// Describes the graph. This reads every attribute value once.
    pub fn info(&self) -> Result<Info> {
        self.info_with_cancel(&Cancel::new())
    }

    /// The same as [`info`](Self::info), but `cancel` can stop it.
    pub fn info_with_cancel(&self, cancel: &Cancel) -> Result<Info> {
        store::info(&self.store, cancel)
    }

    /// Which attributes hold types, booleans or dates, all of which are stored as text. It is quick
    /// on a graph of any size.
    ///
    /// ```
    /// use qgraph::{Database, Meaning, Query, Source};
    ///
    /// let database = Database::temporary()?;
    /// database.load([Source::bytes("people.csv", "id,born\nann,1970-05-01\n")], &Default::default())?;
    /// let meanings = database.meanings()?;
    /// assert_eq!(meanings.of_object_attribute("born"), Some(Meaning::Date));
    ///
    /// let rows = database.rows(&Query::parse("(p) return min(p.born)")?, &Default::default())?;
    /// assert_eq!(rows.columns()[0].meaning(&meanings), Some(Meaning::Date));
    /// # Ok::<(), qgraph::Error>(())
    /// ```
    pub fn meanings(&self) -> Result<Meanings> {
        self.store.read(|connection| Meanings::read(connection, import::conventions::is_iso_date))
    }

    /// Starts `query` and streams its subgraphs, in an order that is repeatable but not specified.
    /// It changes nothing: [`update`](Self::update) carries out a query's updates.
    pub fn run(&self, query: &Query, options: &RunOptions) -> Result<Subgraphs> {
        engine::run(&self.store, &query.0, options)
    }

    /// Starts a query that has a `return`, and streams the rows of its table.
    pub fn rows(&self, query: &Query, options: &RunOptions) -> Result<Rows> {
        engine::rows(&self.store, &query.0, options)
    }

    /// The number of subgraphs that [`run`](Self::run) would give, often found much faster.
    pub fn count(&self, query: &Query, options: &RunOptions) -> Result<u64> {
        engine::count(&self.store, &query.0, options)
    }

    /// Writes each subgraph as a line of JSON, and returns their number. It gives the lines of
    /// [`Subgraph::write_json`](crate::Subgraph::write_json), faster.
    pub fn write_jsonl(
        &self,
        query: &Query,
        options: &RunOptions,
        output: &mut impl Write,
    ) -> Result<u64> {
        engine::write_jsonl(&self.store, &query.0, options, output)
    }

    /// A statement in stock SQL that is tuned to this database. It relies on what the database holds
    /// now, so a write may make it wrong; [`Query::to_sql`] gives one that stays right.
    pub fn sql(&self, query: &Query, options: &SqlOptions) -> Result<String> {
        engine::sql(&self.store, &query.0, options)
    }

    /// How `query` would run, for people to read: its groups, the order of its joins with
    /// estimates, its SQL, and SQLite's plan. The wording may change between releases.
    pub fn explain(&self, query: &Query, options: &RunOptions) -> Result<String> {
        engine::explain(&self.store, &query.0, options)
    }

    /// Finds unknown types and attributes, links that never join the types at their ends, dates in
    /// the wrong spelling, numbers taken for text and text for numbers, and bounds on an edge that
    /// cannot matter. It reads only small samples, so it is quick on a graph of any size. Of
    /// `options`, only `params` applies; a parameter with no value is not judged.
    ///
    /// ```
    /// # use qgraph::{Database, Query};
    /// let database = Database::temporary()?;
    /// database.load(["examples/films"], &Default::default())?;
    /// let query = Query::parse("(f:film where yaer > 1950)")?;
    /// let warnings = database.warnings(&query, &Default::default())?;
    /// assert_eq!(warnings[0].advice(), Some("did you mean `year`?"));
    /// # Ok::<(), qgraph::Error>(())
    /// ```
    pub fn warnings(&self, query: &Query, options: &RunOptions) -> Result<Vec<Warning>> {
        advice::warnings(&self.store, &query.0, options)
    }

    /// Finds tests that no item passes: a value that occurs nowhere, with the nearest that does, an
    /// attribute that only items of other types have, or more parallel links than any pair has. This
    /// reads values, so it is meant for explaining an empty answer. It repeats none of
    /// [`warnings`](Self::warnings).
    pub fn unmatched_tests(&self, query: &Query, options: &RunOptions) -> Result<Vec<Warning>> {
        advice::unmatched_tests(&self.store, &query.0, options)
    }

    /// Runs `query`, writes its subgraphs or the rows of its table to `out`, and returns their
    /// number. Give it a buffered writer.
    ///
    /// ```
    /// # use qgraph::{Database, Query, RenderFormat, RenderOptions};
    /// let database = Database::temporary()?;
    /// database.load(["examples/films"], &Default::default())?;
    /// let query = Query::parse("(actor) -[role:acted_in [2..]]-> (film)")?;
    /// let mut options = RenderOptions::default();
    /// options.format = RenderFormat::Html;
    /// let mut page = Vec::new();
    /// assert_eq!(database.render(&query, &Default::default(), &options, &mut page)?, 2);
    /// # Ok::<(), qgraph::Error>(())
    /// ```
    pub fn render(
        &self,
        query: &Query,
        run: &RunOptions,
        options: &RenderOptions,
        out: &mut impl Write,
    ) -> Result<u64> {
        render::render(&self.store, &query.0, run, options, out)
    }

    /// Writes the subgraphs of the container `name` to `out`, and returns their number. Of `run`,
    /// only `limit`, `attributes`, `timeout` and `cancel` apply.
    pub fn render_container(
        &self,
        name: &str,
        run: &RunOptions,
        options: &RenderOptions,
        out: &mut impl Write,
    ) -> Result<u64> {
        render::render_container(&self.store, name, run, options, out)
    }

    /// Runs `query` and stores its result as the container `name`, in one transaction. The name
    /// `outer/inner` puts it within the container `outer`, which must exist.
    pub fn save(
        &self,
        query: &Query,
        name: &str,
        run: &RunOptions,
        options: &SaveOptions,
    ) -> Result<Written> {
        engine::save(&self.store, &query.0, name, run, options)
    }

    /// Runs `query` and carries out its updates, in one transaction.
    ///
    /// ```
    /// # use qgraph::{Database, Query};
    /// let database = Database::temporary()?;
    /// database.load(["examples/films"], &Default::default())?;
    /// let query = Query::parse("(p:person) -[:directed [1..]]-> (f [1..]) set p.films = count(f)")?;
    /// let written = database.update(&query, &Default::default())?;
    /// assert_eq!(written.changes.objects.changed, written.subgraphs);
    /// # Ok::<(), qgraph::Error>(())
    /// ```
    pub fn update(&self, query: &Query, run: &RunOptions) -> Result<Written> {
        self.update_with(query, run, &UpdateOptions::default())
    }

    /// The same, or a dry run of it, and perhaps saving the answer too.
    pub fn update_with(
        &self,
        query: &Query,
        run: &RunOptions,
        options: &UpdateOptions,
    ) -> Result<Written> {
        engine::update(&self.store, &query.0, run, options)
    }

    /// The same, and writes to `out` the very subgraphs that are updated, as they were before.
    /// Other writers wait meanwhile. If `out` fails nothing is changed, except that a closed pipe
    /// only ends the output.
    pub fn render_update(
        &self,
        query: &Query,
        run: &RunOptions,
        update: &UpdateOptions,
        options: &RenderOptions,
        out: &mut impl Write,
    ) -> Result<Written> {
        render::render_update(&self.store, &query.0, run, update, options, out)
    }

    /// Every container, in order of name, each followed by those within it.
    pub fn containers(&self) -> Result<Vec<Container>> {
        store::containers(&self.store)
    }

    /// Streams the subgraphs of the container `name`. Of `options`, only `limit`, `attributes`,
    /// `timeout` and `cancel` apply.
    pub fn container_subgraphs(
        &self,
        name: &str,
        options: &RunOptions,
    ) -> Result<ContainerSubgraphs> {
        engine::container_subgraphs(&self.store, name, options)
    }

    /// Deletes a container and those within it, and returns how many that was. The objects and
    /// links that they held stay in the graph.
    pub fn drop_container(&self, name: &str) -> Result<u64> {
        store::drop_container(&self.store, name)
    }

    /// The version of the file's format: 1 or 2. Files of either answer every query. The first write
    /// to a file of format 1 upgrades it, after which qgraph 0.1 cannot open it.
    pub fn format_version(&self) -> Result<i64> {
        store::audit::format_version(&self.store)
    }

    /// A number that every write advances.
    #[doc(hidden)]
    pub fn revision(&self) -> Result<i64> {
        self.store.read(store::revision)
    }

    /// Brings the file to the current format, in one transaction, and returns whether it was in an
    /// older one. That builds the neighbour index, which makes paths much faster.
    pub fn upgrade(&self, cancel: &Cancel) -> Result<bool> {
        store::audit::upgrade_if_older(&self.store, cancel)
    }

    /// Reads the whole file, and returns all that is wrong with it. It changes nothing.
    ///
    /// ```
    /// # use qgraph::{Cancel, Database};
    /// let database = Database::temporary()?;
    /// database.load(["examples/films"], &Default::default())?;
    /// assert_eq!(database.verify(&Cancel::new())?, []);
    /// # Ok::<(), qgraph::Error>(())
    /// ```
    pub fn verify(&self, cancel: &Cancel) -> Result<Vec<Problem>> {
        store::audit::verify(&self.store, cancel)
    }

    /// Makes the file sound after another program has edited it, in one transaction, and returns
    /// what was wrong. It deletes [dangling](Problem::is_dangling) rows, such as the links of a
    /// deleted object, and rebuilds the kinds, the statistics and the neighbour index.
    pub fn repair(&self, cancel: &Cancel) -> Result<Vec<Problem>> {
        store::audit::repair(&self.store, cancel)
    }

    /// Writes one snapshot of the graph to the file or folder `path`. If it fails, what was there
    /// stays as it was.
    pub fn export(
        &self,
        format: ExportFormat,
        path: impl AsRef<Path>,
        options: &ExportOptions,
    ) -> Result<ExportSummary> {
        export::export(&self.store, format, path, options)
    }
}
