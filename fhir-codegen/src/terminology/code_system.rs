//! A code system as a flat list of codes with their properties and hierarchy.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use super::Case;
use crate::definition::{Definition, Origin, unversioned};
use crate::document::Node;

const STANDARD_PROPERTY: &str = "http://hl7.org/fhir/concept-properties#";

pub(super) struct CodeSystem {
    pub definition: Rc<Definition>,
    pub case: Case,
    pub entries: Vec<SystemConcept>,
    /// The codes of the properties that are declared or used.
    pub property_codes: HashSet<String>,
    by_code: HashMap<String, usize>,
}

#[derive(Default)]
pub(super) struct SystemConcept {
    pub code: String,
    pub display: Option<String>,
    pub english: Option<String>,
    pub definition: Option<String>,
    pub ordinal: Option<f64>,
    pub properties: Vec<(String, String)>,
    pub parents: BTreeSet<usize>,
    pub children: BTreeSet<usize>,
    pub is_abstract: bool,
    pub is_inactive: bool,
}

impl CodeSystem {
    pub fn new(definition: Rc<Definition>, supplements: &[Rc<Definition>]) -> Self {
        let mut system = Self {
            case: match definition.root.text("caseSensitive") {
                Some("false") => Case::Insensitive,
                // R4's copies of the tables of V2 do not say. HL7's terminology has since said `true` for all of them.
                None if definition.origin != Origin::Core => Case::Unstated,
                _ => Case::Sensitive,
            },
            definition: definition.clone(),
            entries: Vec::new(),
            property_codes: HashSet::new(),
            by_code: HashMap::new(),
        };
        system.add_concepts(&definition.root, None);
        let in_small_letters = || system.entries.iter().map(|entry| entry.code.to_lowercase());
        // Codes that differ only in case show that case matters.
        if system.case == Case::Unstated && HashSet::<_>::from_iter(in_small_letters()).len() < system.entries.len() {
            system.case = Case::Sensitive;
        }
        let supplements = supplements.iter().map(|supplement| &supplement.root);
        let applying = supplements.filter(|root| root.text("supplements").map(unversioned) == Some(&definition.url));
        for root in applying.chain([&definition.root]) {
            system.property_codes.extend(root.all("property").filter_map(|p| p.text("code")).map(str::to_owned));
            system.add_properties(root, root);
        }
        system
    }

    pub fn position(&self, code: &str) -> Option<usize> {
        self.by_code.get(&*self.fold(code)).copied()
    }

    /// Whether a child is a kind of its parent, and not a part or the member of a group.
    pub fn subsumes(&self) -> bool {
        matches!(self.definition.root.text("hierarchyMeaning"), None | Some("is-a"))
    }

    /// The entries that one or more steps lead to from `start`, which is never among them.
    pub fn reach<'a>(
        &'a self,
        start: usize,
        step: impl Fn(&'a SystemConcept) -> Option<&'a BTreeSet<usize>>,
    ) -> BTreeSet<usize> {
        let mut reached = BTreeSet::new();
        let mut pending = vec![start];
        while let Some(current) = pending.pop() {
            let next = step(&self.entries[current]).into_iter().flatten();
            pending.extend(next.filter(|&&next| next != start && reached.insert(next)));
        }
        reached
    }

    fn fold<'c>(&self, code: &'c str) -> Cow<'c, str> {
        if self.case == Case::Insensitive { code.to_lowercase().into() } else { code.into() }
    }

    /// A code that is listed twice is one entry with both parents.
    fn add_concepts(&mut self, owner: &Node, parent: Option<usize>) {
        for concept in owner.all("concept") {
            let index = concept.text("code").map(|code| self.add_concept(code, concept));
            self.link(parent, index);
            self.add_concepts(concept, index.or(parent));
        }
    }

    fn add_concept(&mut self, code: &str, concept: &Node) -> usize {
        let index = *self.by_code.entry(self.fold(code).into_owned()).or_insert(self.entries.len());
        if index == self.entries.len() {
            self.entries.push(SystemConcept { code: code.to_owned(), ..SystemConcept::default() });
        }
        let entry = &mut self.entries[index];
        entry.display = entry.display.take().or_else(|| concept.text("display").map(str::to_owned));
        entry.ordinal = entry.ordinal.or_else(|| ordinal(concept));
        entry.english = entry.english.take().or_else(|| english(concept));
        entry.definition = entry.definition.take().or_else(|| concept.text("definition").map(str::to_owned));
        index
    }

    fn add_properties(&mut self, root: &Node, owner: &Node) {
        for concept in owner.all("concept") {
            if let Some(index) = concept.text("code").and_then(|code| self.position(code)) {
                for (code, value) in concept.all("property").filter_map(code_and_value) {
                    self.apply_property(index, meaning(root, code), value);
                    self.entries[index].properties.push((code.to_owned(), value.to_owned()));
                    self.property_codes.insert(code.to_owned());
                }
            }
            self.add_properties(root, concept);
        }
    }

    fn apply_property(&mut self, index: usize, meaning: &str, value: &str) {
        match (meaning, value) {
            ("parent" | "subsumedBy", _) => self.link(self.position(value), Some(index)),
            ("child", _) => self.link(Some(index), self.position(value)),
            ("itemWeight", _) => self.entries[index].ordinal = number(value),
            ("notSelectable", "true") => self.entries[index].is_abstract = true,
            ("inactive", "true") | ("status", "retired" | "inactive") => self.entries[index].is_inactive = true,
            _ => {}
        }
    }

    fn link(&mut self, parent: Option<usize>, child: Option<usize>) {
        if let (Some(parent), Some(child)) = (parent, child)
            && parent != child
        {
            self.entries[parent].children.insert(child);
            self.entries[child].parents.insert(parent);
        }
    }
}

/// A concept's first designation in English.
pub(super) fn english(concept: &Node) -> Option<String> {
    let is_english =
        |designation: &&Node| designation.text("language").is_some_and(|tag| tag.split('-').next() == Some("en"));
    concept.all("designation").find(is_english)?.text("value").map(str::to_owned)
}

/// The weight that an extension gives a concept or an option, under R4's name or the later one.
pub(crate) fn ordinal(holder: &Node) -> Option<f64> {
    const EXTENSIONS: [&str; 2] =
        ["http://hl7.org/fhir/StructureDefinition/ordinalValue", "http://hl7.org/fhir/StructureDefinition/itemWeight"];
    EXTENSIONS.iter().find_map(|url| number(holder.extension_text(url)?))
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

fn code_and_value(property: &Node) -> Option<(&str, &str)> {
    let (_, value) = property.choice("value")?;
    Some((property.text("code")?, value.value.as_deref().or_else(|| value.text("code"))?))
}

/// The standard property that a code is declared to be, or else the code itself.
fn meaning<'a>(root: &'a Node, code: &'a str) -> &'a str {
    let declaration = root.all("property").find(|property| property.text("code") == Some(code));
    declaration.and_then(|property| property.text("uri")?.strip_prefix(STANDARD_PROPERTY)).unwrap_or(code)
}
