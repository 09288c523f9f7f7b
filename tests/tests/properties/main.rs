//! Round trips and conversions on seeded random values.

#![cfg(feature = "laws")]

mod primitives;
mod values;

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

/// Tries a property with each seed below `count`, and names the one that fails.
fn for_seeds<T>(count: u64, property: impl Fn(&mut Rng) -> T) -> Vec<T> {
    let attempt = |seed| catch_unwind(AssertUnwindSafe(|| property(&mut Rng::with_seed(seed))));
    (0..count).map(|seed| attempt(seed).unwrap_or_else(|_| panic!("failed with seed {seed}"))).collect()
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Asserts that a property met enough inputs on each side of its rule.
fn assert_mixed(verdicts: &[bool]) {
    let accepted = verdicts.iter().filter(|&&accepted| accepted).count();
    assert!((10..=90).contains(&(accepted * 100 / verdicts.len())), "{accepted} of {}", verdicts.len());
}
