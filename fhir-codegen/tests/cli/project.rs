//! A user's folder, and small definitions to put into it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

pub const ACME: &str = "http://acme.example";

pub struct Project(tempfile::TempDir);

impl Project {
    /// `guide/` has a profile of Patient and one of Parameters.
    pub fn new() -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        project.write("guide/member.json", member());
        project.write(
            "guide/order.json",
            profile("Order", "Parameters", json!([{ "path": "Parameters.parameter", "min": 1 }])),
        );
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: impl ToString) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text.to_string()).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The text of each file below a folder.
    pub fn files(&self, folder: &str) -> BTreeMap<String, String> {
        fn add(folder: &Path, prefix: &str, files: &mut BTreeMap<String, String>) {
            for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
                let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
                if entry.path().is_dir() {
                    add(&entry.path(), &format!("{name}/"), files);
                } else {
                    files.insert(name, fs::read_to_string(entry.path()).unwrap());
                }
            }
        }
        let mut files = BTreeMap::new();
        add(&self.path(folder), "", &mut files);
        files
    }

    /// It has a home of its own, and so an empty package cache.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fhir-codegen"));
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command.env("HOME", self.0.path()).env("USERPROFILE", self.0.path());
        command
    }

    /// The standard output of a run that succeeds.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn fails(&self, arguments: &str, message: &str) {
        let output = self.command(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_has(&String::from_utf8_lossy(&output.stderr), &[message]);
    }
}

/// Runs of spaces count as one.
#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    let squeezed = text.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    for part in parts {
        assert!(squeezed.contains(part), "`{part}` is not in:\n{text}");
    }
}

pub fn profile(name: &str, base: &str, elements: Value) -> Value {
    json!({
        "resourceType": "StructureDefinition", "url": format!("{ACME}/{name}"), "name": name, "status": "active",
        "kind": "resource", "abstract": false, "type": base, "derivation": "constraint",
        "baseDefinition": format!("http://hl7.org/fhir/StructureDefinition/{base}"),
        "differential": { "element": elements },
    })
}

pub fn member() -> Value {
    profile("Member", "Patient", json!([{ "path": "Patient.birthDate", "min": 1 }]))
}

pub fn broken() -> Value {
    profile("Broken", "Patient", json!([{ "path": "Patient.shoeSize", "min": 1 }]))
}

/// Its value set is not available.
pub fn unenforceable() -> Value {
    let binding = json!({ "strength": "required", "valueSet": format!("{ACME}/ValueSet/absent") });
    profile("Married", "Patient", json!([{ "path": "Patient.maritalStatus", "binding": binding }]))
}
