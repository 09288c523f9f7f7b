//! Each shipped definition builds, and parses its published example.

use std::error::Error;

use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::{IssueSeverity, ObservationStatus};
use fhir_profiles::r4::{self, CodeableConcept, Coding, Reference};
use fhir_profiles::uds_plus::{v1_0_0, v1_0_1, v1_1_0, v2_0_0};
use fhir_profiles::{cql, creds, retired, tools};
use fhir_tests::{Exact, downloaded, each_file, packaged, shared};

type Outcome = Result<(), Box<dyn Error>>;

/// The value is written as `expected` says, and comes back from JSON, XML and its base type.
fn check<T: Profile>(value: &T, expected: &str) -> Outcome {
    let json = value.to_json();
    assert!(json.contains(expected), "{json}");
    assert_eq!(&T::from_json(json)?, value);
    assert_eq!(&T::from_xml(value.to_xml())?, value);
    assert_eq!(&T::try_from(value.clone().into())?, value);
    Ok(())
}

fn read_back<T: Fhir>(json: &str) -> Outcome {
    assert_eq!(Exact::parse(&T::from_json(json)?.to_json()), Exact::parse(json));
    Ok(())
}

/// The report of one version. `$measure` makes the value of a line that has population flags in 1.1.0.
macro_rules! report {
    ($version:ident, $patient:expr, $measure:ident) => {{
        let tables = $version::uds_plus_patient_reporting_parameters::ReportNames::builder();
        let tables = tables.patients_by_zip(true).table3a(true).table3b(true).table4(true).table6a(true);
        let tables = tables.table6b_line1_6(true).table6b_line7_9(true).table6b_line21a(true).table6b_line22(true);
        let tables = tables.table7_line0(true).table7_line2(true).table7_line1a_d(true).table7_line2a_c(true);
        let tables = tables.table6b_line10($measure!(Table6bLine10)).table6b_line11($measure!(Table6bLine11));
        let tables = tables.table6b_line11a($measure!(Table6bLine11a)).table6b_line12($measure!(Table6bLine12));
        let tables = tables.table6b_line13($measure!(Table6bLine13)).table6b_line14a($measure!(Table6bLine14a));
        let tables = tables.table6b_line17a($measure!(Table6bLine17a)).table6b_line18($measure!(Table6bLine18));
        let tables = tables.table6b_line19($measure!(Table6bLine19)).table6b_line20($measure!(Table6bLine20));
        let tables = tables.table6b_line20a($measure!(Table6bLine20a)).table6b_line21($measure!(Table6bLine21));
        let report = $version::UdsPlusPatientReportingParameters::builder().patient_reference($patient);
        report.combined_funding_streams("CHC").report_names(tables.table7_line3a_f(true).build()?).build()?
    }};
}

#[test]
fn uds_plus_reports() -> Outcome {
    use v1_1_0::uds_plus_patient_reporting_parameters::{PatientReference, report_names};
    macro_rules! flag {
        ($line:ident) => {
            false
        };
    }
    macro_rules! line {
        ($line:ident) => {
            report_names::$line::builder().value(false).build()?
        };
    }
    let line_10 = r#"{"name":"table6B-Line10-Childhood-Immunization-Status-CMS117","valueBoolean":false}"#;
    check(&report!(v1_0_0, Reference::to("Patient/1"), flag), line_10)?;
    check(&report!(v1_1_0, PatientReference::builder().reference("Patient/1").build()?, line), line_10)?;
    let report = report!(v1_0_1, Reference::to("Patient/1"), flag);
    assert_eq!(report.report_names.table3a.value(), Some(true));
    check(&report, line_10)
}

macro_rules! manifest {
    ($version:ident $(, $time:ident)?) => {{
        use $version::uds_plus_import_manifest::hc_information::{HcAddress, HcContactPerson, HcContactPhone};
        use $version::uds_plus_import_manifest::{HcInformation, UdsData};
        let center = HcInformation::builder().uei_number("U1").grant_number("G1").hc_name("Clinic");
        let center = center
            .hc_address(HcAddress::builder().line(["1 Main St"]).city("A").state("MD").postal_code("20850").build()?);
        let center = center.hc_contact_person(HcContactPerson::builder().family("Desk").given(["Front"]).build()?);
        let center = center.hc_contact_phone(HcContactPhone::builder().value("555-0100").build()?);
        let file = UdsData::builder().resource_type("Patient").resource_url("https://example.org/Patient.ndjson");
        let manifest =
            $version::UdsPlusImportManifest::builder().submission_id("s1")$(.$time(date!("2025-01-31")))?;
        let manifest = manifest.hc_information(center.hc_prenatal_care_by_referral_only(false).build()?);
        manifest.add_uds_data(file.resource_url_expiration_time(date!("2025-03-01")).build()?).build()?
    }};
}

