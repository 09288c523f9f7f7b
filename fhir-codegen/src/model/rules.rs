//! What is checked at run time: rules on a value, and the tests that assign an item to a slice.

use super::Key;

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
    NoValue,
    Types(Vec<String>),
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

impl Test {
    /// Whether it looks at the target of a reference.
    pub fn resolves(&self) -> bool {
        match self {
            Self::Has(path, _)
            | Self::InSet(path, _)
            | Self::Exists(path, _)
            | Self::Type(path, _)
            | Self::Profile(path, _) => path.contains("resolve()"),
            Self::Conforms | Self::Position | Self::Unknown => false,
        }
    }

    pub(super) fn uses(&self) -> &[Key] {
        match self {
            Self::InSet(_, key) => std::slice::from_ref(key),
            Self::Profile(_, keys) => keys,
            _ => &[],
        }
    }
}

impl Rule {
    pub(super) fn uses(&self) -> Vec<&Key> {
        match self {
            Self::Invariant(invariant) => invariant.value_sets.iter().chain(&invariant.profiles).collect(),
            Self::Binding(key) => vec![key],
            Self::TargetProfiles(keys) | Self::Profiles(keys) => keys.iter().collect(),
            Self::On(_, rules) => rules.iter().flat_map(Rule::uses).collect(),
            _ => Vec::new(),
        }
    }
}
