//! One switch for every fast path of the readers and the checker, so that tests can compare them with the general code.
//!
//! Without the feature `fast-path-switch` they are always on, and asking costs nothing.

/// Whether a fast path may be taken on this thread.
#[inline(always)]
pub fn are_on() -> bool {
    #[cfg(feature = "fast-path-switch")]
    return switch::DECLINED.get().inspect(|count| switch::DECLINED.set(Some(count + 1))).is_none();
    #[cfg(not(feature = "fast-path-switch"))]
    true
}

#[cfg(feature = "fast-path-switch")]
pub use switch::without;

#[cfg(feature = "fast-path-switch")]
mod switch {
    use std::cell::Cell;

    thread_local! {
        /// `Some` while the fast paths are off: how often one was not taken.
        pub static DECLINED: Cell<Option<usize>> = const { Cell::new(None) };
    }

    /// Runs `run` with the fast paths off. It panics if none was asked for, as the comparison would then be idle.
    pub fn without<T>(run: impl FnOnce() -> T) -> T {
        let outer = DECLINED.replace(Some(0));
        let result = run();
        assert_ne!(DECLINED.replace(outer), Some(0), "nothing has asked the switch");
        result
    }
}
