//! Work that any thread can take, with or without waiting for it. A channel's receiver serves only one at a time.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

pub(super) struct Queue<T> {
    /// `None` once it is closed.
    items: Mutex<Option<VecDeque<T>>>,
    changed: Condvar,
}

impl<T> Queue<T> {
    pub fn new() -> Self {
        Self { items: Mutex::new(Some(VecDeque::new())), changed: Condvar::new() }
    }

    pub fn add(&self, item: T) {
        if let Some(items) = &mut *self.items() {
            items.push_back(item);
        }
        self.changed.notify_one();
    }

    /// The oldest item that is wanted, if there is one now.
    pub fn take_first(&self, is_wanted: impl FnMut(&T) -> bool) -> Option<T> {
        let mut items = self.items();
        let position = items.as_ref()?.iter().position(is_wanted)?;
        items.as_mut()?.remove(position)
    }

    /// The oldest item, or `None` once the queue is closed.
    pub fn wait(&self) -> Option<T> {
        let is_idle = |items: &mut Option<VecDeque<T>>| items.as_ref().is_some_and(VecDeque::is_empty);
        self.changed.wait_while(self.items(), is_idle).unwrap_or_else(PoisonError::into_inner).as_mut()?.pop_front()
    }

    /// Drops what has not been taken.
    pub fn close(&self) {
        *self.items() = None;
        self.changed.notify_all();
    }

    fn items(&self) -> MutexGuard<'_, Option<VecDeque<T>>> {
        self.items.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
