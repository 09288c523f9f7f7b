//! A `Validator` frees what it has loaded. This counts every allocation, so it is a test binary of its own.
#![cfg(feature = "validate")]

use std::alloc::System;

use cap::Cap;
use fhir_codegen::Config;
use fhir_codegen::validate::Verdict;

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

/// It needs a profile, slices, an extension with a context, a code system and an invariant.
const OBSERVATION: &str = r#"{"resourceType": "Observation", "status": "final",
    "extension": [{"url": "http://acme.example/home", "valueCode": "a"}],
    "category": [{"coding": [{"system": "http://terminology.hl7.org/CodeSystem/observation-category", "code": "a"}]}],
    "code": {"coding": [{"system": "http://loinc.org", "code": "85354-9"}]}}"#;

fn load_and_check() -> Verdict {
    let guide = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/thorough/guide.json");
    let validator = Config::new().offline(true).source(guide).validator().unwrap().waive("per1");
    let clone = validator.clone();
    drop(validator);
    assert_eq!(clone.finish().unwrap().len(), 1);
    clone.check(OBSERVATION)
}

#[test]
fn dropping_a_validator_frees_its_heap_and_leaves_its_verdicts_whole() {
    let text = |verdict: &Verdict| format!("{verdict:?} {:?}", verdict.findings().last().unwrap().issue.definition());
    // The first also fills what the process keeps once, such as the table of units.
    let first = load_and_check();
    let before = HEAP.allocated();
    assert_eq!(text(&load_and_check()), text(&first));
    assert_eq!(HEAP.allocated(), before);
    assert!(["slice:VSCat", "vs-2", "[context]", "[code]"].iter().all(|rule| text(&first).contains(rule)), "{first:?}");
}
