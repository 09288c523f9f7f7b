//! From US Core to UDS+. Only what is named here is copied, so nothing else can leak.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Coding, Period, Quantity, codes::QuantityComparator, condition, patient};
use fhir_profiles::uds_plus::v2_0_0::uds_plus_import_manifest::{hc_information::*, *};
use fhir_profiles::uds_plus::v2_0_0::uds_plus_patient_reporting_parameters::ReportNames;
use fhir_profiles::value::{Date, Instant, Moment};
use fhir_profiles::{uds_plus::v2_0_0::*, us_core::v6_1_0::*};

use crate::{Ids, Person, Result, SPARSE_ZIP_AREAS, year_end};

pub fn patient(from: UsCorePatientProfile, who: &Person) -> Result<DeIdentifiedUdsPlusPatient> {
    // UDS+ requires a detailed race and ethnicity, which US Core does not.
    let unknown = Coding::new("http://terminology.hl7.org/CodeSystem/v3-NullFlavor", "UNK");
    let or_unknown = |all: Vec<_>| if all.is_empty() { vec![unknown.clone().into()] } else { all };
    let (race, origin) = from.race.zip(from.ethnicity).ok_or("race or ethnicity is missing")?;
    let race = UdsPlusRaceExtension::builder()
        .omb_category(race.omb_category.into_vec())
        .detailed(or_unknown(race.detailed))
        .text(race.text);
    let origin = UdsPlusEthnicityExtension::builder()
        .omb_category(origin.omb_category)
        .detailed(or_unknown(origin.detailed))
        .text(origin.text);
    let zip = from.address.first().and_then(|address| address.postal_code.value());
    let zip = zip.filter(|zip| !SPARSE_ZIP_AREAS.iter().any(|area| zip.starts_with(area)));
    let zip = format!("{:.3}00", zip.unwrap_or("000"));
    let address = de_identified_uds_plus_patient::Address::builder().postal_code(zip);
    let patient = DeIdentifiedUdsPlusPatient::builder().id(&who.id).race(race).ethnicity(origin);
    let patient = patient.gender(from.gender).birthsex(from.birthsex).address(address);
    let patient = match from.deceased {
        Some(patient::Deceased::DateTime(time)) => patient.deceased(year(time.parsed())),
        flag => patient.deceased(flag),
    };
    Ok(patient.age(age(who, year_end())?).build()?)
}

pub fn encounter(from: UsCoreEncounterProfile, ids: &mut Ids) -> Result<UdsPlusEncounter> {
    let (id, who) = (ids.assign("Encounter", &from.id)?, ids.person(&from.subject)?);
    let period = from.period.unwrap_or_default();
    let start = period.start.parsed().ok_or("the start is missing")?;
    who.was_seen |= start.year() == year_end().year();
    Ok(UdsPlusEncounter::builder()
        .id(id)
        .subject(who.reference())
        .age(age(who, start)?)
        .status(from.status)
        .class(from.class)
        .r#type(from.r#type)
        .reason_code(from.reason_code)
        .period(Period::builder().start(start.truncate_to_year()).end(year(period.end.parsed())))
        .build()?)
}

/// It has a slice for the age, but that extension's context forbids it here.
pub fn diagnosis(
    from: UsCoreConditionEncounterDiagnosisProfile,
    ids: &mut Ids,
) -> Result<UdsPlusDiagnosis> {
    let encounter = from.encounter.map(|encounter| ids.link(&encounter)).transpose()?;
    let (id, who) = (ids.assign("Condition", &from.id)?, ids.person(&from.subject)?);
    let onset = match &from.onset {
        Some(condition::Onset::DateTime(time)) => time.parsed(),
        _ => None,
    };
    let end = match &from.abatement {
        Some(condition::Abatement::DateTime(time)) => time.parsed(),
        _ => None,
    };
    Ok(UdsPlusDiagnosis::builder()
        .id(id)
        .subject(who.reference())
        .encounter(encounter)
        .clinical_status(from.clinical_status)
        .verification_status(from.verification_status)
        .category(from.us_core)
        .code(from.code)
        .onset(year(onset))
        .abatement(year(end))
        .recorded_date(year(from.recorded_date.parsed()))
        .build()?)
}

/// A patient who was seen in the year counts for tables 3A to 6A. This center reports no measure.
pub fn report(who: &Person) -> Result<UdsPlusPatientReportingParameters> {
    let (seen, no) = (who.was_seen, false);
    let names = ReportNames::builder().patients_by_zip(seen).table3a(seen).table3b(seen);
    let names = names.table4(seen).table6a(seen).table6b_line1_6(no).table6b_line7_9(no);
    let names = names.table6b_line10(no).table6b_line11(no).table6b_line11a(no).table6b_line12(no);
    let names = names.table6b_line13(no).table6b_line14a(no).table6b_line17a(no).table6b_line18(no);
    let names = names.table6b_line19(no).table6b_line20(no).table6b_line20a(no).table6b_line21(no);
    let names = names.table6b_line21a(no).table6b_line22(no).table7_line0(no).table7_line2(no);
    let names = names.table7_line1a_d(no).table7_line2a_c(no).table7_line3a_f(no);
    let report = UdsPlusPatientReportingParameters::builder().patient_reference(who.reference());
    Ok(report.combined_funding_streams("CHC").report_names(names).build()?)
}

pub fn manifest(base_url: &str, types: &[&str]) -> Result<UdsPlusImportManifest> {
    let address = HcAddress::builder().line(["1 Example Street"]).city("Example").state("MD");
    let center = HcInformation::builder()
        .uei_number("EXAMPLE00001")
        .grant_number("H80CS00000")
        .hc_name("Example Health Center")
        .hc_address(address.postal_code("20857"))
        .hc_contact_person(HcContactPerson::builder().family("Desk").given(["Front"]))
        .hc_contact_phone("555-0100")
        .hc_prenatal_care_by_referral_only(false);
    let file = UdsData::builder().resource_url_expiration_time(date_time!("2030-01-01T00:00:00Z"));
    let file =
        |name| file.clone().resource_type(name).resource_url(format!("{base_url}/{name}.ndjson"));
    let manifest = UdsPlusImportManifest::builder().submission_id("1").hc_information(center);
    Ok(manifest
        .submission_time(Instant::now())
        .uds_data(types.iter().copied().map(file))
        .build()?)
}

/// Everyone over 89 is "90 or more".
fn age(who: &Person, day: Moment) -> Result<Quantity> {
    let years = who.born.age_on(day).ok_or("the dates do not tell the age")?;
    let comparator = (years > 89).then(|| QuantityComparator::GreaterOrEqual.into());
    Ok(Quantity { comparator, ..Quantity::ucum(years.min(90), "a") })
}

fn year(moment: Option<Moment>) -> Option<Date> {
    moment.map(Moment::truncate_to_year)
}
