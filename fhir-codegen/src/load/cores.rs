//! The built-in definitions of each FHIR version.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::batch::{Batch, SearchDefinition};
use super::resource::Found;
use super::shelf::Shelf;
use crate::FhirVersion;
use crate::definition::Origin;
use crate::error::{Error, Result};

thread_local! {
    /// Lifting needs the R4 core before the version of a run is known, and `diff` loads two libraries.
    static PARSED: RefCell<HashMap<FhirVersion, Rc<Shelf>>> = RefCell::default();
}

pub(super) fn of(version: FhirVersion) -> Result<Rc<Shelf>> {
    if let Some(core) = PARSED.with_borrow(|parsed| parsed.get(&version).cloned()) {
        return Ok(core);
    }
    let files = match version {
        FhirVersion::R4 => fhir_definitions::R4,
        FhirVersion::R4b => fhir_definitions::R4B,
        FhirVersion::R5 => fhir_definitions::R5,
    };
    let mut batch = Batch::new(Origin::Core);
    for file in files {
        batch.add_file(file.name, file.json.as_bytes(), Found::ByName);
    }
    Error::collect(batch.unloaded.into_iter().map(|unloaded| unloaded.error))?;
    let core = Rc::new(Shelf::new(batch.definitions));
    PARSED.with_borrow_mut(|parsed| parsed.insert(version, Rc::clone(&core)));
    Ok(core)
}

/// The SearchParameters of a core. Only a run that generates searches reads them.
pub(crate) fn searches(version: FhirVersion) -> Result<Vec<SearchDefinition>> {
    let files = match version {
        FhirVersion::R4 => fhir_definitions::R4_SEARCHES,
        FhirVersion::R4b => fhir_definitions::R4B_SEARCHES,
        FhirVersion::R5 => fhir_definitions::R5_SEARCHES,
    };
    let mut batch = Batch::new(Origin::Core);
    batch.extras.searches = true;
    files.iter().for_each(|file| batch.add_file(file.name, file.json.as_bytes(), Found::ByName));
    Error::collect(batch.unloaded.into_iter().map(|unloaded| unloaded.error)).map(|()| batch.searches)
}
