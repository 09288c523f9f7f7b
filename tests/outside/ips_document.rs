//! An International Patient Summary with a problem, an allergy and a medication.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Bundle, CodeableConcept, HumanName, Narrative, codes::*};
use fhir_profiles::value::Instant;
use outside::ips::{composition_uv_ips::*, *};

const SNOMED: &str = "http://snomed.info/sct";

fn main() -> Result<(), fhir_profiles::Error> {
    let mut document = Bundle::document(Instant::now());
    let active = CodeableConcept::from(ConditionClinicalStatusCodes::Active);
    let patient = PatientUvIps::builder().name([HumanName::builder().family("Testperson")]);
    let patient = document.add(patient.birth_date(date!("1980-06-15")).build()?);

    let problem = ConditionUvIps::builder().subject(patient.clone()).clinical_status(active);
    let problem = document.add(problem.code(CodeableConcept::new(SNOMED, "44054006")).build()?);
    let allergy = AllergyIntoleranceUvIps::builder().patient(patient.clone());
    let allergy = allergy.clinical_status(CodeableConcept::from(AllergyIntoleranceClinicalStatusCodes::Active));
    let allergy = document.add(allergy.code(CodeableConcept::new(SNOMED, "373270004")).build()?);
    let medication = MedicationStatementIps::builder()
        .status(MedicationStatementStatus::Active)
        .subject(patient.clone())
        .medication(CodeableConcept::new(SNOMED, "372567009"))
        .effective(date_time!("2023-03"));
    let medication = document.add(medication.build()?);

    let problems = SectionProblems::builder().title("Problems").add_problem(problem);
    let allergies = SectionAllergies::builder().title("Allergies").add_allergy_or_intolerance(allergy);
    let medications = SectionMedications::builder().title("Medications").add_medication_statement(medication);
    let composition = CompositionUvIps::builder()
        .status(CompositionStatus::Final)
        .title("Patient summary")
        .date(Instant::now())
        .subject(patient.clone())
        .author([patient])
        .section_problems(problems.text(Narrative::from_text("Type 2 diabetes")))
        .section_allergies(allergies.text(Narrative::from_text("Penicillin")))
        .section_medications(medications.text(Narrative::from_text("Metformin")));
    println!("{}", BundleUvIps::try_from(document.build(composition.build()?)?)?.to_json());
    Ok(())
}
