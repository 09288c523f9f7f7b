//! Reads XML into a value of a base type. It checks form; the rules come afterwards.

use fhir_rules::form::Aspect;
use fhir_rules::lexical;

use super::tokens::{Name, Step, Tag, Token, Tokens};
use super::{FHIR, XHTML, narrative};
use crate::format::{Findings, Target, is_type_name, resource_types};
use crate::issue::{Issue, IssueKind, ParseOptions, Path};
use crate::table::layout::{Element, Key, Types};
use crate::table::{Kind, Layout, Leaf, NodeMut, ObjMut, Slot};
use crate::tree::Json;

const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";
const STRAY_TEXT: &str = "text is not allowed here; a value goes into the attribute `value`";

/// An `Err` means that the input could not be read to its end.
pub(crate) fn read(
    text: &str,
    target: Target<'_>,
    options: &ParseOptions,
    findings: &mut Findings,
) -> Result<(), Issue> {
    if let Some(tree) = &mut findings.tree {
        // A resource inside another is two levels of XML.
        return super::tree::read(text, &target, options.max_depth.saturating_mul(2)).map(|json| *tree = json);
    }
    let mut reader = Reader { tokens: Tokens::new(text, ""), findings, depth: 0, max_depth: options.max_depth };
    reader.root(target, options.tolerant)?;
    reader.tokens.finish()
}

struct Reader<'a, 'f> {
    tokens: Tokens<'a>,
    findings: &'f mut Findings,
    depth: usize,
    max_depth: usize,
}

