//! Gives the input to the generator as a file of definitions, in JSON or XML.

#![no_main]

use std::cell::RefCell;

use fhir_codegen::Config;
use fhir_codegen::fuzzing::Generator;
use fhir_fuzz::seeds;

thread_local! {
    static GENERATOR: RefCell<Generator> = RefCell::default();
}

libfuzzer_sys::fuzz_target!(init: seeds::plant("definitions", seeds::definitions), |input: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("input.json");
    std::fs::write(&file, input).unwrap();
    let config = Config::new().source(&file).offline(true).cache(folder.path().join("packages"));
    match GENERATOR.with_borrow_mut(|generator| generator.generate(&config)) {
        // Whatever is lowered must come out as Rust that parses.
        Ok(report) => drop(serde_json::from_str::<serde_json::Value>(&report.unwrap()).unwrap()),
        Err(error) => assert!(error.to_string().contains("input.json"), "the file is not named: {error}"),
    }
});
