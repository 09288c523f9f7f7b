//! The extensions that stand for an element of another release, which FHIR defines by a rule and not one by one.
//!
//! `http://hl7.org/fhir/5.0/StructureDefinition/extension-Encounter.plannedStartDate` holds that element of R5. An
//! element with parts is an extension with a part for each, whose `url` is the part's name.

use std::rc::Rc;

use super::base::descend;
use super::{BaseElement, CORE, Note, Requirement, Structures, TypeRef, blank_row};
use crate::FhirVersion;
use crate::definition::{Definition, Kind, Lookup, Origin, unversioned};
use crate::document::Node;
use crate::load::Library;
use crate::terminology::{Concept, Terminology};

const RELEASES: [(&str, FhirVersion); 3] =
    [("4.0", FhirVersion::R4), ("4.3", FhirVersion::R4b), ("5.0", FhirVersion::R5)];

/// An extension's definition, and the rules of its element that it does not hold.
#[derive(Clone)]
pub(super) struct Derived {
    pub definition: Rc<Definition>,
    pub notes: Vec<Note>,
}

struct Writer<'s> {
    structures: &'s Structures<'s>,
    /// That of the other release.
    terminology: Terminology<'s>,
    /// The types that an extension's value can have.
    value_types: Vec<TypeRef>,
    rows: Vec<Node>,
    notes: Vec<Note>,
}

impl Structures<'_> {
    pub(super) fn cross_version(&self, canonical: &str) -> Option<Derived> {
        let url = unversioned(canonical);
        let (number, path) = url.strip_prefix("http://hl7.org/fhir/")?.split_once("/StructureDefinition/extension-")?;
        if let Some(known) = self.derived.borrow().get(url) {
            return Some(known.clone());
        }
        let (_, release) = RELEASES.into_iter().find(|(known, _)| *known == number)?;
        let path = path.trim_end_matches("[x]").trim_end_matches("%5Bx%5D");
        let core = Library::core_only(release).ok()?;
        let owner = Structures::new(&core).of_type(path.split('.').next()?)?;
        let element = descend(&owner.root, path)?;
        let terminology = Terminology::new(&core);
        let mut writer = Writer {
            structures: self,
            terminology,
            value_types: self.open_types(),
            rows: Vec::new(),
            notes: Vec::new(),
        };
        writer.rows.push(counted(blank_row("Extension"), 0, element.max).with("isModifier", flag(element.is_modifier)));
        writer.content(element, "Extension", url);
        let (holder, _) = path.rsplit_once('.')?;
        // A holder that this release lacks has some other name here.
        let resource = self.of_type(holder.split('.').next()?);
        let is_known = resource.is_some_and(|found| !holder.contains('.') || descend(&found.root, holder).is_some());
        let holder = if is_known { holder } else { "Element" };
        let context = Node::default().with("type", Node::leaf("element")).with("expression", Node::leaf(holder));
        let name = crate::names::pascal(&format!("{} {path}", release.module()));
        let head = [("url", url), ("name", &name), ("type", "Extension"), ("derivation", "constraint")];
        let root = head.into_iter().fold(Node::default(), |root, (key, text)| root.with(key, Node::leaf(text)));
        let rows = writer.rows.into_iter().fold(Node::default(), |rows, row| rows.with("element", row));
        let root = root.with("baseDefinition", Node::leaf([CORE, "Extension"].concat())).with("context", context);
        let definition = Rc::new(Definition {
            kind: Kind::Structure,
            url: url.to_owned(),
            version: None,
            root: root.with("differential", rows),
            file: url.to_owned(),
            origin: Origin::Dependency,
            package: None,
            notes: Vec::new(),
        });
        let derived = Derived { definition, notes: writer.notes };
        self.derived.borrow_mut().insert(url.to_owned(), derived.clone());
        Some(derived)
    }
}

