//! A progress bar on standard error, for work that turns out to be long.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use qgraph::{Progress, ProgressReport, printable};

/// Work that ends sooner shows nothing.
const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

const MEASURED: &str = "{spinner} {elapsed:>3} {bar:24.blue/dim} {percent:>3}% {wide_msg}";
const UNMEASURED: &str = "{spinner} {elapsed:>3} {wide_msg}";

/// Shows nothing unless standard error is a terminal. Dropping it clears the line.
pub struct Bar(Shared);

/// Holds nothing once the bar is cleared.
#[derive(Clone, Default)]
struct Shared(Arc<Mutex<Option<ProgressBar>>>);

impl Bar {
    pub fn start(activity: &'static str) -> Self {
        if !io::stderr().is_terminal() {
            return Self(Shared::default());
        }
        let bar = ProgressBar::hidden().with_style(style(UNMEASURED)).with_message(activity);
        let shared = Shared(Arc::new(Mutex::new(Some(bar))));
        let ticking = shared.clone();
        let _ = thread::Builder::new().spawn(move || {
            thread::sleep(DELAY);
            ticking.with(|bar| bar.set_draw_target(ProgressDrawTarget::stderr()));
            while ticking.with(ProgressBar::tick) {
                thread::sleep(TICK);
            }
        });
        Self(shared)
    }

    /// What a load or an export reports to.
    pub fn listener(&self) -> Progress {
        let shared = self.0.clone();
        Progress::new(move |report| {
            shared.with(|bar| show(bar, report));
        })
    }

    pub fn describe(&self, activity: impl FnOnce() -> String) {
        self.0.with(|bar| bar.set_message(activity()));
    }

    pub fn clear(&self) {
        if let Some(bar) = self.0.0.lock().unwrap_or_else(PoisonError::into_inner).take() {
            bar.finish_and_clear();
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.clear();
    }
}

impl Shared {
    /// Returns whether there still is a bar.
    fn with(&self, change: impl FnOnce(&ProgressBar)) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).as_ref().map(change).is_some()
    }
}

fn show(bar: &ProgressBar, report: ProgressReport<'_>) {
    match report.total {
        total if total == bar.length() => {}
        Some(total) => {
            bar.set_style(style(MEASURED));
            bar.set_length(total);
        }
        None => {
            bar.set_style(style(UNMEASURED));
            bar.unset_length();
        }
    }
    bar.set_position(report.done);
    bar.set_message(printable(report.activity).into_owned());
}

fn style(template: &str) -> ProgressStyle {
    let style = ProgressStyle::with_template(template);
    style.unwrap_or_else(|_| ProgressStyle::default_spinner()).progress_chars("━╸─")
}
