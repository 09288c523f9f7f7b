//! Does jobs on all cores, and gives their results in the order of the jobs.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Scope};

use crate::validate::keeper::STACK;

/// How many jobs a thread may be ahead of the one that is waited for.
const AHEAD: usize = 32;
/// Past this many bytes in all jobs, each thread has only one.
const MOST_BYTES: usize = 32 << 20;

type Job<'scope> = Box<dyn FnOnce() + Send + 'scope>;

pub(super) struct Workers<'scope, 'env, T> {
    scope: &'scope Scope<'scope, 'env>,
    /// They take the jobs in turn. Each starts with its first job, and is `None` if that failed.
    threads: Vec<Option<Sender<Job<'scope>>>>,
    cores: usize,
    started_jobs: usize,
    /// The size of each job, and where its result will come.
    pending: VecDeque<(usize, Receiver<T>)>,
    pending_bytes: usize,
}

impl<'scope, 'env, T: Send + 'scope> Workers<'scope, 'env, T> {
    pub fn new(scope: &'scope Scope<'scope, 'env>) -> Self {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        Self { scope, threads: Vec::new(), cores, started_jobs: 0, pending: VecDeque::new(), pending_bytes: 0 }
    }

    pub fn is_full(&self) -> bool {
        self.pending.len() >= self.cores * if self.pending_bytes > MOST_BYTES { 1 } else { AHEAD }
    }

    /// `bytes` is the memory that the job holds.
    pub fn start(&mut self, bytes: usize, work: impl FnOnce() -> T + Send + 'scope) {
        let turn = self.started_jobs % self.cores;
        if turn == self.threads.len() {
            let (sender, jobs) = mpsc::channel::<Job<'scope>>();
            let serve = move || jobs.into_iter().for_each(|job| job());
            let thread = thread::Builder::new().stack_size(STACK).spawn_scoped(self.scope, serve);
            self.threads.push(thread.ok().map(|_| sender));
        }
        let (sender, result) = mpsc::sync_channel(1);
        let job: Job<'scope> = Box::new(move || drop(sender.send(work())));
        // Without a thread the work is done here.
        match &self.threads[turn] {
            Some(thread) => thread.send(job).unwrap_or_else(|refused| refused.0()),
            None => job(),
        }
        self.pending.push_back((bytes, result));
        self.started_jobs += 1;
        self.pending_bytes += bytes;
    }

    /// Waits for the oldest job. `None` if there is none.
    pub fn oldest(&mut self) -> Option<T> {
        let (bytes, result) = self.pending.pop_front()?;
        self.pending_bytes -= bytes;
        Some(result.recv().expect("a job ends without a result only if it has panicked"))
    }
}
