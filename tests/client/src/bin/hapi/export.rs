//! What the server is given: the export, what it refers to, and a few resources for the searches that it has no data for.

use std::collections::BTreeMap;
use std::path::Path;

use fhir_profiles::client::Client;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Bundle, Resource};
use serde_json::{Value, json};

use crate::Result;

/// Each after those that it refers to.
const FILES: [&str; 8] = [
    "Organization",
    "Patient",
    "Encounter",
    "Condition",
    "AllergyIntolerance",
    "Immunization",
    "MedicationRequest",
    "Procedure",
];
pub const LOINC: &str = "http://loinc.org";
pub const UCUM: &str = "http://unitsofmeasure.org";
pub const WARDS: &str = "http://example.org/fhir/CodeSystem/wards";
pub const UPSTAIRS: &str = "http://example.org/fhir/ValueSet/upstairs";
pub const BADGES: &str = "http://example.org/badges";
/// Each character that FHIR or a URL gives a meaning.
pub const AWKWARD: &str = "O'Neil, A&B|$ #=+%41é";

pub fn load(client: &Client, folder: &Path) -> Result<Vec<Value>> {
    let mut export = Vec::new();
    for name in FILES {
        for line in std::fs::read_to_string(folder.join(format!("{name}.ndjson")))?.lines() {
            export.push(serde_json::from_str(line)?);
        }
    }
    let mut all = absent_targets(&export);
    let further = further(&export);
    all.extend(export.into_iter().chain(further));
    // HAPI resolves a reference by a search only against what earlier transactions have stored.
    for of_one_type in all.chunk_by(|a, b| a["resourceType"] == b["resourceType"]) {
        for resources in of_one_type.chunks(250) {
            let mut transaction = Bundle::transaction();
            for resource in resources {
                transaction.update(Resource::from_json(resource.to_string())?)?;
            }
            for (answer, resource) in client.transaction(&transaction.build()?)?.iter().zip(resources) {
                if answer?.id() != resource["id"].as_str() {
                    return Err("a transaction's answer has another id than its request".into());
                }
            }
        }
    }
    Ok(all)
}

/// The export refers to its locations and practitioners by their identifiers, and does not have them.
fn absent_targets(export: &[Value]) -> Vec<Value> {
    let (mut targets, mut pending) = (BTreeMap::new(), Vec::from_iter(export));
    while let Some(value) = pending.pop() {
        pending.extend(
            value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(|it| it.values())),
        );
        let Some((kind, token)) = value["reference"].as_str().and_then(|url| url.split_once("?identifier=")) else {
            continue;
        };
        let (system, id) = token.split_once('|').unwrap_or_default();
        let name = match kind {
            "Location" => value["display"].clone(),
            "Practitioner" => json!([{ "family": value["display"] }]),
            _ => continue,
        };
        let identifier = json!([{ "system": system, "value": id }]);
        let target = json!({ "resourceType": kind, "id": format!("x{id}"), "identifier": identifier, "name": name });
        targets.insert((kind, id), target);
    }
    targets.into_values().collect()
}

fn further(export: &[Value]) -> Vec<Value> {
    let patients = export.iter().filter(|resource| resource["resourceType"] == "Patient").take(30);
    let subjects: Vec<_> = patients.map(|patient| json!({ "reference": crate::judge::url_of(patient) })).collect();
    let concept = |system: &str, code: &str| json!({ "coding": [{ "system": system, "code": code }] });
    let observation = |(index, subject): (usize, &Value)| {
        let (code, unit) = [("29463-7", "kg"), ("8302-2", "cm")][index % 2];
        let category = concept("http://terminology.hl7.org/CodeSystem/observation-category", "vital-signs");
        json!({
            "resourceType": "Observation", "id": format!("o{index}"), "status": "final", "category": [category],
            "code": concept(LOINC, code), "subject": subjects[index / 6], "effectiveDateTime": format!("{}-06-15", 1990 + index),
            "valueQuantity": { "value": 50 + 5 * index, "system": UCUM, "code": unit, "unit": unit },
            "method": concept(WARDS, ["upstairs", "north", "cellar"][index % 3]), "performer": [subject],
        })
    };
    let risk = |(index, subject): (usize, &Value)| {
        json!({
            "resourceType": "RiskAssessment", "id": format!("r{index}"), "status": "final", "subject": subject,
            "prediction": [{ "probabilityDecimal": index }],
            "performer": { "identifier": { "system": BADGES, "value": (index % 4).to_string() } },
        })
    };
    let value_set = |id: &str, url: &str| {
        let include = json!([{ "system": WARDS, "concept": [{ "code": "upstairs" }, { "code": "north" }] }]);
        json!({ "resourceType": "ValueSet", "id": id, "url": url, "status": "active", "compose": { "include": include } })
    };
    let named = |id: &str, name: &str| {
        json!({
            "resourceType": "Patient", "id": id, "gender": "other", "name": [{ "family": name }],
            "identifier": [{ "system": BADGES, "value": name }], "active": id == "awkward",
        })
    };
    let wards = json!([{ "code": "upstairs", "concept": [{ "code": "north" }] }, { "code": "cellar" }]);
    let mut further = vec![
        json!({
            "resourceType": "CodeSystem", "id": "wards", "url": WARDS, "status": "active", "content": "complete",
            "hierarchyMeaning": "is-a", "concept": wards,
        }),
        value_set("upstairs", UPSTAIRS),
        value_set("elsewhere", "http://example.net/ValueSet/elsewhere"),
        // A search that splits the awkward name at its comma finds the second too.
        named("awkward", AWKWARD),
        named("plain", "O'Neil"),
        json!({
            "resourceType": "Provenance", "id": "signed", "target": [subjects[0]], "recorded": "2024-01-01T00:00:00Z",
            "agent": [{ "who": subjects[1] }],
        }),
    ];
    further.extend(subjects.iter().enumerate().map(observation).chain(subjects.iter().enumerate().map(risk)));
    further
}
