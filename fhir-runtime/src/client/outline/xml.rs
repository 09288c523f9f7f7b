//! The outline of XML.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{MAX_DEPTH, Part, holds_resource};

/// A namespace declaration as it is written: its attribute's name, and its value.
type Declaration = (Vec<u8>, Vec<u8>);

/// An element that has started and not ended.
struct Open {
    part: Part,
    declarations: Vec<Declaration>,
}

/// The root, and the unread resources one after the other. `text` is `bytes` made valid.
pub(super) fn read(text: &str, bytes: &[u8]) -> Option<(Part, Vec<u8>)> {
    let (mut reader, mut open, mut resources) = (Reader::from_str(text), Vec::<Open>::new(), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        let start = reader.buffer_position() as usize;
        match reader.read_event().ok()? {
            Event::Start(tag) if open.len() > 1 && open.last().is_some_and(|last| holds_resource(&last.part.name)) => {
                reader.read_to_end(tag.name()).ok()?;
                let (own, begin) = (opened(&tag)?, resources.len());
                let written = bytes.get(start..reader.buffer_position() as usize)?;
                let (head, rest) = written.split_at_checked("<".len() + tag.name().as_ref().len())?;
                resources.extend([head, &inherited(&open, own.declarations), rest].concat());
                let holder = &mut open.last_mut()?.part;
                (holder.value, holder.span) = (own.part.name, begin..resources.len());
            }
            Event::Start(tag) if open.len() < MAX_DEPTH => open.push(opened(&tag)?),
            Event::End(_) => {
                let part = open.pop()?.part;
                match open.last_mut() {
                    Some(parent) => parent.part.children.push(part),
                    None => return Some((Part { value: part.name.clone(), ..part }, resources)),
                }
            }
            Event::Start(_) | Event::DocType(_) | Event::Eof => return None,
            _ => {}
        }
    }
}

fn opened(tag: &BytesStart<'_>) -> Option<Open> {
    let name = std::str::from_utf8(tag.local_name().into_inner()).ok()?.into();
    let mut open = Open { part: Part { name, ..Part::default() }, declarations: Vec::new() };
    for attribute in tag.attributes() {
        let attribute = attribute.ok()?;
        if attribute.key.as_namespace_binding().is_some() {
            open.declarations.push((attribute.key.as_ref().to_vec(), attribute.value.to_vec()));
        } else if attribute.key.as_ref() == b"value" {
            open.part.value = quick_xml::escape::unescape(std::str::from_utf8(&attribute.value).ok()?).ok()?.into();
        }
    }
    Some(open)
}

/// The declarations that a resource needs to stand alone, as attributes. The nearest one for a prefix holds.
fn inherited(ancestors: &[Open], own: Vec<Declaration>) -> Vec<u8> {
    let mut declared: Vec<&[u8]> = own.iter().map(|(name, _)| &name[..]).collect();
    let mut attributes = Vec::new();
    for (name, value) in ancestors.iter().rev().flat_map(|ancestor| &ancestor.declarations) {
        if !declared.contains(&&name[..]) {
            let quote: &[u8] = if value.contains(&b'"') { b"'" } else { b"\"" };
            attributes.extend([b" ", &name[..], b"=", quote, value, quote].concat());
            declared.push(name);
        }
    }
    attributes
}
