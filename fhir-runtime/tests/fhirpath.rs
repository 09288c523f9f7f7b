//! FHIRPath as programs call it. `tests/tests/fhirpath.rs` has HL7's suite for the language.

use fhir_profiles::fhirpath::{Expression, FromItem, Item};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::{AdministrativeGender, NameUse};
use fhir_profiles::r4::{self, Bundle, HumanName, Patient, Resource};
use fhir_profiles::value::{Moment, Number, TimeOfDay};
use fhir_profiles::{Rest, Slice, fhirpath};

const PATIENT: &str = r##"{"resourceType": "Patient", "id": "example", "active": true, "gender": "male",
    "contained": [{"resourceType": "Unheard", "id": "o", "name": "Gastro", "since": "1999-05", "part": {"a": 1.50}}],
    "name": [{"use": "official", "family": "Chalmers", "given": ["Peter", "James"]},
        {"given": ["Jim", null], "_given": [null, {"extension": [{"url": "urn:why", "valueCode": "masked"}]}]}],
    "birthDate": "1974-12-25", "_birthDate": {"id": "born"}, "deceasedBoolean": false,
    "contact": [{"name": {"family": "du Marché"}}],
    "extension": [{"url": "urn:ward", "valueReference": {"reference": "#o"}}],
    "managingOrganization": {"reference": "Organization/1"}}"##;

fn patient() -> Patient {
    Patient::from_json(PATIENT).unwrap()
}

fn one<T: FromItem>(text: &str) -> T {
    Expression::parse(text).unwrap().one(&patient()).unwrap().unwrap()
}

fn refusal<T: FromItem + std::fmt::Debug>(text: &str) -> String {
    Expression::parse(text).and_then(|expression| expression.one::<T>(&patient())).unwrap_err().to_string()
}

#[test]
fn results_are_read_as_rusts_types() {
    assert_eq!(fhirpath!("Patient.name.given").all::<String>(&patient()).unwrap(), ["Peter", "James", "Jim"]);
    assert_eq!((one::<bool>("active"), one::<u32>("name.count()"), one::<f64>("1 / 4")), (true, 2, 0.25));
    assert_eq!(one::<Number>("1.2 + 1.8"), 3);
    assert_eq!(one::<Moment>("birthDate + 7 days"), date!("1975-01-01"));
    assert_eq!(one::<TimeOfDay>("@T14:34:28"), time!("14:34:28"));
    assert_eq!(one::<String>("birthDate"), "1974-12-25");
    let item = one::<Item>("4 days");
    assert_eq!((item.type_name(), &*item.to_string()), ("Quantity", "4 days"));
    assert_eq!(fhirpath!("address.city").one::<String>(&patient()), Ok(None));
    assert_eq!(fhirpath!("birthDate > @1974").is_true(&patient()), Ok(false));
}

#[test]
fn results_are_read_as_fhirs_types() {
    let patient = patient();
    assert_eq!(fhirpath!("name").all::<HumanName>(&patient).unwrap(), patient.name);
    assert_eq!(fhirpath!("name[1].given").all::<r4::FhirString>(&patient).unwrap(), patient.name[1].given);
    assert_eq!(Some(one::<r4::Date>("birthDate")), patient.birth_date);
    assert_eq!(Some(one::<r4::patient::Deceased>("deceased")), patient.deceased);
    assert_eq!(one::<r4::patient::Contact>("contact"), patient.contact[0]);
    assert_eq!(one::<Resource>("$this"), Resource::from(patient.clone()));
    assert_eq!(one::<Resource>("contained"), patient.contained[0]);
    assert_eq!(one::<r4::Coded<AdministrativeGender>>("gender"), AdministrativeGender::Male);
    assert_eq!(one::<r4::FhirString>("gender"), "male");
    assert_eq!(one::<r4::DateTime>("birthDate - 1 year"), "1973-12-25");
    assert_eq!((one::<r4::Decimal>("2 + 2").value(), one::<r4::PositiveInt>("2 + 2").value()), (Some("4"), Some(4)));
    assert_eq!(one::<r4::patient::Deceased>("1 = 1"), true.into());
}

#[test]
fn a_resource_without_a_rust_type_is_reached_too() {
    assert_eq!(one::<String>("extension.value.resolve().name"), "Gastro");
    assert_eq!(one::<Moment>("contained.since"), date!("1999-05"));
    assert_eq!(one::<r4::Decimal>("contained.part.a"), "1.50");
}

