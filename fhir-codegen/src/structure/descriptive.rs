//! The properties and extensions of a definition that say nothing about which instances are valid.
//!
//! Only these may go unread. Add one only when its definition shows that it constrains no instance.

use super::CORE;

const TOOLS: &str = "http://hl7.org/fhir/tools/StructureDefinition/";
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

/// By what their URLs start with. A name that ends in `-` stands for all that start with it.
#[rustfmt::skip]
const EXTENSIONS: &[(&str, &[&str])] = &[
    (CORE, &[
        "11179-", "artifact-", "rendering-", "resource-", "constrainedByDifferentialExtension",
        "cqf-knowledgeCapability", "cqf-knowledgeRepresentationLevel", "designNote", "entryFormat", "obligation",
        "package-source", "replaces", "translation", "web-source",
    ]),
    ("http://hl7.org/fhir/StructureDefinition/elementdefinition-", &[
        "bestpractice", "bestpractice-explanation", "bindingName", "conceptmap", "defaulttype", "equivalence",
        "identifier", "inheritedExtensibleValueSet", "isCommonBinding", "minValueSet", "question", "selector",
        "suppress", "translatable", "type-must-support",
    ]),
    ("http://hl7.org/fhir/StructureDefinition/structuredefinition-", &[
        "ancestor", "applicable-version", "category", "codegen-super", "compliesWithProfile", "conformance-derivedFrom",
        "display-hint", "explicit-type-name", "extension-meaning", "fhir-type", "fmm", "fmm-", "hierarchy",
        "implements", "inheritance-control", "interface", "json-type", "normative-version", "rdf-type",
        "security-category", "standards-status", "standards-status-reason", "summary", "table-name", "template-status",
        "type-characteristics", "wg", "xml-type",
    ]),
    (TOOLS, &[
        "binding-definition", "inherit-obligations", "logical-target", "no-binding", "obligation", "obligation-profile",
        "profile-mapping", "profile-summary", "snapshot-", "view-hint",
    ]),
];

pub(super) fn is_property(holder: &str, name: &str) -> bool {
    let is_it = |known: &&str| match known.strip_suffix("[x]") {
        Some(stem) => name.starts_with(stem),
        None => *known == name,
    };
    name == "id" || PROPERTIES.iter().any(|(path, names)| *path == holder && names.iter().any(is_it))
}

pub(super) fn is_extension(url: &str) -> bool {
    let is_listed = |(prefix, names): &(&str, &[&str])| {
        let is_it = |name: &str, known: &str| name == known || (known.ends_with('-') && name.starts_with(known));
        url.strip_prefix(prefix).is_some_and(|name| names.iter().any(|known| is_it(name, known)))
    };
    let of_r5 = url.strip_prefix(OF_R5).and_then(|path| path.rsplit_once('.'));
    EXTENSIONS.iter().any(is_listed) || of_r5.is_some_and(|(holder, name)| is_property(holder, name))
}
