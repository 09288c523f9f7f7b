//! An element together with the elements around it.

use crate::check::references::Scope;
use crate::issue::Path;
use crate::table::Node;
use crate::table::layout::Element;

#[derive(Clone, Copy)]
pub(super) struct Site<'a, 's> {
    pub node: Node<'a>,
    /// Without `[x]`. Empty at the root.
    pub name: &'static str,
    pub parent: Option<&'s Site<'a, 's>>,
    pub scope: Scope<'a>,
    pub path: Path<'s>,
}

impl<'a: 's, 's> Site<'a, 's> {
    #[inline]
    pub fn item(&'s self, element: &'static Element, position: usize, node: Node<'a>) -> Self {
        let scope = if element.takes_resources { self.scope.enter(node, self.node, element.name) } else { self.scope };
        let path = self.path.item(element, position, || node.type_name());
        Self { node, name: element.name, parent: Some(self), scope, path }
    }

    /// Empty also where the type has no such element, as happens between releases.
    pub fn all(&'s self, name: &str) -> Vec<Self> {
        self.each(name).collect()
    }

    /// The same one by one, for the elements that are looked for in every resource.
    #[inline(always)]
    pub fn each(&'s self, name: &str) -> impl Iterator<Item = Self> + use<'a, 's> {
        let found = self.node.object().and_then(|object| Some((object, object.layout().index_of(name)?)));
        let mut found =
            found.map(|(object, index)| (&object.layout().elements[index], object.items(index).enumerate()));
        std::iter::from_fn(move || {
            let (element, items) = found.as_mut()?;
            items.next().map(|(position, node)| self.item(element, position, node))
        })
    }

    pub fn first(&'s self, name: &str) -> Option<Self> {
        self.nth(name, 0)
    }

    #[inline]
    pub fn nth(&'s self, name: &str, position: usize) -> Option<Self> {
        let object = self.node.object()?;
        let index = object.layout().index_of(name)?;
        Some(self.item(&object.layout().elements[index], position, object.items(index).nth(position)?))
    }

    #[inline(never)]
    pub fn text(&self, name: &str) -> Option<&'a str> {
        self.node.text_of(name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.node.first(name).is_some()
    }

    /// From the parent outwards.
    pub fn ancestors(&self) -> impl Iterator<Item = &'s Site<'a, 's>> + use<'a, 's> {
        std::iter::successors(self.parent, |site| site.parent)
    }

    /// Whether it is a resource that others name by its `url`, such as a ValueSet.
    pub fn is_canonical_resource(&self) -> bool {
        let Node::Object(object) = self.node else { return false };
        object.layout().is_resource && ["url", "publisher"].iter().all(|name| object.layout().index_of(name).is_some())
    }
}

/// Visits a node and all below it. `visit` says whether to go on into the one that it was given.
pub(super) fn descend<'a>(node: Node<'a>, visit: &mut dyn FnMut(Node<'a>) -> bool) {
    if visit(node) {
        fhir_rules::Node::children(node, &mut |_, child| descend(child, visit));
    }
}
