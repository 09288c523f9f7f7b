//! What UDS+ wants of each type of resource beyond leaving things out: its profile, ages, and bands of income.

use std::collections::HashMap;

use super::deidentifier::relative;
use super::patient::{self, AGE};
use crate::__private::entries::refusal;
use crate::__private::{Described, Shape};
use crate::prelude::*;
use crate::r4::codes::QuantityComparator;
use crate::r4::{self, Resource, observation};
use crate::uds_plus::v2_0_0::*;
use crate::value::Moment;
use crate::{Error, IssueKind};

/// The types that UDS+ has a clinical profile for. Each comes after those that it must have a reference to.
pub(super) const TYPES: [&str; 14] = [
    "Patient",
    "RelatedPerson",
    "Location",
    "Coverage",
    "Encounter",
    "Condition",
    "AllergyIntolerance",
    "AdverseEvent",
    "Immunization",
    "MedicationRequest",
    "MedicationStatement",
    "ServiceRequest",
    "Procedure",
    "Observation",
];

pub(super) fn profile_for(resource: &Resource) -> Option<&'static Shape> {
    Some(match resource {
        Resource::AdverseEvent(_) => UdsPlusAdverseEvent::shape(),
        Resource::AllergyIntolerance(_) => UdsPlusAllergyIntolerance::shape(),
        Resource::Condition(_) => UdsPlusDiagnosis::shape(),
        Resource::Coverage(_) => DeIdentifiedUdsPlusCoverage::shape(),
        Resource::Encounter(_) => UdsPlusEncounter::shape(),
        Resource::Immunization(_) => UdsPlusImmunization::shape(),
        Resource::Location(_) => UdsPlusLocation::shape(),
        Resource::MedicationRequest(_) => UdsPlusMedicationRequest::shape(),
        Resource::MedicationStatement(_) => UdsPlusMedicationStatement::shape(),
        Resource::Observation(it) if is_income(it) => UdsPlusIncome::shape(),
        Resource::Observation(it) if has_category(it, &["laboratory"]) => UdsPlusLabObservation::shape(),
        Resource::Observation(it) if has_category(it, &["imaging", "procedure"]) => {
            UdsPlusClinicalResultObservation::shape()
        }
        Resource::Observation(_) => UdsPlusObservation::shape(),
        Resource::Patient(_) => DeIdentifiedUdsPlusPatient::shape(),
        Resource::Procedure(_) => UdsPlusProcedure::shape(),
        Resource::RelatedPerson(_) => DeIdentifiedUdsPlusRelatedPerson::shape(),
        Resource::ServiceRequest(_) => UdsPlusServiceRequest::shape(),
        _ => return None,
    })
}

fn is_income(observation: &r4::Observation) -> bool {
    observation.code.has_code("http://loinc.org", "63058-2")
}

fn has_category(observation: &r4::Observation, codes: &[&str]) -> bool {
    let system = "http://terminology.hl7.org/CodeSystem/observation-category";
    observation.category.iter().any(|category| codes.iter().any(|code| category.has_code(system, code)))
}

/// The text of the reference to the patient that a resource is about.
pub(super) fn subject_of(resource: &Resource) -> Option<&str> {
    let reference = match resource {
        Resource::AdverseEvent(it) => &it.subject,
        Resource::AllergyIntolerance(it) => &it.patient,
        Resource::Condition(it) => &it.subject,
        Resource::Coverage(it) => &it.beneficiary,
        Resource::Encounter(it) => it.subject.as_ref()?,
        Resource::Immunization(it) => &it.patient,
        Resource::MedicationRequest(it) => &it.subject,
        Resource::MedicationStatement(it) => &it.subject,
        Resource::Observation(it) => it.subject.as_ref()?,
        Resource::Procedure(it) => &it.subject,
        Resource::RelatedPerson(it) => &it.patient,
        Resource::ServiceRequest(it) => &it.subject,
        _ => return None,
    };
    reference.reference.value()
}

/// What resources need to know of others.
pub(super) struct Facts {
    pub reporting_year: u16,
    /// By `Patient/id` in the EHR.
    pub births: HashMap<String, Birth>,
    /// By `Medication/id`. UDS+ has no profile of Medication, so its code takes the place of a reference to it.
    pub medications: HashMap<String, r4::CodeableConcept>,
}

#[derive(Clone, Copy)]
pub(super) struct Birth {
    date: Moment,
    /// At the end of the reporting year.
    is_over_89: bool,
}

pub(super) fn fault(path: &str, message: &str) -> Error {
    refusal(path.to_owned(), IssueKind::Privacy, message)
}

impl Facts {
    pub fn learn(&mut self, resource: &Resource) {
        if let Resource::Medication(medication) = resource
            && let Some((id, code)) = medication.id.value().zip(medication.code.as_ref())
        {
            self.medications.insert(format!("Medication/{id}"), code.clone());
        }
    }

