//! The fast paths of the reader, the checker and the writer give what the general ones give.

use fhir_profiles::prelude::*;
use fhir_profiles::{Error, Rest, Slice, r4};
use serde_json::{Value, json};

#[derive(Profile)]
#[fhir(base = r4::Parameters)]
struct Report {
    language: Option<r4::Code>,
    #[fhir(slice = "parameter:flag", name = "flag")]
    flag: Slice<r4::Boolean>,
    #[fhir(slice = "parameter:note", name = "note")]
    note: Vec<Slice<r4::FhirString>>,
    #[fhir(slice = "parameter:group")]
    group: Option<Group>,
    parameter: Vec<r4::parameters::Parameter>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::parameters::Parameter, fixed(name = "group"))]
struct Group {
    #[fhir(slice = "part:count", name = "count")]
    count: Slice<r4::Integer>,
    #[fhir(slice = "part:size", name = "size")]
    size: Option<Slice<r4::Integer>>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Patient)]
struct Managed {
    language: Option<r4::Code>,
    #[fhir(targets("Practitioner"))]
    general_practitioner: Vec<r4::Reference>,
    #[fhir(targets("Organization"))]
    managing_organization: r4::Reference,
    rest: Rest,
}

/// A primitive with an id sends the whole resource the general way.
const PLAIN: &str = r#""language":"en""#;
const IRREGULAR: &str = r#""language":"en","_language":{"id":"a"}"#;

/// What is written back, or the issues.
fn outcome<T: Fhir>(json: &str) -> Result<String, Vec<String>> {
    let issues = |error: Error| {
        error.issues().iter().map(|it| format!("{} {} {}", it.path(), it.rule(), it.message())).collect()
    };
    T::from_json(json).map(|value| value.to_json().replace(IRREGULAR, PLAIN)).map_err(issues)
}

