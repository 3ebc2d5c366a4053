//! Ctrl-C and `kill` cancel the work, so that it unwinds and takes its temporary files with it.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::{Duration, Instant};
use std::{fs, process, thread};

use qgraph::Cancel;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

const POLL: Duration = Duration::from_millis(100);
/// How long work may take to unwind. Leaving before it has is safe, but may leave files.
const GRACE: Duration = Duration::from_secs(5);
/// Work that waits for a pager to read its output will never see the switch.
const GRACE_WHILE_PRINTING: Duration = Duration::from_millis(300);

static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static IS_PRINTING: AtomicBool = AtomicBool::new(false);
static TEMPORARY_FOLDER: OnceLock<PathBuf> = OnceLock::new();

/// The switch that signals throw from now on. Until the first call they end the process at once.
pub fn cancel() -> Cancel {
    static SWITCH: LazyLock<Cancel> = LazyLock::new(listen);
    SWITCH.clone()
}

/// By the shells' custom, 128 plus the number of the signal, if one has come.
pub fn exit_status() -> Option<u8> {
    u8::try_from(RECEIVED.load(Ordering::Relaxed)).ok().filter(|&status| status != 0)
}

/// Has `folder` deleted if the process must leave without unwinding.
pub fn delete_on_exit(folder: &Path) {
    let _ = TEMPORARY_FOLDER.set(folder.to_owned());
}

/// Runs `write`, which may block for as long as the reader of standard output likes.
pub fn printing<T>(write: impl FnOnce() -> T) -> T {
    IS_PRINTING.store(true, Ordering::Relaxed);
    let outcome = write();
    IS_PRINTING.store(false, Ordering::Relaxed);
    outcome
}

fn listen() -> Cancel {
    // The handler itself throws the switch. Ctrl-C also ends whatever feeds a load through a pipe,
    // and the load must not take that for the end of its data.
    let is_thrown = Arc::new(AtomicBool::new(false));
    // Without the thread or a handler, a signal keeps its default effect.
    if thread::Builder::new().spawn(leave_if_stuck).is_ok() {
        for signal in [SIGINT, SIGTERM] {
            let _ = flag::register_usize(signal, Arc::clone(&RECEIVED), 128 + signal as usize);
            let _ = flag::register(signal, Arc::clone(&is_thrown));
        }
    }
    // Once this is caught, a write past the limit on file size fails like one to a full disk.
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    Cancel::from(is_thrown)
}

fn leave_if_stuck() {
    let status = loop {
        thread::sleep(POLL);
        if let Some(status) = exit_status() {
            break status;
        }
    };
    let start = Instant::now();
    let grace = || if IS_PRINTING.load(Ordering::Relaxed) { GRACE_WHILE_PRINTING } else { GRACE };
    while start.elapsed() < grace() {
        thread::sleep(POLL);
    }
    if let Some(folder) = TEMPORARY_FOLDER.get() {
        let _ = fs::remove_dir_all(folder);
    }
    process::exit(status.into());
}
