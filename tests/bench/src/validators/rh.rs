//! rh-validator.

use rh_validator::{FhirValidator, FhirVersion, Severity};
use serde_json::Value;

/// Gives the errors of a resource against a profile.
pub fn load(guide: &str) -> impl Fn(&Value, &str) -> Vec<String> {
    let validator = FhirValidator::new(FhirVersion::R4, Some(guide)).expect("the guide can be loaded");
    let known: std::collections::HashSet<_> = validator.list_profiles().into_iter().collect();
    move |resource, profile| {
        // Of a profile that it lacks it only warns.
        assert!(known.contains(profile), "{profile} is not loaded");
        // `validate_auto` is slower: it checks the rules of the base type a second time.
        let result = validator.validate_with_profile(resource, profile).expect("the validator gives a verdict");
        result.issues.into_iter().filter(|issue| issue.severity == Severity::Error).map(|it| it.message).collect()
    }
}
