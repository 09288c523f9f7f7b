//! tests/released/frozen: that its files stay as they are, and what today's generator makes of its settings.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use fhir_codegen::Config;
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::attributes::{self, Argument};
use super::listing::Listing;
use super::workspace::{Package, Target, Workspace};

/// File contents by path, with `/` between folders.
type Files = BTreeMap<String, Vec<u8>>;

/// The fixture's two projects, and the folder that each writes.
const PROJECTS: [Project; 2] = [
    Project { settings: "fhir.toml", out: "generated/" },
    Project { settings: "whole-crate/fhir.toml", out: "whole-crate/scans/" },
];

struct Project {
    settings: &'static str,
    out: &'static str,
}

/// Each file's checksum, and each attribute that the fixture compiles against today's derive.
pub fn describe_files(fixture: &Path) -> Result<Listing> {
    let mut listing = Listing::default();
    for (name, bytes) in read(fixture)? {
        listing.add(&name, [&format!("{:x}", Sha256::digest(&bytes))[..16]]);
        if name.ends_with(".rs") {
            let file = syn::parse_file(&String::from_utf8_lossy(&bytes)).with_context(|| name.clone())?;
            add_attributes(&file.items, &mut listing);
        }
    }
    Ok(listing)
}

fn add_attributes(items: &[syn::Item], listing: &mut Listing) {
    for item in items {
        match item {
            syn::Item::Mod(syn::ItemMod { content: Some((_, items)), .. }) => add_attributes(items, listing),
            syn::Item::Struct(item) => {
                add_entries("#[fhir] on a struct", &attributes::of(&item.attrs), listing);
                item.fields
                    .iter()
                    .for_each(|it| add_entries("#[fhir] on a field", &attributes::of(&it.attrs), listing));
            }
            syn::Item::Enum(item) => {
                add_entries("#[fhir] on an enum", &attributes::of(&item.attrs), listing);
                item.variants
                    .iter()
                    .for_each(|it| add_entries("#[fhir] on a variant", &attributes::of(&it.attrs), listing));
            }
            _ => {}
        }
    }
}

fn add_entries(place: &str, entries: &[Argument], listing: &mut Listing) {
    for entry in entries.iter().filter(|entry| entry.key.starts_with(char::is_lowercase)) {
        listing.add(place, [format!("{}{}", entry.key, if entry.inner.is_empty() { "" } else { "()" })]);
        if ["invariant", "on", "scope", "slicing", "value", "when"].contains(&entry.key.as_str()) {
            add_entries(&format!("#[fhir] in {}()", entry.key), &entry.inner, listing);
        }
    }
}

/// Runs the generator on a copy that lacks the output and the lock file.
pub fn describe_output(fixture: &Path, released: &Listing) -> Result<Listing> {
    let mut inputs = read(fixture)?;
    inputs.retain(|name, _| !is_output(name));
    let copy = tempfile::tempdir()?;
    for (name, bytes) in &inputs {
        let path = copy.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(&path))?;
        fs::write(path, bytes)?;
    }
    for project in PROJECTS {
        Config::from_file(copy.path().join(project.settings))?.generate()?;
    }
    describe_written(copy.path(), released)
}

fn is_output(name: &str) -> bool {
    name == "fhir.lock" || PROJECTS.iter().any(|project| name.starts_with(project.out))
}

/// The types in a project, and what other tools read in its other files.
fn describe_written(folder: &Path, released: &Listing) -> Result<Listing> {
    let target = Target { kind: vec!["lib".to_owned()], src_path: folder.join("generated/mod.rs") };
    let features = [("extra".to_owned(), Vec::new())].into();
    let package = Package { name: "fixture".to_owned(), features, targets: vec![target], ..Package::default() };
    let workspace = Workspace { packages: vec![package], ..Workspace::default() };
    let mut listing = super::generated::describe(&workspace, "fixture", released)?;
    for (name, bytes) in read(folder)?.iter().filter(|(name, _)| is_output(name)) {
        let text = String::from_utf8_lossy(bytes);
        let mut details = Vec::new();
        match name.rsplit('/').next().unwrap_or(name) {
            "report.json" => add_keys("", &serde_json::from_str(&text).with_context(|| name.clone())?, &mut details),
            "fhir.lock" | "Cargo.toml" => {
                add_keys("", &toml::from_str(&text).with_context(|| name.clone())?, &mut details)
            }
            ".fhir-codegen" => details.extend(text.lines().map(str::to_owned)),
            _ => continue,
        }
        listing.add(name, details);
    }
    Ok(listing)
}

