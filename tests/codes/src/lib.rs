//! The types of a guide with a huge value set.

include!(concat!(env!("OUT_DIR"), "/fhir/mod.rs"));
