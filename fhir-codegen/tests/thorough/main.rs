//! Each thorough check, on a value that meets it and one that breaks it. `cases.txt` says how a case is written.
#![cfg(feature = "validate")]

use fhir_codegen::Config;
use fhir_codegen::validate::Severity;

#[test]
fn each_case_has_its_errors_and_no_others() {
    let guide = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/thorough/guide.json");
    let validator = Config::new().offline(true).source(guide).validator().unwrap();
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
