//! Keeps account of which properties and extensions of a definition have been read.
//!
//! Whatever no code has asked for, and is not known to be [descriptive](super::descriptive), goes into the report. So
//! a form of rule that nobody has thought of cannot vanish.

use std::cell::RefCell;

use super::{CORE, Note, descriptive};
use crate::document::Node;

#[derive(Default)]
pub(super) struct Ledger {
    /// Nodes whose value has been read. Each of their children must be read in turn.
    opened: RefCell<Vec<*const Node>>,
    /// Nodes that have been taken with all that is below them.
    taken: RefCell<Vec<*const Node>>,
}

/// A node whose children are entered in a ledger as they are asked for.
#[derive(Clone, Copy)]
pub(super) struct Tracked<'a, 'l> {
    node: &'a Node,
    ledger: &'l Ledger,
}

impl Ledger {
    pub fn track<'a>(&self, node: &'a Node) -> Tracked<'a, '_> {
        Tracked { node, ledger: self }
    }

    /// A note for each thing in a definition or element that has not been read. `path` names its type.
    ///
    /// `labels` are the extensions that the user's settings declare to constrain nothing.
    pub fn left_over(&self, node: &Node, path: &str, element: &str, labels: &[String]) -> Vec<Note> {
        let mut notes = Vec::new();
        self.find_left_over(node, path, labels, &mut |kind, reason| notes.push(Note::new(element, kind, reason)));
        notes
    }

    fn find_left_over(&self, node: &Node, path: &str, labels: &[String], note: &mut dyn FnMut(&'static str, String)) {
        for (name, child) in &node.children {
            let address = std::ptr::from_ref(child);
            let url = matches!(&**name, "extension" | "modifierExtension").then(|| child.text("url")).flatten();
            let is_descriptive = || match url {
                Some(url) => name == "extension" && descriptive::is_label(url, labels),
                None => descriptive::is_property(path, name),
            };
            let is_opened = self.opened.borrow().contains(&address);
            if (is_opened && child.children.is_empty()) || self.taken.borrow().contains(&address) || is_descriptive() {
                continue;
            }
            match (is_opened, url) {
                (true, _) => self.find_left_over(child, &format!("{path}.{name}"), labels, note),
                (false, Some(url)) => note("extension", format!("the extension {url} has no check")),
                (false, None) => note("property", format!("the property `{path}.{name}` has no check")),
            }
        }
    }
}

impl<'a, 'l> Tracked<'a, 'l> {
    fn open(self, node: &'a Node) -> Self {
        self.ledger.opened.borrow_mut().push(node);
        Self { node, ..self }
    }

    /// The node itself, of which the caller now makes full use.
    pub fn take(self) -> &'a Node {
        self.ledger.taken.borrow_mut().push(self.node);
        self.node
    }

    pub fn value(self) -> Option<&'a str> {
        self.node.value.as_deref()
    }

    pub fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.node.all(name).map(move |node| self.open(node))
    }

    /// The first of this name. Any other is left over.
    pub fn one(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }

    /// A property that has only extensions, and no value, leaves those over.
    pub fn text(self, name: &str) -> Option<&'a str> {
        self.one(name)?.value()
    }

    pub fn texts(self, name: &str) -> impl Iterator<Item = &'a str> {
        self.all(name).filter_map(Self::value)
    }

    pub fn is_true(self, name: &str) -> bool {
        self.text(name) == Some("true")
    }

    /// Each child of a choice, with its type as the key spells it: `fixed` finds `fixedUri` as `Uri`.
    pub fn choices(self, stem: &str) -> impl Iterator<Item = (&'a str, Self)> {
        self.node.children.iter().filter_map(move |(key, node)| {
            let suffix =
                key.strip_prefix(stem).filter(|suffix| suffix.starts_with(|c: char| c.is_ascii_uppercase()))?;
            Some((suffix, self.open(node)))
        })
    }

    /// The extensions whose URL is `prefix` and then `name`.
    pub fn extensions(self, prefix: &str, name: &str) -> impl Iterator<Item = Self> {
        let is_it = move |node: &&Node| node.text("url").and_then(|url| url.strip_prefix(prefix)) == Some(name);
        self.node.all("extension").filter(is_it).map(move |node| {
            let extension = self.open(node);
            extension.one("url");
            extension
        })
    }

    /// The primitive value of each such extension.
    pub fn extension_texts(self, prefix: &str, name: &str) -> impl Iterator<Item = &'a str> {
        self.extensions(prefix, name).filter_map(|extension| extension.choices("value").next()?.1.value())
    }

    /// The primitive values of the extensions that the core defines under this name.
    pub fn core_texts(self, name: &str) -> impl Iterator<Item = &'a str> {
        self.extension_texts(CORE, name)
    }
}
