//! What each search sends. The expected text follows the specification's page on search.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::{AdministrativeGender, ObservationCategoryCodes, ObservationStatus};
use fhir_profiles::r4::search::{Encounter, Location, Observation, Patient, Provenance, RiskAssessment, ValueSet};
use fhir_profiles::r4::{self, Bundle, Coding, Identifier, Reference};
use fhir_profiles::search::*;
use fhir_profiles::us_core::v6_1_0::search as us_core;

/// Before percent-encoding.
#[track_caller]
fn assert_pairs(search: impl Search, expected: &str) {
    search.query().unwrap();
    let pairs: Vec<_> = search.pairs().map(|(name, value)| format!("{name}={value}")).collect();
    assert_eq!(pairs.join("&"), expected);
}

#[test]
fn text_stays_one_value() {
    let search = us_core::Patient::by_name(r"O'Neil, A&B|$\ #=+é%41");
    assert_eq!(search.query().unwrap(), "name=O%27Neil%5C%2C%20A%26B%5C%7C%5C%24%5C%5C%20%23%3D%2B%C3%A9%2541");
    assert_pairs(Patient::any().identifier(code("urn:a,b", "1|2")), r"identifier=urn:a\,b|1\|2");
    assert_pairs(Patient::any().family(["a,b", "c"]).family("d"), r"family=a\,b,c&family=d");
    let at = Observation::any().date(ge(date_time!("2024-01-01T00:00:00+01:00")));
    assert_eq!(at.query().unwrap(), "date=ge2024-01-01T00:00:00%2B01:00");
    assert!(!format!("{search:?}").contains("Neil"));
}

#[test]
fn each_type_of_parameter_has_its_syntax() {
    let any = Observation::any;
    assert_pairs(any().code("1").code(any_code_of("urn:s")).code(without_system("2")), "code=1&code=urn:s|&code=|2");
    let kept = Identifier::new("urn:i", "2");
    assert_pairs(any().code(Coding::new("urn:s", "1")).identifier(&kept), "code=urn:s|1&identifier=urn:i|2");
    assert_pairs(any().identifier(kept), "identifier=urn:i|2");
    assert_pairs(any().identifier(Identifier { value: Some("2".into()), ..Default::default() }), "identifier=|2");
    assert_pairs(any().status([ObservationStatus::Final, ObservationStatus::Amended]), "status=final,amended");
    assert_pairs(
        any().category(ObservationCategoryCodes::Laboratory),
        "category=http://terminology.hl7.org/CodeSystem/observation-category|laboratory",
    );
    assert_pairs(Patient::any().active(true).id(vec!["a", "b"]), "active=true&_id=a,b");
    assert_pairs(any().date([lt(date!("2020")), sa(date!("2024-05"))]), "date=lt2020,sa2024-05");
    assert_pairs(
        RiskAssessment::any().probability(gt(decimal!("0.80"))).probability(1),
        "probability=gt0.80&probability=1",
    );
    assert_pairs(any().value_quantity(ap(quantity(decimal!("5.4"), "urn:u", "mg"))), "value-quantity=ap5.4|urn:u|mg");
    assert_pairs(any().value_quantity(quantity(5, "", "mg")), "value-quantity=5||mg");
    assert_pairs(
        any().subject("Patient/1").encounter(Reference::to("Encounter/2")),
        "subject=Patient/1&encounter=Encounter/2",
    );
    assert_pairs(any()._profile(versioned("urn:p", "1.0")), "_profile=urn:p|1.0");
    assert_pairs(Location::any().near("42.25|-83.69|11.2|km"), "near=42.25|-83.69|11.2|km");
    assert_pairs(
        any().code_value_quantity([(code("urn:s", "a$b"), lt(60)), (code("urn:s", "c"), gt(1))]),
        r"code-value-quantity=urn:s|a\$b$lt60,urn:s|c$gt1",
    );
}

#[test]
fn modifiers_go_into_the_name() {
    let any = Patient::any;
    assert_pairs(any().name(exact(["A", "B"])).name(contains("c")), "name:exact=A,B&name:contains=c");
    assert_pairs(
        any().gender(not(AdministrativeGender::Male)).birthdate(missing(true)),
        "gender:not=male&birthdate:missing=true",
    );
    assert_pairs(any().identifier(of_type("urn:t", "MR", "4|5")), r"identifier:of-type=urn:t|MR|4\|5");
    assert_pairs(
        any().language(text("dutch")).language(below(code("urn:s", "nl"))),
        "language:text=dutch&language:below=urn:s|nl",
    );
    assert_pairs(
        any().language(in_value_set("urn:v")).gender(not_in_value_set("urn:w")),
        "language:in=urn:v&gender:not-in=urn:w",
    );
    assert_pairs(any().organization(identifier(code("urn:s", "1"))), "organization:identifier=urn:s|1");
    assert_pairs(ValueSet::any().url(above("http://a/b")), "url:above=http://a/b");
}

