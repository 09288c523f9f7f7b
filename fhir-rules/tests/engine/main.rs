//! Tests of the public interface, on small trees.

mod analysis;
mod invariants;
mod language;
mod primitives;
mod programs;
mod tree;
