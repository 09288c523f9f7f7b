//! Maintenance tasks of this repository.

fn main() {}
