//! Runs a query's parts on threads, and hands their output on in order, in bounded memory.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use rusqlite::{Connection, Statement};

use super::batch::Batch;
use super::columns::Column;
use super::job::{self, Job, Part, Shared};
use crate::{Error, Result};

/// Batches start small, so that the first results come at once.
const FIRST_BATCH_ITEMS: usize = 64;
const BATCH_ITEMS: usize = 8192;
/// How far a thread may run ahead of the reader: within a part, and in parts.
const BATCHES_AHEAD: usize = 6;
const PARTS_AHEAD_PER_THREAD: usize = 2;

/// Makes batches into what the caller wants, on the thread that read them.
pub(super) trait Encoder: Sized + 'static {
    type Output: Send + 'static;

    fn for_columns(connection: &Connection, columns: Vec<Column>, attributes: bool)
    -> Result<Self>;

    fn encode(&mut self, connection: &Connection, batch: Batch) -> Result<Self::Output>;
}

/// Gives `take` all the output in order. A job with one connection runs on the caller's thread.
pub(super) fn for_each<E: Encoder>(
    job: Job,
    attributes: bool,
    mut take: impl FnMut(E::Output) -> Result<()>,
) -> Result<()> {
    let [connection] = &job.connections[..] else {
        return Pipeline::start::<E>(job, attributes)?.try_for_each(|output| take(output?));
    };
    let shared = &job.shared;
    let outcome = Worker::<E>::new(connection, shared, attributes).and_then(|mut worker| {
        shared.parts.iter().try_for_each(|&part| worker.run(part, &mut take))
    });
    shared.watch.check()?;
    outcome.map_err(|error| shared.stop.explain(error))
}

struct Worker<'a, E> {
    connection: &'a Connection,
    shared: &'a Shared,
    statement: Statement<'a>,
    encoder: E,
    batch_items: usize,
    rows_left: u64,
}

impl<'a, E: Encoder> Worker<'a, E> {
    fn new(connection: &'a Connection, shared: &'a Shared, attributes: bool) -> Result<Self> {
        Ok(Self {
            connection,
            shared,
            statement: connection.prepare(&shared.sql)?,
            encoder: E::for_columns(connection, shared.columns.clone(), attributes)?,
            batch_items: FIRST_BATCH_ITEMS,
            rows_left: shared.limit.unwrap_or(u64::MAX),
        })
    }

    fn run(&mut self, part: Part, take: &mut dyn FnMut(E::Output) -> Result<()>) -> Result<()> {
        let mut rows = job::start(&mut self.statement, part)?;
        let mut lists = Vec::new();
        let mut has_more = self.rows_left > 0;
        while has_more {
            self.shared.stop.check()?;
            let mut batch = Batch::with_capacity(self.batch_items);
            while has_more && batch.item_count() < self.batch_items {
                let row = rows.next()?;
                if let Some(row) = row {
                    batch.push_row(row, &self.shared.columns, &mut lists)?;
                    self.rows_left -= 1;
                }
                has_more = row.is_some() && self.rows_left > 0;
            }
            if batch.item_count() > 0 {
                take(self.encoder.encode(self.connection, batch)?)?;
                self.batch_items = BATCH_ITEMS.min(self.batch_items * 4);
            }
        }
        Ok(())
    }
}

/// `None` ends a part, so that a thread that dies cannot pass for one that has finished.
type Message<T> = Result<Option<T>>;

/// Gives each thread the next part, and tells the reader where that part's output will come from.
struct Dealer<T> {
    next: usize,
    announce: SyncSender<Receiver<Message<T>>>,
}

pub(super) struct Pipeline<T> {
    shared: Arc<Shared>,
    /// `None` once the output has ended.
    parts: Option<Receiver<Receiver<Message<T>>>>,
    current: Option<Receiver<Message<T>>>,
    parts_left: usize,
    threads: Vec<JoinHandle<()>>,
}

impl<T: Send + 'static> Pipeline<T> {
    pub(super) fn start<E: Encoder<Output = T>>(
        Job { connections, shared }: Job,
        attributes: bool,
    ) -> Result<Self> {
        let (announce, parts) = mpsc::sync_channel(connections.len() * PARTS_AHEAD_PER_THREAD);
        let dealer = Arc::new(Mutex::new(Dealer { next: 0, announce }));
        let parts_left = shared.parts.len();
        let mut pipeline =
            Self { shared, parts: Some(parts), current: None, parts_left, threads: Vec::new() };
        for connection in connections {
            let (shared, dealer) = (Arc::clone(&pipeline.shared), Arc::clone(&dealer));
            let work = move || serve::<E>(&connection, &shared, attributes, &dealer).unwrap_or(());
            let thread = std::thread::Builder::new().stack_size(8 << 20).spawn(work);
            let refused =
                |error| Error::Refused(format!("cannot start a thread ({error}); lower --threads"));
            pipeline.threads.push(thread.map_err(refused)?);
        }
        Ok(pipeline)
    }

    fn receive(&mut self) -> Message<T> {
        while let Some(parts) = self.parts.as_ref().filter(|_| self.parts_left > 0) {
            self.shared.stop.check()?;
            let part = self.current.take().or_else(|| parts.recv().ok()).ok_or_else(lost_thread)?;
            if let Some(output) = part.recv().map_err(|_| lost_thread())?? {
                self.current = Some(part);
                return Ok(Some(output));
            }
            self.parts_left -= 1;
        }
        self.shared.watch.check()?;
        Ok(None)
    }
}

impl<T: Send + 'static> Iterator for Pipeline<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        self.parts.as_ref()?;
        let message = self.receive().map_err(|error| self.shared.stop.explain(error));
        if !matches!(message, Ok(Some(_))) {
            self.close();
        }
        message.transpose()
    }
}

impl<T> Pipeline<T> {
    /// Waits for the threads, so that their connections and temporary files are gone.
    fn close(&mut self) {
        self.shared.stop.abandon();
        (self.parts, self.current) = (None, None);
        for thread in self.threads.drain(..) {
            // A thread that died has been reported where its output was due.
            let _ = thread.join();
        }
    }
}

impl<T> Drop for Pipeline<T> {
    fn drop(&mut self) {
        self.close();
    }
}

/// Runs parts until there are none left, one fails, or the reader has gone.
fn serve<E: Encoder>(
    connection: &Connection,
    shared: &Shared,
    attributes: bool,
    dealer: &Mutex<Dealer<E::Output>>,
) -> Option<()> {
    let mut worker = Worker::<E>::new(connection, shared, attributes);
    loop {
        let (sender, receiver) = mpsc::sync_channel(BATCHES_AHEAD);
        let part = {
            let mut dealer = dealer.lock().ok()?;
            let part = *shared.parts.get(dealer.next)?;
            dealer.next += 1;
            dealer.announce.send(receiver).ok()?;
            part
        };
        let mut send = |output| sender.send(Ok(Some(output))).map_err(|_| Error::Cancelled);
        worker = match worker.and_then(|mut worker| worker.run(part, &mut send).map(|()| worker)) {
            Ok(worker) => Ok(worker),
            Err(error) => return sender.send(Err(error)).ok(),
        };
        sender.send(Ok(None)).ok()?;
    }
}

pub(super) fn lost_thread() -> Error {
    Error::Refused("a thread of the query stopped unexpectedly, which is a fault in qgraph".into())
}
