//! What a CodeSystem, a ValueSet or a ConceptMap must meet to make sense.

use std::collections::{HashMap, HashSet};

use super::{Site, Walk, uris};
use crate::issue::IssueKind;
use crate::value::primitive::scalar_text;

/// The type of one of FHIR's standard properties of concepts.
fn standard_type(name: &str) -> Option<&'static str> {
    Some(match name {
        "child" | "parent" | "partOf" | "status" | "synonym" => "code",
        "inactive" | "notSelectable" => "boolean",
        "deprecationDate" | "effectiveDate" | "retirementDate" => "dateTime",
        "comment" => "string",
        "itemWeight" => "decimal",
        _ => return None,
    })
}

/// The type of each property, by its code.
type Properties<'a> = HashMap<&'a str, Option<&'a str>>;

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn code_system_resource(&mut self, system: &Site<'a, '_>) {
        let (content, supplemented) = (system.text("content"), system.text("supplements"));
        if (content == Some("supplement")) != supplemented.is_some() {
            self.fault_in(
                system,
                "content",
                IssueKind::Definition,
                "`supplements` and the content `supplement` go together",
            );
        }
        if supplemented.is_some() && system.has("caseSensitive") {
            self.fault_in(
                system,
                "caseSensitive",
                IssueKind::Definition,
                "a supplement leaves this to the system that it supplements",
            );
        }
        if content == Some("not-present") && system.has("concept") {
            self.fault_in(
                system,
                "concept",
                IssueKind::Definition,
                "the content is `not-present`, so there are no concepts",
            );
        }
        let properties = self.declared_properties(system);
        let count = self.concepts(system, &properties, supplemented);
        let stated = system.node.first("count").and_then(|count| count.scalar());
        if content == Some("complete") && stated.is_some_and(|stated| scalar_text(stated) != count.to_string()) {
            self.fault_in(
                system,
                "count",
                IssueKind::Definition,
                &format!("expected the number of concepts, which is {count}"),
            );
        }
    }

    fn declared_properties(&mut self, system: &Site<'a, '_>) -> Properties<'a> {
        let (mut properties, mut meanings) = (Properties::new(), HashSet::new());
        for property in system.all("property") {
            let (code, type_name) = (property.text("code").unwrap_or_default(), property.text("type"));
            if properties.insert(code, type_name).is_some() {
                self.fault_in(&property, "code", IssueKind::Definition, "another property has the same code");
            }
            let Some(uri) = property.text("uri") else { continue };
            let standard = uri.strip_prefix("http://hl7.org/fhir/concept-properties#");
            let message = match standard.and_then(standard_type) {
                _ if !uris::is_absolute(uri) => "expected an absolute URI",
                _ if !meanings.insert(uri) => "another property has the same URI",
                Some(expected) if type_name != Some(expected) => "the standard property with this URI has another type",
                Some(_) if standard_type(code).is_some() && standard != Some(code) => {
                    "the code is that of another standard property"
                }
                _ => continue,
            };
            self.fault_in(&property, "uri", IssueKind::Definition, message);
        }
        properties
    }

    /// Gives their number, with the nested ones.
    fn concepts(&mut self, holder: &Site<'a, '_>, properties: &Properties<'a>, supplemented: Option<&str>) -> usize {
        let mut count = 0;
        for concept in holder.all("concept") {
            if let Some(system) = supplemented {
                self.code_in_system(&concept, fhir_rules::naming::unversioned(system), None);
            }
            for property in concept.all("property") {
                let declared = property.text("code").and_then(|code| *properties.get(code)?);
                if declared
                    .zip(property.node.first("value"))
                    .is_some_and(|(declared, value)| declared != value.type_name())
                {
                    self.fault_in(
                        &property,
                        "value",
                        IssueKind::Definition,
                        "expected the type that the property is declared with",
                    );
                }
            }
            count += 1 + self.concepts(&concept, properties, supplemented);
        }
        count
    }

    pub(super) fn value_set(&mut self, value_set: &Site<'a, '_>) {
        let Some(compose) = value_set.first("compose") else { return };
        for part in [compose.all("include"), compose.all("exclude")].iter().flatten() {
            let Some(system) = part.text("system") else { continue };
            if !uris::is_absolute(system) || system.contains('|') {
                self.fault_in(part, "system", IssueKind::Definition, "expected an absolute URL without a version");
            }
            // Another version of the system may have other codes.
            if !part.has("version") {
                part.all("concept").iter().for_each(|concept| self.code_in_system(concept, system, None));
            }
        }
    }

    pub(super) fn concept_map(&mut self, map: &Site<'a, '_>) {
        for group in map.all("group") {
            let listed =
                |name, version| group.text(name).filter(|url| !group.has(version) && self.code_system(url).is_some());
            let (source, target) = (listed("source", "sourceVersion"), listed("target", "targetVersion"));
            for element in group.all("element") {
                source.into_iter().for_each(|system| self.code_in_system(&element, system, None));
                if let Some(system) = target {
                    element.all("target").iter().for_each(|target| self.code_in_system(target, system, None));
                }
            }
        }
    }
}
