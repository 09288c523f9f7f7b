//! Definitions with a thousand rules of one kind compile, and the last rule holds like the first.

mod many {
    include!(concat!(env!("OUT_DIR"), "/many/mod.rs"));
}

use fhir_profiles::prelude::*;
use fhir_profiles::{Error, Options, Severity, r4};
use many::{Demanding, Linked, Placed, Ruled, Sliced};
use serde_json::{Value, json};

fn patient(mut members: Value) -> String {
    members["resourceType"] = "Patient".into();
    members.to_string()
}

fn rules<T>(result: Result<T, Error>) -> Vec<String> {
    result
        .err()
        .iter()
        .flat_map(Error::issues)
        .filter(|it| it.severity() == Severity::Error)
        .map(|it| it.rule().to_owned())
        .collect()
}

#[test]
fn contexts() {
    let options = Options::new().thorough(true).know::<Placed>();
    let inside = |holder: &str| {
        let placed = json!({ "url": "http://acme.example/Placed", "valueBoolean": true });
        let json = patient(
            json!({ "extension": [{ "url": format!("http://acme.example/{holder}"), "extension": [placed] }] }),
        );
        rules(r4::Patient::from_json_with(json, &options))
    };
    assert_eq!(inside("holder999"), [""; 0]);
    assert_eq!(inside("holder1000"), ["context"]);
}

#[test]
fn invariants() {
    let broken = |text: &str| rules(Ruled::from_json(patient(json!({ "id": text, "name": [{ "text": text }] }))));
    assert_eq!(broken("1000"), [""; 0]);
    let mut both = broken("999");
    both.sort();
    assert_eq!(both, ["name-999", "root-999"]);
}

#[test]
fn slices() -> Result<(), Error> {
    let with = |systems: &[&str]| {
        patient(json!({ "identifier": Vec::from_iter(systems.iter().map(|system| json!({ "system": system }))) }))
    };
    let json = with(&["urn:s999", "urn:s0", "urn:s256"]);
    let sliced = Sliced::from_json(&json)?;
    assert!(sliced.s999.is_some() && sliced.s998.is_none());
    assert_eq!(r4::Patient::from_json(sliced.to_json())?, r4::Patient::from_json(json)?);
    assert_eq!(rules(Sliced::from_json(with(&["urn:s999", "urn:s999"]))), ["slice:s999"]);
    assert!(Sliced::from_json(with(&["urn:s1000"])).is_err());
    Ok(())
}

#[test]
fn targets() {
    let to = |target: &str| patient(json!({ "link": [{ "other": { "reference": target }, "type": "refer" }] }));
    assert!(Linked::from_json(to("Patient/1")).is_ok());
    assert!(Linked::from_json(to("RelatedPerson/1")).is_err());
}

#[test]
fn required_fields() -> Result<(), Error> {
    let json = include!(concat!(env!("OUT_DIR"), "/setters.rs"))?.to_json();
    assert_eq!(Demanding::from_json(&json)?.f199, 199);
    assert_eq!(rules(Demanding::from_json(json.replace(r#","f199":199"#, ""))), ["cardinality"]);
    Ok(())
}