impl<'a> Reader<'a, '_> {
    fn root(&mut self, target: Target<'_>, is_tolerant: bool) -> Step<()> {
        let tag = self.tokens.root()?;
        let object = match target {
            Target::Object(object) => self.check_root(object.shape.layout(), &tag.name).map(|()| object),
            Target::Resource(slot, types) if is_tolerant && is_other_resource(types, &tag.name) => {
                return self.other_resource(slot, types, &tag.name, &Path::root(tag.name.local));
            }
            Target::Resource(slot, types) => add_resource(slot, types, &tag.name),
        };
        let object = object.map_err(|message| self.tokens.halt(&Path::root(""), IssueKind::Type, message))?;
        self.findings.definition = Some(object.shape);
        let path = Path::root(object.shape.table.path);
        self.object(object, &tag, None, &path)
    }

    /// A model's root in FHIR's form does not stop the reader, so that a tolerant one can take the document.
    fn check_root(&mut self, layout: &Layout, found: &Name<'_>) -> Result<(), String> {
        let (path, namespace) = (layout.shape.table.path, layout.departs(Aspect::XmlNamespace).unwrap_or(FHIR));
        let message = match layout.departs(Aspect::XmlName).unwrap_or(path) {
            name if found.local != name => format!("expected the element `{name}`"),
            _ if found.namespace() != namespace => format!("expected the namespace `{namespace}`"),
            _ => return Ok(()),
        };
        if (found.local, found.namespace()) != (path, FHIR) {
            return Err(message);
        }
        self.findings.error(&Path::root(path), IssueKind::Structure, &message);
        Ok(())
    }

    /// Reports a name that means nothing here.
    #[cold]
    fn unknown(&mut self, parent: &Path<'_>, name: &str, layout: &Layout) {
        match layout.key(name).map(|key| &layout.elements[key.element]).filter(|it| it.xml_name() != it.name) {
            Some(element) => {
                let message = format!("this model writes it as `{}`", element.xml_name());
                self.findings.error(&parent.child(element.name), IssueKind::Structure, &message);
            }
            None => self.findings.unknown(parent, name, layout),
        }
    }

    /// Records an issue and passes over the element that caused it.
    #[cold]
    fn refuse(&mut self, path: &Path<'_>, kind: IssueKind, message: &str) -> Step<()> {
        self.findings.error(path, kind, message);
        self.tokens.skip(path)
    }

    /// Passes over a resource that has no definition here. It leaves one of that type with nothing in it.
    #[cold]
    fn other_resource(&mut self, slot: &mut dyn Slot, types: &Types, name: &Name<'_>, path: &Path<'_>) -> Step<()> {
        if let NodeMut::Raw(json) = slot.add(types.variants.len() - 1) {
            *json = Json::Object(vec![("resourceType".into(), Json::String(name.local.into()))]);
        }
        self.refuse(path, IssueKind::Type, &not_compiled_in(name.local, types))
    }

    /// `ahead` is the first token of the content, if that has been read.
    fn object(
        &mut self,
        mut object: ObjMut<'_>,
        tag: &Tag<'a>,
        mut ahead: Option<Token<'a>>,
        path: &Path<'_>,
    ) -> Step<()> {
        if self.depth >= self.max_depth {
            return Err(self.tokens.halt(
                path,
                IssueKind::Limit,
                format!("nested more than {} levels deep", self.max_depth),
            ));
        }
        self.depth += 1;
        for (name, value) in tag.attributes.iter().filter(|(name, _)| !is_schema_hint(name)) {
            self.attribute(object.reborrow(), name, value, path);
        }
        let (mut latest, mut has_text) = (None, false);
        let has_bare_children = fhir_rules::FastPath::BareXml.is_on()
            && ahead.is_none()
            && self.tokens.default_namespace() == FHIR
            && !object.shape.layout().has_own_xml;
        loop {
            while has_bare_children && self.bare_child(object.reborrow(), &mut latest, path) {}
            match ahead.take().map_or_else(|| self.tokens.next_content(path), Ok)? {
                Token::Open(_) if self.findings.issues.is_full() => {
                    return Err(self.tokens.halt(path, IssueKind::Limit, "too many issues"));
                }
                Token::Open(child) => self.child(object.reborrow(), child, &mut latest, path)?,
                Token::Text => has_text = true,
                _ => break,
            }
        }
        if has_text {
            self.findings.error(path, IssueKind::Structure, STRAY_TEXT);
        }
        if let Some(latest) = latest.filter(|&latest| object.shape.layout().elements[latest].is_list) {
            object.data.slot_mut(latest).trim();
        }
        self.depth -= 1;
        Ok(())
    }

    fn attribute(&mut self, object: ObjMut<'_>, name: &Name<'_>, value: &str, parent: &Path<'_>) {
        let layout = object.shape.layout();
        let Some(key) = layout.xml_key(name.written) else {
            return self.unknown(parent, name.written, layout);
        };
        let element = &layout.elements[key.element];
        let path = parent.child(element.name);
        if !element.field.detail.attribute {
            self.findings.error(&path, IssueKind::Structure, "expected an element, found an attribute");
        } else if let NodeMut::Leaf(leaf) = object.data.slot_mut(key.element).add(key.variant) {
            self.findings.store(leaf, &element.types.variants[key.variant], value, || path);
        }
    }

    /// Reads the next child if it is a primitive with nothing but a value, in its place. Else it reads nothing.
    #[inline(always)]
    fn bare_child(&mut self, object: ObjMut<'_>, latest: &mut Option<usize>, parent: &Path<'_>) -> bool {
        let layout = object.shape.layout();
        let Some((key, bare)) = self.tokens.peek_bare().and_then(|bare| Some((layout.key(bare.name)?, bare))) else {
            return false;
        };
        let (element, index) = (&layout.elements[key.element], key.element);
        let variant = &element.types.variants[key.variant];
        let is_primitive = variant.primitive().is_some_and(|kind| kind != lexical::Kind::Xhtml);
        // An issue may mean that an element was out of order, and so has its item already.
        let is_in_place = latest.is_none_or(|before| before < index || (before == index && element.is_list));
        if !is_primitive || element.field.detail.attribute || !is_in_place || !self.findings.issues.is_empty() {
            return false;
        }
        if let Some(before) = latest.replace(index).filter(|&before| before < index && layout.elements[before].is_list)
        {
            object.data.slot_mut(before).trim();
        }
        let slot = object.data.slot_mut(index);
        let position = if element.is_list { slot.count() } else { 0 };
        let NodeMut::Leaf(leaf) = slot.add(key.variant) else { unreachable!("its type is a primitive") };
        self.findings.store(leaf, variant, bare.value, || parent.item(element, position, || variant.type_name));
        self.tokens.pass_over(&bare);
        true
    }

    /// `latest` is the element of the child before.
    fn child(&mut self, object: ObjMut<'_>, tag: Tag<'a>, latest: &mut Option<usize>, parent: &Path<'_>) -> Step<()> {
        let layout = object.shape.layout();
        let namespace_of = |key: Key| match layout.elements[key.element].types.variants[key.variant].primitive() {
            Some(lexical::Kind::Xhtml) => XHTML,
            _ => layout.xml_namespace_of(&layout.elements[key.element]).unwrap_or(FHIR),
        };
        // A known name under another vocabulary's prefix is unknown. With no prefix it is more likely a mistake.
        let is_meant = |key: &Key| tag.name.prefix.is_empty() || tag.name.namespace() == namespace_of(*key);
        let Some(key) = layout.xml_key(tag.name.local).filter(is_meant) else {
            self.unknown(parent, if in_fhir(&tag.name).is_ok() { tag.name.local } else { tag.name.written }, layout);
            return self.tokens.skip(parent);
        };
        let element = &layout.elements[key.element];
        let path = parent.child(element.name);
        if tag.name.namespace() != namespace_of(key) {
            return self.refuse(
                &path,
                IssueKind::Structure,
                &format!("expected the namespace `{}`", namespace_of(key)),
            );
        }
        if element.field.detail.attribute {
            return self.refuse(&path, IssueKind::Structure, "expected an attribute, found an element");
        }
        let before = latest.replace(key.element);
        let count = object.data.slot(key.element).count();
        if !element.is_list && (count > 0 || before == Some(key.element)) {
            return self.refuse(&path, IssueKind::Structure, "expected one value, found another");
        }
        let path = parent.item(element, count, || element.types.variants[key.variant].type_name);
        match before {
            Some(before) if before > key.element && layout.departs(Aspect::XmlAnyOrder).is_none() => {
                let message = format!("out of order: it goes before `{}`", layout.elements[before].name);
                self.findings.error(&path, IssueKind::Structure, &message);
            }
            Some(before) if before < key.element => object.data.slot_mut(before).trim(),
            _ => {}
        }
        self.item(element, key, object.data.slot_mut(key.element), tag, &path)
    }

    fn item(&mut self, element: &Element, key: Key, slot: &mut dyn Slot, tag: Tag<'a>, path: &Path<'_>) -> Step<()> {
        if element.takes_resources {
            return self.wrapped_resource(slot, &element.types, &tag, path);
        }
        match slot.add(key.variant) {
            NodeMut::Object(object) => self.object(object, &tag, None, path),
            NodeMut::Leaf(leaf) => self.primitive(leaf, element, key, tag, path),
            NodeMut::Raw(_) => unreachable!("only a resource is kept untyped"),
        }
    }

    /// An element such as `contained` holds one element, which is named for the resource's type.
    fn wrapped_resource(&mut self, slot: &mut dyn Slot, types: &Types, wrapper: &Tag<'a>, path: &Path<'_>) -> Step<()> {
        let (mut resources, mut has_more) = (0, wrapper.attributes.iter().any(|(name, _)| !is_schema_hint(name)));
        loop {
            match self.tokens.next_content(path)? {
                Token::Open(tag) if resources == 0 && is_other_resource(types, &tag.name) => {
                    resources += 1;
                    self.other_resource(slot, types, &tag.name, path)?;
                }
                Token::Open(tag) => {
                    resources += 1;
                    match (resources == 1).then(|| add_resource(slot, types, &tag.name)) {
                        Some(Ok(object)) => {
                            let outer = self.findings.definition.replace(object.shape);
                            self.object(object, &tag, None, path)?;
                            self.findings.definition = outer;
                        }
                        Some(Err(message)) => self.refuse(path, IssueKind::Type, &message)?,
                        None => self.tokens.skip(path)?,
                    }
                }
                Token::Text => has_more = true,
                _ => break,
            }
        }
        if resources != 1 || has_more {
            self.findings.error(path, IssueKind::Structure, "expected one resource and nothing else");
        }
        Ok(())
    }

    fn primitive(
        &mut self,
        leaf: &mut dyn Leaf,
        element: &Element,
        key: Key,
        mut tag: Tag<'a>,
        path: &Path<'_>,
    ) -> Step<()> {
        let variant = &element.types.variants[key.variant];
        if variant.primitive() == Some(lexical::Kind::Xhtml) {
            let div = narrative::read(&mut self.tokens, tag, path)?;
            self.findings.store(leaf, variant, &div, || *path);
            return Ok(());
        }
        let value = tag.attributes.iter().position(|(name, _)| name.written == "value");
        if let Some((_, text)) = value.map(|position| tag.attributes.remove(position)) {
            self.findings.store(leaf, variant, &text, || *path);
        }
        match self.tokens.next_content(path)? {
            Token::Close if value.is_some() && tag.attributes.is_empty() => Ok(()),
            ahead => {
                self.findings.irregular.add(element);
                self.object(leaf.extras_mut(), &tag, Some(ahead), path)
            }
        }
    }
}

