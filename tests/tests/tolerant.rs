//! Tolerant reading: what stays typed, that nothing is lost, and the limits that hold all the same.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::{self, Bundle, Encounter, Patient, Resource};
use fhir_profiles::{Issue, List, Options, Parsed, Rest, Severity, ndjson};
use serde_json::{Value, json};

const TOLERANT: Options = Options::new().tolerant(true);

fn json_of(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn places(issues: &[Issue]) -> Vec<(&str, &str)> {
    issues.iter().map(|issue| (issue.path(), issue.rule())).collect()
}

/// Reads what strict reading refuses. The issues must be the same, and every way of writing must give the input.
#[track_caller]
fn tolerate<T: Fhir + serde::Serialize>(json: &str) -> Parsed<T> {
    let (error, parsed) = (T::from_json(json).unwrap_err(), T::from_json_with(json, &TOLERANT).unwrap());
    assert!(parsed.warnings.iter().all(|issue| issue.severity() == Severity::Warning));
    assert_eq!(places(&parsed.warnings), places(error.issues()), "{json}");
    let (value, copy) = (&parsed.value, parsed.value.clone());
    assert_eq!(&copy, value);
    for written in [copy.to_json(), value.to_json_pretty(), serde_json::to_string(value).unwrap()] {
        assert_eq!(json_of(&written), json_of(json));
    }
    assert_eq!(value.to_json().len(), json.len(), "{json}");
    parsed
}

fn search_result(entry: &str) -> String {
    let sound = r#"{"resource":{"resourceType":"Patient","active":true}}"#;
    format!(r#"{{"resourceType":"Bundle","type":"searchset","entry":[{sound},{entry},{sound}]}}"#)
}

fn patient(members: &str) -> String {
    format!(r#"{{"resourceType":"Patient",{members}}}"#)
}

/// How many resources stay typed when the middle entry has a fault.
#[track_caller]
fn typed_beside(entry: &str) -> usize {
    let Parsed { value, warnings, .. } = tolerate::<Bundle>(&search_result(entry));
    assert!(warnings.iter().all(|issue| issue.path().starts_with("Bundle.entry[1]")), "{warnings:?}");
    assert_eq!(tolerate::<Resource>(&search_result(entry)).value, value.clone().into());
    value.resources().filter(|resource| !matches!(resource, Resource::Other(_))).count()
}

const HELD: &[&str] = &[
    r#""id":"a b""#,
    r#""birthDate":"2023-02-29""#,
    r#""deceasedDateTime":"2020-01-01T10:00:00""#,
    r#""name":[{"family":""}]"#,
    r#""name":[{"id":"a"}]"#,
    r#""telecom":[{"system":"url","rank":0}]"#,
    r#""telecom":[{"value":"1"}]"#,
    r#""managingOrganization":{"reference":"Patient/1"}"#,
    r#""_gender":{"extension":[{"url":"urn:x:why","valueCode":"unknown"}]}"#,
];

const NOT_HELD: &[&str] = &[
    r#""gender":"F""#,
    r#""colour":{"a":[1,null,[]]}"#,
    r#""link":[{"type":"refer"}]"#,
    r#""name":{"family":"A"}"#,
    r#""name":[]"#,
    r#""name":[{},null,7,[],{"family":"A"}]"#,
    r#""name":[{"given":["A",null]}]"#,
    r#""name":[{"given":["A",1]}]"#,
    r#""name":[{"given":["A","B"],"_given":[{"id":"a"}]}]"#,
    r#""maritalStatus":{}"#,
    r#""maritalStatus":"M""#,
    r#""active":null"#,
    r#""active":"true""#,
    r#""active":[true]"#,
    r#""active":true,"active":false"#,
    r#""id":7"#,
    r#""id":"a","_id":{}"#,
    r#""birthDate":"1980","_birthDate":{"colour":1}"#,
    r#""multipleBirthInteger":1.5"#,
    r#""multipleBirthInteger":99999999999"#,
    r#""deceasedBoolean":true,"deceasedDateTime":"2020""#,
    r#""extension":[{"valueString":"a"}]"#,
    r#""contained":[null]"#,
    r#""resourceType":"Patient""#,
];

#[test]
fn what_a_struct_can_hold_stays_typed() {
    for members in HELD {
        assert_eq!(typed_beside(&format!(r#"{{"resource":{}}}"#, patient(members))), 3, "{members}");
        assert!(!tolerate::<Patient>(&patient(members)).value.validate().is_valid(), "{members}");
    }
}

#[test]
fn any_other_resource_is_kept_whole_beside_typed_neighbours() {
    let subsetted = r#"{"resourceType":"Encounter","meta":{"tag":[{"code":"SUBSETTED"}]},"status":"finished"}"#;
    let odd_types =
        [subsetted, r#"{"resourceType":"Patinet"}"#, r#"{"resourceType":"patient"}"#, r#"{"id":"a"}"#, "{}"];
    for resource in NOT_HELD.iter().map(|members| patient(members)).chain(odd_types.map(String::from)) {
        assert_eq!(typed_beside(&format!(r#"{{"resource":{resource}}}"#)), 2, "{resource}");
    }
    let Resource::Other(kept) = tolerate::<Resource>(subsetted).value else { panic!() };
    assert_eq!(kept.resource_type(), "Encounter");
    let partly = Encounter::from_json_with(kept.to_json(), &TOLERANT).unwrap();
    assert_eq!(partly.value.status, r4::codes::EncounterStatus::Finished);
    assert_eq!(places(&partly.warnings), [("Encounter.class", "cardinality")]);
}

#[test]
fn a_fault_in_a_contained_resource_leaves_its_container_typed() {
    let container = patient(
        r##""contained":[{"resourceType":"Patient","id":"p","gender":"F"}],"link":[{"other":{"reference":"#p"},"type":"refer"}]"##,
    );
    assert_eq!(typed_beside(&format!(r#"{{"resource":{container}}}"#)), 3);
    let contained = &tolerate::<Patient>(&container).value.contained[0];
    assert!(matches!(contained, Resource::Other(_)) && contained.id() == Some("p"));
    assert_eq!(contained.get::<Patient>().unwrap_err().issues()[0].path(), "Patient.gender");
}

#[test]
fn a_fault_in_the_entry_itself_loses_nothing() {
    for members in [r#""search":{"mode":"Match"}"#, r#""search":null"#, r#""fullUrl":7"#, r#""link":[]"#, r#""x":1"#] {
        assert_eq!(typed_beside(&format!(r#"{{{members},"resource":{{"resourceType":"Patient"}}}}"#)), 3, "{members}");
    }
    for entry in ["null", "{}", r#""a""#, r#"{"resource":null}"#, r#"{"resource":[]}"#] {
        assert_eq!(typed_beside(entry), 2, "{entry}");
    }
}

#[test]
fn the_struct_that_was_asked_for_gets_all_that_fits() {
    for members in NOT_HELD {
        let value = tolerate::<Patient>(&patient(&format!(r#""language":"nl",{members}"#))).value;
        assert_eq!(value.language.value(), Some("nl"));
        assert!(!value.validate().is_valid(), "{members}");
    }
    let mut value = tolerate::<Patient>(&patient(r#""gender":"F""#)).value;
    assert_eq!((value.gender.value(), value.id.value()), (None, None));
    assert_ne!(value, tolerate::<Patient>(&patient(r#""gender":"M""#)).value);
    value.gender = Some(r4::codes::AdministrativeGender::Female.into());
    assert_eq!(value.to_json(), patient(r#""gender":"female""#));
    assert!(value.validate().is_valid(), "{}", value.validate());
}

#[test]
fn lenient_drops_unknown_elements_and_so_keeps_more_typed() {
    let json = patient(r#""birthDate":"soon","colour":"red""#);
    let value = Resource::from_json_with(json, &TOLERANT.lenient(true)).unwrap().value;
    assert!(matches!(value, Resource::Patient(_)));
    assert_eq!(value.to_json(), patient(r#""birthDate":"soon""#));
}

#[test]
fn broken_syntax_and_another_type_stay_errors() {
    for json in ["", "[]", r#"{"resourceType":"Patient","gender":"F""#, r#"{"resourceType":"Encounter"}"#] {
        assert!(Patient::from_json_with(json, &TOLERANT).is_err(), "{json}");
    }
}

#[derive(Profile)]
#[fhir(base = r4::Patient, fixed(active = true))]
struct Member {
    name: List<r4::HumanName, 1, 2>,
    birth_date: r4::Date,
    deceased: Option<r4::Boolean>,
    telecom: Option<r4::ContactPoint>,
    rest: Rest,
}

#[test]
fn a_profile_comes_with_its_issues_or_not_at_all() {
    let name = r#""name":[{"family":"A"}]"#;
    for members in [r#""active":true"#, r#""active":false,"birthDate":"1980""#, r#""birthDate":"80","gender":"F""#] {
        let value = tolerate::<Member>(&patient(&format!("{name},{members}"))).value;
        assert_eq!(value.name[0].family.value(), Some("A"));
        assert!(!value.validate().is_valid());
    }
    for members in [r#""deceasedDateTime":"2020""#, r#""telecom":[{"use":"home"},{"use":"work"}]"#] {
        let error = Member::from_json_with(patient(members), &TOLERANT).unwrap_err();
        assert!(
            error.to_string().ends_with("`Member` cannot hold this value; read it as `Patient` [profile]"),
            "{error}"
        );
    }
}

#[test]
fn a_waiver_excuses_only_its_rule_and_only_what_is_held() {
    let read = |members, rule| Resource::from_json_with(patient(members), &Options::new().waive(rule));
    let parsed = read(r#""birthDate":"soon""#, "format").unwrap();
    assert_eq!(places(&parsed.warnings), [("Patient.birthDate", "format")]);
    assert_eq!(parsed.value.to_json(), patient(r#""birthDate":"soon""#));
    assert!(read(r#""managingOrganization":{"reference":"Patient/1"}"#, "target").is_ok());
    assert_eq!(
        read(r#""active":true,"colour":1"#, "unknown-element").unwrap().value.to_json(),
        patient(r#""active":true"#)
    );
    assert!(read(r#""birthDate":"soon","telecom":[{"value":"1"}]"#, "format").is_err());
    assert!(read(r#""gender":"F""#, "binding").is_err());
}

#[test]
fn ndjson_gives_each_line_with_its_issues() {
    let input = format!("{}\n{}\n", patient(r#""gender":"F""#), patient(r#""active":true"#));
    let mut reader = ndjson::Reader::<Resource, _>::new(input.as_bytes()).unwrap().options(TOLERANT);
    assert!(matches!(reader.next(), Some(Ok(Resource::Other(_)))));
    assert_eq!(places(reader.warnings()), [("Patient.gender", "binding")]);
    assert!(matches!(reader.next(), Some(Ok(Resource::Patient(_)))) && reader.warnings().is_empty());
}

#[test]
fn xml_gives_what_its_json_would() {
    let xml = |entry: &str| {
        let sound = r#"<entry><resource><Patient><active value="true"/></Patient></resource></entry>"#;
        format!(
            r#"<Bundle xmlns="http://hl7.org/fhir"><type value="searchset"/>{sound}<entry>{entry}</entry>{sound}</Bundle>"#
        )
    };
    for (content, members, is_typed) in [
        (r#"<birthDate value="soon"/>"#, r#""birthDate":"soon""#, true),
        (
            r#"<active value="true"/><name><given value="A"/></name><gender value="F"/>"#,
            r#""active":true,"name":[{"given":["A"]}],"gender":"F""#,
            false,
        ),
        (r#"<colour value="red"/><colour value="blue"/>"#, r#""colour":["red","blue"]"#, false),
        (r#"<link id="a"><type value="refer"/></link>"#, r#""link":[{"id":"a","type":"refer"}]"#, false),
        (r#"<active value="yes"/>"#, r#""active":"yes""#, false),
    ] {
        let xml = xml(&format!("<resource><Patient>{content}</Patient></resource>"));
        let Parsed { value, warnings, .. } = Bundle::from_xml_with(&xml, &TOLERANT).unwrap();
        assert!(warnings[0].path().starts_with("Bundle.entry[1].resource."), "{warnings:?}");
        assert_eq!(
            json_of(&value.to_json()),
            json_of(&search_result(&format!(r#"{{"resource":{}}}"#, patient(members))))
        );
        assert_eq!((matches!(value.entry[1].resource, Some(Resource::Patient(_))), value.to_xml()), (is_typed, xml));
    }
    for entry in [
        r#"<resource><Spaceship><id value="a"/><crew><name value="B"/></crew></Spaceship></resource>"#,
        r#"<resource><Patient/></resource><search><mode value="Match"/><score value="1"/></search>"#,
    ] {
        let parsed = Bundle::from_xml_with(xml(entry), &TOLERANT).unwrap();
        assert_eq!((parsed.warnings.len(), parsed.value.to_xml()), (1, xml(entry)), "{:?}", parsed.warnings);
    }
    let stray = r#"<Patient xmlns="http://hl7.org/fhir"><name><family>Doe</family></name></Patient>"#;
    let kept = Resource::from_xml_with(stray, &TOLERANT).unwrap().value;
    assert_eq!(json_of(&kept.to_json())["name"][0]["_family"], json!({"#text": "Doe"}));
}

#[test]
fn a_slip_in_a_type_is_refused_and_an_unknown_type_is_a_warning() {
    let read = |name: &str| Resource::from_json_with(format!(r#"{{"resourceType":"{name}"}}"#), &Options::new());
    for (name, meant) in [
        ("PATIENT", "Patient"),
        ("Patinet", "Patient"),
        ("Patients", "Patient"),
        ("Taks", "Task"),
        ("MedicatonRequst", "MedicationRequest"),
    ] {
        assert!(read(name).unwrap_err().to_string().contains(&format!("did you mean `{meant}`?")), "{name}");
    }
    for name in ["Spaceship", "Mask", "DeviceUsage", "ViewDefinition", "ActorDefinition"] {
        assert_eq!(places(&read(name).unwrap().warnings), [(name, "unchecked")]);
    }
}

#[test]
fn reading_stops_at_the_thousandth_issue() {
    let json = patient(&format!(r#""name":[{}"#, "{},".repeat(5000)));
    // The syntax breaks only after that.
    let expected = ["ele-1"; 1000].into_iter().chain(["limit"]);
    assert!(Patient::from_json(json).unwrap_err().issues().iter().map(Issue::rule).eq(expected));
    let xml = format!(r#"<Patient xmlns="http://hl7.org/fhir">{}"#, "<a/>".repeat(5000));
    // The same issue is listed once.
    assert!(Patient::from_xml(xml).unwrap_err().issues().iter().map(Issue::rule).eq(["unknown-element", "limit"]));

    let json = patient(&format!(r#""name":[{}{{}}]"#, "{},".repeat(5000)));
    let parsed = Patient::from_json_with(&json, &TOLERANT).unwrap();
    assert_eq!((parsed.value.name.len(), parsed.value.to_json()), (0, json.clone()));
    assert_eq!((parsed.warnings.len(), parsed.warnings[1000].rule()), (1001, "limit"));
    assert!(Patient::from_json_with(&json, &Options::new().waive("ele-1")).is_err());
}

#[test]
fn size_and_the_work_of_invariants_have_limits() {
    let entries: Vec<_> =
        (0..100).map(|id| json!({"fullUrl": format!("urn:x:{id}"), "resource": {"resourceType": "Patient"}})).collect();
    let json = json!({"resourceType": "Bundle", "type": "collection", "entry": entries}).to_string();
    for options in [Options::new().max_size(json.len() - 1), TOLERANT.max_size(9), Options::new().max_steps(50)] {
        let error = Bundle::from_json_with(&json, &options).unwrap_err();
        assert!(error.issues().iter().map(Issue::rule).eq(["limit"]), "{error}");
    }
    let bundle = Bundle::from_json_with(&json, &Options::new().max_size(json.len()).max_steps(5000)).unwrap().value;
    assert!(!bundle.validate_with(&Options::new().max_steps(50)).is_valid());
}

#[test]
fn a_key_that_may_be_data_is_not_shown() {
    for (key, shown) in
        [("123456789", "?"), ("ssn123456789", "?"), ("JaneDoe", "?"), ("BirthDate", "BirthDate"), ("_nick", "_nick")]
    {
        let error = Patient::from_json(patient(&format!(r#""{key}":1"#))).unwrap_err();
        assert_eq!((error.issues()[0].path(), error.issues()[0].value()), (&*format!("Patient.{shown}"), Some(key)));
    }
}
