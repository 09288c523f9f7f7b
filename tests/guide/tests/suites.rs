//! The fast paths against the general code, on the suites that only `../shared` has.

use std::fs;
use std::path::Path;

use fhir_codegen::Config;
use fhir_rules::{FastPath, fast_paths};
use serde_json::Value;

const SUITES: [&str; 7] = [
    "suites/invariants",
    "suites/pitfalls",
    "suites/hl7-validator",
    "cases/rules",
    "cases/world",
    "cases/reports",
    "cases/forms",
];

fn list<'a>(holder: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> {
    holder[key].as_array().into_iter().flatten()
}

/// Gives the number of cases that were compared.
fn compare(group: &Value, folder: &Path) -> usize {
    let path = |name: &Value| folder.join(name.as_str().unwrap());
    let mut config = Config::new().offline(true).keep_going(true);
    config = list(group, "sources").map(path).fold(config, Config::source);
    config = list(group, "dependencies").map(path).fold(config, Config::dependency);
    if let Some(version) = group["fhirVersion"].as_str() {
        config = config.fhir_version(version.parse().unwrap());
    }
    let (any, mut compared) = (config.validator().unwrap(), 0);
    for case in list(group, "cases") {
        let text = case["text"].as_str().map_or_else(|| fs::read(path(&case["file"])).unwrap(), Vec::from);
        // Some cases are about a definition that cannot be used.
        let Ok(validator) = case["profile"].as_str().map_or(Ok(any.clone()), |url| any.clone().profile(url)) else {
            continue;
        };
        let issues = || Vec::from_iter(validator.check(&text).findings().iter().map(|finding| finding.issue.clone()));
        if let Some(general) = fast_paths::without(FastPath::ALL, issues) {
            assert_eq!(issues(), general, "{}: {}", group["name"], case["name"]);
            compared += 1;
        }
    }
    compared
}

#[test]
#[ignore = "it needs ../shared"]
fn the_fast_paths_change_no_issue_of_any_suite() {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    for suite in SUITES {
        let file = shared.join(format!("{suite}.json"));
        let groups: Vec<Value> = serde_json::from_slice(&fs::read(&file).unwrap()).unwrap();
        let compared: usize = groups.iter().map(|group| compare(group, file.parent().unwrap())).sum();
        let cases = groups.iter().flat_map(|group| list(group, "cases")).count();
        assert!(compared * 10 >= cases * 9, "{suite}: only {compared} of {cases} cases were compared");
    }
}
