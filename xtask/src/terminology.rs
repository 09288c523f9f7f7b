//! Has a real server judge the terminology client: HAPI's JPA server, on loopback.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

const NATIONAL: &str = "http://national.example";
const ACME: &str = "http://acme.example";
/// With the others, enough for three pages.
const LARGE_PARTS: usize = 2300;
const SMALL_PARTS: usize = 30;

/// A required binding of the guide.
struct Case {
    /// Of the profile.
    name: &'static str,
    value_set: String,
    /// The guide's definition of the value set, if it has one.
    compose: Option<Value>,
    /// The codes of the enum, or a part of the reason in the report.
    expected: Result<BTreeSet<String>, &'static str>,
}

pub fn run() -> Result<()> {
    let folder = crate::workspace_root().join("target/terminology");
    let project = folder.join("project");
    if project.exists() {
        fs::remove_dir_all(&project)?;
    }
    let cases = cases();
    write_guide(&project.join("guide"), &cases)?;

    let (server, url) = crate::hapi::start(&folder, &write_all(&folder.join("stored"), &stored())?)?;
    generate(&project, &["--terminology", &url])?;
    drop(server);
    for case in &cases {
        let found = judge(&project.join("out"), case).with_context(|| format!("the binding of {}", case.name))?;
        println!("{}: {found}", case.name);
    }
    generate(&project, &["--check"])?;
    println!("With the server gone, the output is the same.");
    Ok(())
}

fn cases() -> Vec<Case> {
    let case = |name, value_set: &str, compose, expected| Case { name, value_set: value_set.into(), compose, expected };
    let guides = |name: &'static str, compose, expected| case(name, &format!("{ACME}/{name}"), Some(compose), expected);
    let system = |name: &str| json!({ "system": format!("{NATIONAL}/{name}") });
    let (small, large) = (family("small", SMALL_PARTS), family("large", LARGE_PARTS));
    let mut mixed = &small | &BTreeSet::from(["red".to_owned()]);
    mixed.remove("small1");
    let imports = json!({ "valueSet": [format!("{ACME}/Filtered")] });
    let excluded = json!({ "system": format!("{NATIONAL}/parts"), "concept": [{ "code": "small1" }] });
    let edition = |version: &str| {
        let mut include = kinds_of("small");
        include["version"] = version.into();
        json!({ "include": [include] })
    };
    vec![
        case("OnlyOnServer", &format!("{NATIONAL}/ValueSet/all|1"), None, Ok(&small | &large)),
        // The server pages only through a value set that it has stored.
        case("AlsoOnServer", &format!("{NATIONAL}/ValueSet/large"), Some(only("large")), Ok(large)),
        case("OtherOnServer", &format!("{NATIONAL}/ValueSet/changed"), Some(only("small")), Ok(small.clone())),
        guides("Filtered", only("small"), Ok(small.clone())),
        guides("Pinned", edition("2"), Ok(small)),
        guides(
            "Mixed",
            json!({ "include": [imports, { "system": format!("{ACME}/colours") }], "exclude": [excluded] }),
            Ok(mixed),
        ),
        guides("TooCostly", only("large"), Err("too many codes")),
        guides("OtherEdition", edition("1"), Err("CodeSystem could not be found")),
        guides("Stub", json!({ "include": [kinds_of("small"), system("stub")] }), Err("has no code of")),
        guides("Fragment", json!({ "include": [system("fragment")] }), Err("has only a part of")),
        case("Unknown", &format!("{NATIONAL}/ValueSet/unknown"), None, Err("Unknown ValueSet")),
    ]
}

/// A code and its children.
fn family(parent: &str, children: usize) -> BTreeSet<String> {
    (0..children).map(|index| format!("{parent}{index}")).chain([parent.to_owned()]).collect()
}

fn kinds_of(code: &str) -> Value {
    json!({ "system": format!("{NATIONAL}/parts"), "filter": [{ "property": "concept", "op": "is-a", "value": code }] })
}

fn only(code: &str) -> Value {
    json!({ "include": [kinds_of(code)] })
}

fn value_set(url: &str, compose: &Value) -> Value {
    json!({ "resourceType": "ValueSet", "url": url, "version": "1", "status": "active", "compose": compose })
}

