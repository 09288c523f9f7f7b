//! Names: versions side by side, `readable-names`, and what `extern` says when it cannot share.

use serde_json::{Value, json};

use crate::project::{ACME, Project, assert_has, profile};

fn value_set(name: &str, version: &str, concepts: Value) -> Value {
    json!({
        "resourceType": "ValueSet", "url": format!("{ACME}/ValueSet/{name}"), "name": name, "version": version,
        "status": "active", "compose": { "include": [{ "system": "urn:pick", "concept": concepts }] },
    })
}

fn bound(name: &str, value_set: &str) -> Value {
    let binding = json!({ "strength": "required", "valueSet": format!("{ACME}/ValueSet/{value_set}") });
    profile(name, "Patient", json!([{ "path": "Patient.maritalStatus", "binding": binding }]))
}

/// A profile whose identifiers are of the profile `Badge`.
fn wearer(name: &str, version: &str) -> Value {
    let types = json!([{ "code": "Identifier", "profile": [format!("{ACME}/Badge|{version}")] }]);
    profile(name, "Patient", json!([{ "path": "Patient.identifier", "type": types }]))
}

/// The package `acme.base` with that profile, in the folder `base` and its version.
fn write_base(project: &Project, version: &str) {
    let mut badge = profile("Badge", "Identifier", json!([{ "path": "Identifier.value", "min": 1 }]));
    (badge["kind"], badge["version"]) = (json!("complex-type"), json!(version));
    project.write(&format!("base{version}/badge.json"), badge);
    project.write(
        &format!("base{version}/package.json"),
        json!({ "name": "acme.base", "version": version, "fhirVersions": ["4.0.1"] }),
    );
}

#[test]
fn an_earlier_version_of_a_value_set_has_its_version_in_its_name() {
    let project = Project::new();
    project.write("guide/nine.json", value_set("Pick", "1.9", json!([{ "code": "nine" }])));
    project.write("guide/ten.json", value_set("Pick", "1.10", json!([{ "code": "ten" }])));
    project.write("guide/old.json", bound("Old", "Pick|1.9"));
    project.write("guide/new.json", bound("New", "Pick"));
    project.run("generate guide --out out --strict");
    assert_has(&project.read("out/old.rs"), &["binding = super::codes::PickV1_9)"]);
    assert_has(&project.read("out/new.rs"), &["binding = super::codes::Pick)"]);
    project.write("fhir.toml", format!("sources = ['guide']\nrename = {{ '{ACME}/ValueSet/Pick|1.9' = 'Former' }}"));
    project.run("generate --out out");
    assert_has(&project.read("out/codes.rs"), &["pub enum Former {\n /// `nine`", "pub enum Pick {\n /// `ten`"]);
}

#[test]
fn two_versions_of_a_profile_get_two_types() {
    let project = Project::new();
    for (version, name) in [("1.0.0", "Old"), ("2.0.0", "New")] {
        write_base(&project, version);
        project.write(&format!("guide/{name}.json"), wearer(name, version));
    }
    let generate = "generate guide --dependency base2.0.0 --dependency base1.0.0 --out out";
    project.run(generate);
    assert_has(&project.read("out/old.rs"), &["Vec<super::BadgeV1_0_0>"]);
    assert_has(&project.read("out/new.rs"), &["Vec<super::Badge>"]);
    project.fails(&format!("{generate} --extern acme.base=base"), "the versions 1.0.0 and 2.0.0 are both used");
    project.run(&format!("{generate} --extern acme.base@1.0.0=base"));
    assert_has(&project.read("out/old.rs"), &["Vec<::base::Badge>"]);
    assert_has(&project.read("out/new.rs"), &["Vec<super::Badge>"]);
}

#[test]
fn a_version_that_stands_in_for_another_is_in_the_report() {
    let project = Project::new();
    project.write("guide/pick.json", value_set("Pick", "2", json!([{ "code": "two" }])));
    project.write("guide/old.json", bound("Old", "Pick|1"));
    project
        .fails("generate guide --out out --strict", "Pick|1 is not available, so codes are checked against version 2");
}

