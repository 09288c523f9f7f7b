//! helios-fhir-validator, without its optional FHIRPath engine.

use std::sync::Arc;

use helios_fhir::FhirVersion;
use helios_fhir_validator::{
    CompositeResolver, SchemaRegistry, Severity, UnknownProfilePolicy, ValidationOptions, Validator, converter,
    core_terminology, packs,
};
use serde_json::Value;

/// Gives the errors of a resource against the profiles that it claims.
pub fn load(guide: &str) -> impl Fn(&Value, &str) -> Vec<String> {
    let mut registry = SchemaRegistry::new();
    for definition in super::structure_definitions(guide) {
        registry.insert(converter::convert(&definition).expect("the guide can be converted").schema);
    }
    let layers = CompositeResolver::new(vec![Arc::new(registry), packs::core_registry(FhirVersion::R4)]);
    let (validator, terminology) = (Validator::new(Arc::new(layers)), core_terminology(FhirVersion::R4));
    let options = ValidationOptions { unknown_profile: UnknownProfilePolicy::Error, ..Default::default() };
    move |resource, _| {
        let outcome = validator.validate_sync(resource, &options);
        let errors = outcome.errors.into_iter().chain(terminology.required_binding_errors(&outcome.deferred));
        errors.filter(|error| error.severity == Severity::Error).map(|error| error.message).collect()
    }
}
