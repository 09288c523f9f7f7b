//! The macros of `fhir-profiles`.
