//! Owns the tables of one `Validator`.
//!
//! The checker takes tables as `&'static`, since those of generated types are statics. Leaking the ones made here would
//! cost several megabytes for each validator that a service makes, so they are lent as `'static` and freed all the same.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

use fhir_runtime::__private::Link;

/// Clones share their values, which are freed with the last of them.
#[derive(Clone)]
pub(super) struct Arena(Arc<Mutex<Vec<Arc<dyn Any + Send + Sync>>>>);

#[expect(unsafe_code, reason = "it frees a validator's memory; docs/measurements has the figure")]
impl Arena {
    /// # Safety
    ///
    /// Nothing that the arena lends may be read after its last clone is dropped.
    pub unsafe fn new() -> Self {
        Self(Arc::default())
    }

    pub fn keep<T: Send + Sync>(&self, value: T) -> &'static T {
        let value = Arc::new(value);
        let address = Arc::as_ptr(&value);
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(value);
        // SAFETY: the list holds the value until the last clone is dropped, and the caller of `new` reads it no longer.
        unsafe { &*address }
    }
}

impl Arena {
    pub fn list<T: Send + Sync>(&self, items: impl IntoIterator<Item = T>) -> &'static [T] {
        let items: Box<[T]> = items.into_iter().collect();
        if items.is_empty() { &[] } else { self.keep(items) }
    }

    pub fn text(&self, text: &str) -> &'static str {
        self.keep(Box::<str>::from(text))
    }

    pub fn texts(&self, texts: &[String]) -> &'static [&'static str] {
        self.list(texts.iter().map(|text| self.text(text)))
    }

    pub fn link<T>(&self, target: impl Fn() -> T + Send + Sync + 'static) -> Link<T> {
        Link::Made(self.keep(target))
    }
}
