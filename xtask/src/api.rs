//! Records the public API of the written code in api/, so that a change to it shows in a diff.

use std::collections::HashSet;
use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use public_api::PublicItem;
use serde_json::Value;

use crate::workspace_root;

/// rustdoc's JSON changes with the compiler, and `public-api` reads one version of it.
const TOOLCHAIN: &str = "1.95.0";

/// Each crate, with the features that turn on all of its written code. R4 stands for the three releases.
const CRATES: [(&str, &str); 2] = [("fhir-profiles", "r4,xml,http,gzip,parallel,sample"), ("fhir-codegen", "")];

/// The generated type that stands for all that the derive gives a struct.
const DERIVED: &str = "generated/r4/narrative.rs";

/// No stable program can name these.
const UNSTABLE_TRAITS: [&str; 3] = ["marker::Freeze", "marker::UnsafeUnpin", "marker::StructuralPartialEq"];

pub fn run(check: bool) -> Result<()> {
    for (name, features) in CRATES {
        let (path, current) = (workspace_root().join(format!("api/{name}.txt")), describe(name, features)?);
        if !check {
            fs::write(&path, current).with_context(|| format!("cannot write {}", path.display()))?;
            continue;
        }
        let recorded = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let changes = only_in(&recorded, &current, "- ") + &only_in(&current, &recorded, "+ ");
        ensure!(
            changes.is_empty(),
            "the API of {name} is not that of {}:\n{changes}A line that goes is a break. To record an addition, run `cargo xtask api`",
            path.display()
        );
    }
    Ok(())
}

fn only_in(these: &str, those: &str, mark: &str) -> String {
    let missing = these.lines().filter(|line| !those.lines().any(|other| other == *line));
    missing.flat_map(|line| [mark, line, "\n"]).collect()
}

fn describe(name: &str, features: &str) -> Result<String> {
    let metadata: Value = serde_json::from_slice(&cargo(&["metadata", "--no-deps", "--format-version", "1"])?)?;
    let packages = metadata["packages"].as_array().into_iter().flatten();
    let own = packages.filter(|package| package["name"] == name).filter_map(|package| package["features"].as_object());
    let public = own.flatten().filter(|(feature, _)| !feature.starts_with('_'));
    let mut lines: Vec<_> = public.map(|(feature, implied)| feature_line(feature, implied)).collect();

    let json = ["-Zunstable-options", "--output-format", "json"];
    cargo(
        &[&["rustdoc", "--lib", "-p", name, "--no-default-features", "--features", features, "--"][..], &json].concat(),
    )?;
    let target = metadata["target_directory"].as_str().context("cargo names no target folder")?;
    let path = format!("{target}/doc/{}.json", name.replace('-', "_"));
    let docs: Value = serde_json::from_slice(&fs::read(&path).with_context(|| format!("cannot read {path}"))?)?;
    let api = public_api::Builder::from_rustdoc_json(path).omit_blanket_impls(true).build()?;
    lines.extend(api.items().filter(|item| is_written(item, &docs)).map(PublicItem::to_string));
    let mut seen = HashSet::new();
    lines.retain(|line| !UNSTABLE_TRAITS.iter().any(|name| line.contains(name)) && seen.insert(line.clone()));
    Ok(lines.join("\n") + "\n")
}

fn feature_line(feature: &str, implied: &Value) -> String {
    let implied = implied.as_array().into_iter().flatten().filter_map(Value::as_str);
    let public: Vec<_> = implied.filter(|name| !name.contains([':', '/'])).collect();
    format!("feature {feature} = {public:?}")
}

/// What the runtime's macro adds to a release is placed in that release's mod.rs, beside its list of modules.
fn is_written(item: &PublicItem, docs: &Value) -> bool {
    let entry = |id: u32| &docs["index"][id.to_string()];
    let file_of = |id| entry(id)["span"]["filename"].as_str().filter(|file| file.starts_with("fhir-"));
    let is_a = |kind| entry(item.id().0)["inner"].get(kind).is_some();
    // A method that a trait provides belongs to the `impl` that it is listed in.
    let (own, parent) = (file_of(item.id().0), item.parent_id().and_then(|parent| file_of(parent.0)));
    let file = if is_a("function") { parent.or(own) } else { own.or(parent) };
    let file = file.unwrap_or_default().replace('\\', "/");
    !file.contains("/generated/") || file.ends_with(DERIVED) || (file.ends_with("/r4/mod.rs") && !is_a("module"))
}

fn cargo(arguments: &[&str]) -> Result<Vec<u8>> {
    let mut command = Command::new("rustup");
    command.args(["run", "--install", TOOLCHAIN, "cargo", "--quiet"]).args(arguments).current_dir(workspace_root());
    // This lets rustdoc write JSON. Build scripts watch it, so these builds need a folder of their own.
    command.env("RUSTC_BOOTSTRAP", "fhir_profiles,fhir_codegen").env("CARGO_TARGET_DIR", "target/api");
    let output = command.output().context("cannot run rustup")?;
    ensure!(output.status.success(), "`cargo {}` failed:\n{}", arguments[0], String::from_utf8_lossy(&output.stderr));
    Ok(output.stdout)
}
