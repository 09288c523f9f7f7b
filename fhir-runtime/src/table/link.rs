//! How one table leads to another.

use std::ops::Deref;

/// A way to get a `T` later, since tables refer to each other in cycles and a profile's shape is made on first use.
///
/// It is called like a function.
pub enum Link<T: 'static> {
    /// In a table that the derive wrote. A plain function needs no vtable, which would cost build time for each type.
    Call(fn() -> T),
    /// In a table that was made at run time.
    Made(&'static (dyn Fn() -> T + Sync)),
}

impl<T> Clone for Link<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Link<T> {}

impl<T> Deref for Link<T> {
    type Target = dyn Fn() -> T;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Call(function) => function,
            Self::Made(closure) => *closure,
        }
    }
}
