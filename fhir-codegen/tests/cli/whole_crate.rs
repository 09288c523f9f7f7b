//! `generate --crate`.

use crate::project::{Project, assert_has};

fn dependency(project: &Project, folder: &str) -> toml::Value {
    let manifest: toml::Table = toml::from_str(&project.read(&format!("{folder}/Cargo.toml"))).unwrap();
    assert_eq!(manifest["package"]["name"].as_str(), Some("acme-fhir"));
    manifest["dependencies"]["fhir-profiles"].clone()
}

#[test]
fn finds_the_runtime_from_where_the_crate_is() {
    let project = Project::new();
    project.write("vendor/fhir-profiles/Cargo.toml", "[package]\nname = 'fhir-profiles'");
    project.run("generate guide --crate acme-fhir --runtime vendor --out crates/acme");
    let expected = toml::toml! {
        path = "../../vendor/fhir-profiles"
        default-features = false
        features = ["r4", "r4-base"]
    };
    assert_eq!(dependency(&project, "crates/acme"), expected.into());
    assert_has(&project.read("crates/acme/src/lib.rs"), &["mod generated;"]);
    assert!(project.path("crates/acme/src/generated/member.rs").exists());
}

#[test]
fn takes_a_git_url_and_keeps_the_features_current() {
    let project = Project::new();
    let options = "--crate acme-fhir --runtime https://git.example/fhir#v1";
    project.run(&format!("generate guide {options}"));
    project.run(&format!("generate guide/order.json {options}"));
    let expected = toml::toml! {
        git = "https://git.example/fhir"
        rev = "v1"
        default-features = false
        features = ["r4"]
    };
    assert_eq!(dependency(&project, "acme-fhir"), expected.into());
}

#[test]
fn refuses_what_would_not_build_or_is_not_its_own() {
    let project = Project::new();
    project.fails("generate guide --crate acme-fhir", "set `--runtime`");
    project.fails("generate guide --crate acme-fhir --runtime guide", "neither the crate fhir-profiles");
    project.fails("generate guide --crate 1st --runtime file:///fhir", "cannot be the name");
    project.write("acme-fhir/Cargo.toml", "[package]");
    project.fails("generate guide --crate acme-fhir --runtime file:///fhir", "Cargo.toml: this file was not generated");
    assert_eq!(project.files("acme-fhir").len(), 1);
}
