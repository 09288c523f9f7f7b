//! Finding items in lists, and data types as keys.

/// Expands inside `r4`, `r4b` and `r5`.
macro_rules! lookups {
    () => {};
}

pub(crate) use lookups;
