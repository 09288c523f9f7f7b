//! A resource as a tree of named nodes, the same whether it came from JSON or XML.

use compact_str::CompactString;

/// One FHIR element or resource.
///
/// Every primitive is text, so decimals keep their digits. A list is a name that repeats. A
/// primitive's `id` and `extension` are its children. A resource has a `resourceType` child.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Node {
    pub value: Option<CompactString>,
    pub children: Vec<(CompactString, Node)>,
}

impl Node {
    pub fn leaf(value: impl Into<CompactString>) -> Self {
        Self { value: Some(value.into()), children: Vec::new() }
    }

    /// Adds a child after the others.
    pub fn with(mut self, name: &str, child: Node) -> Self {
        self.children.push((name.into(), child));
        self
    }

    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Node> {
        self.children.iter().filter(move |(key, _)| key == name).map(|(_, node)| node)
    }

    pub fn one(&self, name: &str) -> Option<&Node> {
        self.all(name).next()
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.one(name)?.value.as_deref()
    }

    pub fn texts<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> {
        self.all(name).filter_map(|node| node.value.as_deref())
    }

    pub fn is_true(&self, name: &str) -> bool {
        self.text(name) == Some("true")
    }

    /// The child of a choice, with its type as the key spells it: `fixed` finds `fixedUri` as `Uri`.
    pub fn choice(&self, stem: &str) -> Option<(&str, &Node)> {
        self.children.iter().find_map(|(key, node)| {
            let suffix = key.strip_prefix(stem)?;
            suffix.starts_with(|c: char| c.is_ascii_uppercase()).then_some((suffix, node))
        })
    }

    pub fn extensions<'a>(&'a self, url: &str) -> impl Iterator<Item = &'a Node> {
        self.all("extension").filter(move |extension| extension.text("url") == Some(url))
    }

    /// The primitive value of the first extension with this URL.
    pub fn extension_text(&self, url: &str) -> Option<&str> {
        self.extensions(url).next()?.primitive_value()
    }

    /// The text of its `value[x]`.
    pub fn primitive_value(&self) -> Option<&str> {
        self.choice("value")?.1.value.as_deref()
    }
}
