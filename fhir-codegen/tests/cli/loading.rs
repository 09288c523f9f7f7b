//! Sources as they are published, and finding one's way in them.

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::project::{ACME, Project, assert_has, broken, member, profile};

fn report(project: &Project, out: &str) -> Value {
    serde_json::from_str(&project.read(&format!("{out}/report.json"))).unwrap()
}

#[test]
fn keep_going_gets_past_files_that_do_not_load() {
    let project = Project::new();
    project.write("guide/cut.json", format!(r#"{{"resourceType": "ValueSet", "url": "{ACME}/Cut", "#));
    project.write("guide/ValueSet-empty.json", "");
    project.fails("generate guide --out out", "--keep-going");
    assert!(!project.path("out").exists());
    assert_has(
        &project.run("generate guide --out out --keep-going"),
        &["failed: guide/cut.json: line 1", "2 profiles"],
    );
    let report = report(&project, "out");
    let urls: Vec<_> = report["failed"].as_array().unwrap().iter().map(|failure| &failure["url"]).collect();
    assert_eq!(urls, ["guide/ValueSet-empty.json", "http://acme.example/Cut"]);
    project.fails("generate guide missing --out out --keep-going", "missing: no such file");
}

#[test]
fn a_definition_that_fails_mentions_keep_going() {
    let project = Project::new();
    project.write("guide/broken.json", broken());
    project.fails("generate guide --out out", "--keep-going");
}

#[test]
fn the_report_is_the_same_wherever_the_sources_are() {
    let generate = |source: fn(&Project) -> PathBuf| {
        let project = Project::new();
        let mut child = profile("Child", "Patient", json!([]));
        child["baseDefinition"] = format!("{ACME}/Broken").into();
        project.write("guide/broken.json", broken());
        project.write("guide/child.json", child);
        project.write("guide/ValueSet-empty.json", "");
        project.write("sub/fhir.toml", "");
        let mut command = project.command("generate --out out --keep-going");
        assert!(command.arg(source(&project)).output().unwrap().status.success());
        project.read("out/report.json")
    };
    let relative = generate(|_| "guide".into());
    assert_has(&relative, &["\"guide/broken.json: Patient.shoeSize", "\"guide/child.json"]);
    assert_eq!(generate(|project| project.path("guide")), relative);
    assert_eq!(generate(|_| "sub/../guide".into()), relative);
}

#[test]
fn a_null_is_named_in_a_warning() {
    let project = Project::new();
    let element = json!({ "id": "Patient.gender", "path": "Patient.gender", "min": null });
    project.write("guide/member.json", profile("Member", "Patient", json!([element])));
    assert_has(
        &project.run("generate guide --out out"),
        &["warning: guide/member.json: `null`", "`min` of Patient.gender (line 1"],
    );
}

#[test]
fn list_shows_kinds_names_and_urls() {
    let project = Project::new();
    project.write(
        "guide/a.json",
        json!({ "resourceType": "ValueSet", "id": "sizes", "url": "urn:sizes", "version": "2" }),
    );
    let expected = "profile    Member  http://acme.example/Member\n\
                    profile    Order   http://acme.example/Order\n\
                    value set  sizes   urn:sizes  2\n";
    assert_eq!(project.run("list guide"), expected);
    assert_eq!(project.run("list guide --include Mem*"), "profile  Member  http://acme.example/Member\n");
}

#[test]
fn a_name_that_matches_nothing_gets_the_nearest() {
    let project = Project::new();
    let mut patient = member();
    patient["id"] = "acme-core-patient".into();
    project.write("guide/member.json", patient);
    for (wanted, advice) in [
        ("Membre", "did you mean `Member`?"),
        ("order", "did you mean `Order`?"),
        ("patient", "did you mean `acme-core-patient`?"),
        ("https://acme.example/Order", "did you mean `http://acme.example/Order`?"),
        ("Invoice", "`fhir-codegen list`"),
    ] {
        project.fails(&format!("generate guide --out out --include {wanted}"), advice);
    }
    project.fails("explain guide Membre", "did you mean `Member`?");
}

#[test]
fn fetch_needs_a_lock_file_or_sources() {
    let project = Project::new();
    project.fails("fetch", "fhir.lock: no such file");
    project.write("pins.lock", "version = 1");
    assert_has(&project.run("fetch --lock pins.lock"), &["No package is pinned"]);
}

#[test]
fn modules_inherit_naming_settings_and_a_fault_does_not_quote_its_line() {
    let project = Project::new();
    project.write("guide/isik.json", profile("ISiKPatient", "Patient", json!([])));
    let module = |path, more| format!("[[module]]\npath = '{path}'\nsources = ['guide']\n{more}\n");
    project.write(
        "fhir.toml",
        format!("out = 'out'\nreadable-names = true\n{}{}", module("a", ""), module("b", "readable-names = false")),
    );
    project.run("generate");
    assert!(!project.path("out/a/i_si_k_patient.rs").exists() && project.path("out/b/i_si_k_patient.rs").exists());

    project.write("fhir.toml", "registry = ['http://me:secret@127.0.0.1', 1]");
    let message = String::from_utf8(project.command("generate").output().unwrap().stderr).unwrap();
    assert!(
        message.contains("line 1") && message.contains("a list of URLs") && !message.contains("secret"),
        "{message}"
    );
}

#[test]
fn a_profile_gets_the_version_of_its_parent_that_it_names() {
    let project = Project::new();
    let manifest = |name: &str, version: &str, dependencies: Value| json!({ "name": name, "version": version, "fhirVersions": ["4.0.1"], "dependencies": dependencies });
    project.write(
        "guide/package.json",
        manifest("my.guide", "1.0.0", json!({ "acme.base": "6.1.0", "old@npm:acme.base": "3.1.1" })),
    );
    for (version, child, required) in [("3.1.1", "Old", "Patient.birthDate"), ("6.1.0", "New", "Patient.active")] {
        let mut parent = profile("Parent", "Patient", json!([{ "path": required, "min": 1 }]));
        parent["version"] = version.into();
        project.write(
            &format!("cache/acme.base#{version}/package/package.json"),
            manifest("acme.base", version, json!({})),
        );
        project.write(&format!("cache/acme.base#{version}/package/parent.json"), parent);
        let mut derived = profile(child, "Patient", json!([]));
        derived["baseDefinition"] = format!("{ACME}/Parent|{version}").into();
        project.write(&format!("guide/{child}.json"), derived);
    }
    assert!(!project.run("generate guide --out out --offline --cache cache").contains("warning"));
    assert_has(&project.read("out/old.rs"), &["birth_date: r4::Date", "active: Option<"]);
    assert_has(&project.read("out/new.rs"), &["birth_date: Option<", "active: r4::Boolean"]);
}

#[test]
fn a_run_that_fails_says_that_a_ballot_was_read_as_its_release() {
    let project = Project::new();
    let mut definition = crate::project::broken();
    definition["fhirVersion"] = "5.0.0-snapshot3".into();
    project.write("ballot.json", definition);
    project.fails("generate ballot.json --out out", "ballot.json: FHIR 5.0.0-snapshot3 is read as 5.0.0");
}
