//! Values that are worked out once for each key, where a generic function cannot have a static of its own.

use std::sync::{PoisonError, RwLock};

pub(crate) struct Cache<K, V: 'static>(RwLock<Vec<(K, &'static V)>>);

impl<K: PartialEq, V> Cache<K, V> {
    pub const fn new() -> Self {
        Self(RwLock::new(Vec::new()))
    }

    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> &'static V {
        let find = |known: &[(K, &'static V)]| known.iter().find(|(of, _)| *of == key).map(|(_, value)| *value);
        if let Some(value) = find(&self.0.read().unwrap_or_else(PoisonError::into_inner)) {
            return value;
        }
        let value = &*Box::leak(Box::new(make()));
        self.0.write().unwrap_or_else(PoisonError::into_inner).push((key, value));
        value
    }
}
