//! Values that last as long as the program, each kept once.

use std::collections::HashSet;
use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

/// Memory grows with the number of different values, however often each is asked for.
pub(crate) struct Interner<T: 'static>(Mutex<Option<HashSet<&'static T>>>);

impl<T: Eq + Hash> Interner<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(None))
    }

    pub fn get(&self, value: T) -> &'static T {
        let mut values = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let values = values.get_or_insert_default();
        values.get(&value).copied().unwrap_or_else(|| {
            let kept = &*Box::leak(Box::new(value));
            values.insert(kept);
            kept
        })
    }
}