#[test]
fn chains_nest() {
    let named = || Patient::any().name(exact("Eve"));
    assert_pairs(Observation::any().chain(Observation::SUBJECT, named()), "subject:Patient.name:exact=Eve");
    assert_pairs(Observation::any().chain(Observation::FOCUS, named()), "focus:Patient.name:exact=Eve");
    let visit = Encounter::any().chain(Encounter::PATIENT, named());
    assert_pairs(Observation::any().chain(Observation::ENCOUNTER, visit), "encounter:Encounter.patient.name:exact=Eve");
    let signed = Observation::any().code("1").has(Provenance::TARGET, Provenance::any().agent("Device/2"));
    assert_pairs(
        us_core::Patient::any().has(Observation::PATIENT, signed),
        "_has:Observation:patient:code=1&_has:Observation:patient:_has:Provenance:target:agent=Device/2",
    );
}

#[test]
fn results_are_shaped() {
    let search = us_core::Observation::by_patient_and_code("1", "2")
        .include(Observation::ENCOUNTER)
        .include_iterate(Encounter::SERVICE_PROVIDER)
        .rev_include(Provenance::TARGET)
        .sort_descending(us_core::Observation::DATE)
        .sort(Observation::ID)
        .count(10)
        .count(20)
        .elements(elements!(r4::Observation { based_on, value }))
        .raw("_total", "accurate");
    assert_pairs(
        search,
        "patient=1&code=2&_include=Observation:encounter&_include:iterate=Encounter:service-provider\
         &_revinclude=Provenance:target&_sort=-date,_id&_count=20&_elements=basedOn,value&_total=accurate",
    );
    let subject = || Observation::SUBJECT.to::<Patient, _>();
    assert_pairs(
        Observation::any().include(subject()).chain(subject(), Patient::any().id("1")),
        "_include=Observation:subject:Patient&subject:Patient._id=1",
    );
    assert_pairs(Encounter::any().elements(elements!(r4::Encounter { r#type })), "_elements=type");
}

#[test]
fn a_search_that_a_server_would_widen_is_an_error() {
    let any = Patient::any;
    for search in [
        any().name(""),
        any().name(" "),
        any().name(exact(["a", ""])),
        any().id(Vec::<String>::new()),
        any().identifier(code("urn:mrn", "")),
        any().identifier(code("", "17")),
        any().identifier(Identifier::default()),
        any().organization(Reference::default()),
        any().raw("name", ""),
        any().has(Observation::PATIENT, Observation::any().value_quantity(quantity(f64::NAN, "", "kg"))),
        any().has(Observation::PATIENT, Observation::any()),
        any().has(Observation::PATIENT, Observation::any().code("")),
        any().has(Observation::PATIENT, Observation::any().code("1").count(1)),
    ] {
        assert!(search.query().is_err(), "{:?}", search.pairs().collect::<Vec<_>>());
    }
}

#[test]
fn a_transaction_takes_searches() {
    let by_number = || Patient::any().identifier(code("urn:mrn", "1&2 #3"));
    let mut transaction = Bundle::transaction();
    transaction.create_unless(r4::Patient::default(), by_number()).unwrap();
    transaction.update_where(r4::Patient::default(), by_number()).unwrap();
    transaction.delete_where(by_number()).unwrap();
    transaction.search(by_number().count(1)).unwrap();
    assert!(transaction.delete_where(Patient::any()).is_err());
    assert!(transaction.delete_where(Patient::any().count(1)).is_err());

    let bundle = transaction.build().unwrap();
    let requests: Vec<_> = bundle.entry.iter().map(|entry| entry.request.as_ref().unwrap()).collect();
    let query = "identifier=urn:mrn%7C1%262%20%233";
    assert_eq!(requests[0].if_none_exist.value(), Some(query));
    let urls: Vec<_> = requests.iter().map(|request| request.url.value().unwrap().replace(query, "…")).collect();
    assert_eq!(urls, ["Patient", "Patient?…", "Patient?…", "Patient?…&_count=1"]);
}
