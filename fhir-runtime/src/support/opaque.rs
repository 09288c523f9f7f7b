//! Keeps the compiler from looking into the runtime for each of the derive's one-line functions.
//!
//! Before an optimized build inlines a function of its own crate, it walks all that this function may call, anew for
//! each caller. `#[inline(never)]` stops the inlining, and only a call through a pointer stops the walk. What the derive
//! calls has both.

/// Runs the closure through a function pointer.
pub(crate) fn opaque<R, F: FnOnce() -> R>(run: F) -> R {
    let call: fn(F) -> R = |run| run();
    call(run)
}
