//! Lists the shipped types from their reports, so that a test of all of them cannot go stale.
//!
//! `OUT_DIR/<module>.rs` is an array with the name and `check::<T>` of each type in a module of `fhir-profiles`.
//! `guides.rs` has those of the small guides, and `clinical.rs` those that the feature `uds-plus-clinical` adds.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs, io};

const GENERATED: [&str; 2] = ["../fhir-profiles/base/src/generated", "../fhir-profiles/src/generated"];

fn main() -> io::Result<()> {
    let mut lists = BTreeMap::new();
    for folder in GENERATED {
        println!("cargo::rerun-if-changed={folder}");
        visit(Path::new(folder), "", &mut lists)?;
    }
    let out = env::var_os("OUT_DIR").expect("cargo sets it");
    for (name, list) in lists {
        fs::write(Path::new(&out).join(format!("{name}.rs")), format!("[{list}]"))?;
    }
    Ok(())
}

fn visit(folder: &Path, module: &str, lists: &mut BTreeMap<String, String>) -> io::Result<()> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if path.is_dir() {
            visit(&path, &format!("{module}{name}::"), lists)?;
        } else if name == "report.json" {
            let is_core = ["r4::", "r4b::", "r5::"].iter().any(|release| module.starts_with(release));
            let report: serde_json::Value = serde_json::from_slice(&fs::read(&path)?)?;
            for item in report["items"].as_array().into_iter().flatten() {
                let file = match is_core {
                    true => module.trim_end_matches(':').replace("::", "_"),
                    false if module.starts_with("us_core::") || item["feature"].is_string() => "clinical".to_owned(),
                    false => "guides".to_owned(),
                };
                let list = lists.entry(file).or_default();
                let name = format!("{module}{}", item["path"].as_str().unwrap_or_default());
                let rust = format!("fhir_profiles::{name}");
                let types = match item["kind"].as_str() {
                    Some("operation") => {
                        ["Input", "Output"].map(|side| format!("<{rust} as Operation>::{side}")).into()
                    }
                    _ => vec![rust],
                };
                list.extend(types.iter().map(|of_type| format!("({name:?}, check::<{of_type}> as Check),\n")));
            }
        }
    }
    Ok(())
}
