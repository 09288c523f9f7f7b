//! The rules of the guide's prose, one by one.

use fhir_profiles::prelude::*;
use fhir_profiles::submission::{Deidentifier, Links, check_folder};
use fhir_profiles::uds_plus::v2_0_0::{DeIdentifiedUdsPlusPatient, UdsPlusEncounter};
use fhir_profiles::{Issue, Options, r4};
use serde_json::{Value, json};

use crate::{Run, export, of_export};

fn with(id: &str, changes: Value) -> Value {
    let mut resource = of_export(id);
    for (key, value) in changes.as_object().unwrap() {
        match value {
            Value::Null => drop(resource.as_object_mut().unwrap().remove(key)),
            _ => resource[key] = value.clone(),
        }
    }
    resource
}

fn extension<'v>(holder: &'v Value, end_of_url: &str) -> &'v Value {
    let mut extensions = holder["extension"].as_array().unwrap().iter();
    extensions.find(|it| it["url"].as_str().unwrap().ends_with(end_of_url)).unwrap_or(&Value::Null)
}

fn age(resource: &Value) -> String {
    let age = &extension(resource, "age-extension")["valueQuantity"];
    format!("{}{}", age["comparator"].as_str().unwrap_or_default(), age["value"])
}

#[test]
fn a_zip_code_is_an_area_or_has_a_reason() {
    let zip = |deidentifier: &mut Deidentifier, addresses: Value| {
        let run = Run::with(deidentifier, &[with("ehr-p1", json!({ "address": addresses }))]);
        let address = &run.first("Patient")["address"][0];
        assert!(address.as_object().unwrap().keys().all(|key| key.ends_with("postalCode")), "{address}");
        let reason = address["_postalCode"]["extension"][0]["valueCode"].as_str().unwrap_or_default();
        format!("{} {reason}", address["postalCode"].as_str().unwrap()).trim().to_owned()
    };
    for (addresses, expected) in [
        (json!([{ "postalCode": "67042-8120", "city": "A", "state": "KS", "use": "home" }]), "67000"),
        (json!([{ "postalCode": "670428120", "country": "U.S.A." }]), "67000"),
        (json!([{ "postalCode": "00901", "country": "PR" }]), "00900"),
        (json!([{ "postalCode": "03601" }]), "00000 masked"),
        (json!([{ "postalCode": "SW1A 1AA" }]), "00000 unsupported"),
        (json!([{ "postalCode": "10115", "country": "DE" }]), "00000 unsupported"),
        (json!([{ "postalCode": "3601" }]), "00000 unknown"),
        (json!([{ "postalCode": "00000" }]), "00000 unknown"),
        (json!([{ "city": "A" }]), "00000 unknown"),
        (Value::Null, "00000 unknown"),
        (json!([{ "postalCode": "11111", "use": "old" }, { "postalCode": "22222", "use": "work" }]), "22200"),
        (json!([{ "postalCode": "11111", "period": { "end": "2020" } }, { "postalCode": "22222" }]), "22200"),
    ] {
        assert_eq!(zip(&mut Deidentifier::new(2023), addresses.clone()), expected, "{addresses}");
    }
    let mut with_own_list = Deidentifier::new(2023).sparse_zip_areas(["670"]);
    assert_eq!(zip(&mut with_own_list, json!([{ "postalCode": "67042" }])), "00000 masked");
    assert_eq!(zip(&mut with_own_list, json!([{ "postalCode": "03601" }])), "03600");
}

#[test]
fn ages_end_at_90_and_no_date_shows_a_greater_one() {
    let run = |born: &str, visit: &str| {
        let encounter = with("ehr-e1", json!({ "period": { "start": visit } }));
        Run::of(&[with("ehr-p1", json!({ "birthDate": born })), encounter])
    };
    for (born, visit, expected) in [
        ("1980-06-15", "2023-03-14", ["43", "42"]),
        ("1980", "2023-03-14", ["43", ">=42"]),
        ("1934-01-01", "2023-03-14", ["89", "89"]),
        ("1933-01-01", "2023-03-14", [">=90", ">=90"]),
        ("1920-01-01", "2013-03-14", [">=90", ">=79"]),
        ("1930-01-01", "2013-03-14", [">=90", ">=79"]),
    ] {
        let run = run(born, visit);
        assert_eq!([age(run.first("Patient")), age(run.first("Encounter"))], expected, "{born} {visit}");
    }
    let in_years = |value| json!({ "value": value, "system": "http://unitsofmeasure.org", "code": "a" });
    let condition = with("ehr-c2", json!({ "onsetDateTime": "1931-05-01" }));
    let allergy = with("ehr-a1", json!({ "patient": { "reference": "Patient/ehr-p2" }, "onsetAge": in_years(80) }));
    let of_a_parent = with("ehr-b3", json!({ "valueQuantity": in_years(97) }));
    let run = Run::of(&[of_export("ehr-p1"), of_export("ehr-p2"), condition, allergy, of_a_parent]);
    assert_eq!(
        [&run.first("Condition")["onsetDateTime"], &run.first("AllergyIntolerance")["onsetAge"]],
        [&Value::Null; 2]
    );
    assert_eq!(run.first("Condition")["recordedDate"], "2022");
    let value = &run.first("Observation")["valueQuantity"];
    assert_eq!((&value["comparator"], &value["value"]), (&json!(">="), &json!(90)));
}

