//! Lets the caller pause a parsing thread while it works through that thread's values.
//!
//! Dropping a value locks the heap of the thread that made it. With glibc's allocator, a thread that goes on parsing
//! meanwhile loses more by waiting for that lock than it gets done.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Thread};

#[derive(Clone)]
pub(super) struct Pausable {
    is_paused: Arc<AtomicBool>,
    thread: Thread,
}

/// The thread goes on when this is dropped.
pub(super) struct Pause(Pausable);

impl Pausable {
    pub fn this_thread() -> Self {
        Self { is_paused: Arc::default(), thread: thread::current() }
    }

    pub fn wait_while_paused(&self) {
        while self.is_paused.load(Ordering::Acquire) {
            thread::park();
        }
    }

    pub fn pause(self) -> Pause {
        self.is_paused.store(true, Ordering::Release);
        Pause(self)
    }
}

impl Drop for Pause {
    fn drop(&mut self) {
        self.0.is_paused.store(false, Ordering::Release);
        self.0.thread.unpark();
    }
}