    /// Gives the source what its profile requires and US Core lacks. True if its patient is over 89.
    pub fn prepare(
        &mut self,
        resource: &mut Resource,
        patient: Option<&str>,
        base_url: Option<&str>,
    ) -> Result<bool, Error> {
        let birth = patient.and_then(|patient| self.births.get(patient)).copied();
        match resource {
            Resource::Patient(source) => return self.patient(source),
            Resource::Location(_) => return Ok(false),
            _ => {}
        }
        // Without the patient's age, nobody can say which of its ages may be sent.
        let birth =
            birth.ok_or_else(|| fault(resource.resource_type(), "it is about no patient who has been converted"))?;
        match resource {
            Resource::Encounter(encounter) => {
                let start = encounter.period.as_ref().and_then(|period| period.start.parsed());
                let start = start.ok_or_else(|| fault("Encounter.period.start", "the patient's age needs it"))?;
                let age = self
                    .age_at_visit(birth, start)
                    .ok_or_else(|| fault("Encounter.period.start", "it is before the birth"))?;
                patient::set_age(&mut encounter.extension, age);
            }
            // The profile has a slice for the age, and that extension's context forbids it here.
            Resource::Condition(condition) => condition.extension.retain(|extension| extension.url != AGE),
            Resource::MedicationRequest(request) => {
                if let r4::medication_request::Medication::Reference(reference) = &request.medication
                    && let Some(code) = self.code_of(reference, &request.contained, base_url)
                {
                    request.medication = r4::medication_request::Medication::CodeableConcept(Box::new(code));
                }
            }
            Resource::MedicationStatement(statement) => {
                if let r4::medication_statement::Medication::Reference(reference) = &statement.medication
                    && let Some(code) = self.code_of(reference, &statement.contained, base_url)
                {
                    statement.medication = r4::medication_statement::Medication::CodeableConcept(Box::new(code));
                }
            }
            Resource::Observation(observation) if is_income(observation) => {
                observation.value = observation.value.take().map(income_band).transpose()?;
            }
            Resource::ServiceRequest(request) => _ = request.do_not_perform.get_or_insert(false.into()),
            _ => {}
        }
        Ok(birth.is_over_89)
    }

    fn patient(&mut self, source: &mut r4::Patient) -> Result<bool, Error> {
        let date =
            source.birth_date.parsed().ok_or_else(|| fault("Patient.birthDate", "the patient's age needs it"))?;
        let year_end: crate::value::Date = format!("{:04}-12-31", self.reporting_year).parse()?;
        let years = date
            .age_on(year_end.parsed())
            .ok_or_else(|| fault("Patient.birthDate", "it is after the reporting year"))?;
        self.births.insert(
            format!("Patient/{}", source.id.value().unwrap_or_default()),
            Birth { date, is_over_89: years > 89 },
        );
        patient::prepare(source, age(years.min(90), years > 89));
        Ok(years > 89)
    }

    fn age_at_visit(&self, birth: Birth, day: Moment) -> Option<r4::Quantity> {
        let ages = birth.date.age_range_on(day)?;
        let (least, years_ago) = (*ages.start(), self.reporting_year.saturating_sub(day.year()));
        Some(match birth.is_over_89 {
            // The age in an earlier year would show the age today. Say only what follows from being over 89 now.
            true if years_ago > 0 => age(89u32.saturating_sub(years_ago.into()).min(least), true),
            true => age(least.min(90), true),
            false => age(least.min(90), least > 89 || least != *ages.end()),
        })
    }

    fn code_of(
        &self,
        reference: &r4::Reference,
        contained: &[Resource],
        base_url: Option<&str>,
    ) -> Option<r4::CodeableConcept> {
        let reference = reference.reference.value()?;
        let Some(id) = reference.strip_prefix('#') else {
            return self.medications.get(relative(reference, base_url)?).cloned();
        };
        match contained.iter().find(|resource| resource.id() == Some(id))? {
            Resource::Medication(medication) => medication.code.clone(),
            _ => None,
        }
    }
}

fn age(years: u32, or_more: bool) -> r4::Quantity {
    let comparator = or_more.then(|| QuantityComparator::GreaterOrEqual.into());
    r4::Quantity { comparator, ..r4::Quantity::ucum(years, "a") }
}

/// The guide's band for an income, which is in percent of the federal poverty guideline.
fn income_band(income: observation::Value) -> Result<observation::Value, Error> {
    let percent = |quantity: &r4::Quantity| {
        quantity
            .value
            .value()?
            .parse::<f64>()
            .ok()
            .filter(|_| quantity.code.value().or(quantity.unit.value()) == Some("%"))
    };
    let band_of = |percent: f64| [100.0, 150.0, 200.0].iter().filter(|limit| percent > **limit).count();
    let bands = match &income {
        observation::Value::Quantity(it) => percent(it).map(|percent| match it.comparator.value() {
            None => [band_of(percent); 2],
            Some(QuantityComparator::GreaterThan) => [band_of(percent.next_up()), 3],
            Some(QuantityComparator::GreaterOrEqual) => [band_of(percent), 3],
            Some(_) => [0, band_of(percent)],
        }),
        observation::Value::Range(it) => {
            let [low, high] =
                [(&it.low, 0.0), (&it.high, f64::INFINITY)].map(|(end, open)| end.as_ref().map_or(Some(open), percent));
            low.zip(high).map(|(low, high)| [band_of(low), band_of(high)])
        }
        _ => None,
    };
    let in_percent = |value: u32| r4::Quantity::ucum(value, "%");
    let range = |low: Option<u32>, high| {
        let range = r4::Range { low: low.map(in_percent), high: Some(in_percent(high)), ..r4::Range::default() };
        observation::Value::Range(Box::new(range))
    };
    Ok(match bands {
        Some([0, 0]) => range(None, 100),
        Some([1, 1]) => range(Some(101), 150),
        Some([2, 2]) => range(Some(151), 200),
        Some([3, 3]) => {
            let comparator = Some(QuantityComparator::GreaterThan.into());
            observation::Value::Quantity(Box::new(r4::Quantity { comparator, ..in_percent(200) }))
        }
        _ => return Err(fault("Observation.value", "expected a percentage of the poverty guideline, within one band")),
    })
}
