//! Runs on the system's allocator, with nothing in between.

fn main() {
    fhir_bench::run(None);
}
