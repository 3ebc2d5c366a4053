//! A database that Python's threads share, and that any of them may close.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use qgraph::{Database, ExportOptions, OutputFile, RenderOptions, UpdateOptions};

use crate::cures::as_argument;
use crate::errors::{closed, usage};
use crate::frames_out::Frame;
use crate::options::{self, Input, Reading, Run};
use crate::query::Query;
use crate::reports::{self, Report};
use crate::stream::{Feed, Question, Stream};
use crate::wait::Watch;

/// A function that hears of progress, which is the last argument of each long call.
type Listener = Option<Py<PyAny>>;

#[pyclass(frozen, module = "qgraph._native")]
pub struct Graph {
    /// `None` once it is closed. Its lock is never held while Python runs.
    open: Mutex<Option<Open>>,
    #[pyo3(get)]
    path: PathBuf,
    process: u32,
}

struct Open {
    database: Arc<Database>,
    feeds: Vec<Weak<Feed>>,
}

/// SQLite's connections and locks do not survive a fork.
pub fn check_process(owner: u32) -> PyResult<()> {
    if owner == std::process::id() {
        return Ok(());
    }
    Err(usage(
        "the graph was opened before this process was forked; start workers with \
         `multiprocessing.get_context(\"spawn\")` and open `Graph(path)` in each, or use threads",
    ))
}

impl Graph {
    fn open(&self) -> MutexGuard<'_, Option<Open>> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn run<T: Send>(
        &self,
        py: Python<'_>,
        watch: &Watch,
        work: impl FnOnce(&Database) -> qgraph::Result<T> + Send,
    ) -> PyResult<T> {
        check_process(self.process)?;
        let database = self.open().as_ref().map(|open| Arc::clone(&open.database));
        let database = database.ok_or_else(closed)?;
        watch.run(py, move || work(&database))
    }
}

impl Drop for Graph {
    fn drop(&mut self) {
        // A forked process must not close its parent's connections, or delete its temporary file.
        if self.process != std::process::id() {
            std::mem::forget(self.open.get_mut().map(Option::take));
        }
    }
}

#[pymethods]
impl Graph {
    #[new]
    fn new(py: Python<'_>, path: Option<PathBuf>, create: bool, wait: f64) -> PyResult<Self> {
        let mut database = Watch::default().run(py, || match path {
            None => Database::temporary(),
            Some(path) if create => Database::create(path),
            Some(path) => Database::open(path),
        })?;
        // The bound, some thirty years, keeps a deadline from overflowing.
        database.set_write_wait(Duration::try_from_secs_f64(wait.min(1e9)).unwrap_or_default());
        let path = database.path().to_owned();
        let open = Open { database: Arc::new(database), feeds: Vec::new() };
        Ok(Self { open: Mutex::new(Some(open)), path, process: std::process::id() })
    }

    #[getter]
    fn closed(&self) -> bool {
        self.open().is_none()
    }

    /// Stops the streams. Other threads' calls run to their ends, and the last one closes the file.
    fn close(&self, py: Python<'_>) {
        if self.process == std::process::id() {
            let open = self.open().take();
            py.detach(move || {
                let feeds = open.iter().flat_map(|open| &open.feeds).filter_map(Weak::upgrade);
                feeds.for_each(|feed| feed.stop());
            });
        }
    }

