//! The imported guides give the code and the unenforced rules that the published ones give.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use fhir_codegen::Config;
use fhir_tests::{root, shared};
use serde_json::Value;

/// The code of each file without prose, versions and layout, and what the report says of each definition.
fn essence(config: Config) -> BTreeMap<String, String> {
    let (out, cache) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    config.out(out.path()).cache(cache.path()).offline(true).generate().unwrap();
    let prose = regex_lite::Regex::new(r##"(?m)^ *(///|#\[fhir\(version).*|,\s*human = (r#".*"#|"(\\.|[^"\\])*")"##);
    let (prose, mut essence) = (prose.unwrap(), BTreeMap::new());
    for path in fs::read_dir(out.path()).unwrap().map(|file| file.unwrap().path()) {
        let (name, text) = (path.file_name().unwrap().to_string_lossy(), fs::read_to_string(&path).unwrap());
        if name == "report.json" {
            let report: Value = serde_json::from_str(&text).unwrap();
            essence
                .extend(report["items"].as_array().unwrap().iter().map(|item| (item["url"].to_string(), gaps(item))));
        } else if name == "code-systems.txt" {
            let lines = text.lines().map(|line| line.split('|').next().unwrap_or(line));
            essence.insert(name.into_owned(), lines.collect());
        } else {
            essence.insert(name.into_owned(), prose.replace_all(&text, "").split_whitespace().collect());
        }
    }
    essence
}

fn gaps(item: &Value) -> String {
    let listed = ["thorough", "unenforced", "contradictions"].into_iter().filter_map(|list| item[list].as_array());
    let gaps = listed.flatten().map(Value::to_string);
    Vec::from_iter(BTreeSet::from_iter(gaps)).join("\n")
}

fn differences(ours: Config, published: Config) -> Vec<String> {
    let (ours, published) = (essence(ours), essence(published));
    assert!(ours.len() > 10);
    let names: BTreeSet<&String> = ours.keys().chain(published.keys()).collect();
    names.into_iter().filter(|name| ours.get(*name) != published.get(*name)).cloned().collect()
}

fn imported(guide: &str) -> PathBuf {
    root().join("definitions/guides").join(guide)
}

fn from(source: impl AsRef<Path>) -> Config {
    Config::new().source(source.as_ref())
}

const US_CORE: &str = "packages/hl7.fhir.us.core-6.1.0.tgz";

#[test]
#[ignore = "needs published material: see .ci/run"]
fn imported_us_core_is_the_published_one() {
    assert_eq!(differences(from(imported("us-core-6.1.0")), from(shared(US_CORE))), [""; 0]);
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn imported_cql_is_the_published_one() {
    assert_eq!(differences(from(imported("cql-2.0.0")), from(shared("current/cql-2.0.0"))), [""; 0]);
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn imported_uds_plus_is_the_published_one_with_two_ids_mended_and_typed_operations() {
    let mended = tempfile::tempdir().unwrap();
    for file in fs::read_dir(shared("current/uds-plus-2.0.0")).unwrap().map(Result::unwrap) {
        let xml = fs::read_to_string(file.path()).unwrap();
        let xml = xml.replace(":hcAdress.", ":hcAddress.").replace("Line137a-num.", "Line17a-num.");
        fs::write(mended.path().join(file.file_name()), xml).unwrap();
    }
    let ours = from(imported("uds-plus-2.0.0")).dependency(imported("us-core-6.1.0"));
    let typed = ["uds_plus_de_identify_input.rs", "uds_plus_de_identify_output.rs", "uds_plus_import_input.rs"];
    assert_eq!(differences(ours, from(mended.path()).dependency(shared(US_CORE))), typed);
}
