//! A switch for each fast path of the readers and the checker. Tests compare them with the general code, and the
//! benchmark counts what each saves.
//!
//! Without the feature `fast-path-switch` they are always on, and asking costs nothing.

macro_rules! fast_paths {
    ($($name:ident,)*) => {
        /// docs/architecture.md describes each.
        #[derive(Clone, Copy, Debug)]
        #[allow(missing_docs)]
        pub enum FastPath {
            $($name,)*
        }

        impl FastPath {
            /// In the order of their declaration.
            pub const ALL: &[Self] = &[$(Self::$name,)*];
        }
    };
}

fast_paths! {
    TypeAhead,
    KeyPrediction,
    KnownKey,
    KeyForm,
    BareXml,
    RegularValues,
    ProvedElements,
    LiteralReference,
    SingleItem,
    KeyedSlices,
    SliceIndex,
    BareItems,
    RecalledTrials,
    FirstError,
    TruthTables,
    DateOrder,
    CompiledInvariants,
    GreedyRegex,
    PlainPrimitives,
}

impl FastPath {
    /// Whether it may be taken on this thread.
    #[inline(always)]
    pub fn is_on(self) -> bool {
        #[cfg(feature = "fast-path-switch")]
        return switch::is_on(self);
        #[cfg(not(feature = "fast-path-switch"))]
        true
    }
}

#[cfg(feature = "fast-path-switch")]
pub use switch::without;

#[cfg(feature = "fast-path-switch")]
mod switch {
    use std::cell::Cell;

    use super::FastPath;

    thread_local! {
        /// A bit for each path that is off.
        static OFF: Cell<u32> = const { Cell::new(0) };
        static HAS_DECLINED: Cell<bool> = const { Cell::new(false) };
    }

    #[inline(always)]
    pub fn is_on(path: FastPath) -> bool {
        let is_on = OFF.get() & 1 << path as u32 == 0;
        if !is_on {
            HAS_DECLINED.set(true);
        }
        is_on
    }

    /// Runs `run` with these paths off. `None` if it came to none of them, so that a comparison would be idle.
    pub fn without<T>(paths: &[FastPath], run: impl FnOnce() -> T) -> Option<T> {
        let outer = OFF.replace(paths.iter().fold(0, |bits, &path| bits | 1 << path as u32));
        let result = run();
        OFF.set(outer);
        HAS_DECLINED.take().then_some(result)
    }
}