    fn load<'py>(
        &self,
        py: Python<'py>,
        inputs: Vec<Input<'py>>,
        reading: Reading,
        listener: Listener,
    ) -> Report<'py> {
        let watch = Watch::new(listener);
        let (sources, options) = (options::sources(inputs, &watch)?, reading.options(&watch)?);
        reports::load(py, self.run(py, &watch, |own| own.load(sources, &options))?)
    }

    fn stream(&self, py: Python<'_>, question: Question, run: Run) -> PyResult<Stream> {
        let watch = Watch::default();
        let run = run.options(&watch);
        let (meanings, answer) =
            self.run(py, &watch, |own| Ok((own.meanings()?, question.start(own, &run)?)))?;
        let stream = Stream::new(answer, meanings, watch.cancel)?;
        let is_open = self.open().as_mut().map(|open| {
            open.feeds.retain(|feed| feed.strong_count() > 0);
            open.feeds.push(Arc::downgrade(&stream.feed));
        });
        is_open.map(|()| stream).ok_or_else(closed)
    }

    fn frame(
        &self,
        py: Python<'_>,
        question: Question,
        run: Run,
        listener: Listener,
    ) -> PyResult<Frame> {
        let watch = Watch::new(listener);
        let run = run.options(&watch);
        self.run(py, &watch, |own| Frame::of(&own.meanings()?, question.start(own, &run)?, &watch))?
    }

    /// `style` is the format, and whether text shows everything.
    fn write(
        &self,
        py: Python<'_>,
        question: Question,
        run: Run,
        path: PathBuf,
        style: (String, bool),
        listener: Listener,
    ) -> PyResult<u64> {
        let (watch, mut options) = (Watch::new(listener), RenderOptions::default());
        (options.format, options.full) = (options::render_format(&style.0)?, style.1);
        options.title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        options.wording = as_argument;
        let run = run.options(&watch);
        self.run(py, &watch, |own| {
            let mut out = OutputFile::create(&path, [own.path()])?;
            let count = match &question {
                Question::Query(query) => own.render(&query.get().0, &run, &options, &mut out),
                Question::Container(name) => own.render_container(name, &run, &options, &mut out),
            }?;
            out.commit().map(|()| count)
        })
    }

    fn count(&self, py: Python<'_>, query: &Query, run: Run, listener: Listener) -> PyResult<u64> {
        let watch = Watch::new(listener);
        let run = run.options(&watch);
        self.run(py, &watch, |own| own.count(&query.0, &run))
    }

    /// `how` is whether it is a dry run, the container to save, and whether that may replace one.
    fn update<'py>(
        &self,
        py: Python<'py>,
        query: &Query,
        run: Run,
        how: (bool, Option<String>, bool),
        listener: Listener,
    ) -> Report<'py> {
        let (watch, mut options) = (Watch::new(listener), UpdateOptions::default());
        (options.dry_run, options.save, options.replace) = how;
        let run = run.options(&watch);
        reports::written(py, self.run(py, &watch, |own| own.update_with(&query.0, &run, &options))?)
    }

    fn warnings(&self, py: Python<'_>, query: &Query, run: Run) -> PyResult<Vec<String>> {
        let watch = Watch::default();
        let run = run.options(&watch);
        self.run(py, &watch, |own| own.warnings(&query.0, &run)).map(reports::warnings)
    }

    fn unmatched_tests(&self, py: Python<'_>, query: &Query, run: Run) -> PyResult<Vec<String>> {
        let watch = Watch::default();
        let run = run.options(&watch);
        self.run(py, &watch, |own| own.unmatched_tests(&query.0, &run)).map(reports::warnings)
    }

    fn explain(&self, py: Python<'_>, query: &Query, run: Run) -> PyResult<String> {
        let watch = Watch::default();
        let run = run.options(&watch);
        self.run(py, &watch, |own| own.explain(&query.0, &run))
    }

    fn sql(
        &self,
        py: Python<'_>,
        query: &Query,
        run: Run,
        dialect: &str,
        count: bool,
    ) -> PyResult<String> {
        let options = run.for_sql(dialect, count)?;
        self.run(py, &Watch::default(), |own| own.sql(&query.0, &options))
    }

    fn info<'py>(&self, py: Python<'py>, listener: Listener) -> Report<'py> {
        let watch = Watch::new(listener);
        let (info, meanings) = self
            .run(py, &watch, |own| Ok((own.info_with_cancel(&watch.cancel)?, own.meanings()?)))?;
        reports::info(py, &info, &meanings)
    }

    fn containers<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let containers = self.run(py, &Watch::default(), Database::containers)?;
        containers.iter().map(|own| reports::container(py, own)).collect()
    }

    fn drop_container(&self, py: Python<'_>, name: &str) -> PyResult<u64> {
        self.run(py, &Watch::default(), |own| own.drop_container(name))
    }

    fn export<'py>(
        &self,
        py: Python<'py>,
        path: PathBuf,
        format: &str,
        container: Option<String>,
        listener: Listener,
    ) -> Report<'py> {
        let (watch, format) = (Watch::new(listener), options::export_format(format)?);
        let mut options = ExportOptions::default();
        (options.cancel, options.progress) = (watch.cancel.clone(), watch.progress());
        options.container = container;
        reports::export(py, self.run(py, &watch, |own| own.export(format, path, &options))?)
    }

    fn audit<'py>(
        &self,
        py: Python<'py>,
        repair: bool,
        listener: Listener,
    ) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let watch = Watch::new(listener);
        let audit = if repair { Database::repair } else { Database::verify };
        let problems = self.run(py, &watch, |own| audit(own, &watch.cancel))?;
        problems.iter().map(|own| reports::problem(py, own)).collect()
    }

    fn upgrade(&self, py: Python<'_>, listener: Listener) -> PyResult<bool> {
        let watch = Watch::new(listener);
        self.run(py, &watch, |own| own.upgrade(&watch.cancel))
    }
}

#[pyfunction]
pub fn propose_mapping(
    py: Python<'_>,
    inputs: Vec<Input<'_>>,
    reading: Reading,
    folder: Option<PathBuf>,
) -> PyResult<String> {
    let watch = Watch::default();
    let (sources, options) = (options::sources(inputs, &watch)?, reading.options(&watch)?);
    watch.run(py, || qgraph::mapping::propose(sources, folder.as_deref(), &options))
}
