//! Each search that a server of US Core 6.1.0 SHALL support for the resources of the export, read into its profiles.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::{AdministrativeGender, MedicationRequestIntent, MedicationrequestStatus};
use fhir_profiles::r4::{self, search::Provenance};
use fhir_profiles::search::{code, ge, gt, le, lt};
use fhir_profiles::us_core::v6_1_0::search::*;
use fhir_profiles::us_core::v6_1_0::{
    UsCoreAllergyIntolerance, UsCoreConditionEncounterDiagnosisProfile as UsCoreCondition, UsCoreEncounterProfile,
    UsCoreImmunizationProfile, UsCoreLocation, UsCoreMedicationRequestProfile, UsCoreOrganizationProfile,
    UsCorePatientProfile, UsCorePractitionerProfile, UsCoreProcedureProfile,
};
use fhir_profiles::value::{Date, DateTime};
use serde_json::Value;

use crate::Result;
use crate::export::LOINC;
use crate::judge::{Judge, at, has, seconds, starts, text, url_of};

const NAME_PARTS: [&str; 4] = ["name.family", "name.given", "name.prefix", "name.suffix"];

pub fn run(judge: &Judge) -> Result {
    // The export has allergies for two patients only.
    let allergy =
        judge.all("AllergyIntolerance").min_by_key(|it| text(&it["patient"]["reference"])).ok_or("no allergy")?;
    let patient = judge.target(&allergy["patient"]);
    of_one_patient(judge, patient)?;
    patients(judge, patient)?;
    directories(judge)?;
    observations(judge)
}

fn of_one_patient(judge: &Judge, patient: &Value) -> Result {
    let (id, url) = (text(&patient["id"]), url_of(patient));
    let is_theirs = |it: &Value| has(it, "subject.reference", &url) || has(it, "patient.reference", &url);
    judge.search::<UsCoreAllergyIntolerance>(AllergyIntolerance::by_patient(id), is_theirs);
    judge.search::<UsCoreImmunizationProfile>(Immunization::by_patient(&url), is_theirs);
    judge.search::<UsCoreCondition>(Condition::by_patient(id), is_theirs);
    let diagnosis = code("http://terminology.hl7.org/CodeSystem/condition-category", "encounter-diagnosis");
    judge.search::<UsCoreCondition>(Condition::by_patient(id).category(diagnosis), is_theirs);

    let orders = || {
        MedicationRequest::by_patient_and_intent(id, [MedicationRequestIntent::Order, MedicationRequestIntent::Plan])
    };
    judge.search::<UsCoreMedicationRequestProfile>(orders(), |it| is_theirs(it) && it["intent"] == "order");
    let active = orders().status(MedicationrequestStatus::Active);
    judge.search::<UsCoreMedicationRequestProfile>(active, |it| is_theirs(it) && it["status"] == "active");

    let visit = judge.all("Encounter").find(|it| is_theirs(it)).ok_or("no encounter")?;
    judge.search::<UsCoreEncounterProfile>(Encounter::by_id(text(&visit["id"])), |it| it == visit);
    judge.search::<UsCoreEncounterProfile>(Encounter::by_patient(id), is_theirs);
    judge.search::<UsCoreProcedureProfile>(Procedure::by_patient(id), is_theirs);

    // Its `+` must survive the URL.
    const MOMENT: &str = "2016-01-01T00:00:00+01:00";
    let moment: DateTime = MOMENT.parse()?;
    let ends_after = |period: &Value| seconds(text(&period["end"])) > seconds(MOMENT);
    let starts_before = |period: &Value| seconds(text(&period["start"])) < seconds(MOMENT);
    for (date, is_later) in [(ge(&moment), true), (gt(&moment), true), (le(&moment), false), (lt(&moment), false)] {
        let fits = |period: &Value| if is_later { ends_after(period) } else { starts_before(period) };
        judge.search::<UsCoreEncounterProfile>(Encounter::by_patient(id).date(date.clone()), |it| {
            is_theirs(it) && fits(&it["period"])
        });
        judge.search::<UsCoreProcedureProfile>(Procedure::by_patient(id).date(date), |it| {
            is_theirs(it) && fits(&it["performedPeriod"])
        });
    }
    Ok(())
}

