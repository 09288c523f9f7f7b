//! A loaded definition, and how later stages find one.

use std::cell::OnceCell;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

pub(crate) use fhir_rules::naming::unversioned;

use crate::document::Node;
use crate::terminology::Expansions;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    Structure,
    Operation,
    ValueSet,
    CodeSystem,
    Questionnaire,
}

/// Where a definition came from. At the same URL the earlier origin wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    Source,
    Dependency,
    Core,
}

/// A package, or a guide whose ImplementationGuide gives its `packageId`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Package {
    pub name: String,
    /// Empty if it states none.
    pub version: String,
}

#[derive(Debug)]
pub(crate) struct Definition {
    pub kind: Kind,
    /// The canonical URL, without `|version`.
    pub url: String,
    pub version: Option<String>,
    pub root: Root,
    /// The file as messages name it, such as `guide.tgz/package/ValueSet-a.json`.
    pub file: String,
    pub origin: Origin,
    /// `None` for the core and for loose files.
    pub package: Option<Rc<Package>>,
    /// What lifting from a format before R4 changed or had to leave out.
    pub notes: Vec<String>,
}

/// The tree of a definition. One that is built in may be parsed only when it is first read.
#[derive(Debug)]
pub(crate) struct Root {
    tree: OnceCell<Node>,
    json: &'static str,
    parse: fn(&str) -> Node,
}

impl Root {
    pub fn unparsed(json: &'static str, parse: fn(&str) -> Node) -> Self {
        Self { tree: OnceCell::new(), json, parse }
    }

    /// Its text, unless that has been parsed.
    pub fn unparsed_json(&self) -> Option<&'static str> {
        self.tree.get().is_none().then_some(self.json)
    }
}

impl From<Node> for Root {
    fn from(tree: Node) -> Self {
        Self { tree: tree.into(), json: "", parse: |_| Node::default() }
    }
}

impl Deref for Root {
    type Target = Node;

    fn deref(&self) -> &Node {
        self.tree.get_or_init(|| (self.parse)(self.json))
    }
}

impl DerefMut for Root {
    fn deref_mut(&mut self) -> &mut Node {
        self.tree.get_or_init(|| (self.parse)(self.json));
        self.tree.get_mut().expect("it has just been filled")
    }
}

/// An entry of `ImplementationGuide.global`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct GlobalProfile {
    pub resource_type: String,
    /// The canonical of the profile that every resource of that type must meet.
    pub profile: String,
}

/// Finds definitions by `url` or `url|version`.
pub(crate) trait Lookup {
    fn find(&self, kind: Kind, canonical: &str) -> Option<Rc<Definition>>;

    /// The canonical that `from` means by this one.
    ///
    /// A URL without a version resolves within the package of `from` and that package's dependencies first. The result
    /// has a `|version` added only where that leads to another definition than [`find`](Self::find) would give.
    fn pinned(&self, _from: &Definition, _kind: Kind, canonical: &str) -> String {
        canonical.to_owned()
    }

    /// The CodeSystem whose `valueSet` is this URL.
    fn find_by_implicit_value_set(&self, url: &str) -> Option<Rc<Definition>>;

    /// Where value sets come from that are not known offline.
    fn expansions(&self) -> Option<&Expansions> {
        None
    }
}
