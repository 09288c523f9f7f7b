//! Which parts of each kind of definition are computable facts.

use anyhow::Result;

use super::pick::{Pick, Reducer, reduce_all};
use super::searches;

/// Where an invariant or an element has this project's words for it. The publisher's are never read.
pub const OWN_MESSAGE: &str = "ownMessage";

const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";
const INTERFACE: &str = "structuredefinition-interface";
const COMPUTABLE_EXTENSIONS: [&str; 11] = [
    "elementdefinition-bestpractice",
    "elementdefinition-bindingName",
    "elementdefinition-maxValueSet",
    "elementdefinition-minValueSet",
    "minLength",
    "operationdefinition-allowed-type",
    "regex",
    "structuredefinition-category",
    "structuredefinition-fhir-type",
    "structuredefinition-implements",
    INTERFACE,
];

/// The name of the Bundle that a definition goes into, and how it is reduced.
pub fn classify(definition: &Pick<'_>) -> (&'static str, Reducer) {
    let facts = ["resourceType", "derivation", "type", "kind"].map(|name| definition.text(name).unwrap_or_default());
    match facts.each_ref().map(String::as_str) {
        ["OperationDefinition", ..] => ("operations", operation),
        ["SearchParameter", ..] => ("searches", searches::parameter),
        ["CapabilityStatement", ..] => ("searches", searches::capabilities),
        ["ValueSet", ..] => ("value-sets", value_set),
        ["CodeSystem", ..] => ("code-systems", code_system),
        [_, "constraint", "Extension", _] => ("extensions", structure),
        [_, "constraint", ..] => ("profiles", structure),
        [.., "primitive-type" | "complex-type"] => ("types", structure),
        _ => ("resources", structure),
    }
}

pub fn structure(source: Pick<'_>) -> Result<Pick<'_>> {
    let snapshot = elements(&source, "snapshot")?;
    let rows = own_elements(&source)?.into_iter().map(|row| with_published_max(row, &snapshot));
    let elements = reduce_all(rows.collect(), element)?;
    let kept = header(source)?.keep(&["fhirVersion", "kind", "abstract", "context", "contextInvariant"]);
    let kept = kept.keep(&["type", "baseDefinition", "derivation"]);
    Ok(kept.set_json("differential", &format!("{{\"element\":[{}]}}", elements.join(","))))
}

pub fn operation(source: Pick<'_>) -> Result<Pick<'_>> {
    header(source)?
        .keep(&["kind", "affectsState", "code", "base", "resource", "system", "type", "instance"])
        .keep(&["inputProfile", "outputProfile"])
        .reduce("parameter", parameter)
}

pub fn value_set(source: Pick<'_>) -> Result<Pick<'_>> {
    header(source)?.reduce("compose", |compose| {
        compose.keep(&["inactive"]).reduce("include", concept_set)?.reduce("exclude", concept_set)
    })
}

pub fn expansion(source: Pick<'_>) -> Result<Pick<'_>> {
    source.keep(&["timestamp", "total"]).reduce("contains", contains)
}

pub fn code_system(source: Pick<'_>) -> Result<Pick<'_>> {
    header(source)?
        .keep(&["caseSensitive", "valueSet", "hierarchyMeaning", "compositional", "content", "supplements"])
        .reduce("property", |property| Ok(property.keep(&["code", "uri", "type"])))?
        .reduce("concept", concept)
}

/// The elements of the `snapshot` or the `differential`.
pub fn elements<'a>(structure: &Pick<'a>, view: &str) -> Result<Vec<Pick<'a>>> {
    structure.all(view)?.first().map_or(Ok(Vec::new()), |view| view.all("element"))
}

/// Some logical models have no differential, and that of an interface omits what it implements.
fn own_elements<'a>(structure: &Pick<'a>) -> Result<Vec<Pick<'a>>> {
    let is_interface = structure.all("extension")?.iter().any(|extension| is_named(extension, INTERFACE));
    if structure.has("differential") && !is_interface {
        // HL7's tools point some elements at a slice, which only the snapshot shows.
        let names_slice = |row: &Pick<'_>| {
            row.text("contentReference").is_some_and(|to| to.rsplit('#').next().is_some_and(|id| id.contains(':')))
        };
        let mut own = elements(structure, "differential")?;
        let is_new = |row: &Pick<'_>| own.iter().all(|known| known.text("id") != row.text("id"));
        let added: Vec<_> =
            elements(structure, "snapshot")?.into_iter().filter(|row| names_slice(row) && is_new(row)).collect();
        own.extend(added);
        return Ok(own);
    }
    let mut own = Vec::new();
    for element in elements(structure, "snapshot")? {
        if !is_inherited(&element, &["Element", "BackboneElement", "Resource", "DomainResource"])? {
            own.push(element);
        }
    }
    Ok(own)
}

