//! Draws chains of profiles, generates their types, and writes the table of those.

mod draw;
#[path = "../src/random.rs"]
mod random;
mod snapshot;

use std::error::Error;
use std::fs;
use std::path::PathBuf;

use random::Random;
use serde_json::{Value, json};
use snapshot::{Rows, id_of};

const CHAINS: usize = 12;
const GENERATIONS: usize = 3;
const OURS: &str = "http://example.org/chains/";
const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=CHAINS_SEED");
    let seed = std::env::var("CHAINS_SEED").map_or(Ok(1), |seed| seed.parse())?;
    let (out, mut random) = (PathBuf::from(std::env::var("OUT_DIR")?), Random(seed));
    let definitions = shared().into_iter().chain((0..CHAINS).flat_map(|index| chain(&mut random, index)));
    let entries: Vec<Value> = definitions.map(|resource| json!({ "resource": resource })).collect();
    fs::write(out.join("chains.json"), json!({ "resourceType": "Bundle", "entry": entries }).to_string())?;
    // `build_script` would have Cargo watch the file above, and show each contradiction as a warning.
    fhir_codegen::Config::new().source(out.join("chains.json")).out(out.join("fhir")).offline(true).generate()?;
    let report: Value = serde_json::from_str(&fs::read_to_string(out.join("fhir/report.json"))?)?;
    let generation = |chain, generation| {
        let [differential, snapshot, closed] =
            ["", "Snapshot", "Closed"].map(|form| judge(&report, &format!("Chain{chain}Step{generation}{form}")));
        format!("Generation {{ differential: {differential}, snapshot: {snapshot}, closed: {closed} }},\n")
    };
    let chain = |chain| format!("&[{}],", (0..GENERATIONS).map(|step| generation(chain, step)).collect::<String>());
    fs::write(out.join("chains.rs"), format!("&[{}]", (0..CHAINS).map(chain).collect::<String>()))?;
    Ok(fs::write(out.join("seed.rs"), seed.to_string())?)
}

fn judge(report: &Value, name: &str) -> String {
    let items = report["items"].as_array().into_iter().flatten().filter(|item| item["path"] == name);
    let lines = items.filter_map(|item| item["unenforced"].as_array()).flatten();
    let lines: String =
        lines.map(|line| format!("Unenforced {{ element: {}, rule: {} }},", line["element"], line["rule"])).collect();
    format!("Judge {{ name: {name:?}, read: read::<types::{name}>, unenforced: &[{lines}] }}")
}

fn chain(random: &mut Random, index: usize) -> Vec<Value> {
    let (mut definitions, mut parent, mut snapshot) = (Vec::new(), format!("{CORE}Patient"), Rows::default());
    for generation in 0..GENERATIONS {
        let name = format!("Chain{index}Step{generation}");
        let differential = draw::differential(random, generation, &snapshot);
        snapshot.apply(&differential);
        let sliced = snapshot.0.iter().filter(|stated| stated["slicing"].is_object()).map(id_of);
        let closing = sliced.map(|id| row(id, draw::slicing(id, "closed"))).collect();
        definitions.extend([
            profile(&name, &parent, "differential", differential),
            profile(&format!("{name}Snapshot"), &format!("{CORE}Patient"), "snapshot", snapshot.clone()),
            profile(&format!("{name}Closed"), &format!("{OURS}{name}"), "differential", Rows(closing)),
        ]);
        parent = format!("{OURS}{name}");
    }
    definitions
}

/// The profiles of a type and the value sets that rules name. Each narrows the one before it.
fn shared() -> Vec<Value> {
    let required = |id| Rows(vec![row(id, json!({ "min": 1 }))]);
    let value_set = |tightness: usize| {
        let codes = ["temp", "usual", "old"][tightness..].iter().map(|code| json!({ "code": code }));
        let include = json!({ "system": "http://hl7.org/fhir/identifier-use", "concept": codes.collect::<Vec<_>>() });
        let name = format!("Uses{tightness}");
        json!({ "resourceType": "ValueSet", "url": format!("{OURS}{name}"), "name": name, "compose": { "include": [include] } })
    };
    let profiles = [
        profile("Valued", &format!("{CORE}Identifier"), "differential", required("Identifier.value")),
        profile("ValuedAndUsed", &format!("{OURS}Valued"), "differential", required("Identifier.use")),
    ];
    profiles.into_iter().chain((0..3).map(value_set)).collect()
}

fn profile(name: &str, parent: &str, view: &str, rows: Rows) -> Value {
    let type_name = rows.0.first().and_then(|row| id_of(row).split('.').next()).unwrap_or("Patient");
    json!({
        "resourceType": "StructureDefinition", "url": format!("{OURS}{name}"), "name": name, "type": type_name,
        "baseDefinition": parent, "derivation": "constraint", view: { "element": rows.0 },
    })
}

/// An ElementDefinition with this id and these members.
fn row(id: &str, mut members: Value) -> Value {
    let path: Vec<&str> = id.split('.').filter_map(|step| step.split(':').next()).collect();
    (members["id"], members["path"]) = (id.into(), path.join(".").into());
    if let Some((_, slice)) = id.rsplit('.').next().and_then(|step| step.split_once(':')) {
        members["sliceName"] = slice.into();
    }
    members
}
