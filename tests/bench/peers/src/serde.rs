//! The peers that are read and written through `serde_json`.

#[cfg(feature = "fhir")]
pub use fhir::r4::resources::Resource;
#[cfg(feature = "fhir-model")]
pub use fhir_model::r4b::resources::Resource;
#[cfg(feature = "haste-fhir-model")]
pub use haste_fhir_model::r4::generated::resources::Resource;

/// Parses any resource.
pub fn parse(json: &str) -> Result<Resource, String> {
    serde_json::from_str(json).map_err(|error| error.to_string())
}

/// Writes compact JSON.
pub fn write(resource: &Resource) -> String {
    serde_json::to_string(resource).expect("what was parsed can be written")
}
