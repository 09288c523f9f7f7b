//! What the center itself says: the tables that each patient counts for, and the manifest.

use std::{collections::HashSet, fs::File, path::Path};

use fhir_profiles::ndjson::{Reader, Writer};
use fhir_profiles::uds_plus::v2_0_0::uds_plus_import_manifest::{hc_information::*, *};
use fhir_profiles::uds_plus::v2_0_0::{uds_plus_patient_reporting_parameters::ReportNames, *};
use fhir_profiles::{prelude::*, r4, value::Instant};

use crate::{Result, YEAR};

/// Where the center serves the submission, for the receiver to fetch.
const FILES_URL: &str = "https://center.example.org/uds";

/// The measure is table 7's controlled blood pressure, with one code for its value set.
pub fn write_reports(folder: &Path) -> Result<()> {
    let seen = subjects(&folder.join("Encounter.ndjson"), |it: r4::Encounter| {
        it.subject.filter(|_| it.period.and_then(|it| it.start.parsed()).is_some_and(|it| it.year() == YEAR))
    })?;
    let hypertensive = subjects(&folder.join("Condition.ndjson"), |it: r4::Condition| {
        it.code?.has_code("http://snomed.info/sct", "59621000").then_some(it.subject)
    })?;
    let mut reports = Writer::new(File::create(folder.join("Parameters.ndjson"))?);
    for patient in Reader::<DeIdentifiedUdsPlusPatient>::open(folder.join("Patient.ndjson"))? {
        let patient = patient?;
        let id = patient.id.value().ok_or("a patient has no id")?;
        let age: u32 = patient.age.value.value.value().ok_or("a patient has no age")?.parse()?;
        let seen = seen.contains(id);
        let names = ReportNames::all_false().into_builder().patients_by_zip(seen).table3a(seen);
        let names = names.table3b(seen).table4(seen).table6a(seen);
        let in_measure = seen && hypertensive.contains(id) && (18..=85).contains(&age);
        let report = UdsPlusPatientReportingParameters::builder().combined_funding_streams("CHC");
        let report = report.patient_reference(r4::Reference::to(format!("Patient/{id}")));
        reports.write(&report.report_names(names.table7_line2a_c(in_measure)).build()?)?;
    }
    Ok(reports.finish()?.sync_all()?)
}

/// The ids of the patients that `select` finds in a file, which need not exist.
fn subjects<T: Fhir>(file: &Path, select: fn(T) -> Option<r4::Reference>) -> Result<HashSet<String>> {
    let mut ids = HashSet::new();
    for resource in file.exists().then(|| Reader::open(file)).transpose()?.into_iter().flatten() {
        ids.extend(select(resource?).and_then(|it| it.target_id().map(str::to_owned)));
    }
    Ok(ids)
}

pub fn manifest<'a>(types: impl Iterator<Item = &'a str>) -> Result<UdsPlusImportManifest> {
    let address = HcAddress::builder().line(["1 Example Street"]).city("Example").state("MD");
    let center = HcInformation::builder().uei_number("EXAMPLE00001").grant_number("H80CS00000");
    let center = center.hc_name("Example Health Center").hc_address(address.postal_code("20857"));
    let center = center.hc_contact_person(HcContactPerson::builder().family("Desk").given(["Front"]));
    let center = center.hc_contact_phone("555-0100").hc_prenatal_care_by_referral_only(false);
    let file = UdsData::builder().resource_url_expiration_time(date_time!("2030-01-01T00:00:00Z"));
    let file = |it| file.clone().resource_type(it).resource_url(format!("{FILES_URL}/{it}.ndjson"));
    let manifest = UdsPlusImportManifest::builder().submission_id("1").hc_information(center);
    let manifest = manifest.submission_time(Instant::now());
    Ok(manifest.uds_data(types.chain(["Parameters"]).map(file)).build()?)
}
