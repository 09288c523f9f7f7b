//! The types of a small guide that has every kind of rule.

include!(concat!(env!("OUT_DIR"), "/fhir/mod.rs"));
