//! FHIR XML as a tree.

use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{Namespace, ResolveResult};
use quick_xml::{NsReader, Reader, escape};

use super::resource::{ROOT, is_unused};
use super::text::{Fault, MAX_DEPTH};
use crate::document::Node;

const FHIR: &str = "http://hl7.org/fhir";
const XHTML: &str = "http://www.w3.org/1999/xhtml";

/// The name of the first element, without its prefix.
pub(super) fn root_name(text: &str) -> Result<String, Fault> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().map_err(|error| invalid(reader.error_position(), error))? {
            Event::Start(tag) | Event::Empty(tag) => return Ok(local_name(&tag)),
            Event::Eof => return Err(invalid(reader.buffer_position(), "there is no element")),
            _ => {}
        }
    }
}

pub(super) fn parse(text: &str) -> Result<Node, Fault> {
    let mut reader = NsReader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut root = Node::default();
    read_content(&mut reader, &mut root, ROOT, 0)?;
    Ok(root)
}

/// Reads up to the end tag of the element `name`, or to the end of the text at depth 0.
fn read_content(reader: &mut NsReader<&[u8]>, node: &mut Node, name: &str, depth: usize) -> Result<(), Fault> {
    loop {
        let at = reader.buffer_position();
        match reader.read_event().map_err(|error| invalid(reader.error_position(), error))? {
            Event::Start(_) if depth > MAX_DEPTH => return Err(Fault::too_deep(at as usize)),
            Event::Start(tag) => read_element(reader, &tag, at, node, name, depth)?,
            Event::End(_) => return Ok(()),
            Event::Eof if depth == 0 => return Ok(()),
            Event::Eof => return Err(invalid(at, "the file ends inside an element")),
            Event::DocType(_) => return Err(Fault::new(at as usize, "FHIR XML may not have a DOCTYPE")),
            Event::Text(text) if text.iter().all(u8::is_ascii_whitespace) => {}
            Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) => {
                return Err(Fault::new(at as usize, "text outside a tag: FHIR XML has values in `value` attributes"));
            }
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::Empty(_) => {}
        }
    }
}

fn read_element(
    reader: &mut NsReader<&[u8]>,
    tag: &BytesStart,
    at: u64,
    parent: &mut Node,
    parent_name: &str,
    depth: usize,
) -> Result<(), Fault> {
    let name = local_name(tag);
    let namespace = reader.resolve_element(tag.name()).0;
    let is_in = |uri: &str| namespace == ResolveResult::Bound(Namespace(uri.as_bytes()));
    if depth > 0 && (is_in(XHTML) || is_unused(parent_name, &name)) {
        return reader.read_to_end(tag.name()).map(drop).map_err(|error| invalid(at, error));
    }
    if !is_in(FHIR) {
        return Err(Fault::new(at as usize, format_args!("`{name}` is not in the namespace {FHIR}")));
    }
    let mut node = attributes(tag).map_err(|cause| invalid(at, cause))?;
    // A resource has no node of its own: it fills the element that wraps it.
    if name.starts_with(|first: char| first.is_ascii_uppercase()) {
        if parent.has("resourceType") {
            return Err(Fault::new(at as usize, format_args!("the resource `{name}` is not alone in its place")));
        }
        parent.set("resourceType", name);
        parent.children.append(&mut node.children);
        return read_content(reader, parent, ROOT, depth + 1);
    }
    read_content(reader, &mut node, &name, depth + 1)?;
    if !node.is_blank() {
        parent.children.push((name.into(), node));
    }
    Ok(())
}

fn attributes(tag: &BytesStart) -> Result<Node, String> {
    let mut node = Node::default();
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(|error| error.to_string())?;
        if attribute.key.prefix().is_some() || attribute.key.as_namespace_binding().is_some() {
            continue;
        }
        // XML reads a line break in an attribute as a space, unless it is written as a character reference.
        let raw = String::from_utf8_lossy(&attribute.value).replace("\r\n", " ").replace(['\r', '\n', '\t'], " ");
        let value = escape::unescape(&raw).map_err(|error| error.to_string())?.into_owned();
        match &*String::from_utf8_lossy(attribute.key.as_ref()) {
            "value" => node.value = Some(value.into()),
            name @ ("id" | "url") => node.set(name, value),
            name => return Err(format!("FHIR has no attribute `{name}`")),
        }
    }
    Ok(node)
}

fn local_name(tag: &BytesStart) -> String {
    String::from_utf8_lossy(tag.local_name().as_ref()).into_owned()
}

fn invalid(offset: u64, cause: impl std::fmt::Display) -> Fault {
    Fault::new(offset as usize, format_args!("invalid XML: {cause}"))
}
