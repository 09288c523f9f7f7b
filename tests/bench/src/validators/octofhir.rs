//! octofhir-fhirschema, without a FHIRPath engine, which is another crate.

use octofhir_fhirschema::{FhirValidator, FhirVersion, get_schemas, translate};
use serde_json::Value;

/// Gives the errors of a resource against its type and a profile.
pub fn load(guide: &str) -> impl Fn(&Value, &str) -> Vec<String> {
    let mut schemas = get_schemas(FhirVersion::R4).clone();
    for definition in super::structure_definitions(guide) {
        let definition = serde_json::from_value(definition).expect("the guide can be read");
        let schema = translate(definition, None).expect("the guide can be converted");
        schemas.insert(schema.url.clone(), schema);
    }
    let validator = FhirValidator::from_schemas(schemas, None);
    move |resource, profile| {
        let names = vec![resource["resourceType"].as_str().unwrap_or_default().to_owned(), profile.to_owned()];
        let result = pollster::block_on(validator.validate(resource, names));
        result.errors.into_iter().map(|error| error.message.unwrap_or(error.error_type)).collect()
    }
}
