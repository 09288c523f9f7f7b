//! The one model that everything is lowered to, and that code, reports and explanations are made from.

mod feature;
mod rules;
mod types;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use compact_str::CompactString;

pub(crate) use feature::Feature;
pub(crate) use rules::{Fixed, Invariant, Rule, Slicing, Test, resolves};
pub(crate) use types::{Carrier, Choice, Def, Field, Head, MustSupport, Operation, Struct, Ty};

use crate::FhirVersion;
use crate::definition::{Definition, GlobalProfile, Origin};
use crate::terminology::{Expansion, KnownSystem};

/// The types of one output module.
pub(crate) struct Module {
    pub version: FhirVersion,
    /// The base types of a core, which have the primitives and `Resource` beside them.
    pub is_core: bool,
    /// The rules of the release's `DomainResource`, which the source states once for all resources.
    pub inherited: Vec<Rule>,
    pub items: Vec<Item>,
    pub codes: Vec<Codes>,
    /// The complete ones among its sources.
    pub code_systems: Vec<KnownSystem>,
    /// The profiles that every resource of a type must meet, for thorough checks.
    pub global_profiles: Vec<GlobalProfile>,
    pub failed: Vec<(String, crate::Error)>,
    /// Where each type is, also those of the modules that this one builds on.
    pub places: BTreeMap<Key, Place>,
}

/// What one definition yields.
pub(crate) struct Item {
    pub definition: Rc<Definition>,
    pub kind: ItemKind,
    /// One type, or an operation with its input and output. Each has a file.
    pub roots: Vec<Def>,
    /// The features of `fhir-profiles` that it needs.
    pub features: BTreeSet<Feature>,
    /// A feature that it is behind, beyond that of its module.
    pub behind: Option<String>,
    pub thorough: Vec<Thorough>,
    pub unenforced: Vec<Unenforced>,
    pub contradictions: Vec<Contradiction>,
    /// What was changed on the way from the definition, and loses no rule.
    pub notes: Vec<String>,
    /// Mistakes in the definition that do not keep it from being generated.
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ItemKind {
    Resource,
    DataType,
    Logical,
    Profile,
    Extension,
    Operation,
    Questionnaire,
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Unenforced {
    pub element: String,
    pub rule: String,
    pub reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub needs: Option<Need>,
}

/// What would let an unenforced rule be checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// A terminology server.
    Server,
    /// The package that defines this URL.
    Package(String),
    /// The resource that a reference or a canonical URL names.
    Target,
}

impl serde::Serialize for Need {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(match self {
            Self::Server => "server",
            Self::Package(_) => "package",
            Self::Target => "target",
        })
    }
}

/// A rule that only thorough checks hold.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Thorough {
    pub element: String,
    pub rule: String,
    /// The value set, the contexts or the expression.
    pub demands: String,
}

/// Rules that no value can meet together.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Contradiction {
    pub element: String,
    pub reason: String,
}

/// Names a type before it has a Rust name: a definition's URL, and an element's id or nothing.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key {
    /// A source may define a type at a URL of the core.
    pub of_core: bool,
    pub url: String,
    /// Mostly empty. Comparing empty `String`s reads at a dangling address, which some processors are slow to do.
    pub part: CompactString,
    /// Two versions of one definition may be in use side by side.
    pub version: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Place {
    /// In `fhir-profiles`, with a path from there. Otherwise the path is from the module's own root.
    pub is_shipped: bool,
    pub path: Vec<String>,
    /// The features that a base type of a core needs.
    pub features: BTreeSet<Feature>,
}

/// A doc comment: the definition's own words, then facts in Markdown.
#[derive(Clone, Default)]
pub(crate) struct Doc {
    pub prose: Vec<String>,
    pub facts: Vec<String>,
    /// An enum of the codes that a binding offers or requires.
    pub codes: Option<Key>,
}

/// An enum of the codes of a value set.
pub(crate) struct Codes {
    pub key: Key,
    pub name: String,
    pub doc: Doc,
    pub expansion: Rc<Expansion>,
    /// By concept.
    pub variants: Vec<String>,
    /// The features of each item that uses it. One such set must be on.
    pub users: BTreeSet<BTreeSet<Feature>>,
    /// A feature that it is behind, beyond that of its module.
    pub behind: Option<String>,
}

impl Key {
    pub fn of(definition: &Definition, part: &str) -> Self {
        let (url, version) = (definition.url.clone(), definition.version.clone());
        Self { of_core: definition.origin == Origin::Core, url, part: part.into(), version }
    }
}

impl Item {
    pub fn defs(&self) -> impl Iterator<Item = &Def> {
        self.roots.iter().flat_map(Def::all)
    }
}

/// `0..*`
pub(crate) fn cardinality(min: usize, max: Option<usize>) -> String {
    max.map_or(format!("{min}..*"), |max| format!("{min}..{max}"))
}

/// Text as inline code, whatever it holds.
pub(crate) fn inline_code(text: &str) -> String {
    format!("`{}`", text.replace(|c: char| c == '`' || !(c.is_ascii_graphic() || c.is_alphanumeric()), " "))
}
