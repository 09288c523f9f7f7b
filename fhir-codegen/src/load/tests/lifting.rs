//! Definitions from before R4.

use std::rc::Rc;

use serde_json::{Value, json};

use super::Project;
use crate::definition::Definition;
use crate::document::Node;

const CORE: &str = "http://hl7.org/fhir/StructureDefinition";

fn lift(old: Value) -> Vec<Rc<Definition>> {
    Project::new().json("old.json", &old).load(&["old.json"]).unwrap().sources().to_vec()
}

/// The values at a path, joined by spaces.
fn at(node: &Node, path: &str) -> String {
    let nodes = path.split('.').fold(vec![node], |nodes, name| nodes.iter().flat_map(|node| node.all(name)).collect());
    nodes.iter().filter_map(|node| node.value.as_deref()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_dstu2_profile() {
    let reference = |name| json!({ "code": "Reference", "profile": [format!("{CORE}/{name}")] });
    let [lifted] = &lift(json!({
        "resourceType": "StructureDefinition", "url": "urn:a", "fhirVersion": "1.0.2", "kind": "resource",
        "constrainedType": "Observation", "base": format!("{CORE}/Observation"),
        "snapshot": { "element": [{ "path": "Observation" }] },
        "differential": { "element": [
            { "path": "Observation", "name": "Mine", "type": [{ "code": "Observation" }] },
            { "path": "Observation.subject", "name": "Label", "type": [reference("Patient"), reference("Group")] },
            { "path": "Observation.related", "max": "0" },
            { "path": "Observation.related.type", "min": 1 },
            { "path": "Observation.component", "slicing": { "discriminator": ["code", "value[x].@type"] } },
            { "path": "Observation.component", "name": "first part" },
            { "path": "Observation.component.valueQuantity.code", "binding": { "strength": "required", "valueSetUri": "urn:v" } },
        ] },
    }))[..] else {
        panic!("expected one definition")
    };
    let root = &lifted.root;
    assert_eq!(["type", "derivation"].map(|path| at(root, path)), ["Observation", "constraint"]);
    assert!(!root.has("snapshot"));
    let of_elements = |path| at(root, &format!("differential.element.{path}"));
    assert_eq!(
        of_elements("id"),
        "Observation Observation.subject Observation.component Observation.component:first-part \
         Observation.component:first-part.valueQuantity.code"
    );
    assert_eq!(["sliceName", "type.code", "binding.valueSet"].map(of_elements), ["first-part", "Reference", "urn:v"]);
    assert_eq!(of_elements("type.targetProfile"), format!("{CORE}/Patient {CORE}/Group"));
    assert_eq!(
        ["slicing.discriminator.type", "slicing.discriminator.path"].map(of_elements),
        ["value type", "code value"]
    );
    assert_eq!(
        lifted.notes,
        [
            "Lifted from DSTU2. It stands on R4 data types.",
            "Observation.related: the element has no equivalent in R4 and is left out."
        ]
    );
}

#[test]
fn a_resource_of_its_own_keeps_its_elements() {
    let lifted = lift(json!({
        "resourceType": "StructureDefinition", "url": "urn:a", "kind": "resource", "base": format!("{CORE}/DomainResource"),
        "differential": { "element": [
            { "path": "Tree" },
            { "path": "Tree.node", "name": "node", "type": [{ "code": "BackboneElement" }] },
            { "path": "Tree.node.child", "nameReference": "node" },
            { "path": "Tree.node.value[x]", "type": [{ "code": "string" }, { "code": "ModuleMetadata" }] },
        ] },
    }));
    let values = ["derivation", "differential.element.contentReference", "differential.element.type.code"];
    assert_eq!(
        values.map(|path| at(&lifted[0].root, path)),
        ["specialization", "#Tree.node", "BackboneElement string"]
    );
    assert!(lifted[0].notes[1].contains("the type `ModuleMetadata`"));
}

#[test]
fn an_old_version_alone_lifts_nothing() {
    let profile = |path| {
        json!({ "resourceType": "StructureDefinition", "url": "urn:a", "fhirVersion": "3.0.1", "type": "Patient",
                "derivation": "constraint", "differential": { "element": [{ "path": path }] } })
    };
    assert_eq!(lift(profile("Patient.contact.name.extension"))[0].notes, [""; 0]);
    assert!(lift(profile("Patient.animal"))[0].notes[1].starts_with("Patient.animal: the element"));
}

#[test]
fn a_dstu1_profile_becomes_several_definitions() {
    let binding = json!({ "conformance": "required", "isExtensible": true, "referenceUri": "urn:v" });
    let lifted = lift(json!({
        "resourceType": "Profile", "identifier": "urn:p", "name": "Mine",
        "structure": [{ "type": "Patient", "element": [
            { "path": "Patient.active", "definition": { "min": 1, "formal": "In use", "valueBoolean": true } },
        ] }],
        "extensionDefn": [{ "code": "hue", "contextType": "resource", "context": ["Patient", "Alert"],
                            "definition": { "max": "*", "type": [{ "code": "code" }], "binding": binding } }],
    }));
    assert_eq!(at(&lifted[0].root, "differential.element.fixedBoolean"), "true");
    assert_eq!(at(&lifted[0].root, "baseDefinition"), format!("{CORE}/Patient"));
    let values =
        ["url", "type", "context.expression", "differential.element.max", "differential.element.binding.strength"];
    assert_eq!(
        values.map(|path| at(&lifted[1].root, path)),
        ["urn:p#hue", "Extension", "Patient", "* 0", "extensible"]
    );
    assert!(lifted[1].notes[1].contains("the context `Alert`"));
}

#[test]
fn an_old_operation() {
    let lifted = lift(json!({
        "resourceType": "OperationDefinition", "name": "tidy", "type": ["Patient", "Conformance"], "idempotent": true,
        "parameter": [{ "name": "result", "use": "out", "type": "Tuple", "part": [
            { "name": "who", "type": "Reference", "profile": { "reference": "urn:who" } },
        ] }],
    }));
    let values =
        ["url", "code", "resource", "type", "affectsState", "parameter.part.use", "parameter.part.targetProfile"];
    let expected = ["urn:fhir:lifted:tidy", "tidy", "Patient", "true", "false", "out", "urn:who"];
    assert_eq!(values.map(|path| at(&lifted[0].root, path)), expected);
    assert!(lifted[0].notes[2].contains("the resource `Conformance`"));
}

#[test]
fn a_value_set_gives_up_its_code_system() {
    let lifted = lift(json!({
        "resourceType": "ValueSet", "url": "urn:v", "compose": { "import": ["urn:other"] },
        "codeSystem": { "system": "urn:c", "concept": [{ "code": "a" }] },
    }));
    assert_eq!(
        ["compose.include.valueSet", "compose.include.system"].map(|path| at(&lifted[0].root, path)),
        ["urn:other", "urn:c"]
    );
    assert_eq!(["url", "content", "concept.code"].map(|path| at(&lifted[1].root, path)), ["urn:c", "complete", "a"]);
}
