//! New ids, so that none of the EHR's is sent.

use std::collections::{BTreeMap, HashMap};

use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Id, Reference};
use fhir_profiles::value::Moment;

use crate::Result;

/// What the other resources need to know of a patient.
pub struct Person {
    pub id: String,
    pub born: Moment,
    /// An encounter began in the reporting year.
    pub was_seen: bool,
}

impl Person {
    pub fn reference(&self) -> Reference {
        Reference::to(format!("Patient/{}", self.id))
    }
}

/// Numbers the resources in the order of the export. A real center keeps this table between years.
#[derive(Default)]
pub struct Ids {
    /// By the EHR's reference, such as `Encounter/a7`.
    numbers: HashMap<String, usize>,
    people: BTreeMap<usize, Person>,
}

impl Ids {
    pub fn assign(&mut self, resource_type: &str, id: &Option<Id>) -> Result<String> {
        self.next_number(resource_type, id).map(|number| number.to_string())
    }

    pub fn admit(&mut self, id: &Option<Id>, born: Moment) -> Result<&Person> {
        let number = self.next_number("Patient", id)?;
        let person = Person { id: number.to_string(), born, was_seen: false };
        Ok(self.people.entry(number).or_insert(person))
    }

    pub fn person(&mut self, subject: &Reference) -> Result<&mut Person> {
        let number = self.number_of(subject)?;
        Ok(self.people.get_mut(&number).ok_or("the subject is no patient")?)
    }

    pub fn people(&self) -> impl Iterator<Item = &Person> {
        self.people.values()
    }

    /// The same reference under the new id, and without its display.
    pub fn link(&self, reference: &Reference) -> Result<Reference> {
        let number = self.number_of(reference)?;
        Ok(Reference::to(format!("{}/{number}", reference.target_type().unwrap_or_default())))
    }

    fn next_number(&mut self, resource_type: &str, id: &Option<Id>) -> Result<usize> {
        let name = format!("{resource_type}/{}", id.value().ok_or("the id is missing")?);
        let number = self.numbers.len() + 1;
        match self.numbers.insert(name, number) {
            None => Ok(number),
            Some(_) => Err("an earlier line has the same id".into()),
        }
    }

    fn number_of(&self, reference: &Reference) -> Result<usize> {
        let name = reference.target_type().zip(reference.target_id());
        let number = name.and_then(|(kind, id)| self.numbers.get(&format!("{kind}/{id}")));
        Ok(*number.ok_or("a reference names a resource that the export lacks")?)
    }
}