/// Whether it is valid, by both ways.
fn is_valid<T: Fhir>(resource_type: &str, members: &str) -> bool {
    let [fast, general] =
        [PLAIN, IRREGULAR].map(|it| format!(r#"{{"resourceType":"{resource_type}",{it},{members}}}"#));
    let found = outcome::<T>(&fast);
    assert_eq!(found, outcome::<T>(&general), "{members}");
    found.is_ok()
}

#[test]
fn every_short_list_of_keyed_items_has_one_outcome() {
    let items = [
        r#"{"name":"flag","valueBoolean":true}"#,
        r#"{"id":"a","name":"flag","valueBoolean":false}"#,
        r#"{"name":"flag","valueString":"true"}"#,
        r#"{"name":"flag"}"#,
        r#"{"name":"flag","valueBoolean":true,"part":[{"name":"a","valueBoolean":true}]}"#,
        r#"{"name":"note","valueString":"a"}"#,
        r#"{"name":"note","valueCode":"a"}"#,
        r#"{"name":"Flag","valueBoolean":true}"#,
        r#"{"valueBoolean":true}"#,
        r#"{"name":"group","part":[{"name":"size","valueInteger":1},{"name":"count","valueInteger":2}]}"#,
        r#"{"name":"group","part":[{"name":"size","valueInteger":1}]}"#,
        r#"{"name":"group","part":[{"name":"count","valueInteger":1},{"name":"other","valueInteger":2}]}"#,
        r#"{"name":"group","valueBoolean":true}"#,
    ];
    let is_report = |list: &[&str]| is_valid::<Report>("Parameters", &format!(r#""parameter":[{}]"#, list.join(",")));
    for a in items {
        for b in items {
            assert!(items.iter().filter(|c| is_report(&[a, b, c])).count() < items.len());
        }
    }
    assert!(is_report(&[items[5], items[9], items[0], items[5], items[7]]));
    assert!(!is_report(&[items[0], items[0]]));
    assert!(!is_report(&[items[5]]));
    assert!(!is_valid::<Report>("Parameters", r#""id":"a""#));
}

#[test]
fn references_have_one_outcome() {
    for (reference, is_right) in [
        (r#""reference":"Organization/1""#, true),
        (r#""reference":"Organization?name=a","display":"A""#, true),
        (r#""reference":"Organization""#, true),
        (r#""reference":"http://a.example/Organization/1""#, true),
        (r#""display":"A""#, true),
        (r#""reference":"OrganizationAffiliation/1""#, false),
        (r#""reference":"Patient/1""#, false),
        (r##""reference":"#absent""##, false),
        (r#""reference":"Organization/1","type":"Patient""#, false),
        (r#""reference":"Organization/1","identifier":{"period":{"start":"2002","end":"2001"}}"#, false),
        (r#""reference":1"#, false),
        (r#""id":"a""#, false),
    ] {
        let members = format!(r#""managingOrganization":{{{reference}}}"#);
        assert_eq!(is_valid::<r4::Patient>("Patient", &members), is_right, "{reference}");
        assert_eq!(is_valid::<Managed>("Patient", &members), is_right, "{reference}");
    }
    let with_doctor = |name: &str| {
        format!(r#""generalPractitioner":[{{"reference":"{name}/1"}}],"managingOrganization":{{"display":"A"}}"#)
    };
    assert!(is_valid::<Managed>("Patient", &with_doctor("Practitioner")));
    assert!(!is_valid::<Managed>("Patient", &with_doctor("PractitionerRole")));
}

/// The value with one part left out or replaced, for each part at any depth.
fn with_one_change(value: &Value) -> Vec<Value> {
    let mut changed = vec![Value::Null, json!([]), json!({"id": "a"}), json!("Device/1"), json!("#a"), json!("1999")];
    match value {
        Value::Object(members) => {
            for (key, member) in members {
                let mut others = members.clone();
                others.remove(key);
                changed.push(others.clone().into());
                for member in with_one_change(member) {
                    others.insert(key.clone(), member);
                    changed.push(others.clone().into());
                }
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                let in_its_place = |item| [&items[..index], &[item], &items[index + 1..]].concat().into();
                changed.extend(with_one_change(item).into_iter().map(in_its_place));
            }
        }
        _ => {}
    }
    changed
}

#[test]
fn what_the_reader_proves_has_no_issue_at_any_depth() {
    let patient = json!({
        "text": {"status": "generated", "div": "<div xmlns=\"http://www.w3.org/1999/xhtml\">a</div>"},
        "contained": [{"resourceType": "Patient", "id": "b", "link": [{"other": {"reference": "#"}, "type": "refer"}]}],
        "extension": [
            {"url": "urn:a", "extension": [{"url": "b", "valueQuantity": {"system": "urn:c", "code": "d"}}]},
            {"url": "urn:a", "valueAnnotation": {"authorReference": {"reference": "Patient/1"}, "text": "a"}}
        ],
        "identifier": [{"value": "a"}, {"assigner": {"reference": "Organization/1", "display": "A"}}],
        "telecom": [{"system": "phone", "value": "1", "period": {"start": "2001", "end": "2002"}}],
        "photo": [{"contentType": "image/png", "data": "AAAA"}],
        "contact": [{"gender": "male", "name": {"text": "a"}}],
        "communication": [{"language": {"text": "a"}, "preferred": true}],
        "managingOrganization": {"reference": "Organization/1"},
        "link": [{"other": {"reference": "Patient/1"}, "type": "refer"}]
    });
    let is_patient = |patient: &Value| {
        let text = patient.to_string();
        let members = &text[1..text.len() - 1];
        is_valid::<Managed>("Patient", members);
        is_valid::<r4::Patient>("Patient", members)
    };
    assert!(is_patient(&patient));
    let changed = with_one_change(&patient).into_iter().filter(Value::is_object);
    let (valid, invalid): (Vec<_>, Vec<_>) = changed.partition(is_patient);
    assert!(valid.len() > 50 && invalid.len() > 200, "{} and {}", valid.len(), invalid.len());
}

#[test]
fn the_keys_of_an_earlier_value_do_not_change_how_the_next_is_read() {
    let end = r#""url":"urn:long-enough-for-any-key-to-be-tested-for""#;
    let values = [r#""valueDate":"2001""#, r#""valueDateTime":"2001""#, r#""valueString":"2001""#, r#""valueId":"a""#];
    for (earlier, later) in values.iter().flat_map(|earlier| values.map(|later| (earlier, later))) {
        for value in [earlier, later] {
            let read = r4::Extension::from_json(format!("{{{value},{end}}}")).unwrap();
            assert_eq!(read.to_json(), format!("{{{end},{value}}}"));
        }
        assert!(r4::Extension::from_json(format!("{{{},{end}}}", later.replacen("\":", "x\":", 1))).is_err());
    }
}

#[test]
fn a_period_is_in_order_by_its_moments_and_not_by_its_text() {
    for (start, end, is_right) in [
        ("2001", "2001", true),
        ("2002", "2001", false),
        ("2001-01-01T10:00:00+02:00", "2001-01-01T09:00:00+00:00", true),
        ("2001-01-01T09:00:00+00:00", "2001-01-01T10:00:00+02:00", false),
        ("2001-01-01T09:00:00.5Z", "2001-01-01T09:00:00Z", false),
    ] {
        let json = format!(r#"{{"start":"{start}","end":"{end}"}}"#);
        assert_eq!(r4::Period::from_json(&json).is_ok(), is_right, "{json}");
    }
}

#[test]
fn a_list_of_primitives_may_have_an_id_at_any_place() {
    for ids in [r#"{"id":"a"},null"#, r#"null,{"id":"a"}"#] {
        let json = format!(r#"{{"given":["a","b"],"_given":[{ids}]}}"#);
        assert_eq!(r4::HumanName::from_json(&json).unwrap().to_json(), json);
    }
}

#[test]
fn a_space_before_the_colon_changes_nothing() {
    for members in [
        r#""active":true,"gender":"male","birthDate":"2001","maritalStatus":{"text":"a\"b"},"name":[{"text":"a"}]"#,
        r#""active":tru"#,
        r#""active":"true""#,
        r#""active":true,"active":false"#,
        r#""gender":"m""#,
        r#""birthDate":"2001-13""#,
        r#""birthDate":"""#,
        r#""_birthDate":{"id":"a"},"birthDate":"2001""#,
        r#""deceasedBoolean":true,"deceasedDateTime":"2001""#,
        r#""deceasedDateTime":"2001-01-01T""#,
        r#""maritalStatus":{}"#,
        r#""maritalStatus":[{"text":"a"}]"#,
        r#""name":{"text":"a"}"#,
        r#""aKeyThatIsLongerThanThirtyTwoBytesIsUnknown":1"#,
        r#""\u0061ctive":true"#,
    ] {
        let json = format!(r#"{{"resourceType":"Patient",{members}}}"#);
        assert_eq!(outcome::<r4::Patient>(&json), outcome::<r4::Patient>(&json.replace("\":", "\" :")), "{members}");
    }
}

#[test]
fn escapes_are_read_and_written_at_every_place() {
    for (length, escaped) in (0..140).flat_map(|length| ["\"", "\\", "\\\"", "\"\"", "\né"].map(|it| (length, it))) {
        for text in [format!("{}{escaped}", "a".repeat(length)), format!("{escaped}{}", "a".repeat(length))] {
            let json = json!({ "text": text }).to_string();
            assert_eq!(r4::CodeableConcept::from_json(&json).unwrap().to_json(), json);
        }
    }
}

#[test]
fn a_fault_in_narrative_is_found_at_every_place() {
    for before in 0..40 {
        for (piece, is_right) in
            [("\n", true), ("]>", true), ("\u{1}", false), ("& ", false), ("]]>", false), ("\u{ffff}", false)]
        {
            let (before, after) = ("a".repeat(before), "a".repeat(40 - before));
            let div = format!(r#"<div xmlns="http://www.w3.org/1999/xhtml">{before}{piece}{after}</div>"#);
            let json = json!({ "status": "generated", "div": div }).to_string();
            assert_eq!(r4::Narrative::from_json(json).is_ok(), is_right, "{div:?}");
        }
    }
}