impl Writer<'_> {
    /// The rows below an extension that holds `element`.
    fn content(&mut self, element: &BaseElement, id: &str, url: &str) {
        self.rows.push(blank_row(&format!("{id}.url")).with("fixedUri", Node::leaf(url)));
        let binding = self.binding(element);
        let is_held = |requirement: &Requirement| binding.is_some() && matches!(requirement, Requirement::Binding(_));
        for requirement in element.rules.iter().filter(|requirement| !is_warning(requirement) && !is_held(requirement))
        {
            let reason = format!("{requirement} of {} is stated for another release", element.path);
            self.notes.push(Note::new(id, "cross-version", reason));
        }
        if element.content_reference.is_some() {
            self.notes.push(Note::new(id, "cross-version", "parts that repeat an element above them are not checked"));
        } else if element.children.is_empty() {
            self.value(element, id, binding);
        } else {
            self.rows.push(counted(blank_row(&format!("{id}.value[x]")), 0, Some(0)));
            let is_part = |child: &&Rc<BaseElement>| !matches!(&*child.name, "id" | "extension" | "modifierExtension");
            for part in element.children.iter().filter(is_part) {
                let id = format!("{id}.extension:{}", part.name);
                self.rows.push(counted(blank_row(&id), part.min, part.max));
                self.content(part, &id, &part.name);
            }
        }
    }

    /// The required binding of a code, as an invariant: this release may have other codes at the value set's URL.
    fn binding(&self, element: &BaseElement) -> Option<Node> {
        let url = element.rules.required_value_set().filter(|_| element.types == [TypeRef::plain("code")])?;
        let expansion = self.terminology.expand(url).ok()?;
        let is_plain = |concept: &Concept| concept.case_sensitive && !concept.code.contains(['\'', '\\', ' ']);
        expansion.concepts.iter().all(is_plain).then_some(())?;
        let codes = expansion.codes().map(|(_, code)| code).collect::<Vec<_>>().join(" ");
        let expression = format!("hasValue() and contains(' ').not() and ' {codes} '.contains(' ' + $this + ' ')");
        let human = format!("expected a code of {url}");
        let parts = [("key", "binding"), ("severity", "error"), ("human", &human), ("expression", &expression)];
        Some(parts.into_iter().fold(Node::default(), |node, (key, text)| node.with(key, Node::leaf(text))))
    }

    fn value(&mut self, element: &BaseElement, id: &str, binding: Option<Node>) {
        // An `integer64` is a string in JSON, and so in an earlier release.
        let code_of = |of_type: &TypeRef| {
            let is_allowed = self.value_types.iter().any(|allowed| allowed.code == of_type.code);
            if is_allowed { Some(of_type.code.clone()) } else { (of_type.code == "integer64").then(|| "string".into()) }
        };
        // HL7's tools have written such a type in several ways, so each is let through.
        if let Some(other) = element.types.iter().find(|of_type| code_of(of_type).is_none()) {
            let reason =
                format!("an extension of this release cannot hold a {}, so its content is not checked", other.code);
            return self.notes.push(Note::new(id, "cross-version", reason));
        }
        let mut value = counted(blank_row(&format!("{id}.value[x]")), 1, Some(1));
        for (of_type, code) in element.types.iter().filter_map(|of_type| Some((of_type, code_of(of_type)?))) {
            let is_known = |url: &String| self.structures.core.find(Kind::Structure, url).is_some();
            // A resource that this release lacks has some other name here.
            let targets = if of_type.targets.iter().all(is_known) { &of_type.targets[..] } else { &[] };
            if targets.len() < of_type.targets.len() {
                self.notes.push(Note::new(id, "cross-version", "a target is a resource that this release lacks"));
            }
            let profiles = of_type.profiles.iter().filter(|url| is_known(url)).map(|url| ("profile", url));
            let urls = profiles.chain(targets.iter().map(|url| ("targetProfile", url)));
            let stated = Node::default().with("code", Node::leaf(code));
            value = value.with("type", urls.fold(stated, |stated, (key, url)| stated.with(key, Node::leaf(url))));
        }
        self.rows.push(binding.into_iter().fold(value, |value, binding| value.with("constraint", binding)));
    }
}

fn is_warning(requirement: &Requirement) -> bool {
    matches!(requirement, Requirement::Invariant(constraint) if constraint.is_warning)
}

fn flag(is_on: bool) -> Node {
    Node::leaf(is_on.to_string())
}

fn counted(row: Node, min: usize, max: Option<usize>) -> Node {
    let max = max.map_or("*".to_owned(), |max| max.to_string());
    row.with("min", Node::leaf(min.to_string())).with("max", Node::leaf(max))
}
