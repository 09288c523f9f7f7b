//! Each ElementDefinition of a StructureDefinition by itself.

use std::collections::HashMap;

use fhir_rules::{Expression, TypeError};
use fhir_runtime::dynamic::Weight;

use super::{Place, Review, below, items};
use crate::definition::unversioned;
use crate::document::Node;
use crate::structure::{CORE, is_primitive};

const WITH_TARGETS: [&str; 3] = ["Reference", "canonical", "CodeableReference"];
const WITH_CODES: [&str; 7] =
    ["string", "uri", "Coding", "CodeableConcept", "CodeableReference", "Quantity", "Element"];
const WITH_ORDER: [&str; 8] = ["integer", "integer64", "decimal", "date", "dateTime", "instant", "time", "Quantity"];
const WITHOUT_LENGTH: [&str; 1] = ["boolean"];

impl Review<'_> {
    pub(super) fn elements(&self, root: &Node) {
        let Some(root_type) = root.text("type").filter(|_| root.text("kind") != Some("logical")) else { return };
        for view in ["differential", "snapshot"] {
            let mut invariants = HashMap::new();
            let Some(rows) = root.one(view) else { continue };
            for (row, place) in items(rows, &[(view, 0)], "element") {
                let Some(path) = row.text("path") else { continue };
                self.types(row, &place);
                self.slicing(root_type, path, row, &place);
                if view == "differential" && root.text("derivation") == Some("constraint") {
                    for name in ["meaningWhenMissing"].into_iter().filter(|name| row.one(name).is_some()) {
                        if root_type != "Extension" || path.contains('.') {
                            self.error(&below(&place, name), "a profile cannot say what an absent element means");
                        }
                    }
                }
                for (constraint, place) in items(row, &place, "constraint") {
                    let (Some(key), Some(text)) = (constraint.text("key"), constraint.text("expression")) else {
                        continue;
                    };
                    let is_own = constraint.text("source").is_none_or(|it| Some(unversioned(it)) == root.text("url"));
                    if *invariants.entry(key).or_insert(text) != text && key != "ele-1" {
                        self.error(&place, format!("another invariant has the key {key}"));
                    }
                    match (view, is_own) {
                        ("differential", false) => self.error(&place, "a differential has only invariants of its own"),
                        // HL7's validator does not look at the expressions of a differential.
                        ("differential", true) => self.invariant(root_type, row, text, &place, Weight::Warning),
                        (_, true) => self.invariant(root_type, row, text, &place, Weight::Error),
                        (_, false) => {}
                    }
                }
            }
        }
    }

    fn invariant(&self, root_type: &str, row: &Node, text: &str, place: &Place, most: Weight) {
        let place = below(place, "expression");
        match Expression::parse(text) {
            Err(error) if error.is_unsupported() => self.remark(&place, Weight::Unchecked, error.to_string()),
            Err(error) => self.remark(&place, most, format!("this is no FHIRPath: {error}")),
            Ok(expression) => {
                for error in self.structures.check_invariant(root_type, row, &expression) {
                    let weight = if matches!(error, TypeError::NoElement { .. }) { most } else { Weight::Warning };
                    self.remark(&place, weight, error.to_string());
                }
            }
        }
    }

    fn slicing(&self, root_type: &str, path: &str, row: &Node, place: &Place) {
        let (Some(slicing), Ok(end)) = (row.one("slicing"), self.structures.follow_path(root_type, path)) else {
            return;
        };
        let (Some(element), place) = (&end.element, below(place, "slicing")) else { return };
        // HL7's validator looks only at the elements that the type itself has.
        let weight = if element.path == path { Weight::Error } else { Weight::Warning };
        if element.max == Some(1) && !element.is_choice {
            return self.remark(&place, weight, "only an element that repeats, or a choice, can be sliced");
        }
        for (discriminator, place) in items(slicing, &place, "discriminator") {
            let Some(Ok(expression)) = discriminator.text("path").map(Expression::parse) else { continue };
            let errors = expression.check_types(&self.structures, end.types.clone(), end.resource.clone());
            for error in errors.iter().filter(|error| matches!(error, TypeError::NoElement { .. })) {
                self.remark(&below(&place, "path"), weight, error.to_string());
            }
        }
    }

    fn types(&self, row: &Node, place: &Place) {
        let mut codes = Vec::new();
        for (of_type, place) in items(row, place, "type") {
            let Some(code) = of_type.text("code").filter(|code| self.structures.of_type(code).is_some()) else {
                continue;
            };
            codes.push(code);
            if of_type.one("targetProfile").is_some() && !WITH_TARGETS.contains(&code) {
                self.error(&place, format!("a {code} has no target"));
            }
            for (profile, place) in items(of_type, &place, "profile") {
                let is_of_element =
                    profile.extensions(&[CORE, "elementdefinition-profile-element"].concat()).count() > 0;
                self.profile_of_type(profile.value.as_deref().filter(|_| !is_of_element), code, &place);
            }
            for (target, place) in items(of_type, &place, "targetProfile") {
                self.profile_of_type(target.value.as_deref(), "Resource", &place);
            }
        }
        let none_is = |kinds: &[&str]| {
            !codes.is_empty()
                && !codes.iter().any(|code| {
                    kinds.iter().any(|kind| *kind != "Element" && self.structures.is_a(code, kind) || code == kind)
                })
        };
        if row.one("binding").is_some() && none_is(&WITH_CODES) {
            self.error(&below(place, "binding"), "none of the element's types has codes to bind");
        }
        if row.choice("minValue").or(row.choice("maxValue")).is_some() && none_is(&WITH_ORDER) {
            self.error(place, "none of the element's types has a range");
        }
        let has_length = |code: &&str| is_primitive(code) && !WITHOUT_LENGTH.contains(code);
        if row.one("maxLength").is_some() && !codes.is_empty() && !codes.iter().any(has_length) {
            self.error(&below(place, "maxLength"), "none of the element's types has a length");
        }
    }

    fn profile_of_type(&self, url: Option<&str>, code: &str, place: &Place) {
        let Some(profile) = url.and_then(|url| self.structures.find(url)) else { return };
        let Some(of_profile) = profile.root.text("type").filter(|_| profile.root.text("kind") != Some("logical"))
        else {
            return;
        };
        let is_open = self.structures.of_type(code).is_some_and(|of_type| of_type.is_abstract());
        if of_profile != code && !(is_open && self.structures.is_a(of_profile, code)) {
            self.error(place, format!("expected a profile of {code}, and this is one of {of_profile}"));
        }
    }
}
