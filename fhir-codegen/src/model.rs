//! The one model that everything is lowered to, and that code, reports and explanations are made from.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::FhirVersion;
use crate::definition::{Definition, Origin};
use crate::terminology::Expansion;

/// The types of one output module.
pub(crate) struct Module {
    pub version: FhirVersion,
    /// The base types of a core, which have the primitives and `Resource` beside them.
    pub is_core: bool,
    pub items: Vec<Item>,
    pub codes: Vec<Codes>,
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
    pub features: BTreeSet<String>,
    pub unenforced: Vec<Unenforced>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ItemKind {
    Resource,
    DataType,
    Logical,
    Profile,
    Extension,
    Operation,
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Unenforced {
    pub element: String,
    pub rule: String,
    pub reason: String,
}

/// Names a type before it has a Rust name: a definition's URL, and an element's id or nothing.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key {
    /// A source may define a type at a URL of the core.
    pub of_core: bool,
    pub url: String,
    pub part: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Place {
    /// In `fhir-profiles`, with a path from there. Otherwise the path is from the module's own root.
    pub is_shipped: bool,
    pub path: Vec<String>,
    /// The feature that a shipped type needs.
    pub feature: Option<String>,
}

pub(crate) enum Def {
    Struct(Box<Struct>),
    Choice(Choice),
    /// A profile of a primitive or of any resource, whose rules are applied where it is used.
    Alias {
        key: Key,
        name: String,
        doc: Doc,
        of: Ty,
    },
    Operation(Operation),
}

/// A doc comment: the definition's own words, then facts in Markdown.
#[derive(Clone, Default)]
pub(crate) struct Doc {
    pub prose: Vec<String>,
    pub facts: Vec<String>,
    /// An enum of the codes that a binding offers or requires.
    pub codes: Option<Key>,
}

pub(crate) struct Struct {
    pub key: Key,
    pub name: String,
    pub doc: Doc,
    pub head: Head,
    pub url: Option<String>,
    pub version: Option<String>,
    pub modifier: bool,
    pub simple: bool,
    pub fixed: Vec<Fixed>,
    pub absent: Vec<String>,
    pub slicings: Vec<Slicing>,
    pub rules: Vec<Rule>,
    pub fields: Vec<Field>,
    pub nested: Vec<Def>,
}

pub(crate) enum Head {
    Base {
        path: String,
        ancestors: Vec<String>,
        resource_types: Vec<String>,
    },
    /// With the name of the field that holds the `Rest`.
    Profile {
        base: Key,
        rest: String,
    },
}

pub(crate) struct Choice {
    pub key: Key,
    pub name: String,
    pub doc: Doc,
    pub variants: Vec<(String, Ty)>,
}

pub(crate) struct Operation {
    pub key: Key,
    pub name: String,
    pub doc: Doc,
    pub code: String,
    pub input: Key,
    pub output: Key,
    pub resources: Vec<String>,
    /// `system`, `on_type`, `instance`, `affects_state` and `query`, where they hold.
    pub flags: Vec<&'static str>,
    /// Inputs that only some levels take: the parameter, and those levels.
    pub scopes: Vec<(String, Vec<&'static str>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Ty {
    /// By its FHIR name.
    Primitive(String),
    /// A `code` that is an enum.
    Coded(Key),
    Struct(Key),
    Choice(Key),
    AnyResource,
}

#[derive(Clone)]
pub(crate) struct Field {
    pub name: String,
    pub doc: Doc,
    /// The element's id in its definition.
    pub id: String,
    pub element: String,
    pub slice: Option<String>,
    pub is_choice: bool,
    pub is_attribute: bool,
    pub min: usize,
    pub max: Option<usize>,
    /// The type allows fewer items than `min`, which a check then holds.
    pub is_lenient: bool,
    pub ty: Ty,
    pub is_boxed: bool,
    /// The value of a simple extension, which the setter takes.
    pub takes: Option<Ty>,
    pub has_default: bool,
    pub tests: Vec<Test>,
    pub rules: Vec<Rule>,
    pub carrier: Option<Carrier>,
}

/// The item around the value of a `Slice<T>`.
#[derive(Clone)]
pub(crate) struct Carrier {
    pub key: Fixed,
    pub absent: Vec<String>,
    pub value_rules: Vec<Rule>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fixed {
    pub key: String,
    pub value: String,
    pub exact: bool,
}

pub(crate) struct Slicing {
    pub element: String,
    pub slice: Option<String>,
    pub tests: Vec<Test>,
    pub min: usize,
    pub max: Option<usize>,
    pub closed: bool,
    pub ordered: bool,
    pub open_at_end: bool,
}

/// The first text is a discriminator path.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Test {
    Has(String, String),
    InSet(String, Key),
    Exists(String, bool),
    Type(String, Vec<String>),
    Profile(String, Vec<Key>),
    Conforms,
    Position,
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Rule {
    Invariant(Invariant),
    Fixed(String),
    Pattern(String),
    Binding(Key),
    Targets(Vec<String>),
    TargetProfiles(Vec<Key>),
    Profiles(Vec<Key>),
    MinLength(usize),
    MaxLength(usize),
    MinValue(String),
    MaxValue(String),
    Regex(String),
    MustHaveValue,
    ValueAlternatives(Vec<String>),
    On(String, Vec<Rule>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Invariant {
    pub key: String,
    pub expression: String,
    pub human: Option<String>,
    pub is_warning: bool,
    pub value_sets: Vec<Key>,
    pub profiles: Vec<Key>,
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
    pub users: BTreeSet<BTreeSet<String>>,
}

impl Key {
    pub fn of(definition: &Definition, part: &str) -> Self {
        Self { of_core: definition.origin == Origin::Core, url: definition.url.clone(), part: part.to_owned() }
    }
}

impl Ty {
    pub fn key(&self) -> Option<&Key> {
        match self {
            Self::Coded(key) | Self::Struct(key) | Self::Choice(key) => Some(key),
            Self::Primitive(_) | Self::AnyResource => None,
        }
    }
}

impl Def {
    pub fn key(&self) -> &Key {
        match self {
            Self::Struct(own) => &own.key,
            Self::Choice(Choice { key, .. }) | Self::Alias { key, .. } | Self::Operation(Operation { key, .. }) => key,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Struct(own) => &own.name,
            Self::Choice(Choice { name, .. }) | Self::Alias { name, .. } | Self::Operation(Operation { name, .. }) => {
                name
            }
        }
    }

    pub fn set_name(&mut self, new: String) {
        match self {
            Self::Struct(own) => own.name = new,
            Self::Choice(Choice { name, .. }) | Self::Alias { name, .. } | Self::Operation(Operation { name, .. }) => {
                *name = new
            }
        }
    }

    pub fn nested(&self) -> &[Def] {
        if let Self::Struct(own) = self { &own.nested } else { &[] }
    }

    /// Itself, and all that is nested in it.
    pub fn all(&self) -> Vec<&Def> {
        std::iter::once(self).chain(self.nested().iter().flat_map(Def::all)).collect()
    }

    /// The types that its own code names.
    pub fn uses(&self) -> Vec<&Key> {
        match self {
            Self::Struct(own) => {
                let base = if let Head::Profile { base, .. } = &own.head { Some(base) } else { None };
                let tests = own
                    .slicings
                    .iter()
                    .flat_map(|slicing| &slicing.tests)
                    .chain(own.fields.iter().flat_map(|field| &field.tests));
                let rules = own.rules.iter().chain(own.fields.iter().flat_map(Field::all_rules));
                let types = own.fields.iter().flat_map(|field| {
                    [field.ty.key(), field.takes.as_ref().and_then(Ty::key), field.doc.codes.as_ref()]
                });
                base.into_iter()
                    .chain(types.flatten())
                    .chain(tests.flat_map(Test::uses))
                    .chain(rules.flat_map(Rule::uses))
                    .collect()
            }
            Self::Choice(choice) => choice.variants.iter().filter_map(|(_, ty)| ty.key()).collect(),
            Self::Alias { of, .. } => of.key().into_iter().collect(),
            Self::Operation(operation) => vec![&operation.input, &operation.output],
        }
    }
}

impl Item {
    pub fn defs(&self) -> impl Iterator<Item = &Def> {
        self.roots.iter().flat_map(Def::all)
    }
}

impl Field {
    pub fn all_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().chain(self.carrier.iter().flat_map(|carrier| &carrier.value_rules))
    }
}

impl Test {
    fn uses(&self) -> &[Key] {
        match self {
            Self::InSet(_, key) => std::slice::from_ref(key),
            Self::Profile(_, keys) => keys,
            _ => &[],
        }
    }
}

impl Rule {
    fn uses(&self) -> Vec<&Key> {
        match self {
            Self::Invariant(invariant) => invariant.value_sets.iter().chain(&invariant.profiles).collect(),
            Self::Binding(key) => vec![key],
            Self::TargetProfiles(keys) | Self::Profiles(keys) => keys.iter().collect(),
            Self::On(_, rules) => rules.iter().flat_map(Rule::uses).collect(),
            _ => Vec::new(),
        }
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
