//! Following references, and the causes that an issue gives when a slice, a target or a choice of profiles fails.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::{self, Bundle, Observation, Patient, Reference, Resource};
use fhir_profiles::{Error, Issue, List, Options, Resolver, Rest};
use serde_json::{Value, json};

#[derive(Profile)]
#[fhir(base = r4::Patient, url = "urn:x:born")]
struct Born {
    birth_date: r4::Date,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Patient, url = "urn:x:known")]
struct Known {
    gender: r4::Coded<r4::codes::AdministrativeGender>,
    name: List<r4::HumanName, 1>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Observation, url = "urn:x:self-reported")]
struct SelfReported {
    #[fhir(slice = "performer:patient", when(path = "resolve()", profiles(Born)))]
    patient: List<Reference, 1>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Observation, url = "urn:x:about")]
struct About {
    #[fhir(target_profiles(Known, Born))]
    subject: Option<Reference>,
    #[fhir(profiles(Known, Born))]
    contained: Vec<Resource>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Bundle, url = "urn:x:diary")]
struct Diary {
    #[fhir(slice = "entry:report", when(path = "resource", profiles(SelfReported)))]
    report: r4::bundle::Entry,
    entry: Vec<r4::bundle::Entry>,
    rest: Rest,
}

fn with(mut resource: Value, more: Value) -> Value {
    resource.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    resource
}

fn patient(more: Value) -> Value {
    with(json!({"resourceType": "Patient"}), more)
}

fn observation(more: Value) -> Value {
    with(json!({"resourceType": "Observation", "status": "final", "code": {"text": "a"}}), more)
}

fn bundle(entries: &[(&str, Value)]) -> String {
    let entries: Vec<_> = entries.iter().map(|(url, resource)| json!({"fullUrl": url, "resource": resource})).collect();
    json!({"resourceType": "Bundle", "type": "collection", "entry": entries}).to_string()
}

fn diary(author: Value) -> String {
    let report = observation(json!({"performer": [{"reference": "Patient/1"}]}));
    bundle(&[("https://a.example/Patient/1", patient(author)), ("https://a.example/Observation/1", report)])
}

fn causes(issue: &Issue) -> Vec<(&str, &str)> {
    issue.causes().iter().map(|cause| (cause.path(), cause.rule())).collect()
}

#[test]
fn a_missing_slice_names_what_its_nearest_candidate_lacks() {
    let error = Diary::from_json(diary(json!({"id": "1"}))).unwrap_err();
    let [issue] = error.issues() else { panic!("{error}") };
    assert_eq!(causes(issue), [("Bundle.entry[1].resource.performer", "slice:patient")]);
    assert_eq!(causes(&issue.causes()[0]), [("Bundle.entry[0].resource.birthDate", "cardinality")]);
    assert_eq!(
        error.to_string(),
        "Bundle.entry: slice `report`: required, but missing [slice:report], \
         because Bundle.entry[0].resource.birthDate: required, but missing [cardinality]"
    );
}

#[test]
fn a_target_and_a_choice_of_profiles_name_the_profile_with_the_fewest_issues() {
    let json = observation(json!({"contained": [patient(json!({"id": "p"}))], "subject": {"reference": "#p"}}));
    let error = About::from_json(json.to_string()).unwrap_err();
    assert!(error.issues().iter().map(Issue::rule).eq(["profile", "target"]), "{error}");
    for issue in error.issues() {
        assert_eq!(causes(issue), [("Observation.contained[0].birthDate", "cardinality")]);
    }
}

#[derive(Profile)]
#[fhir(base = r4::Identifier, fixed(system = "urn:x:mrn"))]
struct Mrn {
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Patient, slicing("identifier", closed))]
struct Registered {
    #[fhir(slice = "identifier:mrn")]
    mrn: Mrn,
    rest: Rest,
}

#[test]
fn a_slice_that_is_told_by_a_value_names_the_value_that_differs() {
    let json = patient(json!({"identifier": [{"system": "urn:x:secret", "value": "1"}]}));
    let error = Registered::from_json(json.to_string()).unwrap_err();
    assert!(error.issues().iter().map(Issue::rule).eq(["slicing", "slice:mrn"]), "{error}");
    assert!(error.issues().iter().all(|issue| causes(issue) == [("Patient.identifier[0].system", "fixed")]), "{error}");
    assert!(!error.to_string().contains("secret"));
}

