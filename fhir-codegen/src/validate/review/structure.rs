//! A StructureDefinition as a whole: against its parent, and against the profiles that it claims to comply with.

use std::rc::Rc;

use fhir_runtime::dynamic::Weight;

use super::{Review, items};
use crate::definition::{Definition, Kind, Origin, unversioned};
use crate::document::Node;
use crate::lower::{self, Shortfall};
use crate::structure::{CORE, is_constraint};

impl Review<'_> {
    pub(super) fn structure(&self, root: &Node) {
        self.elements(root);
        let (Some(url), Some(parent)) = (root.text("url"), root.text("baseDefinition")) else { return };
        if unversioned(parent).strip_prefix(CORE) == Some("Extension") {
            self.extension_url(root, url);
        }
        let parent = match self.structures.at(parent) {
            Ok(parent) => parent,
            Err(reason) => return self.remark(&[("baseDefinition", 0)], Weight::Unchecked, reason),
        };
        let definition = Rc::new(by_differential(root, url));
        if root.text("derivation").is_none() {
            return self.error(&[], "a definition with a parent needs a `derivation`");
        } else if !is_constraint(&definition) || root.text("kind") == Some("logical") {
            return;
        } else if root.text("type") != Some(parent.base().name()) {
            // The thorough checks know the core's types.
            return parent
                .profile()
                .into_iter()
                .for_each(|_| self.error(&[("type", 0)], "a constraint has the type of its base"));
        }
        if let Err(error) = self.structures.of(&definition) {
            let causes = error.causes().iter().map(|cause| cause.trim_start_matches(": "));
            return causes.for_each(|cause| self.error(&[("differential", 0)], cause));
        }
        let parent = parent.profile().map_or(&parent.base().definition, |profile| &profile.definition);
        for Shortfall { element, rule, is_cardinality, .. } in lower::shortfalls(self.library, &definition, parent) {
            // HL7's tools let a child overwrite the rest.
            let weight = if is_cardinality { Weight::Error } else { Weight::Warning };
            self.remark(&[("differential", 0)], weight, format!("{element} loosens {rule} of its parent"));
        }
        self.compliance(root, &definition);
    }

    fn extension_url(&self, root: &Node, url: &str) {
        let rows =
            ["differential", "snapshot"].into_iter().flat_map(|view| root.all(view)).flat_map(|it| it.all("element"));
        let mut of_url = rows.filter(|row| row.text("path") == Some("Extension.url"));
        if of_url.find_map(|row| row.choice("fixed")?.1.value.as_deref()) != Some(url) {
            self.error(&[("url", 0)], "an extension must fix `Extension.url` to its own URL");
        }
    }

    fn compliance(&self, root: &Node, definition: &Rc<Definition>) {
        let claim = [CORE, "structuredefinition-compliesWithProfile"].concat();
        for (extension, place) in items(root, &[], "extension").filter(|(it, _)| it.text("url") == Some(&claim)) {
            let Some(url) = extension.choice("value").and_then(|(_, value)| value.value.as_deref()) else { continue };
            let claimed = match self.structures.at(url) {
                Ok(claimed) if root.text("type") == Some(claimed.base().name()) => claimed,
                Ok(_) => return self.error(&place, format!("{url} is of another type")),
                Err(reason) => return self.remark(&place, Weight::Unchecked, reason),
            };
            let Some(claimed) = claimed.profile() else { continue };
            for Shortfall { element, rule, is_certain, .. } in
                lower::shortfalls(self.library, definition, &claimed.definition)
            {
                let weight = if is_certain { Weight::Error } else { Weight::Warning };
                self.remark(&place, weight, format!("{element} lacks {rule} of {url}"));
            }
        }
    }
}

/// A snapshot is left out where there is a differential, from which HL7's validator makes its own.
fn by_differential(root: &Node, url: &str) -> Definition {
    let mut root = root.clone();
    if root.one("differential").is_some() {
        root.children.retain(|(name, _)| name != "snapshot");
    }
    Definition {
        kind: Kind::Structure,
        url: url.to_owned(),
        version: root.text("version").map(str::to_owned),
        root: root.into(),
        file: String::new(),
        origin: Origin::Source,
        package: None,
        notes: Vec::new(),
    }
}
