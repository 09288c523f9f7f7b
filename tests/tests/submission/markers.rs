//! Plants a marker in every string, date, id and extension of an export, and looks for it in the submission.

use fhir_profiles::prelude::*;
use fhir_profiles::sample::Sampler;
use fhir_profiles::submission::{Deidentifier, check_folder};
use fhir_profiles::{Options, r4};
use regex_lite::Regex;
use serde_json::{Value, json};

use crate::{Run, export};

const MARKER: &str = "xMARKx";
const DAY: &str = "-07-13";

/// A code is what a submission is for, and the others say what something is or where it leads.
const KEPT: [&str; 6] = ["resourceType", "code", "valueCode", "system", "url", "reference"];

/// Numbers its markers, and passes over those of `skipped`.
struct Planter<'s> {
    count: usize,
    skipped: &'s [String],
    date: &'s Regex,
}

impl Planter<'_> {
    fn plant(&mut self, key: &str, value: &mut Value) {
        match value {
            Value::String(text) if key == "reference" => *text = text.replace('/', &format!("/{MARKER}")),
            Value::String(text) if self.date.is_match(text) && text.len() >= 10 => text.replace_range(4..10, DAY),
            Value::String(text) if !KEPT.contains(&key) => {
                self.count += 1;
                let marker = format!("{MARKER}{}", self.count);
                if !self.skipped.contains(&marker) {
                    *text = marker;
                }
            }
            Value::Array(items) => items.iter_mut().for_each(|item| self.plant(key, item)),
            Value::Object(members) => {
                let extension = json!({ "url": format!("http://acme.example/{MARKER}"), "valueString": MARKER });
                let is_primitive = |(key, value): &(&String, &Value)| {
                    !value.is_object()
                        && !value.is_array()
                        && !["resourceType", "id", "url", "div"].contains(&key.as_str())
                };
                let primitives = Vec::from_iter(members.iter().filter(is_primitive).map(|(key, _)| format!("_{key}")));
                members.iter_mut().for_each(|(key, value)| self.plant(key, value));
                members
                    .extend(primitives.into_iter().map(|key| (key, json!({ "id": MARKER, "extension": [extension] }))));
                members.insert("id".into(), json!(MARKER));
                members.entry("extension").or_insert(json!([])).as_array_mut().unwrap().push(extension);
                if members.contains_key("coding") {
                    members.insert("text".into(), json!(MARKER));
                    let local = json!({ "system": format!("http://acme.example/{MARKER}"), "code": MARKER });
                    members["coding"].as_array_mut().unwrap().push(local);
                } else if members.contains_key("reference") && members["reference"].is_string() || key == "coding" {
                    members.insert("display".into(), json!(MARKER));
                }
            }
            _ => {}
        }
    }
}

/// Leaves out the markers that make it no valid resource, such as one in place of a status.
fn with_markers(resource: &Value, date: &Regex) -> Value {
    let plant = |skipped: &[String]| {
        let mut planted = resource.clone();
        Planter { count: 0, skipped, date }.plant("", &mut planted);
        planted["id"] = json!(format!("{MARKER}{}", resource["id"].as_str().unwrap()));
        planted
    };
    let error = r4::Resource::from_json_with(plant(&[]).to_string(), &Options::new().invariants(false)).err();
    plant(&Vec::from_iter(error.iter().flat_map(|it| it.issues()).filter_map(|issue| Some(issue.value()?.to_owned()))))
}

fn assert_no_marker(resources: &[Value], deidentifier: &mut Deidentifier) -> Run {
    let date = Regex::new(r"^\d{4}-\d\d").unwrap();
    let planted = Vec::from_iter(resources.iter().map(|resource| with_markers(resource, &date)));
    assert!(planted.iter().all(|resource| resource.to_string().matches(MARKER).count() > 3));
    let run = Run::with(deidentifier, &planted);
    let has_month = Regex::new(r#""\d{4}-\d\d[-"]|"\d\d:\d\d"#).unwrap();
    for text in run.sent.iter().map(Value::to_string).chain([run.summary.to_string()]) {
        assert!(!text.contains(MARKER) && !text.contains(DAY) && !has_month.is_match(&text), "{text}");
    }
    run
}

#[test]
fn nothing_of_an_export_with_every_profile_comes_through() {
    let run = assert_no_marker(&export(), &mut Deidentifier::new(2023));
    assert!(run.summary.is_complete(), "{}", run.summary);
    let profiles = std::collections::BTreeSet::from_iter(run.sent.iter().map(|it| it["meta"]["profile"][0].as_str()));
    assert_eq!(profiles.len(), 17);
    let faults = check_folder(run.out(), &Options::new()).unwrap();
    assert!(faults.is_empty(), "{faults:?}");
}

/// Random resources reach the elements that the export above leaves out.
#[test]
fn nothing_of_random_resources_comes_through() {
    fn draw<T: Fhir>(sampler: &mut Sampler) -> Value {
        serde_json::from_str(&sampler.sample::<T>().unwrap().to_json()).unwrap()
    }
    let kinds = [
        draw::<r4::AdverseEvent>,
        draw::<r4::AllergyIntolerance>,
        draw::<r4::Condition>,
        draw::<r4::Coverage>,
        draw::<r4::Encounter>,
        draw::<r4::Immunization>,
        draw::<r4::Location>,
        draw::<r4::MedicationRequest>,
        draw::<r4::MedicationStatement>,
        draw::<r4::Observation>,
        draw::<r4::Patient>,
        draw::<r4::Procedure>,
        draw::<r4::RelatedPerson>,
        draw::<r4::ServiceRequest>,
    ];
    let (mut sampler, mut resources) = (Sampler::new(27).optional_percent(70), export());
    for (index, draw) in kinds.iter().cycle().take(kinds.len() * 8).enumerate() {
        let mut resource = draw(&mut sampler);
        let members = resource.as_object_mut().unwrap();
        // Each of these would keep the whole resource from being sent.
        members.retain(|key, _| !["modifierExtension", "implicitRules", "contained"].contains(&key.as_str()));
        members.insert("id".into(), json!(format!("r{index}")));
        for key in ["subject", "patient", "beneficiary"] {
            members.entry(key).and_modify(|subject| *subject = json!({ "reference": "Patient/ehr-p1" }));
        }
        resources.push(resource);
    }
    // Samples have made-up systems.
    let mut deidentifier = Deidentifier::new(2023).code_system("http://example").code_system("urn:");
    let run = assert_no_marker(&resources, &mut deidentifier);
    assert!(run.sent.len() > export().len() + 15, "{}", run.summary);
}
