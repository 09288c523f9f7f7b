//! What setters take: a `Ref` in each kind of field, and values of other fields. `tests/ui` has what does not compile.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::ObservationStatus;
use fhir_profiles::r4::{self, Bundle, CodeableConcept, Observation, Patient};
use fhir_profiles::us_core::v6_1_0::{UsCorePatientProfile, UsCoreRaceExtension};
use fhir_profiles::{Error, List, Ref, Rest, Slice};
use serde_json::{Value, json};

#[derive(Profile)]
#[fhir(base = r4::Reference, absent("display"))]
struct Bare {
    reference: r4::FhirString,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Encounter)]
struct Visit {
    #[fhir(slice = "extension:carer", url = "urn:example:carer", value(targets("Patient")))]
    carer: Option<Slice<r4::Reference>>,
    #[fhir(default, fixed = "finished")]
    status: r4::Coded<r4::codes::EncounterStatus>,
    class: r4::Coding,
    subject: Bare,
    based_on: List<r4::Reference, 1>,
    diagnosis: Vec<r4::encounter::Diagnosis>,
    rest: Rest,
}

fn note() -> r4::observation::ObservationBuilder<fhir_profiles::state::Set, fhir_profiles::state::Set> {
    Observation::builder().status(ObservationStatus::Final).code(CodeableConcept::from_text("Pain"))
}

#[test]
fn each_kind_of_field_takes_one() -> Result<(), Error> {
    let patient = Ref::<UsCorePatientProfile>::new("17");
    let visit = Visit::builder()
        .carer(&patient)
        .class(r4::Coding::new("urn:example:class", "a"))
        .subject(&patient)
        .based_on([Ref::<r4::ServiceRequest>::new("2")])
        .add_diagnosis(Ref::<r4::Condition>::new("4"))
        .build()?;
    let (json, to_patient) = (serde_json::to_value(&visit).unwrap(), json!({"reference": "Patient/17"}));
    assert_eq!([&json["extension"][0]["valueReference"], &json["subject"]], [&to_patient; 2]);
    assert_eq!(json["basedOn"], json!([{"reference": "ServiceRequest/2"}]));
    assert_eq!(json["diagnosis"], json!([{"condition": {"reference": "Condition/4"}}]));

    let remark = r4::Annotation::builder().author(&patient).text("Better");
    let note = note().subject(Some(&patient)).performer([&patient]).add_focus(patient).add_note(remark).build()?;
    let json: Value = serde_json::to_value(&note).unwrap();
    for place in ["/subject", "/performer/0", "/focus/0", "/note/0/authorReference"] {
        assert_eq!(json.pointer(place), Some(&to_patient), "{place}");
    }
    Ok(())
}

#[test]
fn it_needs_an_id() {
    let error = note().subject(Ref::<Patient>::new("Patient/17")).build().unwrap_err();
    assert_eq!((error.issues()[0].path(), error.issues()[0].causes()[0].rule()), ("Observation.subject", "format"));
    assert_eq!(
        Ref::to(&Patient::default()).unwrap_err().to_string(),
        "Patient.id: required, but missing [cardinality]"
    );
    assert_eq!(Ref::to(&Patient { id: Some("17".into()), ..Default::default() }), Ok(Ref::new("17")));
}

#[test]
fn the_bundle_builders_give_them() -> Result<(), Error> {
    let mut transaction = Bundle::transaction();
    let patient = transaction.create_ref(Patient::default());
    let doctor = transaction.update_ref(r4::Practitioner::builder().id("3").build()?)?;
    transaction.create(note().subject(&patient).add_performer(&doctor).build()?);
    let bundle = transaction.build()?;
    let note = bundle.resources().last().unwrap().get::<Observation>()?.unwrap();
    assert_eq!(note.subject.unwrap().reference.value(), bundle.entry[0].full_url.value());
    assert_eq!(note.performer, [r4::Reference::to("Practitioner/3")]);
    assert!(
        Bundle::document(instant!("2024-05-01T10:00:00Z")).add_ref(Patient::default()).as_str().starts_with("urn:")
    );
    Ok(())
}

#[test]
fn a_setter_takes_the_type_of_its_own_field() -> Result<(), Error> {
    let white = r4::Coding::new("urn:oid:2.16.840.1.113883.6.238", "2106-3");
    let race = UsCoreRaceExtension::builder().omb_category([white.clone()]).detailed([white]).text("White").build()?;
    let UsCoreRaceExtension { omb_category, detailed, text, extension, id, .. } = race.clone();
    let builder = UsCoreRaceExtension::builder().omb_category(omb_category).detailed(detailed).text(text);
    assert_eq!(builder.extension(extension).id(id).build()?, race);
    Ok(())
}

#[test]
fn a_choice_takes_the_builder_of_one_of_its_types() -> Result<(), Error> {
    use fhir_profiles::us_core::v6_1_0::UsCoreBodyWeightProfile;

    let kilos = || r4::Quantity::ucum(72, "kg").into_builder();
    assert_eq!(note().value(kilos()).build()?.value.as_quantity(), Some(&kilos().build()?));
    // Here the variant holds a profile of `Quantity`.
    let weight = UsCoreBodyWeightProfile::builder().status(ObservationStatus::Final).subject(Ref::<Patient>::new("17"));
    let weight = weight.effective(date!("2024-05-01")).value(kilos()).build()?;
    assert_eq!(weight.value.as_quantity().and_then(|quantity| quantity.value.value()), Some("72"));
    Ok(())
}
