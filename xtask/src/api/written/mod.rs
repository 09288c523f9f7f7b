//! Lists the public API of written code from rustdoc's JSON, through re-exports from the workspace's other crates.

mod merge;
mod spelling;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::fs;

use anyhow::{Context, Result};
use public_api::PublicItem;
use serde_json::Value;

use self::spelling::Spelling;
use super::listing::Listing;
use super::workspace::{Workspace, cargo};

/// The generated type that stands for all that the derive gives a struct.
const DERIVED: &str = "/narrative.rs";

/// No stable program can name these.
const UNSTABLE_TRAITS: [&str; 3] = ["marker::Freeze", "marker::UnsafeUnpin", "marker::StructuralPartialEq"];

pub fn describe(workspace: &Workspace, name: &str, features: &[&str], released: &Listing) -> Result<Listing> {
    let linked = workspace.switches(name, features);
    let others = linked.iter().map(String::as_str).filter(|other| *other != name && !other.contains('/'));
    let packages: Vec<_> = [name].into_iter().chain(others).collect();
    let mut docs = merge::merge(rustdoc(workspace, &packages, features)?);
    name_unnamed_exports(&mut docs);
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, docs.to_string())?;
    let api = public_api::Builder::from_rustdoc_json(file.path()).omit_blanket_impls(true).build();
    let api = api.context("cannot read rustdoc's JSON: use the toolchain of tests/ui/rust-toolchain.toml")?;

    let spelling = Spelling::of(api.items(), packages.iter().map(|name| name.replace('-', "_")).collect());
    let as_released: HashSet<_> = released.subjects().map(|line| spelling.line(line)).collect();
    let (mut listing, mut all, mut files) = (Listing::default(), HashSet::new(), Files::new(workspace, &docs));
    for item in api.items() {
        let is_written = files.is_written(item);
        for line in [item.to_string()].into_iter().chain(demands(item, &docs)).map(|line| spelling.line(&line)) {
            if is_written && !as_released.contains(&line) && !UNSTABLE_TRAITS.iter().any(|name| line.contains(name)) {
                listing.add_subject(&line);
            }
            all.extend(spelling::earlier_forms(&line).chain([line.clone()]));
        }
    }
    released.subjects().filter(|line| all.contains(&spelling.line(line))).for_each(|line| listing.add_subject(line));
    Ok(listing)
}

/// Traits that are exported `as _` would all have one path. `Search` gets the name `_Search`.
fn name_unnamed_exports(docs: &mut Value) {
    let items = docs["index"].as_object_mut().into_iter().flat_map(|index| index.values_mut());
    for export in items.filter_map(|item| item.pointer_mut("/inner/use")).filter(|export| export["name"] == "_") {
        let name = export["source"].as_str().and_then(|path| path.rsplit("::").next()).unwrap_or_default();
        export["name"] = format!("_{name}").into();
    }
}

fn rustdoc(workspace: &Workspace, packages: &[&str], features: &[&str]) -> Result<Vec<Value>> {
    // Build scripts watch RUSTC_BOOTSTRAP, so these builds need a folder of their own.
    let target = workspace.target_directory.join("api");
    let crates: Vec<_> = packages.iter().map(|name| name.replace('-', "_")).collect();
    let files: Vec<_> = crates.iter().map(|name| target.join(format!("doc/{name}.json"))).collect();
    // Cargo would take the file of a build with other features for fresh.
    files.iter().filter(|file| file.exists()).try_for_each(fs::remove_file)?;
    cargo(&workspace.root, |cargo| {
        cargo.args(["doc", "--lib", "--no-deps", "--no-default-features", "--target-dir"]).arg(&target);
        cargo.args(packages.iter().map(|name| format!("--package={name}")));
        cargo.args(features.iter().map(|feature| format!("--features={}/{feature}", packages[0])));
        let all: Vec<_> = workspace.packages.iter().map(|package| package.name.replace('-', "_")).collect();
        cargo.env("RUSTC_BOOTSTRAP", all.join(",")).env("RUSTDOCFLAGS", "-Zunstable-options --output-format json")
    })?;
    let read = |file: &std::path::PathBuf| -> Result<Value> {
        Ok(serde_json::from_slice(&fs::read(file).with_context(|| format!("cannot read {}", file.display()))?)?)
    };
    files.iter().map(read).collect()
}

/// What users have to name in full, so that one more of it is a break: in a `match`, a literal or an `impl`.
fn demands(item: &PublicItem, docs: &Value) -> Option<String> {
    let line = item.to_string();
    let (path, inner) = (spelling::declared(&line)?, &docs["index"][item.id().0.to_string()]["inner"]);
    let members =
        |ids: &Value| Some(ids.as_array()?.iter().map(|id| &docs["index"][id.to_string()]).collect::<Vec<_>>());
    let plain = &inner["struct"]["kind"]["plain"];
    let demanded = if let Some(items) = members(&inner["trait"]["items"]) {
        let is_sealed = line.contains("Sealed");
        items.into_iter().filter(|item| !is_sealed && has_no_default(&item["inner"])).collect()
    } else if line.contains("#[non_exhaustive]") || plain["has_stripped_fields"] == true {
        return None;
    } else {
        members(&inner["enum"]["variants"]).or_else(|| members(&plain["fields"]))?
    };
    let mut names: Vec<_> = demanded.iter().filter_map(|member| member["name"].as_str()).collect();
    names.sort_unstable();
    Some(format!("{path} demands {{{}}}", names.join(", ")))
}

fn has_no_default(member: &Value) -> bool {
    let lacks = |kind: &str, key: &str| member.get(kind).is_some_and(|member| member[key].is_null());
    member["function"]["has_body"] == false || lacks("assoc_const", "value") || lacks("assoc_type", "type")
}

/// Tells written items from generated ones, which have a list of their own.
struct Files<'a> {
    workspace: &'a Workspace,
    docs: &'a Value,
    is_generated: HashMap<&'a str, bool>,
}

impl<'a> Files<'a> {
    fn new(workspace: &'a Workspace, docs: &'a Value) -> Self {
        Self { workspace, docs, is_generated: HashMap::new() }
    }

    /// What the runtime's macro adds to a release is placed in that release's mod.rs, beside its list of modules.
    fn is_written(&mut self, item: &PublicItem) -> bool {
        let entry = |id: u32| &self.docs["index"][id.to_string()];
        let file_of = |id| entry(id)["span"]["filename"].as_str().filter(|file| !std::path::Path::new(file).has_root());
        let is_a = |kind| entry(item.id().0)["inner"].get(kind).is_some();
        // A method that a trait provides belongs to the `impl` that it is listed in.
        let (itself, parent) = (file_of(item.id().0), item.parent_id().and_then(|parent| file_of(parent.0)));
        let Some(file) = (if is_a("function") { parent.or(itself) } else { itself.or(parent) }) else { return true };
        let is_generated = *self.is_generated.entry(file).or_insert_with(|| {
            fs::read_to_string(self.workspace.root.join(file)).is_ok_and(|text| text.starts_with("// @generated"))
        });
        let file = file.replace('\\', "/");
        !is_generated || file.ends_with(DERIVED) || (file.ends_with("/r4/mod.rs") && !is_a("module"))
    }
}
