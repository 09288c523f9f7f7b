//! The systems, concepts and filters of a ValueSet's rules.

use fhir_runtime::dynamic::{SystemFacts, Weight};

use super::{Place, Review, below, ecl, items};
use crate::definition::{Kind, Lookup};
use crate::document::Node;
use crate::validate::systems;

const SNOMED: &str = "http://snomed.info/sct";
/// The operators whose value is one code of the system.
const HIERARCHICAL: [&str; 6] = ["is-a", "descendent-of", "is-not-a", "generalizes", "child-of", "descendent-leaf"];

impl Review<'_> {
    pub(super) fn value_set(&self, value_set: &Node) {
        let Some(compose) = value_set.one("compose") else { return };
        let place = [("compose", 0)];
        for (part, place) in items(compose, &place, "include").chain(items(compose, &place, "exclude")) {
            for (import, place) in items(part, &place, "valueSet") {
                let is_a = |kind| import.value.as_deref().is_some_and(|url| self.library.find(kind, url).is_some());
                if !is_a(Kind::ValueSet) && is_a(Kind::CodeSystem) {
                    self.error(&place, "expected the URL of a value set, and this is that of a code system");
                }
            }
            let Some(system) = part.text("system") else { continue };
            let other = match systems::facts(self.library, system) {
                Some(SystemFacts::ValueSet) => Some("value set"),
                Some(SystemFacts::Supplement) => Some("supplement"),
                _ => None,
            };
            if let Some(other) = other {
                let message = format!("expected the URL of a code system, and this is that of a {other}");
                self.error(&below(&place, "system"), message);
                continue;
            }
            for (concept, place) in items(part, &place, "concept").filter(|_| system == SNOMED) {
                // An expression has more than digits.
                let is_number = |code: &&str| code.bytes().all(|byte| byte.is_ascii_digit());
                if concept.text("code").filter(is_number).is_some_and(|code| !ecl::is_concept_id(code)) {
                    self.error(&below(&place, "code"), "this is no id of a concept of SNOMED CT");
                }
            }
            items(part, &place, "filter").for_each(|(filter, place)| self.filter(part, system, filter, &place));
        }
    }

    fn filter(&self, part: &Node, system: &str, filter: &Node, place: &Place) {
        let (Some(property), Some(op), Some(value)) =
            (filter.text("property"), filter.text("op"), filter.text("value"))
        else {
            return;
        };
        let at_value = below(place, "value");
        match op {
            "exists" if !matches!(value, "true" | "false") => return self.error(&at_value, "expected true or false"),
            // Servers have other engines, so one that ours refuses may do.
            "regex" => {
                let error = fhir_rules::Regex::whole(value).err();
                return error.into_iter().for_each(|error| self.remark(&at_value, Weight::Warning, error.to_string()));
            }
            "exists" => return,
            _ => {}
        }
        let values: Vec<_> =
            if matches!(op, "in" | "not-in") { value.split(',').map(str::trim).collect() } else { vec![value] };
        if system == SNOMED {
            return match property {
                "constraint" if !ecl::is_plausible(value) => self.error(&at_value, "this is no expression constraint"),
                "concept" if !values.iter().all(|code| ecl::is_concept_id(code)) => {
                    self.error(&at_value, "this is no id of a concept of SNOMED CT");
                }
                "expressions" | "inactive" if !matches!(value, "true" | "false") => {
                    self.error(&at_value, "expected true or false")
                }
                _ => {}
            };
        }
        let known = self.library.find(Kind::CodeSystem, system);
        let is_meant = |root: &&Node| part.text("version").is_none_or(|version| root.text("version") == Some(version));
        let Some(root) = known.as_ref().map(|known| &*known.root).filter(is_meant) else { return };
        let declared = |name| root.all(name).find(|declared| declared.text("code") == Some(property));
        if let Some(declared) = declared("filter") {
            if !declared.texts("operator").any(|allowed| allowed == op) {
                self.error(&below(place, "op"), "the code system does not offer this operator for the filter");
            }
        } else if let Some(of_type) = declared("property").and_then(|declared| declared.text("type")) {
            if !values.iter().all(|value| is_of_type(value, of_type)) {
                self.error(&at_value, format!("expected a value of the property's type, {of_type}"));
            }
        } else if matches!(property, "concept" | "code") {
            let names_codes = HIERARCHICAL.contains(&op) || matches!(op, "=" | "in" | "not-in");
            if names_codes
                && root.text("content") == Some("complete")
                && !values.iter().all(|code| has_code(root, code))
            {
                self.error(&at_value, "its code system has no such code");
            }
        } else if !["status", "inactive", "notSelectable", "parent", "child", "display"].contains(&property) {
            self.remark(&below(place, "property"), Weight::Warning, "the code system has no such property or filter");
        }
    }
}

fn is_of_type(value: &str, of_type: &str) -> bool {
    match fhir_rules::lexical::Kind::from_name(of_type) {
        // A filter may compare, as in `ge5`.
        Some(kind) => {
            kind.accepts(value)
                || ["eq", "ne", "gt", "lt", "ge", "le"]
                    .iter()
                    .filter_map(|it| value.strip_prefix(it))
                    .any(|rest| kind.accepts(rest))
        }
        None => value.split_once('#').is_some_and(|(system, code)| !system.is_empty() && !code.is_empty()),
    }
}

fn has_code(holder: &Node, code: &str) -> bool {
    let is_it = |concept: &Node| concept.text("code").is_some_and(|found| found.eq_ignore_ascii_case(code));
    holder.all("concept").any(|concept| is_it(concept) || has_code(concept, code))
}
