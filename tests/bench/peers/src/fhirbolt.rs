//! fhirbolt, in JSON and XML.

pub use fhirbolt::model::r4::Resource;

/// Parses with the default, strict settings.
pub fn parse_json(json: &str) -> Result<Resource, String> {
    fhirbolt::json::from_str(json, None).map_err(|error| error.to_string())
}

/// Writes compact JSON.
pub fn write_json(resource: &Resource) -> String {
    fhirbolt::json::to_string(resource, None).expect("what was parsed can be written")
}

/// Parses with the default, strict settings.
pub fn parse_xml(xml: &str) -> Result<Resource, String> {
    fhirbolt::xml::from_str(xml, None).map_err(|error| error.to_string())
}

/// Writes compact XML.
pub fn write_xml(resource: &Resource) -> String {
    fhirbolt::xml::to_string(resource, None).expect("what was parsed can be written")
}
