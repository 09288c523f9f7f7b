//! What the resources that define other things must meet to make sense.

use std::collections::HashSet;

use super::site::descend;
use super::{Site, Walk, uris};
use crate::issue::IssueKind;
use crate::table::Node;

const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn canonical_resource(&mut self, site: &Site<'a, '_>) {
        if site.text("url").is_some_and(|url| !uris::is_absolute(url)) {
            self.fault_in(site, "url", IssueKind::Uri, "expected an absolute URL, as others name the resource by it");
        }
        match site.node.type_name() {
            "CodeSystem" => self.code_system_resource(site),
            "ConceptMap" => self.concept_map(site),
            "Measure" if !site.has("library") => self.criteria_without_library(site),
            "Questionnaire" => self.questionnaire(site),
            "SearchParameter" if site.text("type") == Some("composite") && site.all("component").len() < 2 => {
                self.fault(site, IssueKind::Definition, "a composite search parameter has two components or more");
            }
            "StructureDefinition" => self.structure_definition(site),
            "StructureMap" => self.structure_map(site),
            "ValueSet" => self.value_set(site),
            _ => {}
        }
        self.against_its_bases(site);
    }

    fn against_its_bases(&mut self, site: &Site<'a, '_>) {
        let builds_on_others = match site.node.type_name() {
            "CapabilityStatement" => site.has("rest"),
            "OperationDefinition" => site.has("inputProfile") || site.has("outputProfile"),
            "SearchParameter" | "StructureDefinition" => true,
            "ValueSet" => site.has("compose"),
            _ => false,
        };
        #[cfg(feature = "dynamic")]
        let builds_on_others = builds_on_others && !self.review(site);
        if builds_on_others {
            let message = "only `fhir-codegen validate` holds it against the definitions that it builds on";
            self.checker.unavailable(&site.path, message, "");
        }
    }

    /// A Measure, or a part of one.
    fn criteria_without_library(&mut self, holder: &Site<'a, '_>) {
        let language = holder.node.first("criteria").and_then(|criteria| criteria.text_of("language"));
        if matches!(language, Some("text/cql" | "text/cql.identifier")) {
            self.fault_in(
                holder,
                "criteria",
                IssueKind::Definition,
                "it names a definition in CQL, and the measure has no library",
            );
        }
        for name in ["group", "population", "stratifier"] {
            holder.all(name).iter().for_each(|part| self.criteria_without_library(part));
        }
    }

    fn questionnaire(&mut self, questionnaire: &Site<'a, '_>) {
        self.conditions(questionnaire, &link_ids(questionnaire.node));
        #[cfg(feature = "forms")]
        self.derived_questionnaire(questionnaire);
        #[cfg(not(feature = "forms"))]
        self.needs_feature(questionnaire, "derivedFrom", "forms");
    }

    fn conditions(&mut self, holder: &Site<'a, '_>, all: &HashSet<&str>) {
        for item in holder.all("item") {
            let within = if item.has("enableWhen") { link_ids(item.node) } else { HashSet::new() };
            for condition in item.all("enableWhen") {
                let Some(question) = condition.text("question") else { continue };
                if within.contains(question) {
                    self.fault_in(
                        &condition,
                        "question",
                        IssueKind::Definition,
                        "an item cannot depend on itself or on an item inside it",
                    );
                } else if !all.contains(question) {
                    self.fault_in(&condition, "question", IssueKind::Definition, "no item has this `linkId`");
                }
            }
            self.conditions(&item, all);
        }
    }

    fn structure_definition(&mut self, site: &Site<'a, '_>) {
        let Some(type_name) = site.text("type") else { return };
        let (kind, derivation) = (site.text("kind"), site.text("derivation"));
        let is_constraint = derivation == Some("constraint");
        let base = site.text("baseDefinition").and_then(|url| url.strip_prefix(CORE));
        let base_type = base.filter(|name| *name == "Extension" || self.release.has_resource(name));
        let base_kind = base_type.map(|name| if name == "Extension" { "complex-type" } else { "resource" });
        let is_of_core = site.text("url").and_then(|url| url.strip_prefix(CORE)) == Some(type_name);
        let message = match base_type {
            _ if uris::is_absolute(type_name) && kind != Some("logical") => {
                Some("only a logical model has a URL as its type")
            }
            Some(base) if is_constraint && base != type_name => Some("a constraint has the type of its base"),
            Some(_) if is_constraint && base_kind != kind => Some("a constraint has the kind of its base"),
            _ if self.release.has_resource(type_name) && !is_constraint && !is_of_core => {
                Some("FHIR defines this type, so the derivation must be `constraint`")
            }
            _ => None,
        };
        message.into_iter().for_each(|message| self.fault_in(site, "type", IssueKind::Definition, message));
        if type_name != "Extension" && kind != Some("logical") && (site.has("context") || site.has("contextInvariant"))
        {
            self.fault_in(site, "context", IssueKind::Definition, "only an extension has a context");
        }
        let Some(differential) = site.first("differential").filter(|_| kind != Some("logical")) else { return };
        for element in differential.all("element") {
            if element.text("path").is_some_and(|path| !path.contains('.')) && element.has("slicing") {
                self.fault_in(&element, "slicing", IssueKind::Definition, "the root element cannot be sliced");
            }
        }
    }
}

fn link_ids(holder: Node<'_>) -> HashSet<&str> {
    let mut ids = HashSet::new();
    descend(holder, &mut |node| {
        ids.extend(node.text_of("linkId"));
        true
    });
    ids
}