#[test]
fn race_ethnicity_and_sex_follow_the_guide() {
    let texts = |patient: Value| {
        let run = Run::of(&[patient]);
        ["us-core-race", "us-core-ethnicity"]
            .map(|url| extension(extension(run.first("Patient"), url), "text")["valueString"].clone())
    };
    assert_eq!(texts(of_export("ehr-p1")), ["2028-9, 2036-2", "2186-5, UNK"]);
    assert_eq!(
        texts(with("ehr-p2", json!({ "extension": [of_export("ehr-p2")["extension"][0]] }))),
        ["2106-3, UNK", "2186-5, UNK"]
    );
    assert_eq!(texts(with("ehr-p1", json!({ "extension": null }))), ["UNK", "UNK"]);
    for (code, expected) in [("F", json!("F")), ("UNK", Value::Null)] {
        let birthsex =
            json!({ "url": "http://hl7.org/fhir/us/core/StructureDefinition/us-core-birthsex", "valueCode": code });
        let run = Run::of(&[with("ehr-p1", json!({ "extension": [birthsex] }))]);
        assert_eq!(extension(run.first("Patient"), "uds-plus-birthsex-extension")["valueCode"], expected);
    }
}

#[test]
fn an_income_is_a_band() {
    let run = |value: f64, unit: &str| {
        let quantity = json!({ "value": value, "system": "http://unitsofmeasure.org", "code": unit });
        Run::of(&[of_export("ehr-p1"), with("ehr-b2", json!({ "valueQuantity": quantity }))])
    };
    let band = |value| {
        let income = run(value, "%").first("Observation").clone();
        [&income["valueRange"]["low"], &income["valueRange"]["high"], &income["valueQuantity"]]
            .map(|it| it["value"].as_u64())
    };
    assert_eq!(band(100.0), [None, Some(100), None]);
    assert_eq!(band(100.5), [Some(101), Some(150), None]);
    assert_eq!(band(200.0), [Some(151), Some(200), None]);
    assert_eq!(band(201.0), [None, None, Some(200)]);
    assert!(run(31_000.0, "{USD}").summary.to_string().contains("Observation.value: expected a percentage"));
}

#[test]
fn what_cannot_be_converted_is_listed_with_its_line_and_nothing_leads_to_it() {
    let mut resources = export();
    resources.retain(|resource| resource["id"] != "ehr-c1");
    let modifier = json!([{ "url": "http://acme.example/not", "valueBoolean": true }]);
    resources.extend([
        with("ehr-c1", json!({ "code": { "text": "Secret" } })),
        with("ehr-c2", json!({ "id": "c3", "verificationStatus": { "text": "Secret" } })),
        with("ehr-q1", json!({ "id": "q2", "doNotPerform": true })),
        with("ehr-u1", json!({ "id": "u2", "modifierExtension": modifier })),
        with("ehr-u1", json!({ "id": "u3", "subject": { "reference": "https://other.example/Patient/ehr-p1" } })),
        with("ehr-p1", json!({ "id": "p3", "birthDate": "Secret" })),
        of_export("ehr-p1"),
    ]);
    let run = Run::of(&resources);
    let found = run
        .summary
        .left_out
        .iter()
        .map(|it| format!("{}:{} {}", it.file.file_stem().unwrap().display(), it.line, it.issues[0].path()));
    let expected = [
        "Patient:3 Patient.birthDate",
        "Patient:4 Patient.id",
        "Condition:2 Condition.code",
        "Condition:3 Condition.verificationStatus",
        "MedicationRequest:2 MedicationRequest.doNotPerform",
        "Procedure:2 Procedure.modifierExtension",
        "Procedure:3 Procedure",
    ];
    assert_eq!(Vec::from_iter(found), expected);
    assert!(!run.summary.is_complete() && !run.summary.to_string().contains("Secret"));
    // The encounter came first, and named that condition as its reason.
    assert_eq!(run.first("Encounter")["reasonReference"], Value::Null);
    assert_eq!(run.summary.removed["Encounter.reasonReference"], 1);
    assert_eq!(run.summary.without_profile["Medication"], 1);
    assert!(check_folder(run.out(), &Options::new()).unwrap().is_empty());
}

