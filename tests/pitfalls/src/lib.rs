//! The types of the profiles in definitions/. If the prose of `Wordy` became a doctest, it would fail.

include!(concat!(env!("OUT_DIR"), "/fhir/mod.rs"));