/// Some snapshots let an extension occur more often than its definition does, and validators go by those.
fn with_published_max<'a>(row: Pick<'a>, snapshot: &[Pick<'a>]) -> Pick<'a> {
    let is_extension = row.has("sliceName") && row.text("path").is_some_and(|path| path.ends_with(".extension"));
    match snapshot.iter().find(|published| is_extension && published.text("id") == row.text("id")) {
        Some(published) => row.or_from("max", published),
        None => row,
    }
}

/// Whether a snapshot's element was first defined in one of these types.
pub fn is_inherited(element: &Pick<'_>, owners: &[&str]) -> Result<bool> {
    let base = element.all("base")?.first().and_then(|base| base.text("path")).unwrap_or_default();
    Ok(base.split_once('.').is_some_and(|(owner, _)| owners.contains(&owner)))
}

pub fn header(source: Pick<'_>) -> Result<Pick<'_>> {
    let kept = source.keep(&["resourceType", "id"]).reduce("extension", extension)?;
    Ok(kept.keep(&["url", "version", "name", "status"]))
}

fn is_named(extension: &Pick<'_>, name: &str) -> bool {
    extension.text("url").is_some_and(|url| url.strip_prefix(CORE) == Some(name))
}

fn extension(source: Pick<'_>) -> Result<Pick<'_>> {
    let is_computable = COMPUTABLE_EXTENSIONS.iter().any(|name| is_named(&source, name));
    Ok(if is_computable { source.keep(&["url", "value[x]"]) } else { source })
}

pub fn element(source: Pick<'_>) -> Result<Pick<'_>> {
    let note = source.text(OWN_MESSAGE);
    let mut kept = source
        .keep(&["id"])
        .reduce("extension", extension)?
        .keep(&["path", "representation", "sliceName"])
        .reduce("slicing", slicing)?
        .keep(&["min", "max", "contentReference"])
        .reduce("type", type_reference)?
        .keep(&["fixed[x]", "pattern[x]", "minValue[x]", "maxValue[x]", "maxLength"])
        .reduce("constraint", constraint)?
        .keep(&["mustHaveValue", "valueAlternatives"]);
    if let Some(note) = note {
        kept = kept.set_text("short", &note);
    }
    if kept.is_true("mustSupport") {
        kept = kept.keep(&["mustSupport"]);
    }
    if kept.is_true("isModifier") {
        // eld-18 requires a reason.
        kept = kept.keep(&["isModifier"]).set_text("isModifierReason", "modifier");
    }
    kept.reduce("binding", binding)
}

fn slicing(source: Pick<'_>) -> Result<Pick<'_>> {
    // eld-1 requires one of the two.
    let kept = if source.has("discriminator") {
        source.keep(&["discriminator"])
    } else {
        source.set_text("description", "no discriminator")
    };
    Ok(kept.keep(&["ordered", "rules"]))
}

fn type_reference(source: Pick<'_>) -> Result<Pick<'_>> {
    let kept = source.reduce("extension", extension)?;
    Ok(kept.keep(&["code", "profile", "_profile", "targetProfile", "aggregation", "versioning"]))
}

fn constraint(source: Pick<'_>) -> Result<Pick<'_>> {
    let message = source.text(OWN_MESSAGE).or(source.text("key")).unwrap_or_default();
    let kept = source.reduce("extension", extension)?.keep(&["key", "severity"]);
    Ok(kept.set_text("human", &message).keep(&["expression"]))
}

fn binding(source: Pick<'_>) -> Result<Pick<'_>> {
    // A profile may raise the strength of an example, and then inherits its value set.
    let has_maximum = source.all("extension")?.iter().any(|item| is_named(item, "elementdefinition-maxValueSet"));
    let names_codes = source.has("valueSet") || has_maximum || source.has("additional");
    if source.text("strength").as_deref() == Some("example") && !names_codes {
        return Ok(source);
    }
    let kept = source.reduce("extension", extension)?.keep(&["strength"]);
    // R5's eld-23 requires one of the two.
    let kept =
        if kept.has("valueSet") { kept.keep(&["valueSet"]) } else { kept.set_text("description", "no value set") };
    kept.reduce("additional", |additional| Ok(additional.keep(&["purpose", "valueSet", "usage", "any"])))
}

fn parameter(source: Pick<'_>) -> Result<Pick<'_>> {
    source
        .reduce("extension", extension)?
        .keep(&["name", "use", "scope", "min", "max", "type", "allowedType", "targetProfile", "searchType"])
        .reduce("binding", binding)?
        .reduce("part", parameter)
}

fn concept_set(source: Pick<'_>) -> Result<Pick<'_>> {
    let kept = source.keep(&["system", "version"]).reduce("concept", concept)?;
    Ok(kept.reduce("filter", |filter| Ok(filter.keep(&["property", "op", "value"])))?.keep(&["valueSet"]))
}

fn concept(source: Pick<'_>) -> Result<Pick<'_>> {
    source.keep(&["code", "display", "property"]).reduce("concept", concept)
}

fn contains(source: Pick<'_>) -> Result<Pick<'_>> {
    source.keep(&["system", "abstract", "inactive", "code", "display"]).reduce("contains", contains)
}
