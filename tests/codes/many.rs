//! Definitions with more rules of one kind than the compiler's recursion limit, which is 128.

use serde_json::{Value, json};

const MANY: usize = 1000;
const REQUIRED: usize = 200;
const OURS: &str = "http://acme.example";

pub fn definitions() -> Vec<Value> {
    [vec![contexts(), invariants(), slices(), required_fields()], targets()].concat()
}

/// A call of `Demanding`'s builder that sets each field.
pub fn call_of_every_setter() -> String {
    let setters: String = (0..REQUIRED).map(|number| format!(".f{number}({number})")).collect();
    format!("Demanding::builder(){setters}.build()")
}

fn many(item: impl Fn(usize) -> Value) -> Vec<Value> {
    (0..MANY).map(item).collect()
}

fn profile(name: &str, base: &str, elements: Vec<Value>) -> Value {
    json!({
        "resourceType": "StructureDefinition", "url": format!("{OURS}/{name}"), "name": name, "fhirVersion": "4.0.1",
        "type": base, "baseDefinition": format!("http://hl7.org/fhir/StructureDefinition/{base}"),
        "derivation": "constraint", "differential": { "element": elements },
    })
}

fn contexts() -> Value {
    let value = json!({ "path": "Extension.value[x]", "min": 1, "type": [{ "code": "boolean" }] });
    let mut extension = profile("Placed", "Extension", vec![value]);
    extension["context"] =
        many(|number| json!({ "type": "extension", "expression": format!("{OURS}/holder{number}") })).into();
    extension
}

/// On the struct, and on a field.
fn invariants() -> Value {
    let row = |path: &str, key: &str, test: &str| {
        let invariant = |number| {
            let (key, expression) = (format!("{key}-{number}"), format!("{test} != '{number}'"));
            json!({ "key": key, "severity": "error", "human": "No", "expression": expression })
        };
        json!({ "path": path, "constraint": many(invariant) })
    };
    profile("Ruled", "Patient", vec![row("Patient", "root", "(id & '')"), row("Patient.name", "name", "text")])
}

fn slices() -> Value {
    let slicing = json!({ "discriminator": [{ "type": "pattern", "path": "$this" }], "rules": "closed" });
    let mut elements = vec![json!({ "path": "Patient.identifier", "slicing": slicing })];
    elements.extend(many(|number| {
        json!({
            "id": format!("Patient.identifier:s{number}"), "path": "Patient.identifier", "max": "1",
            "sliceName": format!("s{number}"), "patternIdentifier": { "system": format!("urn:s{number}") },
        })
    }));
    profile("Sliced", "Patient", elements)
}

/// The targets state no rules, so that each is a small struct.
fn targets() -> Vec<Value> {
    let mut definitions =
        many(|number| profile(&format!("Target{number}"), "Patient", vec![json!({ "path": "Patient" })]));
    let urls: Vec<_> = definitions.iter().map(|target| &target["url"]).collect();
    let link = json!({ "path": "Patient.link.other", "type": [{ "code": "Reference", "targetProfile": urls }] });
    definitions.push(profile("Linked", "Patient", vec![link]));
    definitions
}

fn required_fields() -> Value {
    let field = |number| json!({ "path": format!("Demanding.f{number}"), "min": 1, "max": "1", "type": [{ "code": "integer" }] });
    let mut model = profile("Demanding", "Element", (0..REQUIRED).map(field).collect());
    (model["kind"], model["type"], model["derivation"]) =
        ("logical".into(), "Demanding".into(), "specialization".into());
    model
}