#[test]
fn uds_plus_manifests_fill_in_their_fixed_slices() -> Outcome {
    let format = r#"{"name":"inputFormat","valueCode":"fhir+ndjson"}"#;
    check(&manifest!(v1_0_0), format)?;
    check(&manifest!(v1_0_1, submission_time), format)?;
    check(&manifest!(v1_1_0, submission_time), format)
}

/// The published ids misspell this slice and the manifest's address, and the import mends them.
#[test]
fn uds_plus_population_flags_need_a_waiver() -> Outcome {
    use v2_0_0::uds_plus_patient_reporting_parameters::report_names::Table6bLine17a;
    let line = || Table6bLine17a::builder().value(true).table6b_line17a_num(true);
    assert_eq!(line().build().unwrap_err().issues()[0].rule(), "inv-1");
    let json = line().build_with(&fhir_profiles::Options::new().waive("inv-1"))?.to_json();
    assert!(json.contains(r#"[{"name":"table6B-Line17a-Statin-Therapy-CMS347-num","valueBoolean":true}]"#), "{json}");
    Ok(())
}

#[test]
fn uds_plus_gender_identity() -> Outcome {
    let asked = CodeableConcept::new("http://terminology.hl7.org/CodeSystem/data-absent-reason", "asked-declined");
    check(&v1_0_0::UdsPlusGenderIdentityExtension::new(asked.clone())?, "asked-declined")?;
    check(&v1_0_1::UdsPlusGenderIdentityExtension::new(asked.clone())?, "asked-declined")?;
    check(&v1_1_0::UdsPlusGenderIdentityExtension::new(asked)?, "asked-declined")
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn uds_plus_examples() -> Outcome {
    macro_rules! examples {
        ($version:ident, $package:literal) => {
            read_back::<$version::UdsPlusImportManifest>(&packaged($package, "example/Parameters-example.json"))?;
            let report = packaged($package, "example/Parameters-reporting-parameters-example.json");
            read_back::<$version::UdsPlusPatientReportingParameters>(&report)?;
            let patient = r4::Patient::from_json(packaged($package, "example/Patient-de-identified-example.json"))?;
            assert!(patient.get_extension::<$version::UdsPlusGenderIdentityExtension>()?.is_some());
        };
    }
    examples!(v1_0_0, "fhir.us.uds-plus-1.0.0");
    examples!(v1_0_1, "fhir.hrsa.uds-plus-1.0.1");
    examples!(v1_1_0, "fhir.hrsa.uds-plus-1.1.0");
    Ok(())
}

#[test]
fn creds_outcome_is_closed_and_ordered() -> Outcome {
    use creds::v1_0_0::{CredsOperationOutcome, creds_operation_outcome::Validation};
    let finding = Validation::builder().severity(IssueSeverity::Warning).expression(["Patient.name"]).build()?;
    let outcome = CredsOperationOutcome::builder().validation([finding]).build()?;
    check(&outcome, r#""issue":[{"severity":"information""#)?;
    let mut reversed = r4::OperationOutcome::from(outcome);
    reversed.issue.reverse();
    assert_eq!(CredsOperationOutcome::try_from(reversed).unwrap_err().issues()[0].rule(), "slicing");
    Ok(())
}

#[test]
fn cql_options() -> Outcome {
    let options = || cql::v1_0_0::CqlOptions::builder().enable_locators(true).format(["XML", "JSON"]);
    check(&options().error_level("Info").build()?, r#"{"name":"format","valueString":"JSON"}"#)?;
    assert_eq!(options().error_level("Loud").build().unwrap_err().issues()[0].rule(), "cop-3");
    Ok(())
}

#[test]
fn cql_2_names_the_library_in_url() -> Outcome {
    let input = cql::v2_0_0::LibraryEvaluateInput::builder().url("http://example.org/Library/a").build()?;
    check(&input, r#"[{"name":"url","valueCanonical":"http://example.org/Library/a"}]"#)
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn cql_options_example() -> Outcome {
    read_back::<cql::v1_0_0::CqlOptions>(&std::fs::read_to_string(shared(
        "loose/cql-1.0.0/Parameters-cql-options-example.json",
    ))?)
}

#[test]
fn extensions() -> Outcome {
    use r4::extensions::{Alternate, MaxValueSet, RecipientType};
    let parameter = tools::v0_2_0::ValueSetExpansionParameter::builder().name("activeOnly").value("true").build()?;
    check(&parameter, r#"{"url":"name","valueCode":"activeOnly"}"#)?;
    check(&Alternate::builder().code("a").r#use(Coding::new("urn:x:use", "old")).build()?, r#""url":"use""#)?;
    check(&MaxValueSet::new(r4::Canonical::from("urn:x:codes"))?, r#""valueCanonical":"urn:x:codes""#)?;
    check(&RecipientType::new(CodeableConcept::from_text("nurse"))?, "cqf-recipientType")?;
    check(&retired::CqifBasicData::builder().r#type("Patient").must_support(["name"]).build()?, "mustSupport")?;
    check(&retired::CqifBasicGuidanceRecipientType::new(CodeableConcept::from_text("nurse"))?, "cqif-basic-guidance")
}

#[test]
fn blood_pressure_of_the_core() -> Outcome {
    use r4::profiles::ObservationBp;
    use r4::profiles::observation_bp::{DiastolicBp, SystolicBp, diastolic_bp, systolic_bp};
    let pressure = ObservationBp::builder()
        .status(ObservationStatus::Final)
        .subject(Reference::to("Patient/1"))
        .effective(date_time!("2024-05-01"))
        .systolic_bp(
            SystolicBp::builder().value(systolic_bp::Value::builder().value(120).unit("mmHg").build()?).build()?,
        )
        .diastolic_bp(
            DiastolicBp::builder().value(diastolic_bp::Value::builder().value(80).unit("mmHg").build()?).build()?,
        )
        .build()?;
    check(&pressure, r#""code":"vital-signs"}]}],"code":{"coding":[{"system":"http://loinc.org","code":"85354-9"}]}"#)
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn vital_sign_examples_of_the_core() {
    use r4::profiles::{ObservationBp, ObservationHeartrate, ObservationVitalsigns};
    let mut read = 0;
    each_file(&downloaded("hl7.fhir.r4.examples-4.0.1"), |name, json| {
        let outcome = match name {
            "package/Observation-blood-pressure.json" => read_back::<ObservationBp>(json),
            "package/Observation-heart-rate.json" => read_back::<ObservationHeartrate>(json),
            "package/Observation-body-temperature.json" => read_back::<ObservationVitalsigns>(json),
            _ => return,
        };
        outcome.unwrap();
        read += 1;
    });
    assert_eq!(read, 3);
}

#[test]
fn a_custom_resource_and_a_custom_code_system() -> Outcome {
    use retired::ExpansionProfile;
    use retired::codes::{CapabilityFeatures as Feature, PublicationStatus};
    let profile = ExpansionProfile::builder().status(PublicationStatus::Draft).active_only(true).build()?;
    assert_eq!(profile.to_json(), r#"{"resourceType":"ExpansionProfile","status":"draft","activeOnly":true}"#);
    let r4::Resource::Other(kept) = r4::Resource::from_json(profile.to_json())? else { panic!("not a resource of R4") };
    assert_eq!(kept.parse::<ExpansionProfile>()?, profile);
    assert!(Feature::NoVersion.is_a(Feature::Features) && !Feature::Features.is_a(Feature::NoVersion));
    Ok(())
}

#[test]
fn releases_can_be_on_together() -> Outcome {
    use fhir_profiles::{r4b, r5};
    let json = r#"{"resourceType":"Parameters","parameter":[{"name":"n","valueInteger64":"9007199254740993"}]}"#;
    read_back::<r5::Parameters>(json)?;
    assert!(r4b::Parameters::from_json(json).is_err());
    let json = r#"{"url":"urn:x:e","valueCodeableReference":{"concept":{"text":"a"}}}"#;
    read_back::<r4b::Extension>(json)?;
    assert!(r4::Extension::from_json(json).is_err());
    Ok(())
}

#[test]
fn the_reports_list_rules_that_hold_only_in_part() -> Outcome {
    for (module, element, rule) in [
        ("profiles", "DiagnosticReport.result:Cholesterol", "slice"),
        ("profiles", "Provenance.entity.agent", "contentReference"),
        ("extensions", "Extension.extension:revision.extension", "max"),
    ] {
        let file = fhir_tests::root().join(format!("fhir-profiles/src/generated/r4/{module}/report.json"));
        let report: serde_json::Value = serde_json::from_slice(&std::fs::read(file)?)?;
        let items = report["items"].as_array().into_iter().flatten();
        let mut listed = items.filter_map(|item| item["unenforced"].as_array()).flatten();
        assert!(listed.any(|entry| entry["element"] == element && entry["rule"] == rule), "{element}");
    }
    Ok(())
}
