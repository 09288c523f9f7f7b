//! Parses batches of lines on several threads, and gives the results in the order of the input.
//!
//! The caller is one of the threads: it parses where it would wait. A value that stays on the core that made it costs
//! far less to read and to drop.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

use super::error::Cause;
use super::lines::{Lines, Numbered};
use super::pause::{Pausable, Pause};
use super::queue::Queue;
use super::reader::Parser;
use crate::issue::{ParseOptions, Parsed};

const BATCH_BYTES: usize = 128 << 10;
const BATCH_LINES: usize = 512;
/// How far reading runs ahead, for each thread.
const BATCHES_AHEAD: usize = 4;
/// That of a main thread, so that what one thread can parse, several can.
const STACK_BYTES: usize = 8 << 20;

/// The thread that parsed a batch unless that is the caller's, and its results.
type Reply<T> = (Option<Pausable>, thread::Result<Vec<Numbered<Parsed<T>>>>);

struct Batch<T> {
    /// How many came before it.
    number: usize,
    text: Vec<u8>,
    lines: Vec<Numbered<Range<usize>>>,
    reply: SyncSender<Reply<T>>,
}

impl<T> Batch<T> {
    fn parse(self, thread: Option<&Pausable>, parser: &Parser<T>, options: &ParseOptions) {
        let Self { text, lines, reply, .. } = self;
        let parse = |place: Range<usize>| {
            if let Some(thread) = thread {
                thread.wait_while_paused();
            }
            parser(&text[place], options).map_err(Cause::Invalid)
        };
        let results = || lines.into_iter().map(|(number, place)| (number, place.and_then(parse))).collect();
        // The reader may be gone.
        let _ = reply.send((thread.cloned(), catch_unwind(AssertUnwindSafe(results))));
    }
}

/// Its threads start with the first line, and end when it is dropped.
pub(super) struct Pool<T> {
    threads: usize,
    queue: Option<Arc<Queue<Batch<T>>>>,
    sent: usize,
    /// The size of each batch that is under way, and where its results arrive.
    pending: VecDeque<(usize, Receiver<Reply<T>>)>,
    ready: std::vec::IntoIter<Numbered<Parsed<T>>>,
    /// Of the thread that parsed what is ready.
    pause: Option<Pause>,
}

impl<T> Pool<T> {
    pub fn new(threads: usize) -> Self {
        Self { threads, queue: None, sent: 0, pending: VecDeque::new(), ready: Vec::new().into_iter(), pause: None }
    }

    pub fn has_started(&self) -> bool {
        self.queue.is_some()
    }
}

impl<T> Drop for Pool<T> {
    fn drop(&mut self) {
        if let Some(queue) = &self.queue {
            queue.close();
        }
    }
}

impl<T: Send + 'static> Pool<T> {
    pub fn next(
        &mut self,
        lines: &mut Lines<impl Read>,
        parser: &Parser<T>,
        options: &ParseOptions,
    ) -> Option<Numbered<Parsed<T>>> {
        if let Some(next) = self.ready.next() {
            return Some(next);
        }
        self.pause = None;
        if self.queue.is_none() && self.threads > 0 {
            match start(self.threads - 1, parser, options) {
                Ok(queue) => self.queue = Some(queue),
                Err(error) => {
                    self.threads = 0;
                    return Some((1, Err(Cause::Io(error))));
                }
            }
        }
        // A line that is too long is reported before the rest of it is passed over.
        while (self.pending.is_empty() || (self.has_room() && !lines.is_within_line()))
            && self.send_batch(lines).is_some()
        {}
        let awaited = self.sent - self.pending.len();
        let (_, reply) = self.pending.pop_front()?;
        let (thread, results) = loop {
            if let Ok(reply) = reply.try_recv() {
                break reply;
            }
            // If no other thread has taken the awaited batch yet, one is about to.
            match self.queue.as_ref()?.take_first(|batch| batch.number > awaited) {
                Some(batch) => batch.parse(None, parser, options),
                None => break reply.recv().expect("a thread answers every batch"),
            }
        };
        self.pause = thread.map(Pausable::pause);
        self.ready = results.unwrap_or_else(|panic| resume_unwind(panic)).into_iter();
        self.ready.next()
    }

    /// Of very long lines, each thread gets only one.
    fn has_room(&self) -> bool {
        let (count, bytes) = (self.pending.len(), self.pending.iter().map(|(bytes, _)| bytes).sum::<usize>());
        count < self.threads
            || (count < self.threads * BATCHES_AHEAD && bytes < self.threads * BATCHES_AHEAD * BATCH_BYTES)
    }

    fn send_batch(&mut self, input: &mut Lines<impl Read>) -> Option<()> {
        let queue = self.queue.as_ref()?;
        let mut text = Vec::with_capacity(BATCH_BYTES + BATCH_BYTES / 8);
        let mut lines = vec![input.next(&mut text)?];
        while text.len() < BATCH_BYTES && lines.len() < BATCH_LINES && !input.is_within_line() {
            let Some(line) = input.next(&mut text) else { break };
            lines.push(line);
        }
        let (reply, results) = sync_channel(1);
        self.pending.push_back((text.len(), results));
        queue.add(Batch { number: self.sent, text, lines, reply });
        self.sent += 1;
        Some(())
    }
}

fn start<T: Send + 'static>(
    threads: usize,
    parser: &Parser<T>,
    options: &ParseOptions,
) -> io::Result<Arc<Queue<Batch<T>>>> {
    let queue = Arc::new(Queue::<Batch<T>>::new());
    for _ in 0..threads {
        let (batches, parser, options) = (Arc::clone(&queue), Arc::clone(parser), options.clone());
        let work = move || {
            let this = Pausable::this_thread();
            while let Some(batch) = batches.wait() {
                batch.parse(Some(&this), &parser, &options);
            }
        };
        let thread = thread::Builder::new().name("ndjson".into()).stack_size(STACK_BYTES);
        thread.spawn(work).inspect_err(|_| queue.close())?;
    }
    Ok(queue)
}
