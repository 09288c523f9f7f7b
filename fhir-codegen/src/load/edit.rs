//! Changes to a tree, which only the loader makes.

use compact_str::CompactString;

use crate::document::Node;

impl Node {
    pub(super) fn has(&self, name: &str) -> bool {
        self.one(name).is_some()
    }

    pub(super) fn is_blank(&self) -> bool {
        self.value.is_none() && self.children.is_empty()
    }

    pub(super) fn all_mut(&mut self, name: &str) -> impl Iterator<Item = &mut Node> {
        self.children.iter_mut().filter(move |(key, _)| key == name).map(|(_, node)| node)
    }

    /// Removes the children of this name and returns them.
    pub(super) fn take(&mut self, name: &str) -> Vec<Node> {
        self.children.extract_if(.., |(key, _)| key == name).map(|(_, node)| node).collect()
    }

    pub(super) fn take_text(&mut self, name: &str) -> Option<String> {
        self.take(name).into_iter().next()?.value.map(String::from)
    }

    pub(super) fn add(&mut self, name: &str, nodes: impl IntoIterator<Item = Node>) {
        self.children.extend(nodes.into_iter().map(|node| (name.into(), node)));
    }

    pub(super) fn set(&mut self, name: &str, value: impl Into<CompactString>) {
        self.take(name);
        self.add(name, [Node::leaf(value)]);
    }

    pub(super) fn with_text(mut self, name: &str, value: impl Into<CompactString>) -> Self {
        self.set(name, value);
        self
    }

    pub(super) fn rename(&mut self, from: &str, to: &str) {
        for (key, _) in self.children.iter_mut().filter(|(key, _)| key == from) {
            *key = to.into();
        }
    }
}
