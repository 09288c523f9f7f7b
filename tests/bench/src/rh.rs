//! rh-validator, which checks a `serde_json::Value` against the profile that it claims.

use rh_validator::{FhirValidator, FhirVersion, Severity};
use serde_json::Value;

use crate::Job;

/// The types are the folder of a guide. With no terminology service, the validator has no use for the network.
pub fn run(job: &Job<'_>) {
    let validator = FhirValidator::new(FhirVersion::R4, Some(job.types)).expect("the guide can be loaded");
    let known = validator.list_profiles();
    let check = |line: &str| {
        let resource: Value = serde_json::from_str(line).map_err(|error| error.to_string())?;
        let profile = resource["meta"]["profile"][0].as_str().expect("each line claims a profile");
        // Of a profile that it lacks it only warns.
        assert!(job.task != "refused" || known.iter().any(|url| url == profile), "{profile} is not loaded");
        // `validate_auto` is slower: it checks the rules of the base type a second time.
        let result = validator.validate_with_profile(&resource, profile).expect("the validator gives a verdict");
        if result.valid {
            return Ok(resource);
        }
        let errors = result.issues.into_iter().filter(|issue| issue.severity == Severity::Error);
        Err(errors.map(|issue| issue.message).collect::<Vec<_>>().join("\n"))
    };
    job.run(check, Value::to_string);
}
