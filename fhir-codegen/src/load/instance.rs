//! A resource of a source that is no definition, which `validate` knows all the same.

use std::sync::Arc;

use super::resource::{self, Found, kind_of};
use super::{json, text, xml};
use crate::document::Node;

/// It is parsed only when something names it.
#[derive(Clone)]
#[cfg_attr(not(feature = "validate"), allow(dead_code))]
pub(crate) struct Instance {
    pub text: Arc<str>,
    pub resource_type: String,
    pub id: Option<String>,
    pub url: Option<String>,
    pub version: Option<String>,
    /// A package's Bundles are examples. The entries of any other are resources of the source.
    pub is_in_package: bool,
}

impl Instance {
    /// `None` for a definition, and for a file that is no resource.
    pub(super) fn read(bytes: &[u8], found: Found) -> Option<Self> {
        let (text, None) = text::decode(bytes) else { return None };
        let is_in_package = matches!(found, Found::InPackage | Found::AsExample);
        let instance = Self::of_text(&text)?;
        // Data that refers to `Patient/1` does not mean a guide's example that happens to have that id.
        let id = instance.id.clone().filter(|_| !matches!(found, Found::AsExample));
        Some(Self { is_in_package, id, ..instance })
    }

    pub fn of_text(text: &str) -> Option<Self> {
        let is_xml = text.trim_start().starts_with('<');
        let resource_type = resource::resource_type(text, is_xml).ok()?.filter(|name| kind_of(name).is_none())?;
        let keys = ["id", "url", "version"];
        let [id, url, version] = if is_xml {
            let root = xml::parse(text).ok()?;
            keys.map(|key| root.text(key).map(str::to_owned))
        } else {
            let mut header = json::header(text, &keys).ok()?;
            keys.map(|key| header.remove(key))
        };
        Some(Self { text: text.into(), resource_type, id, url, version, is_in_package: false })
    }
}

/// A resource in JSON or XML, as a tree.
#[cfg_attr(not(feature = "validate"), allow(dead_code))]
pub(crate) fn parse(text: &str) -> Option<Node> {
    if text.trim_start().starts_with('<') { xml::parse(text) } else { json::parse(text, &mut Vec::new()) }.ok()
}
