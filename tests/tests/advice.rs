//! What `validate()` says of a value that conforms and is likely wrong, and how issues are worded.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::ObservationStatus;
use fhir_profiles::us_core::v6_1_0::us_core_blood_pressure_profile::systolic;
use fhir_profiles::us_core::v6_1_0::{UsCoreBodyWeightProfile as Weight, UsCoreConditionProblemsHealthConcernsProfile};
use fhir_profiles::{Options, Rest, r4};
use serde_json::{Value, json};

const LOINC: &str = "http://loinc.org";

fn advice(value: &impl Fhir) -> Vec<String> {
    let validation = value.validate_with(&Options::new().thorough(true));
    assert!(validation.is_valid(), "{validation}");
    let issues = validation.issues().iter().filter(|issue| !matches!(issue.rule(), "dom-6" | "unchecked"));
    issues.map(|issue| format!("{} [{}]", issue.path(), issue.rule())).collect()
}

#[test]
fn a_unit_that_contradicts_its_code_gets_a_warning() {
    let pressure = |unit: &str| systolic::Value::builder().value(16).unit(unit).build().unwrap();
    assert_eq!(advice(&pressure("kPa")), ["Quantity [code]"]);
    assert_eq!(pressure("kPa").validate().issues().len(), 1);
    let cases = [
        ("mmHg", "mm[Hg]", 0),
        ("lbs", "kg", 1),
        ("lbs", "[lb_av]", 0),
        ("C", "Cel", 0),
        ("°F", "Cel", 1),
        ("K/uL", "10*3/uL", 0),
        ("10*9/L", "10*3/uL", 0),
        ("days", "d", 0),
        ("mg/dL", "g/L", 1),
    ];
    for (unit, code, warnings) in cases {
        let quantity = r4::Quantity { unit: Some(unit.into()), ..r4::Quantity::ucum(1, code) };
        assert_eq!(advice(&quantity).len(), warnings, "{unit} and {code}");
    }
}

#[test]
fn a_code_that_build_adds_beside_another_gets_a_warning() {
    let weight = |codings: &[(&str, &str)]| {
        let code =
            r4::CodeableConcept::builder().coding(codings.iter().map(|&(system, code)| r4::Coding::new(system, code)));
        let builder = Weight::builder().status(ObservationStatus::Final).subject(r4::Reference::to("Patient/1"));
        let builder =
            builder.effective(date!("2024-05-01")).data_absent_reason(r4::CodeableConcept::from_text("Refused"));
        builder.code(code).build().unwrap()
    };
    let mut wrong = weight(&[(LOINC, "4548-4")]);
    assert_eq!(advice(&wrong.clone().into_builder().build().unwrap()), ["Observation.code [pattern]"]);
    assert_eq!(wrong, Weight::from_json(wrong.to_json()).unwrap());
    wrong.code.coding.remove(0);
    assert_eq!(advice(&wrong), [""; 0]);
    // A translation, and a narrower code that was given together with the profile's.
    assert_eq!(advice(&weight(&[("http://snomed.info/sct", "27113001")])), [""; 0]);
    assert_eq!(advice(&weight(&[(LOINC, "3141-9"), (LOINC, "29463-7")])), [""; 0]);
}

#[derive(Profile)]
#[fhir(base = r4::Patient, absent("text"))]
struct WithoutNarrative {
    rest: Rest,
}

#[test]
fn a_profile_that_forbids_narrative_is_not_asked_for_one() {
    let patient = WithoutNarrative::builder().build().unwrap();
    assert_eq!(patient.validate().issues(), []);
    assert_eq!(r4::Patient::from(patient).validate().issues()[0].rule(), "dom-6");
}

#[test]
fn a_typo_in_the_type_of_a_reference_fails_thorough_checks() {
    let errors = |reference: &str| {
        let json = json!({"resourceType": "Patient", "link": [{"type": "refer", "other": {"reference": reference}}]});
        assert!(r4::Patient::from_json(json.to_string()).is_ok());
        let parsed = r4::Patient::from_json_with(json.to_string(), &Options::new().thorough(true));
        parsed.err().and_then(|error| Some(error.issues().last()?.message().to_owned()))
    };
    for typo in ["Pateint/1", "patient/1", "Patients/1/_history/2", "PATIENT?identifier=a"] {
        assert_eq!(errors(typo).unwrap(), "the reference names no type of resource; did you mean `Patient`?");
    }
    for other in ["Patient/1", "Spaceship/1", "https://example.org/patient/1"] {
        assert_eq!(errors(other), None);
    }
}

#[test]
fn a_wrong_target_is_one_issue_with_the_targets_of_the_profile() {
    let category =
        json!({"system": "http://terminology.hl7.org/CodeSystem/condition-category", "code": "problem-list-item"});
    let json = json!({"resourceType": "Condition", "category": [{"coding": [category]}], "code": {"text": "Cough"},
        "subject": {"reference": "Practitioner/1"}});
    let error = UsCoreConditionProblemsHealthConcernsProfile::from_json(json.to_string()).unwrap_err();
    assert_eq!(error.to_string(), "Condition.subject: expected a reference to Patient [target]");
    let error = r4::Condition::from_json(json.to_string()).unwrap_err();
    assert_eq!(error.to_string(), "Condition.subject: expected a reference to Group, Patient [target]");
}

#[test]
fn the_invariants_of_data_types_and_common_resources_have_a_message() {
    let error = r4::Period::from_json(r#"{"start": "2024", "end": "2023"}"#).unwrap_err();
    assert_eq!(error.issues()[0].message(), "`start` must not be after `end`");

    let common = "DomainResource Bundle Parameters Patient Organization Encounter Observation Condition \
        AllergyIntolerance Procedure Immunization MedicationAdministration MedicationDispense DiagnosticReport \
        DocumentReference Composition ServiceRequest CarePlan CareTeam Goal Appointment Task Consent List Group Device \
        FamilyMemberHistory QuestionnaireResponse Provenance";
    let mut count = 0;
    for file in ["r4", "r4b", "r5"].into_iter().flat_map(|core| ["types", "resources"].map(|it| format!("{core}/{it}")))
    {
        let path = format!("{}/../definitions/core/{file}.json", env!("CARGO_MANIFEST_DIR"));
        let bundle: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        for definition in bundle["entry"].as_array().unwrap().iter().map(|entry| &entry["resource"]) {
            let id = definition["id"].as_str().unwrap();
            let is_data_type = definition["kind"] == "complex-type" && id != "ElementDefinition";
            let elements = ["snapshot", "differential"].map(|view| definition[view]["element"].as_array());
            let constraints = elements.into_iter().flatten().flatten().filter_map(|it| it["constraint"].as_array());
            for rule in constraints.flatten().filter(|_| is_data_type || common.split(' ').any(|name| name == id)) {
                let (key, expression) = (rule["key"].as_str().unwrap(), rule["expression"].as_str().unwrap());
                let has_message = fhir_rules::core_messages::find(key, expression).is_some();
                assert!(has_message || expression == "htmlChecks()", "{file}: {key}");
                count += 1;
            }
        }
    }
    assert!(count > 250, "{count}");
}
