//! Names for what is at the top level of a module: types, enums of codes and their variants.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::Lowering;
use super::operation::SUFFIXES;
use crate::definition::{Definition, Kind, Lookup, Origin};
use crate::model::{Item, ItemKind};
use crate::names::readable::{Wording, has_other_script};
use crate::names::{self, Scope};
use crate::renames::Renames;
use crate::terminology::{Concept, Expansion};

impl Lowering<'_> {
    /// The name that a definition's type has unless it clashes.
    pub(super) fn wanted_name(&self, definition: &Definition) -> String {
        let is_core_operation = definition.kind == Kind::Operation
            && definition.url.starts_with("http://hl7.org/fhir/OperationDefinition/");
        // The end of a URL is usually in English, and reads better than a transliteration.
        let is_foreign = |name: &str| {
            let starts_with_word = end_of_url(definition).starts_with(|first: char| first.is_ascii_alphabetic());
            self.renames.is_readable && has_other_script(name) && starts_with_word
        };
        let stated = definition.root.text("name").filter(|name| !is_core_operation && !is_foreign(name));
        let stated = stated.map(|name| self.renames.pascal(name)).filter(|name| !name.is_empty());
        self.renames.get(definition, None).or(stated).unwrap_or_else(|| self.name_from_url(definition))
    }

    fn name_from_url(&self, definition: &Definition) -> String {
        self.renames.pascal(end_of_url(definition))
    }

    pub(super) fn name_items(&self, items: &mut [Item]) {
        let mut scope = Scope::of_types();
        let candidates = self.candidates(&items.iter().map(|item| &item.definition).collect::<Vec<_>>());
        for (item, candidates) in items.iter_mut().zip(candidates) {
            let suffixes = if item.kind == ItemKind::Operation { &SUFFIXES[..] } else { &[] };
            // A root shares its module with its nested types.
            let is_free = |name: &&String| item.roots[0].nested().iter().all(|nested| nested.name() != *name);
            let free: Vec<String> = candidates.iter().filter(is_free).cloned().collect();
            let name = scope
                .of_type(&if free.is_empty() { vec![format!("{}Profile", candidates[0])] } else { free }, suffixes);
            item.roots
                .iter_mut()
                .zip([""].iter().chain(suffixes))
                .for_each(|(root, suffix)| root.set_name(format!("{name}{suffix}")));
        }
    }

    /// The names that each definition could have, the best first.
    ///
    /// Definitions of one origin that want the same name all go by their URLs instead, so that none is favoured.
    pub(super) fn candidates(&self, definitions: &[&Rc<Definition>]) -> Vec<Vec<String>> {
        let plain: Vec<String> = definitions.iter().map(|definition| self.wanted_name(definition)).collect();
        let is_a_value_sets = |name: &String| {
            definitions.iter().zip(&plain).any(|(other, wanted)| other.kind == Kind::ValueSet && wanted == name)
        };
        let with_suffixes = |(definition, name): (&&Rc<Definition>, &String)| {
            let gives_way = self.renames.is_readable && definition.kind == Kind::CodeSystem && is_a_value_sets(name);
            let version = self.version_in_name(definition, definitions);
            [name.clone(), self.name_from_url(definition)].map(|name| {
                let name = if gives_way { name + "CodeSystem" } else { name };
                version.map_or(name.clone(), |version| names::suffixed(&name, &format!("V{version}")))
            })
        };
        let names: Vec<[String; 2]> = definitions.iter().zip(&plain).map(with_suffixes).collect();
        let mut wanted: BTreeMap<(Origin, &String), usize> = BTreeMap::new();
        for (definition, [name, _]) in definitions.iter().zip(&names) {
            *wanted.entry((definition.origin, name)).or_default() += 1;
        }
        let of = |(definition, names): (&&Rc<Definition>, &[String; 2])| {
            names[usize::from(wanted[&(definition.origin, &names[0])] > 1)..].to_vec()
        };
        definitions.iter().zip(&names).map(of).collect()
    }

    /// Among several versions, the one that the bare URL stands for has the plain name, and the others their version in it.
    fn version_in_name<'d>(&self, definition: &'d Definition, all: &[&Rc<Definition>]) -> Option<&'d str> {
        let is_other_version = |other: &Rc<Definition>| {
            (other.kind, &other.url) == (definition.kind, &definition.url) && other.version != definition.version
        };
        let has_siblings = match definition.kind {
            // Versions of a value set from different packages have released names, with numbers.
            Kind::ValueSet | Kind::CodeSystem if !self.renames.is_readable => {
                definition.origin == Origin::Source && self.library.sources().iter().any(is_other_version)
            }
            Kind::ValueSet | Kind::CodeSystem => all.iter().copied().any(is_other_version),
            // So has a core's definition that a source replaces.
            Kind::Structure | Kind::Operation | Kind::Questionnaire => {
                let is_sibling = |other: &&Rc<Definition>| is_other_version(other) && other.origin != Origin::Core;
                definition.origin != Origin::Core && all.iter().any(is_sibling)
            }
        };
        let is_plain = || {
            self.renames.of_version(definition).is_some()
                || self.library.find(definition.kind, &definition.url).is_some_and(|usual| !is_other_version(&usual))
        };
        (has_siblings && !is_plain()).then(|| definition.version.as_deref().unwrap_or("0"))
    }
}

/// Clashes are resolved in the order of the codes' text, so that reordering a value set renames nothing.
pub(super) fn variants(renames: &Renames, expansion: &Expansion) -> Vec<String> {
    let concepts = if expansion.is_table() { &[][..] } else { &expansion.concepts };
    let mut variants: Vec<String> = if renames.is_readable || expansion.is_of_question {
        readable_variants(concepts, expansion.is_of_question)
    } else {
        concepts.iter().map(|concept| names::variant(&concept.code, concept.display.as_deref())).collect()
    };
    let mut order: Vec<usize> = (0..concepts.len()).collect();
    order.sort_by_key(|&index| (&concepts[index].code, &concepts[index].system));
    let mut scope = Scope::of_variants();
    for index in order {
        let renamed = renames.get(&expansion.definition, Some(&concepts[index].code));
        variants[index] = scope.variant(renamed.unwrap_or_else(|| std::mem::take(&mut variants[index])));
    }
    variants
}

fn end_of_url(definition: &Definition) -> &str {
    definition.url.rsplit(['/', '#', ':']).next().unwrap_or_default()
}

/// The options of a question go by what the person reads.
fn readable_variants(concepts: &[Concept], goes_by_display: bool) -> Vec<String> {
    let wordings = || {
        concepts.iter().map(|Concept { code, display, english, .. }| Wording {
            code,
            display: display.as_deref(),
            english: english.as_deref(),
        })
    };
    let name = |wording: Wording| match wording.display.filter(|it| goes_by_display && it.contains(char::is_alphabetic))
    {
        Some(_) => Wording { code: "0", ..wording }.variant(),
        None => wording.variant(),
    };
    let names: Vec<String> = wordings().map(name).collect();
    let mut wanted: HashMap<&str, usize> = HashMap::new();
    names.iter().for_each(|name| *wanted.entry(name).or_default() += 1);
    let distinct = |(wording, name): (Wording, &String)| match wanted[&**name] {
        1 => name.clone(),
        _ => wording.distinct_variant(name),
    };
    wordings().zip(&names).map(distinct).collect()
}
