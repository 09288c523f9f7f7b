//! What the URL of a coding's system stands for, and the displays of its codes.

use std::collections::HashMap;

use fhir_runtime::dynamic::SystemFacts;

use crate::definition::{Definition, Kind, Lookup, Origin, unversioned};
use crate::document::Node;
use crate::load::Library;

pub(super) fn facts(library: &Library, url: &str) -> Option<SystemFacts> {
    let Some(system) = library.find(Kind::CodeSystem, url) else {
        // The data names any URL, so no package is opened to look for a value set.
        let is_it = |found: &std::rc::Rc<Definition>| found.kind == Kind::ValueSet && found.url == url;
        let is_set = library.given_definitions().iter().chain(library.core()).any(is_it);
        return is_set.then_some(SystemFacts::ValueSet);
    };
    if system.root.text("content") == Some("supplement") || system.root.one("supplements").is_some() {
        return Some(SystemFacts::Supplement);
    }
    let mut displays = HashMap::new();
    add_displays(&system.root, &mut displays);
    for other in library.given_definitions().iter().filter(|other| other.kind == Kind::CodeSystem) {
        if other.url == url || other.root.text("supplements").map(unversioned) == Some(url) {
            add_displays(&other.root, &mut displays);
        }
    }
    let language = system.root.text("language").and_then(|tag| tag.split('-').next()).unwrap_or("en").to_owned();
    // HL7's terminology is published anew several times a year, and a receiver has a later one than a core.
    let is_whole = system.origin != Origin::Core || url.starts_with("http://hl7.org/fhir/");
    Some(SystemFacts::Codes { displays, language, is_whole })
}

fn add_displays(holder: &Node, displays: &mut HashMap<String, Vec<String>>) {
    for concept in holder.all("concept") {
        let designations = concept.all("designation").filter_map(|designation| designation.text("value"));
        let translations = concept.all("display").flat_map(|display| display.all("extension"));
        let parts = translations.flat_map(|translation| translation.extensions("content"));
        let translated = parts.filter_map(|part| part.choice("value")?.1.value.as_deref());
        let all: Vec<_> = concept.texts("display").chain(designations).chain(translated).map(str::to_owned).collect();
        if let Some(code) = concept.text("code").filter(|_| !all.is_empty()) {
            displays.entry(code.to_owned()).or_default().extend(all);
        }
        add_displays(concept, displays);
    }
}
