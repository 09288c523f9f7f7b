//! The computable facts of SearchParameters and CapabilityStatements.

use anyhow::Result;

use super::facts::header;
use super::pick::Pick;

const EXTENSIONS: [&str; 4] = [
    "http://hl7.org/fhir/StructureDefinition/capabilitystatement-expectation",
    "http://hl7.org/fhir/StructureDefinition/capabilitystatement-search-parameter-combination",
    // The parts of a combination.
    "required",
    "optional",
];

/// HL7's packages also hold examples, and drafts that come with extensions and profiles. No server is expected to have
/// those.
pub fn is_of_core(parameter: &Pick<'_>) -> bool {
    let id = parameter.text("id").unwrap_or_default();
    let is_example = id == "example" || id.starts_with("example-");
    !is_example && !id.contains("-extensions-") && !id.contains("-genetic-") && parameter.has("base")
}

pub fn parameter(source: Pick<'_>) -> Result<Pick<'_>> {
    // FHIR requires a description.
    let code = source.text("code").unwrap_or_default();
    let kept = header(source)?.set_text("description", &code);
    Ok(kept.keep(&["derivedFrom", "code", "base", "type", "expression", "processingMode", "target", "component"]))
}

pub fn capabilities(source: Pick<'_>) -> Result<Pick<'_>> {
    let name = source.text("name").unwrap_or_default();
    let kept = header(source)?.set_text("description", &name).keep(&["date", "kind", "fhirVersion", "format"]);
    kept.reduce("rest", |rest| {
        let kept = rest.keep(&["mode"]).reduce("resource", |resource| {
            resource.reduce("extension", extension)?.keep(&["type"]).reduce("searchParam", listed)
        });
        kept?.reduce("searchParam", listed)
    })
}

fn listed(source: Pick<'_>) -> Result<Pick<'_>> {
    Ok(source.reduce("extension", extension)?.keep(&["name", "definition", "type"]))
}

fn extension(source: Pick<'_>) -> Result<Pick<'_>> {
    if !source.text("url").is_some_and(|url| EXTENSIONS.contains(&url.as_str())) {
        return Ok(source);
    }
    Ok(source.reduce("extension", extension)?.keep(&["url", "value[x]"]))
}
