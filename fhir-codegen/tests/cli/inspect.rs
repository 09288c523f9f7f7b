//! `explain` and `diff`.

use serde_json::{Value, json};

use crate::project::{ACME, Project, assert_has, broken, profile};

fn slice(name: &str, system: &str, min: usize) -> [Value; 2] {
    let id = format!("Patient.identifier:{name}");
    [
        json!({ "id": id, "path": "Patient.identifier", "sliceName": name, "min": min, "max": "1" }),
        json!({ "id": format!("{id}.system"), "path": "Patient.identifier.system", "min": 1, "fixedUri": system }),
    ]
}

/// A guide with one profile, whose gender takes these codes.
fn write_guide(project: &Project, folder: &str, genders: &[&str], slices: &[[Value; 2]], others: &[Value]) {
    let slicing = json!({ "discriminator": [{ "type": "value", "path": "system" }], "rules": "open" });
    let mut elements = vec![json!({ "path": "Patient.identifier", "slicing": slicing })];
    elements.extend(slices.concat());
    let url = format!("{ACME}/ValueSet/sexes");
    elements.push(json!({ "path": "Patient.gender", "binding": { "strength": "required", "valueSet": url } }));
    elements.extend_from_slice(others);
    project.write(&format!("{folder}/member.json"), profile("Member", "Patient", elements.into()));
    let concepts: Vec<Value> = genders.iter().map(|code| json!({ "code": code })).collect();
    let include = json!([{ "system": "http://hl7.org/fhir/administrative-gender", "concept": concepts }]);
    let sexes = json!({ "resourceType": "ValueSet", "url": url, "name": "Sexes", "compose": { "include": include } });
    project.write(&format!("{folder}/sexes.json"), sexes);
}

#[test]
fn explain_says_how_each_rule_is_held() {
    let project = Project::new();
    let binding = json!({ "strength": "required", "valueSet": format!("{ACME}/ValueSet/absent") });
    let others = [
        json!({ "path": "Patient.address.city", "maxLength": 20 }),
        json!({ "path": "Patient.maritalStatus", "binding": binding }),
        json!({ "path": "Patient.photo", "max": "0" }),
    ];
    write_guide(&project, "v1", &["male", "female"], &[slice("mrn", "urn:mrn", 1)], &others);
    assert_has(
        &project.run("explain v1 Member"),
        &[
            "identifier 1..* identifier: Vec<r4::Identifier>\n :mrn 1..1 mrn: member::Mrn\n",
            "[at run time] in the slice if: system has urn:mrn\n system 1..1 (no field)\n [by type] fixed value: urn:mrn",
            "gender 0..1 gender: Option<r4::Coded<codes::Sexes>>\n [by type] binding",
            "Vec<member::Address>\n city 0..1 city: Option<r4::FhirString>\n [at run time] greatest length: 20",
            "Option<r4::CodeableConcept>\n [UNENFORCED] binding",
            "photo 0..0 (no field)",
        ],
    );
}

#[test]
fn explain_and_doc_comments_show_must_support_and_where_sliced_items_are() {
    let project = Project::new();
    let marked = ["Patient.name", "Patient.name.given", "Patient.contact.gender"];
    let marked = marked.map(|path| json!({ "path": path, "mustSupport": true }));
    write_guide(&project, "v1", &["male"], &[slice("mrn", "urn:mrn", 0), slice("type", "urn:type", 0)], &marked);
    assert_has(
        &project.run("explain v1 Member"),
        &["Vec<r4::HumanName>\n [must support] itself, given\n", "Vec<r4::patient::Contact>\n [must support] gender\n"],
    );
    project.run("generate v1 --out out");
    assert_has(
        &project.read("out/member.rs"),
        &[
            "/// **Must support**, also for its `given`.\n pub name:",
            "/// **Must support** for its `gender`.\n pub contact:",
            "their own fields: `mrn`, `r#type`. `value.all_items(|base| base.identifier)` gives all of them in order.",
        ],
    );
}

#[test]
fn explain_names_the_nearest_or_why_it_failed() {
    let project = Project::new();
    project.write("guide/broken.json", broken());
    project.fails("explain guide order", "did you mean `Order`?");
    project.fails("explain guide Broken", "Patient.shoeSize");
}

#[test]
fn diff_tells_code_from_data_and_stricter_from_looser() {
    let project = Project::new();
    let before = [json!({ "path": "Patient.birthDate", "min": 1 })];
    write_guide(&project, "v1", &["male", "female"], &[slice("mrn", "urn:mrn", 0)], &before);
    let after = [
        json!({ "path": "Patient.deceased[x]", "type": [{ "code": "boolean" }] }),
        json!({ "path": "Patient.address.city", "min": 1 }),
    ];
    let slices = [slice("record", "urn:mrn", 0), slice("card", "urn:card", 1)];
    write_guide(&project, "v2", &["male", "female", "other"], &slices, &after);
    let changes = project.run("diff v1 v2");
    assert_has(
        &changes,
        &[
            "code breaks Member.mrn: removed",
            "code gains Member.record: new",
            "code breaks Member.card: new, and must be set",
            "code breaks Member.birth_date: r4::Date -> Option<r4::Date>",
            "code breaks new variants, which a `match` must cover: Other",
            "data stricter Patient.identifier:card: slice 1..1, new and required",
            "data stricter Patient.deceased[x]: types: no longer dateTime",
            "data stricter Patient.address.city: 0..1 -> 1..1",
            "data looser Patient.birthDate: 1..1 -> 0..1",
            "data looser Patient.gender: binding: now also http://hl7.org/fhir/administrative-gender#other",
        ],
    );
    // A slice that only has another name, and the untouched parts of an address, are no change for data.
    assert!(
        !["identifier:record", "identifier:mrn", "address.line"].iter().any(|part| changes.contains(part)),
        "{changes}"
    );
}

#[test]
fn diff_looks_into_a_parameter_that_only_carries_a_value() {
    let project = Project::new();
    for (folder, min) in [("v1", 0), ("v2", 1)] {
        let slicing = json!({ "discriminator": [{ "type": "value", "path": "name" }], "rules": "open" });
        let elements = json!([
            { "path": "Parameters.parameter", "slicing": slicing },
            { "path": "Parameters.parameter", "sliceName": "rush", "max": "1" },
            { "path": "Parameters.parameter.name", "fixedString": "rush" },
            { "path": "Parameters.parameter.value[x]", "min": min, "type": [{ "code": "boolean" }] },
        ]);
        project.write(&format!("{folder}/order.json"), profile("Order", "Parameters", elements));
    }
    let parts = ["-> Option<Slice<r4::Boolean>>", "rush.value[x]: 0..1 -> 1..1", "1 stricter, 0 different, 0 looser"];
    assert_has(&project.run("diff v1 v2"), &parts);
}

#[test]
fn diff_follows_a_guide_to_another_url() {
    let project = Project::new();
    assert_eq!(project.run("diff guide guide"), "Nothing changes for code or for data.\n");
    project.write("moved/member.json", project.read("guide/member.json").replace(ACME, "http://new.example"));
    let parts =
        ["note meta.profile: http://acme.example/Member -> http://new.example/Member", "Order\n code breaks removed"];
    assert_has(&project.run("diff guide moved"), &parts);
}