#[test]
fn readable_names_are_a_setting() {
    let project = Project::new();
    let concepts = json!([
        { "code": "13", "display": "牙科", "designation": [{ "language": "en-US", "value": "Dentistry" }] },
        { "code": "20", "display": "Größe" },
        { "code": "21", "display": "Größe" },
    ]);
    project.write("guide/set.json", value_set("Fach", "1", concepts));
    project.write(
        "guide/system.json",
        json!({
            "resourceType": "CodeSystem", "url": format!("{ACME}/CodeSystem/Fach"), "name": "Fach", "status": "active",
            "content": "complete", "concept": [{ "code": "a" }],
        }),
    );
    let slice = json!({ "id": "Patient.identifier:eGK", "path": "Patient.identifier", "sliceName": "eGK" });
    let slicing = json!({ "id": "Patient.identifier", "path": "Patient.identifier", "slicing": { "rules": "open" } });
    project.write("guide/patient.json", profile("ISiKPatient", "Patient", json!([slicing, slice])));
    project.run("generate guide --out out");
    assert_has(&project.read("out/i_si_k_patient.rs"), &["pub struct ISiKPatient", "pub e_gk:"]);
    assert_has(
        &project.read("out/codes.rs"),
        &["enum Fach {\n /// `a`", "enum Fach2", " N13,", " Grosse,", " Grosse2,"],
    );
    project.run("generate guide --out out --readable-names");
    assert_has(&project.read("out/isik_patient.rs"), &["pub struct IsikPatient", "pub egk:"]);
    let parts = ["enum FachCodeSystem {\n /// `a`", "enum Fach {", " Dentistry,", " Groesse20,", " Groesse21,"];
    assert_has(&project.read("out/codes.rs"), &parts);
}

#[test]
fn output_from_elsewhere_is_taken_to_have_our_renames() {
    let project = Project::new();
    write_base(&project, "1.0.0");
    project.write("guide/wearer.json", wearer("Wearer", "1.0.0"));
    let settings = "out = 'out'\nrename = { Badge = 'Pass' }\nextern = { 'acme.base' = 'crate::base' }";
    for sources in ["sources = ['guide']\ndependencies = ['base1.0.0']", "sources = ['guide', 'base1.0.0']"] {
        project.write("fhir.toml", format!("{sources}\n{settings}"));
        project.run("generate");
        assert_has(&project.read("out/wearer.rs"), &["Vec<crate::base::Pass>"]);
        assert!(!project.path("out/pass.rs").exists());
    }
}

#[test]
fn says_why_a_package_is_not_shared() {
    let project = Project::new();
    write_base(&project, "1.0.0");
    project.write("base1.0.0/other.json", profile("Other", "Patient", json!([{ "path": "Patient.active", "min": 1 }])));
    project.write("guide/wearer.json", wearer("Wearer", "1.0.0"));
    let configure = |setting: &str, base: &str| {
        let guide = "[[module]]\npath = 'guide'\nsources = ['guide']\ndependencies = ['base1.0.0']";
        project.write(
            "fhir.toml",
            format!("out = 'out'\n[extern]\n{setting}\n{guide}\n[[module]]\npath = 'base'\n{base}"),
        );
    };
    let warnings = || project.run("generate");
    configure("'acme.base' = 'acme-base'", "sources = ['base1.0.0']");
    project.fails("generate", "extern `acme.base`: `acme-base` is not the path of a Rust module");
    configure("'acme.base' = 'base'", "sources = ['guide/member.json']");
    project.fails("generate", "the module `base` does not have acme.base@1.0.0 as a source");
    configure("'acme.bass' = 'base'", "sources = ['base1.0.0']");
    assert_has(&warnings(), &["extern `acme.bass` has no effect"]);
    configure("'acme.base' = 'base'", "sources = ['base1.0.0']\ninclude = ['Other']");
    assert_has(&warnings(), &[&format!("`base` has no type for {ACME}/Badge, so it is generated again")]);
    assert!(project.path("out/guide/badge.rs").exists());
}
