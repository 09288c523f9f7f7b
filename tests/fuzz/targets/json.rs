//! Reads the input as a resource in JSON.

#![no_main]

use fhir_fuzz::{exercise, seeds};
use fhir_tests::laws;

libfuzzer_sys::fuzz_target!(init: seeds::plant("json", seeds::json), |input: &[u8]| {
    laws::read_json(input).inspect(exercise);
});
