//! Counts what is asked of the system's allocator. That takes time, so nothing is timed here.

use std::alloc::System;

use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn main() {
    fhir_bench::run(Some(|| ALLOCATOR.stats()));
}
