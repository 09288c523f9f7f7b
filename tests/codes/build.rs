//! Writes a guide with a huge value set and one with very many rules, and generates their types.

mod many;

use std::error::Error;
use std::path::Path;

use serde_json::{Value, json};

const PARTS: &str = "http://acme.example/Parts";

fn main() -> Result<(), Box<dyn Error>> {
    generate("fhir", vec![value_set(), sizes(), profile()])?;
    generate("many", many::definitions())?;
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("setters.rs"), many::call_of_every_setter())?)
}

fn generate(name: &str, resources: Vec<Value>) -> Result<(), Box<dyn Error>> {
    let entries: Vec<_> = resources.into_iter().map(|resource| json!({ "resource": resource })).collect();
    let guide = json!({ "resourceType": "Bundle", "type": "collection", "entry": entries }).to_string();
    let file = Path::new(&std::env::var("OUT_DIR")?).join(format!("{name}.json"));
    // Cargo watches the file, so writing the same again would run this script on every build.
    if std::fs::read_to_string(&file).ok().as_ref() != Some(&guide) {
        std::fs::write(&file, guide)?;
    }
    fhir_codegen::Config::new().source(file).build_script(name)?;
    Ok(())
}

fn value_set() -> Value {
    let awkward = ["a b", "}", "\"quoted\"", "back\\slash", "牙科"].map(str::to_owned);
    let codes = (0..50_000).map(|number| format!("p{number}")).chain(awkward);
    let concepts: Vec<Value> = codes.map(|code| json!({ "code": code })).collect();
    json!({
        "resourceType": "ValueSet", "url": PARTS, "name": "Parts", "status": "active",
        "compose": { "include": [{ "system": "urn:part", "concept": concepts }, { "system": "urn:size" }] },
    })
}

fn sizes() -> Value {
    json!({
        "resourceType": "CodeSystem", "url": "urn:size", "name": "Sizes", "status": "active", "content": "complete",
        "caseSensitive": false, "concept": [{ "code": "XL" }, { "code": "m" }, { "code": "Übergröße" }],
    })
}

fn profile() -> Value {
    let binding = json!({ "strength": "required", "valueSet": PARTS });
    let expression = format!("$this.memberOf('{PARTS}')");
    let constraint = json!({ "key": "part-1", "severity": "error", "human": "A part", "expression": expression });
    let slicing = json!({ "discriminator": [{ "type": "value", "path": "$this" }], "rules": "open" });
    json!({
        "resourceType": "StructureDefinition", "url": "http://acme.example/Fitted", "name": "Fitted",
        "status": "active", "fhirVersion": "4.0.1", "kind": "resource", "abstract": false, "type": "Patient",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient", "derivation": "constraint",
        "differential": { "element": [
            { "id": "Patient.meta.tag", "path": "Patient.meta.tag", "slicing": slicing },
            { "id": "Patient.meta.tag:part", "path": "Patient.meta.tag", "sliceName": "part", "binding": binding },
            { "id": "Patient.identifier.type", "path": "Patient.identifier.type", "constraint": [constraint] },
            { "id": "Patient.maritalStatus", "path": "Patient.maritalStatus", "binding": binding },
            { "id": "Patient.photo.contentType", "path": "Patient.photo.contentType", "binding": binding },
        ] },
    })
}
