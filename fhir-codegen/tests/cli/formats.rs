//! The files that users keep. What these tests pin must stay readable in every later version.

use serde_json::{Value, json};

use crate::project::{ACME, Project, assert_has, broken, unenforceable};

const LOCK: &str = r#"# Written by fhir-codegen. Remove a package's entry to let its version move.
version = 1

[[package]]
name = "acme.base"
version = "1.0.3"
checksum = "sha256:c444c54fffa9a9f0d4f2eb3f79abb4fed5c34f52af1c4ade8391d73ca4ccd955"
"#;

const EVERY_SETTING: &str = r#"
version = 1
out = "out"
crate = "acme"
runtime = "https://acme.example/fhir.git"
sources = ["guide"]
dependencies = ["acme.base@1.0.3"]
fhir-version = "4.0.1"
include = ["Member", "Order"]
exclude = ["Order"]
rename = { Member = "Person" }
offline = true
registry = "https://acme.example/packages"
cache = "cache"
keep-going = true
strict = true

[[module]]
path = "v2"
doc = "The second version."
feature = "second"
sources = ["guide"]
dependencies = ["acme.base@1.0.3"]
fhir-version = "4.0.1"
include = ["*"]
exclude = ["Member"]
rename = { Order = "Request" }
"#;

/// Puts version 1.0.3 of a package into `cache`.
fn cache(project: &Project, name: &str) {
    let package = format!("cache/{name}#1.0.3/package");
    let manifest = json!({ "name": name, "version": "1.0.3", "fhirVersions": ["4.0.1"] });
    project.write(&format!("{package}/package.json"), manifest);
    project.write(&format!("{package}/a.json"), r#"{"resourceType":"ValueSet","url":"urn:x:a"}"#);
}

#[test]
fn fhir_toml_in_format_1() {
    let project = Project::new();
    cache(&project, "acme.base");
    project.write("fhir.toml", EVERY_SETTING);
    project.run("generate");
    let code: Vec<String> = project.files("out/src/generated").into_keys().collect();
    assert_eq!(code, ["mod.rs", "person.rs", "report.json", "v2/mod.rs", "v2/report.json", "v2/request.rs"]);
    assert_has(&project.read("out/src/generated/mod.rs"), &["/// The second version.", r#"feature = "second""#]);
    assert_has(&project.read("out/Cargo.toml"), &[r#"name = "acme""#, "https://acme.example/fhir.git"]);
}

#[test]
fn fhir_lock_in_format_1() {
    let project = Project::new();
    cache(&project, "acme.base");
    let command = "generate acme.base@1.0.x --out out --offline --cache cache";
    project.run(command);
    assert_eq!(project.read("fhir.lock"), LOCK);
    project.write("cache/acme.base#1.0.3/package/married.json", unenforceable());
    project.fails(command, "is pinned");
}

#[test]
fn fhir_lock_has_the_packages_of_every_module() {
    let project = Project::new();
    let modules = ["a", "b"].map(|name| {
        cache(&project, &format!("acme.{name}"));
        format!("[[module]]\npath = '{name}'\nsources = ['acme.{name}@1.0.3']\n")
    });
    project.write("fhir.toml", format!("out = 'out'\noffline = true\ncache = 'cache'\n{}", modules.concat()));
    project.run("generate");
    assert_has(&project.read("fhir.lock"), &[r#""acme.a""#, r#""acme.b""#]);
}

#[test]
fn the_report_and_the_list_of_written_files() {
    let project = Project::new();
    project.write("married.json", unenforceable());
    project.write("broken.json", broken());
    project.run("generate married.json broken.json --out out --keep-going");
    let reason = format!("the value set {ACME}/ValueSet/absent is not available");
    let expected = json!({
        "features": ["r4", "r4-base"],
        "leastFeatures": ["patient", "r4"],
        "items": [{
            "url": format!("{ACME}/Married"), "version": null, "kind": "profile", "path": "Married",
            "rules": { "byType": 3, "atRunTime": 0 },
            "unenforced": [{ "element": "Patient.maritalStatus", "rule": "binding", "reason": reason, "needs": "package" }],
        }],
        "failed": [{
            "url": format!("{ACME}/Broken"),
            "reason": "broken.json: Patient.shoeSize: Patient has no element `shoeSize`",
        }],
    });
    assert_eq!(serde_json::from_str::<Value>(&project.read("out/report.json")).unwrap(), expected);
    let listing = "# Files written by fhir-codegen, format 1\nmarried.rs\nmod.rs\nreport.json\n";
    assert_eq!(project.read("out/.fhir-codegen"), listing);
}
