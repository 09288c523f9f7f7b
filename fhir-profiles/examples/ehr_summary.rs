//! Prints the active problems and medications of each patient of a name, from a server of US Core.
//!
//! Usage: `ehr_summary BASE NAME`. If `FHIR_TOKEN` is set, it is sent as the bearer token.

use std::io::Write;

use fhir_profiles::client::Client;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::{ConditionClinicalStatusCodes, MedicationRequestIntent, MedicationrequestStatus};
use fhir_profiles::r4::{self, CodeableConcept, medication_request::Medication};
use fhir_profiles::us_core::v6_1_0::{UsCorePatientProfile, search};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result {
    let mut arguments = std::env::args().skip(1);
    let (base, name) = arguments.next().zip(arguments.next()).ok_or("usage: ehr_summary BASE NAME")?;
    let client = std::env::var("FHIR_TOKEN").into_iter().fold(Client::new(base)?, Client::bearer);
    summarise(&client, &name, &mut std::io::stdout())
}

fn summarise(client: &Client, name: &str, out: &mut impl Write) -> Result {
    for patient in client.search::<UsCorePatientProfile>(search::Patient::by_name(name)) {
        match patient {
            Ok(patient) => of_patient(client, patient.id.value().ok_or("a patient has no id")?, out)?,
            // One record that breaks US Core is no reason to stop. The error holds no patient data.
            Err(error) if error.entry().is_some() => writeln!(out, "Left out: {error}")?,
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

fn of_patient(client: &Client, id: &str, out: &mut impl Write) -> Result {
    writeln!(out, "Patient {id}")?;
    let problems = search::Condition::by_patient(id).clinical_status(ConditionClinicalStatusCodes::Active);
    for problem in client.search::<r4::Condition>(problems) {
        writeln!(out, "  has {}", words(problem?.code.as_ref()))?;
    }

    // A server may name the medication in the order, or in a resource of its own.
    let orders = search::MedicationRequest::by_patient_and_intent(id, MedicationRequestIntent::Order)
        .status(MedicationrequestStatus::Active)
        .include(r4::search::MedicationRequest::MEDICATION);
    for page in client.search::<r4::MedicationRequest>(orders).pages() {
        let page = page?;
        for order in page.matches() {
            let medication = match order?.medication {
                Medication::CodeableConcept(concept) => Some(*concept),
                Medication::Reference(reference) => page.resolve::<r4::Medication>(&*reference)?.and_then(|it| it.code),
            };
            writeln!(out, "  takes {}", words(medication.as_ref()))?;
        }
    }
    Ok(())
}

fn words(concept: Option<&CodeableConcept>) -> &str {
    concept.and_then(|it| it.text.value().or_else(|| it.coding.first()?.display.value())).unwrap_or("(not named)")
}

#[test]
fn it_prints_problems_and_medications() -> Result {
    use fhir_profiles::http::{Request, Response};
    use serde_json::json;

    let server = |request: Request<Vec<u8>>| {
        let subject = json!({ "reference": "Patient/1" });
        let resources = match request.uri().path() {
            "/Patient" => vec![json!({
                "resourceType": "Patient", "id": "1", "identifier": [{ "system": "urn:mrn", "value": "17" }],
                "name": [{ "family": "Doe" }], "gender": "female",
            })],
            "/Condition" => {
                vec![json!({ "resourceType": "Condition", "subject": subject, "code": { "text": "asthma" } })]
            }
            _ => vec![
                json!({
                    "resourceType": "MedicationRequest", "status": "active", "intent": "order", "subject": subject,
                    "medicationReference": { "reference": "Medication/2" },
                }),
                json!({ "resourceType": "Medication", "id": "2", "code": { "text": "salbutamol" } }),
            ],
        };
        let entries: Vec<_> = resources.iter().map(|resource| json!({ "resource": resource })).collect();
        Ok(Response::new(json!({ "resourceType": "Bundle", "entry": entries }).to_string().into_bytes()))
    };
    let mut printed = Vec::new();
    summarise(&Client::with_transport("https://ehr.example", server)?, "Doe", &mut printed)?;
    assert_eq!(String::from_utf8(printed)?, "Patient 1\n  has asthma\n  takes salbutamol\n");
    Ok(())
}
