//! What setters take.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::{AdministrativeGender, IssueSeverity, IssueType};
use fhir_profiles::r4::operation_outcome::Issue;
use fhir_profiles::r4::{self, Coding, Identifier, OperationOutcome, Patient, Period, Reference};
use fhir_profiles::{Error, IntoList, List, Options, Rest, Slice};

type Result<T = ()> = std::result::Result<T, Error>;

#[derive(Profile)]
#[fhir(base = r4::Reference, absent("display"))]
#[fhir(invariant(key = "anon-1", expression = "reference.startsWith('Organization/')"))]
struct Anonymous {
    reference: r4::FhirString,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Patient)]
struct Member {
    managing_organization: Option<Anonymous>,
    general_practitioner: List<Anonymous, 0, 2>,
    rest: Rest,
}

fn named() -> Reference {
    Reference { display: Some("Acme".into()), ..Reference::to("Organization/1") }
}

fn issue() -> Result<Issue> {
    Issue::builder().severity(IssueSeverity::Error).code(IssueType::Value).build()
}

fn faults(error: &Error) -> Vec<(&str, &str)> {
    error.issues().iter().map(|issue| (issue.path(), issue.rule())).collect()
}

#[test]
fn an_option_sets_or_empties_an_optional_field() -> Result {
    let patient =
        Patient::builder().gender(Some(AdministrativeGender::Male)).id(None::<&str>).active(Some(true)).build()?;
    assert_eq!(patient.to_json(), r#"{"resourceType":"Patient","active":true,"gender":"male"}"#);
    let copy = Patient::builder().gender(patient.gender.clone()).build()?;
    assert_eq!(copy, patient.into_builder().active(None::<bool>).build()?);
    Ok(())
}

#[test]
fn a_builder_is_checked_as_a_part_of_the_whole() -> Result {
    let backwards = Period::builder().start("2024").end("2020");
    let patient = Patient::builder().identifier([Identifier::builder(), Identifier::builder().period(backwards)]);
    let error = patient.clone().build().unwrap_err();
    assert!(faults(&error).contains(&("Patient.identifier[1].period", "per-1")), "{error}");

    let identifier = Identifier::builder().period(Period::builder().start("2024").end("2020"));
    let waived = identifier.build_with(&Options::new().waive("per-1"))?;
    assert_eq!(waived.to_json(), r#"{"period":{"start":"2024","end":"2020"}}"#);
    Ok(())
}

#[test]
fn a_value_of_the_base_type_must_meet_the_profile() -> Result {
    let member = Member::builder().managing_organization(Reference::to("Organization/1")).build()?;
    assert_eq!(member.managing_organization.unwrap().reference, "Organization/1");

    let error = Member::builder().managing_organization(named()).build().unwrap_err();
    assert_eq!(faults(&error), [("Patient.managingOrganization", "profile")]);
    assert_eq!(error.issues()[0].causes()[0].path(), "Reference.display");
    assert!(!error.to_string().contains("Acme"));
    assert!(Member::builder().general_practitioner([named()]).build().is_err());
    assert!(Member::builder().general_practitioner(vec![named()]).build().is_err());
    assert!(Member::builder().add_general_practitioner(named()).clone().build().is_err());
    Ok(())
}

#[test]
fn a_choice_takes_the_base_type_of_its_profile() -> Result {
    #[derive(Profile)]
    enum Author {
        Reference(Box<Anonymous>),
        String(r4::FhirString),
    }
    #[derive(Profile)]
    #[fhir(base = r4::Annotation)]
    struct Note {
        author: Author,
        text: r4::Markdown,
        rest: Rest,
    }
    let note = Note::builder().text("Seen.");
    assert!(matches!(note.clone().author(Reference::to("Organization/1")).build()?.author, Author::Reference(_)));
    assert_eq!(faults(&note.author(named()).build().unwrap_err()), [("Annotation.author", "profile")]);
    Ok(())
}

#[test]
fn a_later_value_replaces_one_that_was_refused() -> Result {
    let member = Member::builder().managing_organization(named()).managing_organization(None::<Reference>).build()?;
    assert_eq!(member.managing_organization, None);
    let added = Member::builder().add_general_practitioner(named());
    assert!(added.add_general_practitioner(Reference::to("Organization/1")).build().is_err());
    Ok(())
}

#[test]
fn an_invariant_on_a_value_of_the_base_type_has_its_whole_path_and_can_be_waived() -> Result {
    let member = Member::builder().add_general_practitioner(Reference::to("Practitioner/1"));
    assert_eq!(faults(&member.clone().build().unwrap_err()), [("Patient.generalPractitioner[0]", "anon-1")]);
    assert_eq!(member.build_with(&Options::new().waive("anon-1"))?.general_practitioner.len(), 1);
    Ok(())
}

#[test]
fn a_struct_that_only_wraps_a_value_is_made_from_it() -> Result {
    let german = r4::CodeableConcept::new("urn:ietf:bcp:47", "de");
    let patient = Patient::builder().communication([german.clone()]).build()?;
    assert_eq!(patient.communication, [r4::patient::Communication::builder().language(german).build()?]);

    #[derive(Profile)]
    #[fhir(base = r4::Identifier, wraps, fixed(system = "http://example.org/mrn"))]
    struct RecordNumber {
        value: r4::FhirString,
        rest: Rest,
    }
    #[derive(Profile)]
    #[fhir(base = r4::Reference)]
    struct ByNumber {
        identifier: RecordNumber,
        rest: Rest,
    }
    let json = ByNumber::builder().identifier("17").build()?.to_json();
    assert_eq!(json, r#"{"identifier":{"system":"http://example.org/mrn","value":"17"}}"#);
    assert_eq!(
        faults(&ByNumber::builder().identifier("").build().unwrap_err()),
        [("Reference.identifier.value", "format")]
    );
    Ok(())
}

#[test]
fn all_items_of_a_sliced_element_come_in_their_order() -> Result {
    #[derive(Profile)]
    #[fhir(base = r4::Patient)]
    struct Sliced {
        #[fhir(slice = "identifier:mrn", when(path = "system", has = "urn:x:mrn"))]
        mrn: Identifier,
        identifier: Vec<Identifier>,
        rest: Rest,
    }
    let all = ["urn:x:a", "urn:x:mrn", "urn:x:b"].map(|system| Identifier::new(system, "1"));
    let sliced = Sliced::try_from(Patient::builder().identifier(all.clone()).build()?)?;
    assert_eq!((sliced.identifier.len(), &sliced.mrn), (2, &all[1]));
    assert_eq!(sliced.all_items(|base| base.identifier), all);
    Ok(())
}

#[test]
fn a_slice_gives_its_value() -> Result {
    let flag: Slice<r4::Boolean> = Slice::new(true);
    assert_eq!(Patient::builder().active(Some(flag)).build()?.active.value(), Some(true));
    Ok(())
}

#[test]
fn a_vec_fills_a_bounded_list_and_build_counts_it() -> Result {
    let mut issues = Vec::new();
    let error = OperationOutcome::builder().issue(issues.clone()).build().unwrap_err();
    assert!(faults(&error).contains(&("OperationOutcome.issue", "cardinality")), "{error}");
    for _ in 0..3 {
        issues.push(issue()?);
    }
    assert_eq!(OperationOutcome::builder().issue(issues.clone()).build()?.issue.len(), 3);
    assert_eq!(OperationOutcome::builder().issue(issues.into_iter().skip(1)).build()?.issue.len(), 2);

    let error = Member::builder().general_practitioner(vec![Reference::to("Organization/1"); 3]).build().unwrap_err();
    assert_eq!(faults(&error), [("Patient.generalPractitioner", "cardinality")]);
    Ok(())
}

#[test]
fn a_clone_of_a_builder_goes_its_own_way() -> Result {
    let loinc = Coding::builder().system("http://loinc.org");
    let (first, second) = (loinc.clone().code("1-8").build()?, loinc.clone().code("2-6").build()?);
    assert_eq!((first.code.value(), second.code.value()), (Some("1-8"), Some("2-6")));
    assert_eq!(format!("{loinc:?}"), r#"CodingBuilder(Coding { system: "http://loinc.org" })"#);
    Ok(())
}

/// Setters once took `Into` and `IntoList` alone, and programs lean on what was inferred from that.
#[test]
fn generic_callers_and_inferred_arguments_compile() -> Result {
    fn with_id(id: impl Into<r4::Id>, names: impl IntoIterator<Item: Into<r4::HumanName>>) -> Result<Patient> {
        Patient::builder().id(id).name(names).build()
    }
    fn outcome<L: IntoList<Issue, 1, { usize::MAX }>>(issues: L) -> Result<OperationOutcome> {
        OperationOutcome::builder().issue::<L>(issues).build()
    }
    assert_eq!(with_id("1", None::<r4::HumanName>)?.id.value(), Some("1"));
    assert_eq!(outcome([issue()?])?, OperationOutcome::builder().issue(List::try_from(vec![issue()?])?).build()?);
    assert_eq!(r4::Attachment::builder().size(7).build()?.size.value(), Some(7));
    assert!(format!("{:?}", Patient::builder().birth_date(fhir_profiles::Primitive::absent())).contains("no value"));
    Ok(())
}