#[test]
fn a_resource_from_a_profile_of_a_bundle_keeps_its_slices() -> Result<(), Error> {
    let diary = Diary::from_json(diary(json!({"id": "1", "birthDate": "1980"})))?;
    let resolver = Resolver::new(&diary);
    let report = resolver.get::<SelfReported>(diary.report.resource.as_ref().unwrap())?.unwrap();
    assert_eq!(report.patient.len(), 1);
    assert_eq!(resolver.resolve::<Born>(&report.patient[0])?.unwrap().birth_date, "1980");
    assert_eq!(resolver.all::<SelfReported>().collect::<Result<Vec<_>, _>>()?, std::slice::from_ref(&report));

    assert!(matches!(resolver.resolve(&report.patient[0])?, Some(Resource::Patient(_))));
    assert_eq!(resolver.resolve::<Observation>(&report.patient[0])?, None);
    assert_eq!(resolver.resolve::<Patient>(&Reference::to("Patient/2"))?, None);
    let error = resolver.resolve::<Known>(&report.patient[0]).unwrap_err();
    assert_eq!(error.issues()[0].path(), "Bundle.entry[0].resource.name");
    assert!(resolver.resolve::<Patient>(&diary).is_err());
    Ok(())
}

#[test]
fn a_reference_is_followed_from_where_it_is() -> Result<(), Error> {
    let about = |reference: &str| observation(json!({"subject": {"reference": reference}}));
    let born =
        |year: &str, version: &str| patient(json!({"id": "1", "birthDate": year, "meta": {"versionId": version}}));
    let container = |year| with(about("#1"), json!({"contained": [patient(json!({"id": "1", "birthDate": year}))]}));
    let bundle = Bundle::from_json(bundle(&[
        ("https://a.example/Patient/1", born("2001", "1")),
        ("https://b.example/Patient/1", born("2002", "1")),
        ("https://c.example/Patient/1", born("2003", "1")),
        ("https://c.example/Patient/1", born("2004", "2")),
        ("urn:uuid:0f8fad5b-d9cb-469f-a165-70867728950e", born("2005", "1")),
        ("https://a.example/Observation/1", about("Patient/1")),
        ("https://b.example/Observation/1", about("Patient/1")),
        ("https://a.example/Observation/2", about("https://c.example/Patient/1/_history/2")),
        ("https://a.example/Observation/3", about("urn:uuid:0f8fad5b-d9cb-469f-a165-70867728950e")),
        ("https://a.example/Observation/4", container("2006")),
        ("https://a.example/Observation/5", container("2007")),
    ]))?;
    let (resolver, mut years) = (Resolver::new(&bundle), Vec::new());
    for resource in bundle.resources() {
        if let Resource::Observation(observation) = resource {
            years
                .push(resolver.resolve::<Born>(observation.subject.as_ref().unwrap())?.unwrap().birth_date.to_string());
        }
    }
    assert_eq!(years, ["2001", "2002", "2004", "2005", "2006", "2007"]);

    let copy = resolver.all::<Observation>().last().unwrap()?;
    let subject = copy.subject.as_ref().unwrap();
    assert_eq!(resolver.resolve::<Patient>(subject).unwrap_err().issues()[0].rule(), "target");
    assert_eq!(Resolver::new(&copy).resolve::<Born>(subject)?.unwrap().birth_date, "2007");
    Ok(())
}

#[test]
fn a_target_that_was_kept_untyped_is_found() -> Result<(), Error> {
    let diary = Bundle::from_json_with(diary(json!({"gender": "F"})), &Options::new().tolerant(true))?.value;
    let (resolver, reference) = (Resolver::new(&diary), Reference::to("Patient/1"));
    assert!(matches!(resolver.resolve(&reference)?, Some(Resource::Other(_))));
    assert_eq!(resolver.resolve::<Patient>(&reference).unwrap_err().issues()[0].rule(), "binding");
    Ok(())
}

#[test]
fn a_reference_gives_its_type_id_and_version() {
    for (text, parts) in [
        ("Patient/1", [Some("Patient"), Some("1"), None]),
        ("https://a.example/fhir/Patient/a.b/_history/7", [Some("Patient"), Some("a.b"), Some("7")]),
        ("Patient?identifier=https://a.example/Patient/1", [Some("Patient"), None, None]),
        ("https://a.example/files/1", [None; 3]),
        ("urn:uuid:0f8fad5b-d9cb-469f-a165-70867728950e", [None; 3]),
        ("#1", [None; 3]),
    ] {
        let reference = Reference::to(text);
        assert_eq!([reference.target_type(), reference.target_id(), reference.target_version()], parts, "{text}");
    }
    assert_eq!(Reference { r#type: Some("Group".into()), ..Reference::to("#1") }.target_type(), Some("Group"));
}
