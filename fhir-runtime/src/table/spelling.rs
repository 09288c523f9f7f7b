//! The keys of a type as compact JSON has them, so that a reader can test for the key that it expects.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::layout::Key;
use crate::tree::scan::Prefix;

/// One for each key, in the order of [`Key::id`].
pub(crate) struct Spellings {
    pub all: Box<[Spelling]>,
    /// A number for the start of an object. Those of the keys follow it, and no other type has any of them.
    pub start: usize,
}

pub(crate) struct Spelling {
    /// With its quotes and its colon.
    pub text: Prefix,
    pub key: Key,
}

impl Spellings {
    pub fn new(keys: &[(String, Key)]) -> Self {
        static TAKEN: AtomicUsize = AtomicUsize::new(0);
        let spelling = |(name, key): &(String, Key)| Spelling { text: Prefix::new(&format!("\"{name}\":")), key: *key };
        Self { all: keys.iter().map(spelling).collect(), start: TAKEN.fetch_add(keys.len() + 1, Ordering::Relaxed) }
    }
}
