//! `qgraph run`

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::Args;
use qgraph::{Database, Query, RenderOptions, RunOptions, SaveOptions, UpdateOptions, counted};

use super::failure::{Failure, Outcome};
use super::flags::{
    GraphArgument, Parameters, QueryArgument, Reading, Results, Within, needs_subgraphs,
};
use super::output::Output;
use super::progress::Bar;
use super::terminal;
use super::upgrade::UpgradeNotice;

const EXAMPLES: &str = "\
Examples:
  qgraph run examples/films -e '(actor:person) -[role:acted_in [1..]]-> (film [4..])'
  qgraph run examples/films -e '(f:film) return f.genre, count(*) as films order by films desc'
  qgraph run examples/films examples/queries/overlooked.qg -o answer.html
  qgraph run films.db examples/queries/filmography.qg --param name='Billy Wilder'
  qgraph run films.db examples/queries/prolific.qg --save prolific --count
  qgraph run films.db -e '(f:film where year < 1950) delete f' --dry-run --count";

/// Run a query, and give its subgraphs or its table
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Run {
    #[command(flatten)]
    graph: GraphArgument,
    #[command(flatten)]
    query: QueryArgument,
    #[command(flatten)]
    parameters: Parameters,
    #[command(flatten)]
    within: Within,
    /// Store the answer in the database under this name
    #[arg(long, value_name = "CONTAINER")]
    save: Option<String>,
    /// Let --save replace a container of the same name
    #[arg(long, requires = "save")]
    replace: bool,
    /// Carry out the query's updates: add, set, remove and delete
    #[arg(long)]
    write: bool,
    /// Report what --write and --save would do, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Fail if the query takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The most threads to use [default: one for each core, up to 8]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    results: Results,
    #[command(flatten)]
    reading: Reading,
}

impl Run {
    pub fn execute(self) -> Outcome {
        self.graph.check_beside(&self.query)?;
        let params = self.parameters.by_name()?;
        let query = self.query.read()?;
        query.check()?;
        self.check_table(&query)?;
        self.check_writes(&query)?;

        let mut run = self.results.run_options();
        run.params = params;
        run.from.clone_from(&self.within.from);
        run.timeout = self.timeout;
        run.threads = self.threads.map(NonZeroUsize::get);
        // The output is opened before the graph, so that a bad path is refused before a long load.
        let graph = self.graph.path();
        let output = self.results.open(graph.as_deref().into_iter().chain(self.query.path()))?;
        let database = self.graph.open(&self.reading)?;
        let writes = self.save.is_some() || self.write;
        let _notice = graph.as_deref().filter(|_| writes).map(UpgradeNotice::watch);
        let warnings = database.warnings(&query, &run)?;
        terminal::advise(&warnings);

        let job = Job { command: &self, database: &database, query: &query, run: &run };
        let count = match &self.save {
            _ if query.has_updates() => job.update(output)?,
            Some(_) if self.dry_run => job.update(output)?,
            // A container does not keep the order of a walk, so these are printed as they are found.
            Some(_) if query.has_walks() => job.update(output)?,
            Some(name) => job.save(name, output)?,
            None => job.print(output)?,
        };
        // The one row of a table may be a count or a sum of nothing.
        let may_be_empty = count == 0 || (count == 1 && query.is_table());
        if may_be_empty && run.limit.is_none_or(|limit| limit > count) {
            terminal::advise(&database.unmatched_tests(&query, &run)?);
        }
        Ok(())
    }

    fn check_table(&self, query: &Query) -> Outcome {
        match self.save {
            _ if !query.is_table() => Ok(()),
            Some(_) => Err(needs_subgraphs("--save")),
            None => self.results.check_holds_tables(),
        }
    }

    fn check_writes(&self, query: &Query) -> Outcome {
        let writes = self.save.is_some() || query.has_updates();
        if self.dry_run {
            if !writes {
                terminal::warning("--dry-run does nothing, as the query has no updates");
            }
            return Ok(());
        }
        if query.has_updates() && !self.write {
            return Err(Failure::refused(
                "this query has updates; add --write to change the database, \
                 or --dry-run to see what would change",
            ));
        }
        if writes {
            self.graph.check_is_database(if self.save.is_some() { "--save" } else { "--write" })?;
        }
        if self.write && !query.has_updates() {
            terminal::warning("--write does nothing, as the query has no updates");
        }
        Ok(())
    }
}

/// Each way of carrying it out returns the number of subgraphs or rows.
struct Job<'a> {
    command: &'a Run,
    database: &'a Database,
    query: &'a Query,
    run: &'a RunOptions,
}

impl Job<'_> {
    fn print(&self, mut output: Output) -> Outcome<u64> {
        if self.command.results.count {
            output.show_progress("counting");
            let count = self.database.count(self.query, self.run)?;
            return output.print(&count.to_string()).map(|()| count);
        }
        let count = self.render(&mut output)?;
        output.finish().map(|()| count)
    }

    fn render(&self, output: &mut Output) -> Outcome<u64> {
        output.show_progress("matching");
        let options = self.render_options(output);
        Ok(self.database.render(self.query, self.run, &options, output)?)
    }

    /// Saves the answer and then prints the container, so that the query runs only once.
    fn save(&self, name: &str, mut output: Output) -> Outcome<u64> {
        let mut options = SaveOptions::default();
        options.replace = self.command.replace;
        let bar = Bar::start("saving");
        let written = self.database.save(self.query, name, self.run, &options)?;
        drop(bar);

        let printed = if self.command.results.count {
            output.print(&written.subgraphs.to_string())
        } else {
            // The save has been committed, so the time limit does not apply to printing it.
            let (run, options) = (self.command.results.run_options(), self.render_options(&output));
            output.show_progress("writing the answer");
            let rendered = self.database.render_container(name, &run, &options, &mut output);
            rendered.map_err(Failure::from).and_then(|_| output.finish())
        };
        report_saved(written.subgraphs, name);
        printed.map(|()| written.subgraphs)
    }

    /// The answer is printed as it is found, so it shows the graph as it was before the updates.
    fn update(&self, mut output: Output) -> Outcome<u64> {
        let (command, Self { database, query, run, .. }) = (self.command, self);
        let mut options = UpdateOptions::default();
        options.dry_run = command.dry_run;
        options.save.clone_from(&command.save);
        options.replace = command.replace;
        output.show_progress("updating");
        let (written, printed) = if command.results.count {
            let written = database.update_with(query, run, &options)?;
            (written, output.print(&written.subgraphs.to_string()))
        } else {
            let style = self.render_options(&output);
            (database.render_update(query, run, &options, &style, &mut output)?, output.finish())
        };
        if let Some(name) = &command.save {
            report_saved(written.subgraphs, name);
        }
        if query.has_updates() {
            terminal::note(&written.to_string());
        }
        if command.dry_run {
            terminal::note("This was a dry run, so the database is as it was.");
        }
        printed.map(|()| written.subgraphs)
    }

    fn render_options(&self, output: &Output) -> RenderOptions {
        let graph = self.command.graph.name();
        let title = match self.command.query.path() {
            Some(query) => format!("{} on {graph}", query.display()),
            None => graph,
        };
        self.command.results.render_options(output, title)
    }
}

fn report_saved(subgraphs: u64, name: &str) {
    terminal::note(&format!("Saved {} as `{name}`.", counted(subgraphs, "subgraph")));
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|time| !time.is_zero())
        .ok_or("give a number of seconds above 0, such as 30 or 0.5")
}
