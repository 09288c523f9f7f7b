//! The properties and extensions of a definition that say nothing about which instances are valid.
//!
//! Only these may go unread. Add one only when its definition shows that it constrains no instance.

use std::sync::LazyLock;

use crate::definition::unversioned;
use crate::selection::glob;

/// What stands for a property of R5 in earlier releases, before that property's path.
pub(super) const OF_R5: &str = "http://hl7.org/fhir/5.0/StructureDefinition/extension-";

/// By the path of their holder. A `[x]` stands for any type.
#[rustfmt::skip]
const PROPERTIES: &[(&str, &[&str])] = &[
    ("StructureDefinition", &[
        "resourceType", "meta", "language", "text", "contained", "url", "identifier", "version", "versionAlgorithm[x]",
        "name", "title", "status", "experimental", "date", "publisher", "contact", "description", "useContext",
        "jurisdiction", "purpose", "copyright", "copyrightLabel", "keyword", "fhirVersion", "mapping", "abstract",
    ]),
    ("ElementDefinition", &[
        "sliceIsConstraining", "label", "code", "short", "definition", "comment", "requirements", "alias", "base",
        "defaultValue[x]", "meaningWhenMissing", "orderMeaning", "example", "condition", "mustSupport",
        "isModifierReason", "isSummary", "mapping",
    ]),
    ("ElementDefinition.slicing", &["description"]),
    ("ElementDefinition.constraint", &["requirements", "human", "xpath", "source"]),
    ("ElementDefinition.binding", &["description"]),
    ("ElementDefinition.binding.additional", &["key", "documentation", "shortDoco"]),
];

/// One URL on each line, in which `*` stands for anything.
static LABELS: LazyLock<Vec<&str>> =
    LazyLock::new(|| include_str!("labels.txt").lines().filter(|it| !it.is_empty() && !it.starts_with('#')).collect());

pub(super) fn is_property(holder: &str, name: &str) -> bool {
    let is_it = |known: &&str| match known.strip_suffix("[x]") {
        Some(stem) => name.starts_with(stem),
        None => *known == name,
    };
    name == "id" || PROPERTIES.iter().any(|(path, names)| *path == holder && names.iter().any(is_it))
}

/// `declared` are the labels of the user's settings.
pub(super) fn is_label(url: &str, declared: &[String]) -> bool {
    let (known, unversioned) = (LABELS.iter().copied(), unversioned(url));
    let of_r5 = url.strip_prefix(OF_R5).and_then(|path| path.rsplit_once('.'));
    known.chain(declared.iter().map(String::as_str)).any(|pattern| glob(pattern, unversioned))
        || of_r5.is_some_and(|(holder, name)| is_property(holder, name))
}
