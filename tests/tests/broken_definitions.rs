//! A broken definition gets an error that names the file, the element and the cause.

use std::fs;

use fhir_codegen::Config;

const PATIENT: &str = "http://hl7.org/fhir/StructureDefinition/Patient";

#[test]
fn each_fault_is_named() {
    let cases = [
        (
            "path",
            PATIENT,
            r#"{"path":"Patient.name.surname"}"#,
            "Patient.name.surname: HumanName has no element `surname`",
        ),
        ("root", PATIENT, r#"{"path":"Person.name"}"#, "Person.name: the path must start with `Patient`"),
        (
            "max",
            PATIENT,
            r#"{"path":"Patient.gender","max":"2"}"#,
            "Patient.gender: the cardinality 0..2 is looser than the parent's 0..1",
        ),
        (
            "min",
            PATIENT,
            r#"{"path":"Patient.link.other","min":0}"#,
            "Patient.link.other: the cardinality 0..1 is looser",
        ),
        ("none", PATIENT, r#"{"path":"Patient.name","min":3,"max":"2"}"#, "Patient.name: no number of items fits 3..2"),
        (
            "type",
            PATIENT,
            r#"{"path":"Patient.deceased[x]","type":[{"code":"Age"}]}"#,
            "Patient.deceased[x]: the type Age is not allowed",
        ),
        (
            "date",
            PATIENT,
            r#"{"path":"Patient.birthDate","fixedDate":"2023-02-29"}"#,
            "Patient.birthDate: `2023-02-29` is not a valid date",
        ),
        (
            "key",
            PATIENT,
            r#"{"path":"Patient.name","patternHumanName":{"last":"A"}}"#,
            "Patient.name: HumanName has no element `last`",
        ),
        ("orphan", "urn:x:nobody", r#"{"path":"Patient"}"#, "baseDefinition: the parent urn:x:nobody is not available"),
        ("hen", "urn:x:egg", r#"{"path":"Patient"}"#, "cycle of parents"),
        ("egg", "urn:x:hen", r#"{"path":"Patient"}"#, "cycle of parents"),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (name, parent, element, _) in cases {
        let head =
            format!(r#""resourceType":"StructureDefinition","url":"urn:x:{name}","name":"{name}","kind":"resource""#);
        let body = format!(
            r#""type":"Patient","derivation":"constraint","baseDefinition":"{parent}","differential":{{"element":[{element}]}}"#
        );
        fs::write(folder.path().join(format!("{name}.json")), format!("{{{head},{body}}}")).unwrap();
    }
    let out = folder.path().join("out");
    let error = Config::new().source(folder.path()).out(&out).offline(true).generate().unwrap_err().to_string();
    for (name, _, _, cause) in cases {
        assert!(
            error.lines().any(|line| line.contains(&format!("{name}.json: ")) && line.contains(cause)),
            "{name}: {error}"
        );
    }
    assert!(!out.exists());
}
