//! Where a logical model departs from FHIR's form, and its names and namespaces in XML.

use fhir_rules::form::Aspect;

#[cfg(feature = "xml")]
use super::layout::Key;
use super::layout::{Element, Layout};

impl Element {
    /// The value of an aspect, if the element departs from FHIR's form in it.
    #[inline]
    pub fn departs(&self, aspect: Aspect) -> Option<&'static str> {
        aspect.of(self.field.detail.form)
    }

    /// For a choice, the name of a type follows.
    #[cfg(feature = "xml")]
    #[inline]
    pub fn xml_name(&self) -> &'static str {
        self.departs(Aspect::XmlName).unwrap_or(self.name)
    }
}

impl Layout {
    /// The value of an aspect, if the struct departs from FHIR's form in it.
    #[inline]
    pub fn departs(&self, aspect: Aspect) -> Option<&'static str> {
        aspect.of(self.shape.table.form)
    }
}

#[cfg(feature = "xml")]
impl Layout {
    /// What a tag, or the name of an attribute, means.
    #[inline]
    pub fn xml_key(&self, name: &str) -> Option<Key> {
        if self.has_own_xml { self.own_xml_key(name) } else { self.key(name) }.filter(|key| !key.extras)
    }

    #[cold]
    fn own_xml_key(&self, name: &str) -> Option<Key> {
        self.elements.iter().enumerate().find_map(|(index, element)| {
            let key = self.key([element.name, name.strip_prefix(element.xml_name())?].concat())?;
            (key.element == index).then_some(key)
        })
    }

    /// `None` for FHIR's.
    #[inline]
    pub fn xml_namespace_of(&self, element: &Element) -> Option<&'static str> {
        self.has_own_xml.then(|| element.departs(Aspect::XmlNamespace).or(self.departs(Aspect::XmlNamespace))).flatten()
    }
}
