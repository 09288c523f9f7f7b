//! Helpers that the tests share.

#[cfg(doctest)]
mod docs;
#[cfg(feature = "laws")]
pub mod laws;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde_json::value::RawValue;

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("tests is a folder of the workspace")
}

/// Published material: in the optional folder beside the checkout, or else as `cargo xtask fetch` has stored it.
pub fn shared(path: &str) -> PathBuf {
    let found = ["../shared", "target/published"]
        .map(|folder| root().join(folder).join(path))
        .into_iter()
        .find(|path| path.exists());
    found.unwrap_or_else(|| panic!("{path} is not in ../shared, and `cargo xtask fetch` has not stored it"))
}

/// One of HL7's packages, such as `hl7.fhir.r4.examples-4.0.1`.
pub fn downloaded(package: &str) -> PathBuf {
    let path = root().join(format!("target/packages/{package}.tgz"));
    assert!(path.exists(), "{} is missing: run `cargo xtask fetch`", path.display());
    path
}

/// Calls `each` with the path and text of every JSON file in a package.
pub fn each_file(package: &Path, mut each: impl FnMut(&str, &str)) {
    let mut archive = tar::Archive::new(flate2::read::GzDecoder::new(File::open(package).unwrap()));
    for mut entry in archive.entries().unwrap().map(Result::unwrap) {
        let (name, mut text) = (entry.path().unwrap().to_string_lossy().into_owned(), String::new());
        if name.ends_with(".json") {
            entry.read_to_string(&mut text).unwrap();
            each(&name, text.trim_start_matches('\u{feff}'));
        }
    }
}

/// The text of one file of a package in `packages/` of the published material.
pub fn packaged(package: &str, file: &str) -> String {
    let mut found = None;
    each_file(&shared(&format!("packages/{package}.tgz")), |name, text| {
        if name.strip_prefix("package/") == Some(file) {
            found = Some(text.to_owned());
        }
    });
    found.unwrap_or_else(|| panic!("{package} has no {file}"))
}

/// JSON with the text of its numbers, read by `serde_json` so that it does not share a fault with the product.
#[derive(Debug, PartialEq)]
pub enum Exact {
    /// A number, a boolean or null, as written.
    Bare(String),
    /// A string, without escapes.
    Text(String),
    /// A list.
    List(Vec<Exact>),
    /// An object. Lists that hold only nulls carry no meaning, and are left out.
    Object(BTreeMap<String, Exact>),
}

impl Exact {
    /// Reads valid JSON.
    pub fn parse(json: &str) -> Self {
        let of = |raw: &RawValue| Self::parse(raw.get());
        let has_meaning = |value: &Self| !matches!(value, Self::List(items) if items.iter().all(|item| *item == Self::Bare("null".into())));
        match json.trim().as_bytes()[0] {
            b'"' => Self::Text(serde_json::from_str(json).unwrap()),
            b'[' => Self::List(serde_json::from_str::<Vec<&RawValue>>(json).unwrap().into_iter().map(of).collect()),
            b'{' => {
                let members = serde_json::from_str::<BTreeMap<String, &RawValue>>(json).unwrap();
                Self::Object(
                    members
                        .into_iter()
                        .map(|(key, raw)| (key, of(raw)))
                        .filter(|(_, value)| has_meaning(value))
                        .collect(),
                )
            }
            _ => Self::Bare(json.trim().to_owned()),
        }
    }
}
