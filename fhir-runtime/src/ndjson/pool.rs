//! Parses batches of lines on several threads, and gives the results in the order of the input.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

use super::error::Cause;
use super::lines::{Lines, Numbered};
use super::pause::{Pausable, Pause};
use super::reader::Parser;
use crate::issue::{ParseOptions, Parsed};

const BATCH_BYTES: usize = 128 << 10;
const BATCH_LINES: usize = 512;
/// How far reading runs ahead, for each thread.
const BATCHES_AHEAD: usize = 4;
/// That of a main thread, so that what one thread can parse, several can.
const STACK_BYTES: usize = 8 << 20;

/// The thread that parsed a batch, and its results.
type Reply<T> = (Pausable, thread::Result<Vec<Numbered<Parsed<T>>>>);

struct Batch<T> {
    text: Vec<u8>,
    lines: Vec<Numbered<Range<usize>>>,
    reply: SyncSender<Reply<T>>,
}

/// Its threads start with the first line, and end when it is dropped.
pub(super) struct Pool<T> {
    threads: usize,
    queue: Option<Sender<Batch<T>>>,
    /// The size of each batch that is under way, and where its results arrive.
    pending: VecDeque<(usize, Receiver<Reply<T>>)>,
    ready: std::vec::IntoIter<Numbered<Parsed<T>>>,
    /// Of the thread that parsed what is ready.
    pause: Option<Pause>,
}

impl<T> Pool<T> {
    pub fn new(threads: usize) -> Self {
        Self { threads, queue: None, pending: VecDeque::new(), ready: Vec::new().into_iter(), pause: None }
    }

    pub fn has_started(&self) -> bool {
        self.queue.is_some()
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
            match start(self.threads, parser, options) {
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
        let (thread, results) = self.pending.pop_front()?.1.recv().expect("a thread answers every batch");
        self.pause = Some(thread.pause());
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
        queue.send(Batch { text, lines, reply }).ok()
    }
}

fn start<T: Send + 'static>(
    threads: usize,
    parser: &Parser<T>,
    options: &ParseOptions,
) -> io::Result<Sender<Batch<T>>> {
    let (queue, batches) = channel::<Batch<T>>();
    let batches = Arc::new(Mutex::new(batches));
    for _ in 0..threads {
        let (batches, parser, options) = (Arc::clone(&batches), Arc::clone(parser), options.clone());
        thread::Builder::new().name("ndjson".into()).stack_size(STACK_BYTES).spawn(move || {
            let this = Pausable::this_thread();
            while let Some(Batch { text, lines, reply }) = batches.lock().ok().and_then(|batches| batches.recv().ok()) {
                let parse = |place: Range<usize>| {
                    this.wait_while_paused();
                    parser(&text[place], &options).map_err(Cause::Invalid)
                };
                let results = || lines.into_iter().map(|(number, place)| (number, place.and_then(parse))).collect();
                if reply.send((this.clone(), catch_unwind(AssertUnwindSafe(results)))).is_err() {
                    break;
                }
            }
        })?;
    }
    Ok(queue)
}