fn code_system(url: &str, content: &str, concepts: Value) -> Value {
    json!({
        "resourceType": "CodeSystem", "url": url, "version": "2", "status": "active", "content": content,
        "caseSensitive": true, "hierarchyMeaning": "is-a", "concept": concepts,
    })
}

/// What only the server has.
fn stored() -> Vec<Value> {
    let parent = |code: &str, count| {
        let children: Vec<_> = (0..count).map(|index| json!({ "code": format!("{code}{index}") })).collect();
        json!({ "code": code, "concept": children })
    };
    let parts = format!("{NATIONAL}/parts");
    vec![
        code_system(&parts, "complete", json!([parent("small", SMALL_PARTS), parent("large", LARGE_PARTS)])),
        code_system(&format!("{NATIONAL}/fragment"), "fragment", json!([{ "code": "one" }])),
        code_system(&format!("{NATIONAL}/stub"), "not-present", json!([])),
        value_set(&format!("{NATIONAL}/ValueSet/all"), &json!({ "include": [{ "system": parts }] })),
        value_set(&format!("{NATIONAL}/ValueSet/large"), &only("large")),
        value_set(&format!("{NATIONAL}/ValueSet/changed"), &only("large")),
    ]
}

fn write_guide(folder: &Path, cases: &[Case]) -> Result<()> {
    let mut resources = vec![code_system(&format!("{ACME}/colours"), "complete", json!([{ "code": "red" }]))];
    for Case { name, value_set: url, compose, .. } in cases {
        let binding = json!({ "strength": "required", "valueSet": url });
        resources.extend(compose.iter().map(|compose| value_set(url, compose)));
        resources.push(json!({
            "resourceType": "StructureDefinition", "url": format!("{ACME}/{name}Device"), "name": format!("{name}Device"),
            "status": "active", "kind": "resource", "abstract": false, "type": "Device", "derivation": "constraint",
            "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Device",
            "differential": { "element": [{ "path": "Device.type", "binding": binding }] },
        }));
    }
    write_all(folder, &resources).map(drop)
}

fn write_all(folder: &Path, resources: &[Value]) -> Result<Vec<PathBuf>> {
    fs::create_dir_all(folder)?;
    let write = |(index, resource): (usize, &Value)| {
        let path = folder.join(format!("{index}.json"));
        fs::write(&path, resource.to_string())?;
        Ok(path)
    };
    resources.iter().enumerate().map(write).collect()
}

fn generate(project: &Path, options: &[&str]) -> Result<()> {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(project).args(["run", "--quiet", "--package", "fhir-codegen", "--"]);
    ensure!(
        command.args(["generate", "guide", "--out", "out"]).args(options).status()?.success(),
        "the generator failed"
    );
    Ok(())
}

/// Holds the generated code and the report against what is expected, and says what they have.
fn judge(out: &Path, case: &Case) -> Result<String> {
    let report: Value = serde_json::from_slice(&fs::read(out.join("report.json"))?)?;
    let mut items = report["items"].as_array().into_iter().flatten();
    let item = items.find(|item| item["url"] == format!("{ACME}/{}Device", case.name)).context("it is not reported")?;
    let reason = item["unenforced"][0]["reason"].as_str();
    let url = case.value_set.split('|').next().unwrap_or_default();
    let codes = codes_of_enum(&fs::read_to_string(out.join("codes.rs"))?, url);
    match &case.expected {
        Ok(expected) => {
            ensure!(reason.is_none(), "it is unenforced: {}", reason.unwrap_or_default());
            ensure!(
                codes == *expected,
                "its enum has {} codes, which are not the {} expected",
                codes.len(),
                expected.len()
            );
            Ok(format!("an enum of {} codes", codes.len()))
        }
        Err(expected) => {
            let reason = reason.context("it is enforced")?;
            ensure!(reason.contains(expected) && codes.is_empty(), "expected no enum and `{expected}` in: {reason}");
            Ok(format!("unenforced, since {reason}"))
        }
    }
}

fn codes_of_enum(source: &str, value_set: &str) -> BTreeSet<String> {
    let (_, rest) = source.split_once(&format!("value_set = \"{value_set}\"")).unwrap_or_default();
    let (variants, _) = rest.split_once("\n}").unwrap_or_default();
    variants.split("code = \"").skip(1).filter_map(|rest| rest.split('"').next()).map(str::to_owned).collect()
}
