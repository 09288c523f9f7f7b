//! Other validators. Each checks a `serde_json::Value` against the profile that it claims.
//!
//! A job's types are the folder of a guide. None is given a terminology service, so none has a use for the network.

#[cfg(feature = "helios-fhir-validator")]
mod helios;
#[cfg(feature = "octofhir-fhirschema")]
mod octofhir;
#[cfg(feature = "rh-validator")]
mod rh;

use std::path::PathBuf;

use serde_json::Value;

#[cfg(feature = "helios-fhir-validator")]
use self::helios::load;
#[cfg(feature = "octofhir-fhirschema")]
use self::octofhir::load;
#[cfg(feature = "rh-validator")]
use self::rh::load;
use crate::Job;

pub fn run(job: &Job<'_>) {
    let errors_of = load(job.types);
    let check = |line: &str| {
        let resource: Value = serde_json::from_str(line).map_err(|error| error.to_string())?;
        let errors = errors_of(&resource, resource["meta"]["profile"][0].as_str().expect("each line claims a profile"));
        if errors.is_empty() { Ok(resource) } else { Err(errors.join("\n")) }
    };
    job.run(check, Value::to_string);
}

/// The StructureDefinitions in the folder of a guide.
fn structure_definitions(guide: &str) -> impl Iterator<Item = Value> {
    let paths = std::fs::read_dir(guide).unwrap().map(|entry| entry.unwrap().path());
    let is_structure = |path: &PathBuf| path.file_name().unwrap().to_string_lossy().starts_with("StructureDefinition-");
    paths.filter(is_structure).map(|path| serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap())
}