#[test]
fn errors_say_what_is_wrong_and_show_no_data() {
    for (error, message) in [
        (refusal::<String>("name.given"), "expected at most one result, found 4 [fhirpath]"),
        (refusal::<String>("name.first()"), "expected a primitive, found HumanName [fhirpath]"),
        (refusal::<bool>("'true'"), "expected a boolean, found String [fhirpath]"),
        (refusal::<Moment>("'1974'"), "expected a valid date or dateTime, found String [fhirpath]"),
        (refusal::<i32>("1.5"), "expected an i32, which this Decimal is not [fhirpath]"),
        (refusal::<r4::Instant>("birthDate"), "expected instant, which this date is not [fhirpath]"),
        (refusal::<r4::Coded<NameUse>>("gender"), "expected a code of the enum, which this code is not [fhirpath]"),
        (refusal::<r4::patient::Link>("contact"), "expected Patient.link, found Patient.contact [fhirpath]"),
        (refusal::<Resource>("gender"), "expected Resource, found code [fhirpath]"),
        (
            refusal::<Patient>("contained"),
            "expected Patient, found JSON of a resource that has no Rust type [fhirpath]",
        ),
        (refusal::<bool>("name.family.first() < 1"), "values of these types have no order [fhirpath]"),
        (refusal::<bool>("name.("), "invalid FHIRPath at character 6: expected a name or a value [syntax]"),
    ] {
        assert_eq!(error, message);
    }
    assert!(refusal::<Resource>("managingOrganization.resolve()").contains("not available"));
    let error = fhirpath!("name.family").is_true(&patient()).unwrap_err();
    assert_eq!(error.to_string(), "expected a boolean, found string [fhirpath: name.family]");
}

#[derive(Profile)]
#[fhir(base = HumanName)]
#[fhir(fixed(use = "official"))]
struct OfficialName {
    family: r4::FhirString,
    rest: Rest,
}

#[test]
fn it_runs_on_any_value_and_gives_profiles() {
    let name = one::<OfficialName>("name.first()");
    assert!(fhirpath!("use = 'official' and given.count() = 2").is_true(&name).unwrap());
    assert!(refusal::<OfficialName>("name.last()").contains("because HumanName."));
    assert!(fhirpath!("$this > 9").is_true(&r4::Decimal::from("10.2")).unwrap());
    assert!(fhirpath!("$this > 9").is_true(&Slice::<r4::Decimal>::new("10.2")).unwrap());
    assert!(fhirpath!("$this is boolean").is_true(&patient().deceased.unwrap()).unwrap());

    let json = format!(r#"{{"resourceType": "Bundle", "type": "collection", "entry": [{{"resource": {PATIENT}}}]}}"#);
    let bundle = Resource::from(Bundle::from_json(json).unwrap());
    assert_eq!(fhirpath!("'Patient/example'.resolve()").all::<Patient>(&bundle).unwrap(), [patient()]);
}

#[test]
fn variables_are_declared_and_then_given() {
    static OLDER: Expression = fhirpath!("name.exists(use = %use) and birthDate < %day", %use, %day);
    let official = OLDER.with("use", "official");
    let older = |day| official.with("day", day).is_true(&patient()).unwrap();
    assert!(std::thread::scope(|scope| scope.spawn(|| older(date!("1975"))).join().unwrap()));
    assert!(!older(date!("1973")));
    assert!(official.is_true(&patient()).unwrap_err().to_string().starts_with("the variable %day has no value"));
    assert!(official.with("dya", 1).is_true(&patient()).unwrap_err().to_string().contains("%dya has a value, but"));

    let sum = Expression::parse_with("defineVariable('b', 2).select(%a + %b)", &["a"]).unwrap();
    assert_eq!(sum.with("a", 0).with("a", 40).one(&patient()), Ok(Some(42)));
    assert!(sum.with("a", decimal!(1e9999)).one::<Number>(&patient()).is_err());
    assert!(Expression::parse("%a").is_err() && Expression::parse_with("1", &["resource"]).is_err());
}

#[test]
fn malformed_text_is_empty_in_an_operation_and_an_error_as_a_result() {
    let period = r4::Period { start: Some("yesterday".into()), ..r4::Period::default() };
    assert_eq!(fhirpath!("start < @2024").one::<bool>(&period), Ok(None));
    let error = fhirpath!("start").one::<Moment>(&period).unwrap_err();
    assert!(!format!("{error:?}").contains("yesterday") && error.issues()[0].value() == Some("yesterday"));
}

#[test]
fn work_is_limited() {
    const SQUARE: Expression = fhirpath!("descendants().select(%context.descendants()).exists() or true");
    assert_eq!(SQUARE.is_true(&patient()), Ok(true));
    assert_eq!(SQUARE.max_steps(100).is_true(&patient()).unwrap_err().issues()[0].rule(), "limit");
}
