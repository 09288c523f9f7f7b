//! Reads XML that may have any fault as the JSON that says the same.
//!
//! Where there is no definition, every value is text, and an element is a list only if it repeats.

use std::collections::BTreeMap;

use compact_str::{CompactString, format_compact};
use fhir_rules::{Scalar, lexical};

use super::reader::is_schema_hint;
use super::tokens::{Name, Step, Tag, Token, Tokens};
use super::{FHIR, XHTML, narrative};
use crate::format::{Target, is_type_name};
use crate::issue::{IssueKind, Path};
use crate::table::layout::{Element, Types, Variant};
use crate::table::{Kind, Layout};
use crate::tree::Json;
use crate::view::defaults::scalar_from_text;

/// The key for text that stands between elements.
const STRAY_TEXT: &str = "#text";

type Members = Vec<(CompactString, Json)>;

/// What an element's children should be.
#[derive(Clone, Copy)]
enum Expected<'t> {
    Elements(&'static Layout),
    Resource(&'t Types),
    Anything,
}

/// The children of one name.
#[derive(Default)]
struct Namesakes {
    name: CompactString,
    is_list: bool,
    values: Vec<Json>,
    extras: Vec<Json>,
}

pub(super) fn read(text: &str, target: &Target<'_>, max_depth: usize) -> Step<Json> {
    let mut reader = Reader { tokens: Tokens::new(text, ""), levels_left: max_depth };
    let root = reader.tokens.root()?;
    let members = match target {
        Target::Object(object) if object.shape.layout().is_resource => {
            reader.resource(&root, Expected::Elements(object.shape.layout()))
        }
        Target::Object(object) => reader.content(&root, Expected::Elements(object.shape.layout())),
        Target::Resource(_, types) => reader.resource(&root, Expected::Resource(types)),
    }?;
    reader.tokens.finish().map(|()| Json::Object(members))
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    levels_left: usize,
}

impl<'a> Reader<'a> {
    fn resource(&mut self, tag: &Tag<'a>, expected: Expected<'_>) -> Step<Members> {
        let expected = match expected {
            Expected::Resource(types) => match types.find(tag.name.local).map(|found| types.variants[found].kind) {
                Some(Kind::Object(shape)) => Expected::Elements(shape.layout()),
                _ => Expected::Anything,
            },
            other => other,
        };
        let mut members = vec![("resourceType".into(), Json::String(tag.name.local.into()))];
        members.append(&mut self.content(tag, expected)?);
        Ok(members)
    }

    /// The attributes and children of the element that has just opened.
    fn content(&mut self, tag: &Tag<'a>, expected: Expected<'_>) -> Step<Members> {
        let nowhere = Path::root("");
        let too_deep = || self.tokens.halt(&nowhere, IssueKind::Limit, "the elements are nested too deep");
        self.levels_left = self.levels_left.checked_sub(1).ok_or_else(too_deep)?;
        let attributes = tag.attributes.iter().filter(|(name, _)| !is_schema_hint(name));
        let attribute =
            |name: &str, text| (expected.key(name), scalar(expected.child(name).map(|(_, variant)| variant), text));
        let mut members: Members = attributes.map(|(name, text)| attribute(name.written, text)).collect();
        let (mut children, mut places, mut text) = (Vec::new(), BTreeMap::new(), String::new());
        loop {
            match self.tokens.next_content(&nowhere)? {
                Token::Open(child) if !matches!(expected, Expected::Elements(_)) && is_type_name(child.name.local) => {
                    members.append(&mut self.resource(&child, expected)?);
                }
                Token::Open(child) => {
                    let is_ours = child.name.prefix.is_empty() || expected.has_namespace(&child.name);
                    let name = if is_ours { child.name.local } else { child.name.written };
                    let place = *places.entry(name).or_insert(children.len());
                    if place == children.len() {
                        children.push(Namesakes { name: expected.key(name), ..Namesakes::default() });
                    }
                    self.child(child, expected.child(name), &mut children[place])?;
                }
                Token::Text => text.push_str(self.tokens.source()),
                _ => break,
            }
        }
        children.into_iter().for_each(|namesakes| namesakes.add_to(&mut members));
        members.extend((!text.is_empty()).then(|| (STRAY_TEXT.into(), Json::String(text.into()))));
        self.levels_left += 1;
        Ok(members)
    }

    fn child(&mut self, mut tag: Tag<'a>, known: Option<(&Element, &Variant)>, into: &mut Namesakes) -> Step<()> {
        into.is_list = known.is_some_and(|(element, _)| element.is_list);
        let variant = known.map(|(_, variant)| variant);
        let value = tag.attributes.iter().position(|(name, _)| name.written == "value");
        let is_narrative = tag.name.local == "div" && variant.is_none_or(|variant| variant.primitive().is_some());
        let (value, extras) = match (known, variant.map(|variant| variant.kind)) {
            _ if is_narrative => {
                (Json::String(narrative::read(&mut self.tokens, tag, &Path::root(""))?.into()), Json::Null)
            }
            (Some((element, _)), _) if element.takes_resources => {
                (Json::Object(self.content(&tag, Expected::Resource(&element.types))?), Json::Null)
            }
            (_, Some(Kind::Object(shape))) => {
                (Json::Object(self.content(&tag, Expected::Elements(shape.layout()))?), Json::Null)
            }
            (None, _) if value.is_none() => (Json::Object(self.content(&tag, Expected::Anything)?), Json::Null),
            (_, kind) => {
                let value = value.map_or(Json::Null, |position| scalar(variant, &tag.attributes.remove(position).1));
                let expected = match kind {
                    Some(Kind::Leaf { extras, .. }) => Expected::Elements(extras.layout()),
                    _ => Expected::Anything,
                };
                let extras = self.content(&tag, expected)?;
                let is_plain = extras.is_empty() && !value.is_null();
                (value, if is_plain { Json::Null } else { Json::Object(extras) })
            }
        };
        into.values.push(value);
        into.extras.push(extras);
        Ok(())
    }
}

impl Expected<'_> {
    fn child(self, name: &str) -> Option<(&'static Element, &'static Variant)> {
        let Self::Elements(layout) = self else { return None };
        let key = layout.xml_key(name).or_else(|| layout.key(name).filter(|key| !key.extras))?;
        let element = &layout.elements[key.element];
        Some((element, &element.types.variants[key.variant]))
    }

    /// The key that a child has in FHIR's JSON.
    fn key(self, name: &str) -> CompactString {
        self.child(name).map_or_else(|| name.into(), |(element, variant)| element.key(variant.type_name).into())
    }

    fn has_namespace(self, name: &Name<'_>) -> bool {
        let own = match (self, self.child(name.local)) {
            (Self::Elements(layout), Some((element, _))) => layout.xml_namespace_of(element),
            _ => None,
        };
        matches!(name.namespace(), FHIR | XHTML) || own == Some(name.namespace())
    }
}

impl Namesakes {
    fn add_to(self, members: &mut Members) {
        for (key, mut half) in [(self.name.clone(), self.values), (format_compact!("_{}", self.name), self.extras)] {
            if !half.iter().all(Json::is_null) {
                members.push((key, if self.is_list || half.len() > 1 { Json::Array(half) } else { half.remove(0) }));
            }
        }
    }
}

fn scalar(variant: Option<&Variant>, text: &str) -> Json {
    let kind = variant.and_then(Variant::primitive).filter(|kind| *kind != lexical::Kind::Integer64);
    match kind.map(|kind| (kind, scalar_from_text(kind, text))) {
        Some((_, Scalar::Boolean(value))) => Json::Boolean(value),
        Some((_, Scalar::Integer(number))) => Json::Number(format_compact!("{number}")),
        Some((kind @ lexical::Kind::Decimal, _)) if kind.accepts(text) => Json::Number(text.into()),
        _ => Json::String(text.into()),
    }
}
