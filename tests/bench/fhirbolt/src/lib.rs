//! fhirbolt's functions are generic and slow to compile. In a crate of their own, they outlast changes to the harness.

pub use fhirbolt::model::r4::Resource;

/// Parses with the default, strict settings.
pub fn parse(json: &str) -> Result<Resource, String> {
    fhirbolt::json::from_str(json, None).map_err(|error| error.to_string())
}

/// Writes compact JSON.
pub fn write(resource: &Resource) -> String {
    fhirbolt::json::to_string(resource, None).expect("what was parsed can be written")
}
