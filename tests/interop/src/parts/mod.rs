//! The four parts of a run. Those that compare verdicts give the number of their faults.

pub mod client;
pub mod mutations;
pub mod samples;
pub mod suites;
