//! Holds the features in the manifests of `fhir-profiles` to the resources that are generated.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../fhir-profiles").join(path)).unwrap()
}

fn features(manifest: &str) -> toml::Table {
    read(manifest).parse::<toml::Table>().unwrap()["features"].as_table().unwrap().clone()
}

#[test]
fn each_resource_has_a_feature_that_reaches_the_base_types() {
    let (outer, base) = (features("Cargo.toml"), features("base/Cargo.toml"));
    let mut needed = BTreeSet::from(["http", "search"].map(str::to_owned));
    for release in ["r4", "r4b", "r5"] {
        let report = read(&format!("base/src/generated/{release}/report.json"));
        let report: serde_json::Value = serde_json::from_str(&report).unwrap();
        for list in ["features", "leastFeatures"] {
            needed.extend(report[list].as_array().unwrap().iter().map(|name| name.as_str().unwrap().to_owned()));
        }
    }
    assert_eq!(base.keys().cloned().collect::<BTreeSet<_>>(), needed);
    for name in &needed {
        let passed_on = toml::Value::from(format!("fhir-base-types/{name}"));
        assert!(outer[name].as_array().unwrap().contains(&passed_on), "{name}");
    }
    assert!(outer.len() <= 300, "crates.io takes no more");
}