pub(super) fn is_schema_hint(name: &Name<'_>) -> bool {
    name.local == "schemaLocation" && name.namespace() == SCHEMA_INSTANCE
}

fn in_fhir(name: &Name<'_>) -> Result<(), String> {
    if name.namespace() == FHIR { Ok(()) } else { Err(format!("expected the namespace `{FHIR}`")) }
}

/// Adds a blank resource of the type that a tag names, or says why not.
fn add_resource<'s>(slot: &'s mut dyn Slot, types: &Types, name: &Name<'_>) -> Result<ObjMut<'s>, String> {
    in_fhir(name)?;
    if !is_type_name(name.local) {
        return Err("expected an element that is named for a type of resource".into());
    }
    let variant = types.find(name.local).ok_or_else(|| format!("expected a resource of type {}", types.names()))?;
    match matches!(types.variants[variant].kind, Kind::Object(_)).then(|| slot.add(variant)) {
        Some(NodeMut::Object(object)) => Ok(object),
        _ => Err(not_compiled_in(name.local, types)),
    }
}

fn is_other_resource(types: &Types, name: &Name<'_>) -> bool {
    let variant = types.find(name.local).filter(|_| in_fhir(name).is_ok() && is_type_name(name.local));
    variant.is_some_and(|variant| matches!(types.variants[variant].kind, Kind::Other))
}

fn not_compiled_in(name: &str, types: &Types) -> String {
    match resource_types::typo_in(name, types) {
        Some(message) => message,
        None => format!(
            "`{name}` is not among the resources compiled in, and XML cannot be read without the definition: \
             turn on the feature of `fhir-profiles` for it or its category"
        ),
    }
}
