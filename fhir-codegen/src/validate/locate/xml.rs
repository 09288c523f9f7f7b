//! Follows paths into XML.

use std::collections::HashMap;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{Search, following};

struct Child<'a> {
    tag: BytesStart<'a>,
    offset: usize,
    is_empty: bool,
}

pub(super) fn search(input: &[u8], searches: &mut [&mut Search]) {
    let mut xml = Reader::from_reader(input);
    if let Some(root) = next_child(&mut xml) {
        searches.iter_mut().for_each(|search| search.offset = root.offset);
        if !root.is_empty && searches.iter().any(|search| !search.steps.is_empty()) {
            children(&mut xml, searches, 0, true);
        }
    }
}

/// `None` at the end of the parent.
fn next_child<'a>(xml: &mut Reader<&'a [u8]>) -> Option<Child<'a>> {
    loop {
        let offset = usize::try_from(xml.buffer_position()).ok()?;
        match xml.read_event().ok()? {
            Event::Start(tag) => return Some(Child { tag, offset, is_empty: false }),
            Event::Empty(tag) => return Some(Child { tag, offset, is_empty: true }),
            Event::End(_) | Event::Eof => return None,
            _ => {}
        }
    }
}

/// `depth` steps of each search lead to the parent.
fn children(xml: &mut Reader<&[u8]>, searches: &mut [&mut Search], depth: usize, in_resource: bool) {
    let mut counts: HashMap<Vec<u8>, usize> = HashMap::new();
    while let Some(Child { tag, offset, is_empty }) = next_child(xml) {
        let name = tag.local_name().into_inner();
        // The element that names a resource's type is no step of a path.
        if !in_resource && !is_empty && name.first().is_some_and(u8::is_ascii_uppercase) {
            children(xml, searches, depth, true);
            continue;
        }
        let count = counts.entry(name.to_vec()).or_default();
        let is_it = |step: &super::Step| step.key.as_bytes() == name && step.index.unwrap_or(0) == *count;
        let inside = following(searches, depth, is_it);
        inside.iter_mut().for_each(|search| search.reach(depth + 1, offset));
        *count += 1;
        match is_empty {
            true => {}
            false if inside.is_empty() => drop(xml.read_to_end(tag.name())),
            false => children(xml, inside, depth + 1, false),
        }
    }
}
