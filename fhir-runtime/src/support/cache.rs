//! Values that are worked out once for each key, where a generic function cannot have a static of its own.

use std::sync::OnceLock;

/// A list that only grows. Reading it writes nothing, so threads do not slow each other as they would at a lock.
pub(crate) struct Cache<K: 'static, V: 'static>(OnceLock<&'static Cached<K, V>>);

struct Cached<K: 'static, V: 'static> {
    key: K,
    value: V,
    later: Cache<K, V>,
}

impl<K: PartialEq, V> Cache<K, V> {
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> &'static V {
        let mut end = self;
        while let Some(&entry) = end.0.get() {
            if entry.key == key {
                return &entry.value;
            }
            end = &entry.later;
        }
        let entry = &*Box::leak(Box::new(Cached { key, value: make(), later: Self::new() }));
        // Another thread, or `make` itself, may have added entries meanwhile.
        loop {
            let next = *end.0.get_or_init(|| entry);
            if std::ptr::eq(next, entry) {
                return &entry.value;
            }
            end = &next.later;
        }
    }
}

#[test]
fn a_value_may_be_made_from_another() {
    let cache = Cache::new();
    assert_eq!(*cache.get(1, || cache.get(2, || 20) + 1), 21);
    assert_eq!([1, 2, 3].map(|key| *cache.get(key, || 0)), [21, 20, 0]);
}
