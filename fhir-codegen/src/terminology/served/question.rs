//! What a server is asked about a value set, and the digest that ties a saved answer to it.

use std::rc::Rc;

use sha2::{Digest, Sha256};

use super::json;
use crate::FhirVersion;
use crate::definition::{Definition, Kind, Origin, unversioned};
use crate::document::Node;
use crate::terminology::{Terminology, ready, version, versioned};

pub(super) struct Question {
    pub url: String,
    pub version: Option<String>,
    /// The ValueSet, if it is available.
    pub definition: Option<Rc<Definition>>,
    /// The value sets and code systems that it is built from, and that a server may lack.
    #[cfg_attr(not(feature = "registry"), allow(dead_code))]
    pub needs: Vec<Rc<Definition>>,
    /// It changes when the rules of any of these do. A new version with the same rules leaves it alone.
    pub digest: String,
}

impl Question {
    /// `None` if no list could be the whole value set.
    pub fn new(terminology: &Terminology<'_>, canonical: &str) -> Option<Self> {
        let definition = terminology.value_set(canonical).ok();
        let question = Self::about(terminology, canonical, definition);
        let is_endless = |found: &Rc<Definition>| ready::check_closed(&found.root, &Node::default()).is_err();
        (!question.definition.as_ref().is_some_and(is_endless)).then_some(question)
    }

    /// `found` is what a lookup gave for the canonical.
    pub fn about(terminology: &Terminology<'_>, canonical: &str, found: Option<Rc<Definition>>) -> Self {
        let definition = found.filter(|found| found.kind == Kind::ValueSet && is_meant(canonical, found));
        let (url, version) = match &definition {
            Some(definition) => (definition.url.clone(), definition.version.clone()),
            None => (unversioned(canonical).to_owned(), canonical.split_once('|').map(|(_, version)| version.into())),
        };
        let mut reached = Vec::from_iter(definition.clone());
        if let Some(definition) = &definition {
            reach(terminology, definition, &mut reached);
        }
        let mut digest = Sha256::new();
        if definition.is_none() {
            digest.update(canonical);
        }
        for reached in &reached {
            digest.update(json::rules(&reached.root).to_string());
            if !has_rules(reached) {
                digest.update(reached.version.as_deref().unwrap_or_default());
            }
        }
        let needs = reached.into_iter().skip(1).filter(|need| need.origin != Origin::Core && has_rules(need));
        Self { url, version, definition, needs: needs.collect(), digest: format!("{:x}", digest.finalize()) }
    }

    /// What the answer's file is named after. The file of an available value set is replaced as its guide moves on.
    pub fn subject(&self) -> String {
        versioned(&self.url, self.version.as_deref().filter(|_| self.definition.is_none()))
    }
}

/// Whether the definition has the version that the canonical names. Guides cite the core by the version of FHIR.
pub(super) fn is_meant(canonical: &str, found: &Definition) -> bool {
    let wanted = version::of_canonical(canonical);
    let cites_release = found.origin == Origin::Core && wanted.is_some_and(|v| v.parse::<FhirVersion>().is_ok());
    cites_release || version::substitution(wanted, found).is_none()
}

/// Whether it says what its codes are. A value set that does not can only be asked for by its URL.
pub(super) fn has_rules(definition: &Definition) -> bool {
    definition.kind == Kind::CodeSystem || definition.root.one("compose").is_some()
}

/// Each `include` and `exclude`.
pub(super) fn rules_of(value_set: &Node) -> impl Iterator<Item = &Node> {
    value_set.all("compose").flat_map(|compose| compose.all("include").chain(compose.all("exclude")))
}

/// Adds the available definitions that a value set names, at any depth.
fn reach(terminology: &Terminology<'_>, value_set: &Definition, reached: &mut Vec<Rc<Definition>>) {
    let code_system = |canonical: &str| {
        let found = terminology
            .lookup
            .find(Kind::CodeSystem, &terminology.lookup.pinned(value_set, Kind::CodeSystem, canonical));
        let found = found.filter(|found| is_meant(canonical, found));
        // A fragment or a stub would hide the server's whole code system.
        found.filter(|found| matches!(found.root.text("content"), Some("complete" | "supplement")))
    };
    let supplements = value_set.root.extensions(json::SUPPLEMENT).filter_map(Node::primitive_value);
    let mut named: Vec<_> = supplements.filter_map(code_system).collect();
    for rule in rules_of(&value_set.root) {
        named.extend(rule.text("system").and_then(|system| code_system(&versioned(system, rule.text("version")))));
        let imports = rule
            .texts("valueSet")
            .filter_map(|import| terminology.imported(value_set, import).ok().filter(|found| is_meant(import, found)));
        named.extend(imports.filter_map(|import| match import.kind {
            Kind::CodeSystem => code_system(&versioned(&import.url, import.version.as_deref())),
            _ => Some(import),
        }));
    }
    for next in named {
        if !reached.iter().any(|seen| (seen.kind, &seen.url, &seen.version) == (next.kind, &next.url, &next.version)) {
            reached.push(next.clone());
            reach(terminology, &next, reached);
        }
    }
}
