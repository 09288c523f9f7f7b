//! What R4 has and lacks.

use std::rc::Rc;

use crate::definition::Kind;
use crate::document::Node;
use crate::load::shelf::Shelf;

pub(super) const CORE_URL: &str = "http://hl7.org/fhir/StructureDefinition/";

pub(super) struct R4(pub Rc<Shelf>);

impl R4 {
    pub fn at(&self, url: &str) -> Option<&Node> {
        self.0.at(Kind::Structure, url).next().map(|definition| &*definition.root)
    }

    /// The data type or resource of this name.
    pub fn type_named(&self, name: &str) -> Option<&Node> {
        self.at(&format!("{CORE_URL}{name}")).filter(|root| root.text("type") == Some(name))
    }

    /// The types that `*` stood for.
    pub fn open_types(&self) -> impl Iterator<Item = Node> {
        let value = self.elements("Extension").find(|element| element.text("path") == Some("Extension.value[x]"));
        value.into_iter().flat_map(|value| value.all("type").cloned())
    }

    /// Whether there is such an element, also inside a data type, as in `Observation.valueQuantity.unit`.
    pub fn has_path(&self, path: &str) -> bool {
        let (first, rest) = path.split_once('.').unwrap_or((path, ""));
        self.type_named(first).is_some() && self.has_below(first, rest)
    }

    /// `parent` is a type, or an element that the definition of a type has.
    fn has_below(&self, parent: &str, path: &str) -> bool {
        if path.is_empty() {
            return true;
        }
        let (name, rest) = path.split_once('.').unwrap_or((path, ""));
        let owner = parent.split('.').next().unwrap_or(parent);
        let is_own = self.elements(owner).any(|element| {
            let path = element.text("path").unwrap_or_default();
            let Some(child) = path.strip_prefix(parent).and_then(|child| child.strip_prefix('.')) else { return false };
            let mut codes = element.all("type").filter_map(|element_type| element_type.text("code"));
            if child == name {
                let target = element.text("contentReference").and_then(|target| target.rsplit('#').next());
                return self.has_below(target.unwrap_or(path), rest) || codes.any(|code| self.has_below(code, rest));
            }
            let suffix = child.strip_suffix("[x]").and_then(|stem| name.strip_prefix(stem));
            suffix
                .is_some_and(|suffix| codes.any(|code| code.eq_ignore_ascii_case(suffix) && self.has_below(code, rest)))
        });
        is_own || self.base_of(parent).is_some_and(|base| self.has_below(base, path))
    }

    fn base_of(&self, parent: &str) -> Option<&str> {
        match parent.split_once('.') {
            None => self.type_named(parent)?.text("baseDefinition")?.strip_prefix(CORE_URL),
            Some((owner, _)) => {
                self.elements(owner).find(|element| element.text("path") == Some(parent))?.one("type")?.text("code")
            }
        }
    }

    fn elements(&self, name: &str) -> impl Iterator<Item = &Node> {
        self.type_named(name).and_then(|root| root.one("differential")).into_iter().flat_map(|list| list.all("element"))
    }
}
