//! From a US Core export to a UDS+ submission.

mod markers;
mod rules;
mod supported;
mod whole;

use std::fs;
use std::path::{Path, PathBuf};

use fhir_profiles::submission::{Deidentifier, Summary};
use serde_json::Value;
use tempfile::TempDir;

/// The example's export, which has a resource for each clinical profile of UDS+.
fn export() -> Vec<Value> {
    read_all(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../fhir-profiles/examples/uds_submission/export")))
}

fn of_export(id: &str) -> Value {
    export().into_iter().find(|resource| resource["id"] == id).unwrap()
}

fn read_all(folder: &Path) -> Vec<Value> {
    let mut files = Vec::from_iter(fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()));
    files.sort();
    let texts = files.iter().map(|file| fs::read_to_string(file).unwrap());
    texts.flat_map(|text| Vec::from_iter(text.lines().map(|line| serde_json::from_str(line).unwrap()))).collect()
}

/// Writes a file for each type.
fn write_all(folder: &Path, resources: &[Value]) {
    fs::create_dir_all(folder).unwrap();
    for resource in resources {
        let file = folder.join(format!("{}.ndjson", resource["resourceType"].as_str().unwrap()));
        fs::write(&file, format!("{}{resource}\n", fs::read_to_string(&file).unwrap_or_default())).unwrap();
    }
}

struct Run {
    folder: TempDir,
    summary: Summary,
    sent: Vec<Value>,
}

impl Run {
    fn of(resources: &[Value]) -> Self {
        Self::with(&mut Deidentifier::new(2023), resources)
    }

    fn with(deidentifier: &mut Deidentifier, resources: &[Value]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        write_all(&folder.path().join("export"), resources);
        let summary =
            deidentifier.convert_folder(folder.path().join("export"), folder.path().join("out"), |_| {}).unwrap();
        Self { sent: read_all(&folder.path().join("out")), folder, summary }
    }

    fn out(&self) -> PathBuf {
        self.folder.path().join("out")
    }

    fn first(&self, resource_type: &str) -> &Value {
        let found = self.sent.iter().find(|resource| resource["resourceType"] == resource_type);
        found.unwrap_or_else(|| panic!("no {resource_type}: {}", self.summary))
    }
}
