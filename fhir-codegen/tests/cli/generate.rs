//! `generate`: settings, flags, and what it does to the output folder.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::project::{Project, assert_has, broken, member, profile, unenforceable};

#[test]
fn says_what_it_made_and_which_features_it_needs() {
    let project = Project::new();
    project.write("guide/married.json", unenforceable());
    assert_has(&project.run("generate guide --out src/fhir"), &["3 profiles", "1 unenforced", r#"["r4", "r4-base"]"#]);
    let names: Vec<String> = project.files("src/fhir").into_keys().collect();
    assert_eq!(names, [".fhir-codegen", "married.rs", "member.rs", "mod.rs", "order.rs", "report.json"]);
}

#[test]
fn says_what_is_missing_from_the_command() {
    let project = Project::new();
    project.fails("generate", "this folder has no fhir.toml");
    project.fails("generate guide", "no output folder is given");
    project.fails("generate gide --out out", "gide: no such file or folder");
    project.fails("generate guide --out out --include Nobody", "has the URL, name or id `Nobody`");
    assert!(!project.path("out").exists());
}

#[test]
fn reads_fhir_toml_with_its_selection_and_renames() {
    let project = Project::new();
    let renames = "[rename]\nMember = 'Person'\n'Member#Patient.birthDate' = 'born'";
    project.write("fhir.toml", format!("sources = ['guide']\nout = 'out'\ninclude = ['Mem*']\n{renames}"));
    project.run("generate");
    assert_has(&project.read("out/person.rs"), &["pub struct Person", "pub born: r4::Date"]);
    assert!(!project.path("out/order.rs").exists());
    project.run("generate --include Order");
    assert!(project.path("out/order.rs").exists() && project.path("out/person.rs").exists());
}

#[test]
fn flags_leave_the_settings_on() {
    let project = Project::new();
    project.write("guide/married.json", unenforceable());
    project.write("fhir.toml", "sources = ['guide']\nout = 'out'\nstrict = true");
    project.fails("generate --keep-going", "Patient.maritalStatus: unenforced binding");
    project.run("generate --exclude Married");
}

#[test]
fn names_the_fault_in_fhir_toml() {
    let project = Project::new();
    for (text, message) in [
        ("out = 'out'\nsource = ['guide']", "line 2"),
        ("out = 'out'\n[[module]]\npath = 'a'\n[[module]]\npath = 'a'", "two modules"),
        ("out = 'out'\n[[module]]\npath = 'r4'\ncore = true", "only inside the crate fhir-profiles"),
        ("out = 'out'\nsources = ['guide']\nrename = { Nobody = 'A' }", "rename of `Nobody`"),
        ("version = 2\nother = 1", "fhir.toml: has format version 2"),
        ("out = 'out'\ninclude = ['A']\n[[module]]\npath = 'a'\nsources = ['guide']", "do not reach into modules"),
        ("out = 'out'\n[[module]]\npath = 'a'\nexclude = ['A']", "the module `a` has no `sources`"),
    ] {
        project.write("fhir.toml", text);
        project.fails("generate", message);
    }
}

#[test]
fn gives_each_module_its_folder() {
    let project = Project::new();
    let module = |path, source| format!("[[module]]\npath = 'acme::{path}'\nsources = ['guide/{source}.json']\n");
    project.write("fhir.toml", format!("out = 'out'\n{}{}", module("v1", "member"), module("v2", "order")));
    project.run("generate");
    assert_has(&project.read("out/acme/mod.rs"), &["pub mod v1;", "pub mod v2;"]);
    assert!(project.path("out/acme/v1/member.rs").exists() && project.path("out/acme/v2/order.rs").exists());
    project.run("generate guide --out out");
    assert!(!project.path("out/acme").exists());
}

#[test]
fn check_finds_stale_output_and_writes_nothing() {
    let project = Project::new();
    project.run("generate guide --out out");
    project.run("generate guide --out out --check");
    let before = project.files("out");
    project.write("guide/member.json", profile("Member", "Patient", json!([{ "path": "Patient.gender", "min": 1 }])));
    project.fails("generate guide --out out --check", "member.rs");
    assert_eq!(project.files("out"), before);
}

#[test]
fn a_failure_leaves_the_output_unless_told_to_keep_going() {
    let project = Project::new();
    project.run("generate guide/order.json --out out");
    let before = project.files("out");
    project.write("guide/broken.json", broken());
    project.fails("generate guide --out out", "broken.json: Patient.shoeSize");
    assert_eq!(project.files("out"), before);
    assert_has(&project.run("generate guide --out out --keep-going"), &["failed:", "2 profiles"]);
    let report: Value = serde_json::from_str(&project.read("out/report.json")).unwrap();
    assert_eq!(report["failed"][0]["url"], "http://acme.example/Broken");
}

#[test]
fn deletes_and_replaces_only_its_own_files() {
    let project = Project::new();
    project.write("out/notes.rs", "// mine");
    project.run("generate guide --out out");
    project.run("generate guide/member.json --out out");
    assert!(!project.path("out/order.rs").exists());
    project.write("out/order.rs", "// mine too");
    let before = project.files("out");
    project.fails("generate guide --out out", "order.rs: this file was not generated");
    assert_eq!(project.files("out"), before);
    assert_eq!(before["notes.rs"], "// mine");
}

#[test]
fn the_order_of_the_sources_changes_nothing() {
    let project = Project::new();
    let mut namesake = member();
    namesake["url"] = "http://acme.example/other".into();
    project.write("guide/other.json", namesake);
    project.run("generate guide/member.json guide/other.json guide/order.json --out a");
    project.run("generate guide/order.json guide/other.json guide/member.json --out b");
    assert_eq!(project.files("a"), project.files("b"));
    assert!(project.path("a/other.rs").exists());
}

#[test]
fn a_closed_pipe_is_no_error() {
    let project = Project::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = project.command("generate guide --out out").stdout(Stdio::from(writer)).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_name_that_no_file_can_have_leaves_the_output_alone() {
    let project = Project::new();
    project.run("generate guide --out out");
    let before = project.files("out");
    let elements = serde_json::json!([{ "path": "Patient.gender", "min": 1 }]);
    project.write("guide/a.json", crate::project::profile("Abb", "Patient", elements.clone()));
    project.write("guide/b.json", crate::project::profile(&format!("B{}", "b".repeat(254)), "Patient", elements));
    project.fails("generate guide --out out", "too long for a file");
    assert_eq!(project.files("out"), before);
}