fn patients(judge: &Judge, patient: &Value) -> Result {
    let check =
        |search: Patient, is_match: &dyn Fn(&Value) -> bool| judge.search::<UsCorePatientProfile>(search, is_match);
    check(Patient::by_id(text(&patient["id"])), &|it| it == patient);
    let number = &patient["identifier"][2];
    check(Patient::by_identifier(code(text(&number["system"]), text(&number["value"]))), &|it| it == patient);
    check(Patient::by_name("sch"), &|it| starts(it, &NAME_PARTS, "sch"));
    let female = Patient::by_name("ma").gender(AdministrativeGender::Female);
    check(female, &|it| starts(it, &NAME_PARTS, "ma") && it["gender"] == "female");
    let (family, born) = (text(&patient["name"][0]["family"]), text(&patient["birthDate"]));
    check(Patient::by_name(family).birthdate(born.parse::<Date>()?), &|it| {
        starts(it, &NAME_PARTS, family) && it["birthDate"] == born
    });

    let signed = judge.target(&judge.all("Provenance").next().ok_or("no provenance")?["target"][0]);
    let search = Patient::by_id(text(&signed["id"])).rev_include(Provenance::TARGET);
    let page = judge.client.search::<UsCorePatientProfile>(search).pages().next().ok_or("no page")??;
    let counts = (page.matches().flatten().count(), page.included::<r4::Provenance>().flatten().count());
    judge.same("Patient?_revinclude=Provenance:target", counts, (1, 1));
    Ok(())
}

fn directories(judge: &Judge) -> Result {
    let address = ["address.line", "address.city", "address.state", "address.postalCode", "address.country"];
    judge.search::<UsCoreOrganizationProfile>(Organization::by_name("new"), |it| starts(it, &["name"], "new"));
    judge
        .search::<UsCoreOrganizationProfile>(Organization::by_address("wichita"), |it| starts(it, &address, "wichita"));
    let with_comma = "403 S VALLEY,  PO";
    judge.search::<UsCoreOrganizationProfile>(Organization::by_address(with_comma), |it| {
        starts(it, &address, with_comma)
    });
    judge.search::<UsCoreLocation>(Location::by_name("new"), |it| starts(it, &["name"], "new"));
    judge.search::<UsCorePractitionerProfile>(Practitioner::by_name("Dr. C"), |it| starts(it, &NAME_PARTS, "Dr. C"));
    let doctor = judge.all("Practitioner").next().ok_or("no practitioner")?;
    let number = code("http://hl7.org/fhir/sid/us-npi", text(at(doctor, "identifier.value")[0]));
    judge.search::<UsCorePractitionerProfile>(Practitioner::by_identifier(number), |it| it == doctor);
    Ok(())
}

fn observations(judge: &Judge) -> Result {
    let url = text(&judge.all("Observation").next().ok_or("no observation")?["subject"]["reference"]);
    let is_theirs = |it: &Value| has(it, "subject.reference", url);
    let vital_signs = || Observation::by_patient_and_category(url, "vital-signs");
    judge.search::<r4::Observation>(vital_signs(), is_theirs);
    let recent = vital_signs().date(ge(date!("1993-01-01")));
    judge.search::<r4::Observation>(recent, |it| is_theirs(it) && text(&it["effectiveDateTime"]) >= "1993");
    let heights = Observation::by_patient_and_code(url, code(LOINC, "8302-2"));
    judge.search::<r4::Observation>(heights, |it| is_theirs(it) && has(it, "code.coding.code", "8302-2"));
    Ok(())
}
