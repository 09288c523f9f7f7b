//! The `fullUrl`s of a Bundle that is being put together, and the references to them.

use std::collections::{HashMap, HashSet};

use fhir_rules::Scalar;

use crate::format::json;
use crate::issue::{Error, Issue, IssueKind, Location};
use crate::table::{Node, NodeMut, ObjMut};
use crate::tree::Json;

/// The entries so far, by the names that a reference can have for them.
#[derive(Clone, Debug, Default)]
pub struct Addresses {
    /// Of the entries that are known by nothing else.
    full_urls: HashSet<String>,
    /// From `Patient/1` to the `fullUrl`. It is `None` where two entries have that type and id.
    by_id: HashMap<String, Option<String>>,
}

impl Addresses {
    /// The `fullUrl` of a new entry, to which references by type and id are then linked.
    pub fn add(&mut self, position: usize, resource: Node<'_>) -> String {
        let full_url = uuid_for(position, resource);
        if let Some(relative) = relative_url(resource) {
            self.by_id.entry(relative).and_modify(|earlier| *earlier = None).or_insert(Some(full_url.clone()));
        }
        self.full_urls.insert(full_url.clone());
        full_url
    }

    /// Turns the references by type and id in an entry's resource into `fullUrl`s.
    pub fn link(&self, position: usize, resource: NodeMut<'_>, is_batch: bool) -> Result<(), Error> {
        let mut fault = None;
        replace_references(resource, &mut |reference| {
            let full_url = match self.by_id.get(reference) {
                Some(None) => {
                    fault = Some("a reference names a type and id that two entries have");
                    None
                }
                Some(full_url) => full_url.as_ref(),
                None => self.full_urls.get(reference),
            };
            if is_batch && full_url.is_some() {
                fault = Some("a batch cannot refer to a resource that it creates; use a transaction");
            }
            full_url.cloned()
        });
        fault.map_or(Ok(()), |fault| {
            Err(refusal(format!("Bundle.entry[{position}].resource"), IssueKind::Reference, fault))
        })
    }
}

/// `Patient/1`, for a resource that has an id.
pub fn relative_url(resource: Node<'_>) -> Option<String> {
    Some(format!("{}/{}", resource.type_name(), resource.text_of("id")?))
}

/// An error of one issue.
pub fn refusal(path: String, kind: IssueKind, message: &str) -> Error {
    Issue::error(Location::parse(&path), kind, message.to_owned()).into()
}

/// A name-based UUID (RFC 9562, version 5) as a URN. It needs no source of randomness, and the same input gives the
/// same Bundle.
pub fn uuid_for(position: usize, content: Node<'_>) -> String {
    // Drawn at random, to keep these apart from the UUIDs that others make of the same names.
    const NAMESPACE: u128 = 0xf6a0_0ddc_8422_485f_a338_1b7b_8cd9_e539;
    name_based_uuid(NAMESPACE, &format!("{position} {}", json::to_string(content)))
}

fn name_based_uuid(namespace: u128, name: &str) -> String {
    let mut hash = sha1_smol::Sha1::from(namespace.to_be_bytes());
    hash.update(name.as_bytes());
    let [mut bytes @ .., _, _, _, _] = hash.digest().bytes();
    bytes[6] = 0x50 | (bytes[6] & 0x0f);
    bytes[8] = 0x80 | (bytes[8] & 0x3f);
    let hex = format!("{:032x}", u128::from_be_bytes(bytes));
    format!("urn:uuid:{}-{}-{}-{}-{}", &hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..])
}

type Replace<'a> = dyn FnMut(&str) -> Option<String> + 'a;

/// The references in a nested Bundle resolve there, and stay.
fn replace_references(node: NodeMut<'_>, replace: &mut Replace<'_>) {
    match node {
        NodeMut::Object(object) if object.shape.type_name() == "Bundle" => {}
        NodeMut::Object(object) => replace_in_fields(object, replace),
        NodeMut::Leaf(leaf) if leaf.parts().extras.is_some() => replace_in_fields(leaf.extras_mut(), replace),
        NodeMut::Leaf(_) => {}
        NodeMut::Raw(json) => replace_in_json(json, replace),
    }
}

fn replace_in_fields(object: ObjMut<'_>, replace: &mut Replace<'_>) {
    let (fields, is_reference) = (object.shape.table.fields, object.shape.type_name() == "Reference");
    for field in object.data.present().iter(fields.len()) {
        let slot = object.data.slot_mut(field);
        for index in 0..slot.count() {
            if is_reference
                && fields[field].element == "reference"
                && let Some(linked) = slot.item(index).text().and_then(&mut *replace)
                && let NodeMut::Leaf(leaf) = slot.item_mut(index)
            {
                leaf.set(Scalar::Text(&linked));
            }
            replace_references(slot.item_mut(index), replace);
        }
    }
}

fn replace_in_json(json: &mut Json, replace: &mut Replace<'_>) {
    match json {
        Json::Array(items) => items.iter_mut().for_each(|item| replace_in_json(item, replace)),
        Json::Object(members) => {
            for (name, value) in members {
                match value {
                    Json::String(text) if name == "reference" => {
                        if let Some(linked) = replace(text) {
                            *text = linked.into();
                        }
                    }
                    value => replace_in_json(value, replace),
                }
            }
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_uuid_is_that_of_the_standard() {
        let dns = 0x6ba7_b810_9dad_11d1_80b4_00c0_4fd4_30c8;
        assert_eq!(super::name_based_uuid(dns, "www.example.com"), "urn:uuid:2ed6657d-e927-568b-95e1-2665a8aea6a2");
    }
}
