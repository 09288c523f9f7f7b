//! Each thorough check, on a value that meets it and one that breaks it. `cases.txt` says how a case is written.
#![cfg(feature = "validate")]

use fhir_codegen::Config;
use fhir_codegen::validate::Severity;

#[test]
fn each_case_has_its_errors_and_no_others() {
    let guide = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/thorough/guide.json");
    let known = guide.replace("guide.json", "known.json");
    let validator = Config::new().offline(true).source(guide).source(known).validator().unwrap();
    let (mut template, mut faults, mut count) = ("", Vec::new(), 0);
    for line in include_str!("cases.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let Some(case) = line.strip_prefix("  ") else {
            template = line;
            continue;
        };
        let (expected, filling) = case.split_once(" <- ").unwrap();
        let verdict = validator.check(template.replace("@@", filling).replace('\'', "\"").replace('`', "'"));
        let errors = verdict.findings().iter().map(|it| &it.issue).filter(|it| it.severity() == Severity::Error);
        let found: Vec<_> = errors.map(|issue| format!("{} {}", issue.rule(), issue.path())).collect();
        let fits = |(found, expected): (&String, &str)| {
            let (rule, end) = expected.split_once(' ').unwrap();
            found.starts_with(&format!("{rule} ")) && found.ends_with(end)
        };
        let expected: Vec<_> = expected.split(", ").filter(|expected| *expected != "ok").collect();
        if found.len() != expected.len() || !found.iter().zip(expected).all(fits) {
            faults.push(format!("{case}\n    found {found:?}"));
        }
        count += 1;
    }
    assert!(faults.is_empty() && count > 100, "{}", faults.join("\n"));
}

#[test]
fn an_unknown_extension_or_profile_is_an_error_on_request() {
    let validator = Config::new().offline(true).validator().unwrap();
    let extension = r#""extension": [{"url": "http://acme.example/e", "valueBoolean": true}]"#;
    for member in [extension, r#""meta": {"profile": ["http://acme.example/p"]}"#] {
        let json = format!(r#"{{"resourceType": "Patient", {member}}}"#);
        assert!(validator.check(&json).is_valid());
        assert!(!validator.clone().known_only(true).check(&json).is_valid());
    }
}

#[test]
fn the_generator_warns_of_an_invariant_that_names_no_element() {
    let folder = tempfile::tempdir().unwrap();
    let profile = r#"{"resourceType": "StructureDefinition", "url": "http://acme.example/p", "name": "P", "type": "Patient",
        "kind": "resource", "derivation": "constraint", "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient",
        "differential": {"element": [{"path": "Patient.name", "constraint": [
            {"key": "p-1", "severity": "error", "human": "h", "expression": "famly.exists() or given.exists()"}]}]}}"#;
    std::fs::write(folder.path().join("p.json"), profile).unwrap();
    let config = Config::new().offline(true).source(folder.path().join("p.json")).out(folder.path().join("out"));
    let warnings = config.generate().unwrap().warnings().collect::<Vec<_>>().join("\n");
    assert!(warnings.contains("p-1, `famly` is no element of HumanName"), "{warnings}");
}
