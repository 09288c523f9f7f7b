//! Values that are added through a shared reference, and dropped with their owner.

use std::any::Any;
use std::sync::OnceLock;

/// A list that only grows. Reading it writes nothing, so threads do not slow each other as they would at a lock.
pub(crate) struct Arena(OnceLock<Box<Link>>);

struct Link {
    value: Box<dyn Any + Send + Sync>,
    later: Arena,
}

impl Arena {
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    /// Takes time for each value that it has already, so a caller with many continues with the returned rest.
    pub fn push<T: Any + Send + Sync>(&self, value: T) -> (&T, &Self) {
        let (mut end, mut link) = (self, Box::new(Link { value: Box::new(value), later: Self::new() }));
        while let Err(refused) = end.0.set(link) {
            (end, link) = (&end.0.get().expect("it was full").later, refused);
        }
        let link = end.0.get().expect("it has just been filled");
        (link.value.downcast_ref().expect("it is the value that was added"), &link.later)
    }

    /// The first value of this type, which `make` gives if there is none.
    pub fn get_or_insert_with<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        let links = std::iter::successors(self.0.get(), |link| link.later.0.get());
        links.into_iter().find_map(|link| link.value.downcast_ref()).unwrap_or_else(|| self.push(make()).0)
    }
}

/// In a loop, as a long list would overflow the stack.
impl Drop for Arena {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next {
            next = link.later.0.take();
        }
    }
}

#[test]
fn values_last_as_long_as_the_arena() {
    let (arena, counted) = (Arena::new(), std::sync::Arc::new(()));
    let mut end = &arena;
    for _ in 0..100_000 {
        end = end.push(counted.clone()).1;
    }
    assert_eq!([1, 2].map(|number| *arena.get_or_insert_with(|| number)), [1, 1]);
    drop(arena);
    assert_eq!(std::sync::Arc::strong_count(&counted), 1);
}
