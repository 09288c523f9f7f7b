//! The extensions that stand for an element of another release, which FHIR defines by a rule and not one by one.
//!
//! `http://hl7.org/fhir/5.0/StructureDefinition/extension-Encounter.plannedStartDate` holds that element of R5. An
//! element with parts is an extension with a part for each, whose `url` is the part's name. A data type that no
//! extension of this release can hold has parts in the same way, and the part `_datatype` may name it.

use std::rc::Rc;

use super::base::descend;
use super::{BaseElement, BaseType, CORE, Note, Requirement, Rules, Structures, TypeRef, blank_row};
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
    /// Those of the other release.
    other: &'s Structures<'s>,
    terminology: Terminology<'s>,
    /// The types that an extension's value can have.
    value_types: Vec<TypeRef>,
    url: &'s str,
    /// The parts being written that repeat another element: the path of each, and its id in the extension.
    repeating: Vec<(String, String)>,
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
        let other = Structures::new(&core);
        let owner = other.of_type(path.split('.').next()?)?;
        let element = descend(&owner.root, path)?;
        let terminology = Terminology::new(&core);
        let mut writer = Writer {
            structures: self,
            other: &other,
            terminology,
            url,
            repeating: Vec::new(),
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
            root: root.with("differential", rows).into(),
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
    fn content(&mut self, element: &Rc<BaseElement>, id: &str, url: &str) {
        self.rows.push(blank_row(&format!("{id}.url")).with("fixedUri", Node::leaf(url)));
        let binding = self.binding(element);
        self.note_rules(element, binding.is_some(), id);
        let is_backbone = element.content_reference.is_some() || !element.children.is_empty();
        match self.other.content_of(element, "BackboneElement").filter(|_| is_backbone) {
            Some(content) => {
                self.rows.push(counted(blank_row(&format!("{id}.value[x]")), 0, Some(0)));
                parts_of(&content).for_each(|part| self.part(part, part.min, id));
            }
            None => self.typed_content(element, id, binding),
        }
    }

    fn part(&mut self, part: &Rc<BaseElement>, min: usize, holder: &str) {
        let id = format!("{holder}.extension:{}", part.name);
        let row = counted(blank_row(&id), min, part.max);
        // A part inside itself has the rules of the outer one, to any depth.
        if let Some((_, outer)) = self.repeating.iter().find(|(path, _)| *path == part.path) {
            let url = Node::leaf([CORE, "elementdefinition-profile-element"].concat());
            let element = Node::default().with("url", url).with("valueString", Node::leaf(outer));
            let profile = Node::leaf(self.url).with("extension", element);
            self.rows.push(row.with("type", of_code("Extension").with("profile", profile)));
            return self.rows.push(blank_row(&format!("{id}.url")).with("fixedUri", Node::leaf(&part.name)));
        }
        let depth = self.repeating.len();
        self.repeating.extend(part.content_reference.as_ref().map(|_| (part.path.clone(), id.clone())));
        self.rows.push(row);
        self.content(part, &id, &part.name);
        self.repeating.truncate(depth);
    }

    /// A value for the types that this release's extensions can hold, and parts for the others.
    fn typed_content(&mut self, element: &BaseElement, id: &str, binding: Option<Node>) {
        let (mut held, mut lacking) = (Vec::new(), Vec::new());
        for of_type in &element.types {
            match &*of_type.code {
                code if self.value_types.iter().any(|allowed| allowed.code == code) => held.push(of_type.clone()),
                // It is a string in JSON, and so in an earlier release.
                "integer64" => held.push(TypeRef::plain("string")),
                // HL7's tools have written it as either of its halves too.
                "CodeableReference" => {
                    held.extend([
                        TypeRef::plain("CodeableConcept"),
                        TypeRef { code: "Reference".into(), ..of_type.clone() },
                    ]);
                    lacking.push(of_type);
                }
                _ => lacking.push(of_type),
            }
        }
        let data_type = |of_type: &&TypeRef| {
            let found = self.other.of_type(&of_type.code)?;
            (!found.is_primitive() && !found.is_abstract() && !found.is_a("Resource")).then_some(found)
        };
        if let Some(other) = lacking.iter().find(|of_type| data_type(of_type).is_none()) {
            let reason =
                format!("an extension of this release cannot hold a {}, so its content is not checked", other.code);
            self.notes.push(Note::new(id, "cross-version", reason));
            return self.rows.push(blank_row(&format!("{id}.extension:@default")));
        }
        let data_types: Vec<_> = lacking.iter().filter_map(data_type).collect();
        if held.is_empty() {
            self.rows.push(counted(blank_row(&format!("{id}.value[x]")), 0, Some(0)));
        } else {
            self.value(&held, usize::from(lacking.is_empty()), id, binding);
        }
        if !lacking.is_empty() {
            self.data_type_parts(&data_types, &lacking, id, element.types.len() == 1);
        }
    }

    /// `stated` are the same types as the element names them. The parts of one among several types are all optional.
    fn data_type_parts(&mut self, types: &[Rc<BaseType>], stated: &[&TypeRef], id: &str, is_only_type: bool) {
        let marker = format!("{id}.extension:_datatype");
        self.rows.push(counted(blank_row(&marker), 0, Some(1)));
        self.rows.push(blank_row(&format!("{marker}.url")).with("fixedUri", Node::leaf([CORE, "_datatype"].concat())));
        self.rows.push(counted(blank_row(&format!("{marker}.value[x]")), 1, Some(1)).with("type", of_code("string")));
        let mut parts: Vec<BaseElement> = Vec::new();
        for (data_type, stated) in types.iter().zip(stated) {
            self.note_rules(&data_type.root, false, id);
            for part in parts_of(&data_type.root) {
                let mut part = BaseElement::clone(part);
                if part.path == "CodeableReference.reference" {
                    part.types[0].targets.clone_from(&stated.targets);
                }
                match parts.iter_mut().find(|known| known.name == part.name) {
                    Some(known) => {
                        known.types.extend(part.types);
                        (known.max, known.rules) = (known.max.zip(part.max).map(|(a, b)| a.max(b)), Rules::default());
                    }
                    None => parts.push(part),
                }
            }
        }
        for part in parts {
            let min = if is_only_type { part.min } else { 0 };
            self.part(&Rc::new(part), min, id);
        }
    }

    /// Reports the rules of an element, but not its binding if `holds_binding`.
    fn note_rules(&mut self, element: &BaseElement, holds_binding: bool, id: &str) {
        let is_held = |requirement: &Requirement| holds_binding && matches!(requirement, Requirement::Binding(_));
        for requirement in element.rules.iter().filter(|requirement| !is_warning(requirement) && !is_held(requirement))
        {
            let reason = format!("{requirement} of {} is stated for another release", element.path);
            self.notes.push(Note::new(id, "cross-version", reason));
        }
    }

    /// The required binding of a code, as an invariant: this release may have other codes at the value set's URL.
    fn binding(&self, element: &BaseElement) -> Option<Node> {
        let url = element.rules.required_value_set().filter(|_| element.types == [TypeRef::plain("code")])?;
        let expansion = self.terminology.expand(url).ok()?;
        let is_plain = |concept: &Concept| !concept.matches_any_case() && !concept.code.contains(['\'', '\\', ' ']);
        expansion.concepts.iter().all(is_plain).then_some(())?;
        let codes = expansion.codes().map(|(_, code)| code).collect::<Vec<_>>().join(" ");
        let expression = format!("hasValue() and contains(' ').not() and ' {codes} '.contains(' ' + $this + ' ')");
        let human = format!("expected a code of {url}");
        let parts = [("key", "binding"), ("severity", "error"), ("human", &human), ("expression", &expression)];
        Some(parts.into_iter().fold(Node::default(), |node, (key, text)| node.with(key, Node::leaf(text))))
    }

    fn value(&mut self, types: &[TypeRef], min: usize, id: &str, binding: Option<Node>) {
        let mut value = counted(blank_row(&format!("{id}.value[x]")), min, Some(1));
        for of_type in types {
            let is_known = |url: &String| self.structures.core.find(Kind::Structure, url).is_some();
            // A resource that this release lacks has some other name here.
            let targets = if of_type.targets.iter().all(is_known) { &of_type.targets[..] } else { &[] };
            if targets.len() < of_type.targets.len() {
                self.notes.push(Note::new(id, "cross-version", "a target is a resource that this release lacks"));
            }
            let profiles = of_type.profiles.iter().filter(|url| is_known(url)).map(|url| ("profile", url));
            let urls = profiles.chain(targets.iter().map(|url| ("targetProfile", url)));
            let stated = of_code(&of_type.code);
            value = value.with("type", urls.fold(stated, |stated, (key, url)| stated.with(key, Node::leaf(url))));
        }
        self.rows.push(binding.into_iter().fold(value, |value, binding| value.with("constraint", binding)));
    }
}

fn parts_of(element: &BaseElement) -> impl Iterator<Item = &Rc<BaseElement>> {
    element.children.iter().filter(|child| !matches!(&*child.name, "id" | "extension" | "modifierExtension"))
}

fn of_code(code: &str) -> Node {
    Node::default().with("code", Node::leaf(code))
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