#[test]
fn ids_are_random_and_a_saved_table_gives_them_again() {
    let mut deidentifier = Deidentifier::new(2023);
    let (first, other) = (Run::with(&mut deidentifier, &export()), Run::of(&export()));
    assert!(first.sent.iter().zip(&other.sent).all(|(a, b)| a["id"] != b["id"]));
    let reason = format!("Condition/{}", first.first("Condition")["id"].as_str().unwrap());
    assert_eq!(first.first("Encounter")["reasonReference"], json!([{ "reference": reason }]));
    assert_eq!(first.first("MedicationRequest")["medicationCodeableConcept"]["coding"][0]["code"], "314076");

    let file = first.folder.path().join("links");
    deidentifier.links().save(&file).unwrap();
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::PermissionsExt::mode(&file.metadata().unwrap().permissions()) & 0o077, 0);
    assert_eq!(
        Run::with(&mut Deidentifier::new(2023).with_links(Links::load(&file).unwrap()), &export()).sent,
        first.sent
    );
    assert!(!format!("{deidentifier:?} {:?}", deidentifier.links()).contains("ehr-"));

    let saved = std::fs::read_to_string(&file).unwrap();
    let load =
        |text: String| std::fs::write(&file, text).and_then(|()| Links::load(&file)).map_err(|it| it.to_string());
    assert_eq!(
        load(format!("\u{feff}{}", saved.replace('\n', "\r\n"))).unwrap().iter().count(),
        saved.lines().count() - 1
    );
    assert!(load(saved.replace("links 1", "links 2")).unwrap_err().contains("links:1: "));
    assert!(load(saved[..saved.len() - 5].to_owned()).unwrap_err().contains("32 hexadecimal digits"));
}

#[test]
fn a_patient_is_found_wherever_the_export_has_it() {
    let folder = tempfile::tempdir().unwrap();
    let absolute = json!({ "reference": "https://ehr.example/fhir/Patient/ehr-p1/_history/2" });
    let lines = format!("{}\n{}\n", with("ehr-u1", json!({ "subject": absolute })), of_export("ehr-p1"));
    std::fs::write(folder.path().join("all.ndjson"), lines).unwrap();
    let mut deidentifier = Deidentifier::new(2023).base_url("https://ehr.example/fhir/");
    let summary = deidentifier.convert_folder(folder.path(), folder.path().join("out"), |_| {}).unwrap();
    assert!(summary.is_complete() && summary.converted["Procedure"] == 1, "{summary}");
}

#[test]
fn leaks_are_found_in_what_a_profile_accepts() -> Result<(), fhir_profiles::Error> {
    let (mut deidentifier, run) = (Deidentifier::new(2023), Run::of(&export()));
    let paths = |leaks: Vec<Issue>| Vec::from_iter(leaks.iter().map(|leak| leak.path().to_owned()));
    let _: DeIdentifiedUdsPlusPatient =
        deidentifier.convert(r4::Patient::from_json(of_export("ehr-p1").to_string())?)?;

    let mut patient = run.first("Patient").clone();
    assert_eq!(deidentifier.find_leaks(&DeIdentifiedUdsPlusPatient::from_json(patient.to_string())?), []);
    let core = "http://hl7.org/fhir/StructureDefinition/patient-";
    patient["extension"].as_array_mut().unwrap().extend([
        json!({ "url": format!("{core}mothersMaidenName"), "valueString": "A" }),
        json!({ "url": format!("{core}birthPlace"), "valueAddress": { "city": "A" } }),
    ]);
    (patient["id"], patient["address"]) = (json!("ehr-p1"), json!([{ "city": "A", "postalCode": "67000-8120" }]));
    let leaks = paths(deidentifier.find_leaks(&DeIdentifiedUdsPlusPatient::from_json(patient.to_string())?));
    let expected = ["extension[4]", "extension[5]", "address[0].city", "address[0].postalCode", "id"];
    assert_eq!(leaks, expected.map(|end| format!("Patient.{end}")));

    let mut encounter = run.first("Encounter").clone();
    assert_eq!(deidentifier.find_leaks(&UdsPlusEncounter::from_json(encounter.to_string())?), []);
    encounter["statusHistory"] = json!([{ "status": "arrived", "period": { "start": "2023-03-14T09:00:00Z" } }]);
    encounter["class"]["display"] = json!("A");
    encounter["type"][0]["text"] = json!("A");
    encounter["subject"] = json!({ "reference": "Patient/ehr-p1" });
    encounter["location"][0]["location"]["display"] = json!("A");
    let leaks = paths(deidentifier.find_leaks(&UdsPlusEncounter::from_json(encounter.to_string())?));
    let expected = ["statusHistory[0]", "class.display", "type[0].text", "subject", "location[0].location.display"];
    assert_eq!(leaks, expected.map(|end| format!("Encounter.{end}")));
    Ok(())
}