/// Each key with its value. Prose, counts and the compiler's version may change, so only their type is given.
fn add_keys(path: &str, value: &Value, details: &mut Vec<String>) {
    let may_change =
        [".reason", ".notes[]", ".byType", ".atRunTime", ".rust-version"].iter().any(|key| path.ends_with(key));
    match value {
        Value::Object(members) => {
            members.iter().for_each(|(key, value)| add_keys(&format!("{path}.{key}"), value, details))
        }
        Value::Array(items) => {
            details.push(format!("{path} is a list"));
            items.iter().for_each(|item| add_keys(&format!("{path}[]"), item, details));
        }
        Value::String(_) if may_change => details.push(format!("{path} is text")),
        Value::Number(_) if may_change => details.push(format!("{path} is a number")),
        _ => details.push(format!("{path} = {value}")),
    }
}

fn read(folder: &Path) -> Result<Files> {
    let mut files = Files::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))? {
        let (path, name) = entry.map(|entry| (entry.path(), entry.file_name().to_string_lossy().into_owned()))?;
        if path.is_dir() {
            files.extend(read(&path)?.into_iter().map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)));
        } else {
            files.insert(name, fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?);
        }
    }
    Ok(files)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::testing::Folder;

    fn copy() -> Folder {
        let (folder, root) = (Folder::with(&[]), crate::workspace_root());
        for (name, bytes) in read(&root.join("tests/released/frozen")).unwrap() {
            folder.write(&name, &String::from_utf8_lossy(&bytes));
        }
        folder
    }

    fn released(list: &str) -> Listing {
        Listing::parse(&fs::read_to_string(crate::workspace_root().join(format!("api/released/{list}.txt"))).unwrap())
    }

    #[test]
    fn the_list_has_all_that_the_released_generator_wrote() {
        let written = describe_written(copy().path(), &Listing::default()).unwrap();
        assert_eq!(written.lost_in(&released("output")), [""; 0]);
    }

    #[test]
    fn a_changed_key_or_name_in_the_output_is_a_loss() {
        let folder = copy();
        let describe = || describe_written(folder.path(), &Listing::default()).unwrap();
        let lost = |file, from, to| describe().lost_in(&folder.changed(file, from, to, describe)).join("\n");
        let report = "generated/report.json";
        assert_eq!(lost(report, "byType", "by_type"), "generated/report.json | .items[].rules.byType is a number");
        assert_eq!(lost(report, "\"logical\"", "\"model\""), "generated/report.json | .items[].kind = \"logical\"");
        assert_eq!(lost(report, "is not at hand", "is not available"), "");
        assert!(lost("fhir.lock", "checksum", "sum").starts_with("fhir.lock | .package[].checksum"));
        assert!(lost("fhir.lock", "sha256:3", "sha256:4").starts_with("fhir.lock | .package[].checksum"));
        assert!(lost("generated/.fhir-codegen", "format 1", "format 2").ends_with("format 1"));
        assert_eq!(lost("generated/exam.rs", "table6b_line1", "table_6b"), "Exam | table6b_line1: Slice<Decimal>?");
    }

    #[test]
    fn a_setting_that_is_not_read_is_a_loss() {
        let (folder, released) = (copy(), released("output"));
        let describe = || describe_output(folder.path(), &released);
        let unknown = folder.changed("fhir.toml", "keep-going", "go-on", describe).unwrap_err();
        assert!(unknown.to_string().contains("go-on"), "{unknown}");
        let ignored = folder.changed("fhir.toml", "Verdict = \"Ruling\"", "", describe).unwrap();
        assert!(released.lost_in(&ignored).contains(&"Ruling".to_owned()));
    }

    #[test]
    fn an_edit_of_the_fixture_is_a_loss() {
        let folder = copy();
        let describe = || describe_files(folder.path()).unwrap();
        let lost = describe().lost_in(&folder.changed("generated/ruling.rs", "#[fhir(when(unknown))]", "", describe));
        assert!(matches!(&lost[..], [.., file] if file.starts_with("generated/ruling.rs | ")), "{lost:?}");
    }
}
