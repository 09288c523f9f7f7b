//! Reads the input as a resource in XML.

#![no_main]

use fhir_fuzz::{exercise, seeds};
use fhir_tests::laws;

libfuzzer_sys::fuzz_target!(init: seeds::plant("xml", seeds::xml), |input: &[u8]| {
    laws::read_xml(input).inspect(exercise);
});
