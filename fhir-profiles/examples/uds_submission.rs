//! Writes a UDS+ submission into a folder: a report for each patient, and the manifest that announces the file.
//!
//! Run it with `cargo run -p fhir-profiles --example uds_submission -- FOLDER`.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use fhir_profiles::ndjson::Writer;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::Reference;
use fhir_profiles::uds_plus::v1_0_1::uds_plus_import_manifest::hc_information::*;
use fhir_profiles::uds_plus::v1_0_1::uds_plus_import_manifest::{HcInformation, UdsData};
use fhir_profiles::uds_plus::v1_0_1::uds_plus_patient_reporting_parameters::ReportNames;
use fhir_profiles::uds_plus::v1_0_1::{UdsPlusImportManifest, UdsPlusPatientReportingParameters as Report};
use fhir_profiles::value::Instant;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// What a health center's own database has.
struct Row {
    id: u32,
    age: u8,
    is_pregnant: bool,
}

const ROWS: [Row; 2] = [Row { id: 17, age: 34, is_pregnant: true }, Row { id: 18, age: 2, is_pregnant: false }];

fn main() -> Result<()> {
    submit(&PathBuf::from(std::env::args_os().nth(1).ok_or("name the folder to write into")?))
}

fn submit(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    let mut reports = Writer::new(File::create(folder.join("reports.ndjson"))?);
    for row in &ROWS {
        reports.write(&report(row)?)?;
    }
    reports.finish()?;
    Ok(fs::write(folder.join("manifest.json"), manifest("https://example.org/uds/reports.ndjson")?.to_json_pretty())?)
}

/// The criteria here are made up. HRSA's manual has the real ones.
fn report(&Row { id, age, is_pregnant }: &Row) -> Result<Report> {
    let (is_child, is_adult) = (age < 18, age >= 18);
    let tables = ReportNames::builder().patients_by_zip(true).table3a(true).table3b(true).table4(true).table6a(true);
    let tables = tables.table6b_line1_6(is_pregnant).table6b_line7_9(is_pregnant).table7_line2(is_pregnant);
    let tables = tables.table7_line1a_d(is_pregnant).table7_line0(false).table6b_line20(false);
    let tables = tables.table6b_line10(age == 2).table6b_line12(is_child).table6b_line22(is_child);
    let tables =
        tables.table6b_line11(false).table6b_line11a(false).table6b_line19(age >= 45).table6b_line20a(is_adult);
    let tables = tables.table6b_line13(is_adult).table6b_line14a(is_adult).table6b_line21(is_adult);
    let tables = tables.table6b_line21a(false).table6b_line17a(false).table6b_line18(false);
    let tables = tables.table7_line2a_c(false).table7_line3a_f(false).build()?;
    let patient = Reference::to(format!("Patient/{id}"));
    Ok(Report::builder().patient_reference(patient).combined_funding_streams("CHC").report_names(tables).build()?)
}

fn manifest(url: &str) -> Result<UdsPlusImportManifest> {
    let address = HcAddress::builder().line(["1 Example Street"]).city("Example").state("MD").postal_code("20857");
    let center = HcInformation::builder()
        .uei_number("EXAMPLE00001")
        .grant_number("H80CS00000")
        .hc_name("Example Health Center")
        .hc_address(address.build()?)
        .hc_contact_person(HcContactPerson::builder().family("Desk").given(["Front"]).build()?)
        .hc_contact_phone(HcContactPhone::builder().value("555-0100").build()?)
        .hc_prenatal_care_by_referral_only(false);
    let expiry = date_time!("2030-01-01T00:00:00Z");
    let file = UdsData::builder().resource_type("Parameters").resource_url(url).resource_url_expiration_time(expiry);
    let manifest = UdsPlusImportManifest::builder().submission_id("1").submission_time(Instant::now());
    Ok(manifest.hc_information(center.build()?).uds_data([file.build()?]).build()?)
}

#[test]
fn what_is_written_reads_back() -> Result<()> {
    let folder = tempfile::tempdir()?;
    submit(folder.path())?;
    let reports = fhir_profiles::ndjson::Reader::<Report>::open(folder.path().join("reports.ndjson"))?;
    let reports = reports.collect::<std::result::Result<Vec<_>, _>>()?;
    let for_immunization: Vec<_> = reports.iter().map(|report| report.report_names.table6b_line10.value()).collect();
    assert_eq!(for_immunization, [Some(false), Some(true)]);
    let manifest = UdsPlusImportManifest::from_json(fs::read(folder.path().join("manifest.json"))?)?;
    assert!(manifest.submission_time.value().is_some_and(|time| time > "2025" && time.ends_with('Z')));
    Ok(())
}
