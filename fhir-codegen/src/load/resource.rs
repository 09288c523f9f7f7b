//! Decides whether a file is worth parsing, and parses it.

use super::text::{self, Fault};
use super::{json, xml};
use crate::definition::Kind;
use crate::document::Node;
use crate::error::Result;

/// The name that the parsers give to the element around a resource.
pub(super) const ROOT: &str = "resource";

/// `Profile` is what DSTU1 had in place of StructureDefinition.
const DEFINITIONS: [(&str, Kind); 5] = [
    ("StructureDefinition", Kind::Structure),
    ("OperationDefinition", Kind::Operation),
    ("ValueSet", Kind::ValueSet),
    ("CodeSystem", Kind::CodeSystem),
    ("Profile", Kind::Structure),
];

/// The resources that searches are generated from.
pub(super) const SEARCHES: [&str; 2] = ["SearchParameter", "CapabilityStatement"];

/// How a file came to be read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Found {
    /// The user named it, so it must be FHIR.
    ByName,
    InFolder,
    /// Bundles in a package are examples or copies, and its manifest speaks for the guide.
    InPackage,
    /// In a package's folder of examples, where nothing but a Questionnaire is a definition.
    AsExample,
}

/// What a run reads beside the four kinds of definition.
#[derive(Clone, Copy, Default)]
pub(super) struct Extras {
    pub searches: bool,
    pub questionnaires: bool,
    pub instances: bool,
}

pub(super) fn kind_of(resource_type: &str) -> Option<Kind> {
    DEFINITIONS.iter().find(|(name, _)| *name == resource_type).map(|(_, kind)| *kind)
}

/// Narrative, mappings and examples are most of a published definition, and no rule depends on them.
pub(super) fn is_unused(parent: &str, name: &str) -> bool {
    matches!((parent, name), (ROOT | "contained", "text" | "mapping") | ("element", "mapping" | "example"))
}

/// Parses a definition, a Bundle that may hold one, or an ImplementationGuide. Anything else is `None`.
pub(super) fn read(
    file: &str,
    bytes: &[u8],
    found: Found,
    extras: Extras,
    warnings: &mut Vec<String>,
) -> Result<Option<Node>> {
    let (text, undecodable) = text::decode(bytes);
    let is_xml = text.trim_start().starts_with('<');
    let mut nulls = Vec::new();
    let mut parse = |text: &str| if is_xml { xml::parse(text) } else { json::parse(text, &mut nulls) };
    let locate = |fault: Fault| fault.locate(file, &text);
    let resource_type = match resource_type(&text, is_xml) {
        Ok(Some(resource_type)) => resource_type,
        Ok(None) if found != Found::ByName => return Ok(None),
        Ok(None) => return Err(locate(Fault::new(0, "not a FHIR resource: there is no `resourceType`"))),
        Err(_) if found == Found::AsExample => return Ok(None),
        Err(_) if found != Found::ByName && !is_named_as_definition(file) && !mentions_definition(&text) => {
            return Ok(None);
        }
        Err(fault) => return Err(locate(undecodable.unwrap_or(fault))),
    };
    let is_wanted = match (resource_type.as_str(), found) {
        (_, Found::ByName) => true,
        ("Questionnaire", _) => extras.questionnaires,
        (_, Found::AsExample) => false,
        (name, _) if extras.searches && SEARCHES.contains(&name) => true,
        ("Bundle", Found::InFolder) if extras.searches && SEARCHES.iter().any(|name| text.contains(name)) => true,
        ("Bundle", Found::InFolder) if extras.questionnaires && text.contains("Questionnaire") => true,
        ("Bundle", Found::InFolder) => mentions_definition(&text),
        // It only adds dependencies, so a broken one is as stray as any other file.
        ("ImplementationGuide", Found::InFolder) => return Ok(parse(&text).ok()),
        ("ImplementationGuide", Found::InPackage) => {
            return Ok(text.contains("global").then(|| parse(&text).ok()).flatten());
        }
        // Other vocabularies have elements of these names, above all `Profile`.
        ("Profile", _) if is_xml => text.contains("http://hl7.org/fhir"),
        (other, _) => kind_of(other).is_some(),
    };
    match undecodable {
        _ if !is_wanted => Ok(None),
        Some(fault) => Err(locate(fault)),
        None => {
            let root = parse(&text).map_err(locate)?;
            warnings.extend(warn_of_nulls(file, &text, &nulls));
            Ok(Some(root))
        }
    }
}

/// One warning for a file, since some writers give `null` for every absent element.
fn warn_of_nulls(file: &str, text: &str, nulls: &[json::Null]) -> Option<String> {
    const SHOWN: usize = 5;
    let describe = |null: &json::Null| {
        let holder = null.holder.as_ref().map(|id| format!(" of {id}")).unwrap_or_default();
        format!("`{}`{holder} ({})", null.name, text::place(text, null.offset))
    };
    let mut named: Vec<String> = nulls.iter().take(SHOWN).map(describe).collect();
    if nulls.len() > SHOWN {
        named.push(format!("and {} more", nulls.len() - SHOWN));
    }
    (!named.is_empty())
        .then(|| format!("{file}: `null` is not allowed in FHIR, and is read as absent: {}", named.join(", ")))
}

/// Whether the file is a resource of any type.
pub(super) fn is_resource(bytes: &[u8]) -> bool {
    let text = text::decode(bytes).0;
    let is_xml = text.trim_start().starts_with('<');
    matches!(resource_type(&text, is_xml), Ok(Some(_))) && (!is_xml || text.contains("http://hl7.org/fhir"))
}

/// The URL of a file that does not load, if it comes before the fault.
pub(super) fn stated_url(bytes: &[u8]) -> Option<String> {
    json::header(&text::decode(bytes).0, &["url"]).ok()?.remove("url")
}

pub(super) fn resource_type(text: &str, is_xml: bool) -> std::result::Result<Option<String>, Fault> {
    if is_xml {
        xml::root_name(text).map(Some)
    } else if text.trim_start().starts_with('{') {
        Ok(json::header(text, &["resourceType"])?.remove("resourceType"))
    } else {
        Err(Fault::new(0, "not a FHIR resource: expected a JSON object or an XML element"))
    }
}

/// Whether the name has the form that FHIR's tools give, such as `ValueSet-colours.json`.
fn is_named_as_definition(file: &str) -> bool {
    let name = file.rsplit(['/', '\\']).next().unwrap_or(file);
    let start = name.split_once('-').map_or("", |(start, _)| start);
    DEFINITIONS.iter().any(|(name, _)| *name != "Profile" && name.eq_ignore_ascii_case(start))
}

/// Whether a definition starts anywhere in the text, judged without parsing it.
fn mentions_definition(text: &str) -> bool {
    let starts_resource = |before: &str| match before.strip_suffix('"') {
        Some(before) => before.trim_end().trim_end_matches(':').trim_end().ends_with("\"resourceType\""),
        None => before.trim_end_matches(|c: char| c.is_alphanumeric() || c == ':').ends_with('<'),
    };
    // A list is an index or a log, however many definitions it names.
    !text.trim_start().starts_with('[')
        && DEFINITIONS.iter().any(|(name, _)| text.match_indices(name).any(|(at, _)| starts_resource(&text[..at])))
}
