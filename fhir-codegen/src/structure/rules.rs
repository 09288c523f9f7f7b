//! The rules on an element's value. They add up: one gives way only to a rule that implies it, or to a child profile.

use std::cmp::Ordering;

use super::{Literal, TypeRef};

/// All that an element's items must meet, beside its cardinality and types.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    /// The latest binding of any strength. A required one is among the entries too.
    binding: Option<(MergedBinding, Standing)>,
    entries: Vec<StatedRule>,
}

#[derive(Clone, Debug)]
pub(crate) struct StatedRule {
    pub requirement: Requirement,
    standing: Standing,
    /// Its line in the ledger of the definition that is being lowered.
    pub line: usize,
}

/// Whether a later statement can take a rule's place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// The definition that is being applied states it.
    Stated,
    /// A parent states it for this very element. HL7's tools let a child replace it.
    Inherited,
    /// It comes from the sliced element or from a type's profile, which are checked whatever this element says.
    Firm,
}

/// In the order in which they are checked.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Requirement {
    Value(Value),
    /// The extensions that a primitive's fixed value or pattern has, in the form of an `Element`.
    Extensions(Value),
    /// A required binding, with its `|version` if it has one.
    Binding(String),
    /// A `maxValueSet`, or an additional binding.
    MaxValueSet(String),
    /// An additional binding that one item of the element must meet.
    AnyBinding(String),
    MinLength(usize),
    MaxLength(usize),
    Regex {
        pattern: String,
        only_for: Option<String>,
    },
    MustHaveValue,
    NoValue,
    ValueAlternatives(Vec<String>),
    MinValue(Value),
    MaxValue(Value),
    MaxDecimalPlaces(u32),
    /// In bytes.
    MaxSize(u32),
    /// The codes of `narrative-language-control` and `narrative-source-control`.
    NarrativeLanguage(String),
    NarrativeSource(String),
    Invariant(Constraint),
    /// Profiles or targets that hold beside those of the element's own type.
    Type(TypeRef),
    LikeElement(ElementRef),
    /// What is stated but has no check.
    Unchecked {
        kind: &'static str,
        reason: String,
    },
}

/// A fixed value, a pattern or a limit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Value {
    pub type_code: String,
    pub literal: Literal,
    pub exact: bool,
}

/// An element of a profile.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ElementRef {
    pub profile: String,
    pub id: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Binding {
    pub strength: Strength,
    /// With its `|version`, if it has one.
    pub value_set: String,
}

/// A binding as the rows so far have left it. Each may state the strength, the value set or both.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct MergedBinding {
    /// `None` for an example.
    pub strength: Option<Strength>,
    pub value_set: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    Preferred,
    Extensible,
    Required,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Constraint {
    pub key: String,
    pub is_warning: bool,
    pub human: Option<String>,
    pub expression: Option<String>,
}

impl Value {
    fn implies(&self, other: &Self) -> bool {
        if other.exact { self.exact && self.literal == other.literal } else { self.literal.contains(&other.literal) }
    }

    /// Whether no item can have both.
    pub fn excludes(&self, other: &Self) -> bool {
        let lacks = |fixed: &Self, other: &Self| fixed.exact && !fixed.literal.contains(&other.literal);
        lacks(self, other) || lacks(other, self) || self.literal.differs_from(&other.literal)
    }
}

impl Constraint {
    /// A rule that a definition states in some other way.
    pub fn error(key: &str, human: String, expression: String) -> Self {
        Self { key: key.to_owned(), is_warning: false, human: Some(human), expression: Some(expression) }
    }

    fn implies(&self, other: &Self) -> bool {
        let squeezed = |constraint: &Self| -> Option<String> {
            constraint.expression.as_ref().map(|text| text.split_whitespace().collect())
        };
        self.key == other.key && (other.is_warning || !self.is_warning) && squeezed(self) == squeezed(other)
    }
}

impl Requirement {
    /// Whether all that meets this one meets the other, as far as the two alone show it.
    pub fn implies(&self, other: &Self) -> bool {
        let is_within = |ours: &Value, theirs: &Value, beyond: Ordering| {
            ours == theirs || ours.literal.order(&theirs.literal).is_some_and(|order| order != beyond)
        };
        match (self, other) {
            (Self::Value(ours), Self::Value(theirs)) | (Self::Extensions(ours), Self::Extensions(theirs)) => {
                ours.implies(theirs)
            }
            (Self::MinLength(ours), Self::MinLength(theirs)) => ours >= theirs,
            (Self::MaxLength(ours), Self::MaxLength(theirs)) => ours <= theirs,
            (Self::MaxDecimalPlaces(ours), Self::MaxDecimalPlaces(theirs))
            | (Self::MaxSize(ours), Self::MaxSize(theirs)) => ours <= theirs,
            (Self::MinValue(ours), Self::MinValue(theirs)) => is_within(ours, theirs, Ordering::Less),
            (Self::MaxValue(ours), Self::MaxValue(theirs)) => is_within(ours, theirs, Ordering::Greater),
            (Self::ValueAlternatives(ours), Self::ValueAlternatives(theirs)) => {
                ours.iter().all(|url| theirs.contains(url))
            }
            (Self::Invariant(ours), Self::Invariant(theirs)) => ours.implies(theirs),
            _ => self == other,
        }
    }

    /// Whether an ElementDefinition has one property for both, so that a child's overwrites its parent's.
    fn overwrites(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Value(ours), Self::Value(theirs)) | (Self::Extensions(ours), Self::Extensions(theirs)) => {
                ours.exact == theirs.exact
            }
            (Self::MinLength(_) | Self::MaxLength(_) | Self::MinValue(_) | Self::MaxValue(_), _)
            | (Self::ValueAlternatives(_), _) => self.rank() == other.rank(),
            _ => false,
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Self::Value(_) => 0,
            Self::Binding(_) => 1,
            Self::MaxValueSet(_) => 2,
            Self::MinLength(_) => 3,
            Self::MaxLength(_) => 4,
            Self::Regex { .. } => 5,
            Self::MustHaveValue => 6,
            Self::NoValue => 7,
            Self::ValueAlternatives(_) => 8,
            Self::MinValue(_) => 9,
            Self::MaxValue(_) => 10,
            Self::MaxDecimalPlaces(_) => 11,
            Self::MaxSize(_) => 12,
            Self::Invariant(_) => 13,
            Self::Type(_) => 14,
            Self::LikeElement(_) => 15,
            Self::Extensions(_) => 16,
            Self::AnyBinding(_) => 17,
            Self::NarrativeLanguage(_) => 18,
            Self::NarrativeSource(_) => 19,
            Self::Unchecked { .. } => 20,
        }
    }

    /// What the report calls it.
    pub fn kind(&self) -> String {
        match self {
            Self::Value(Value { exact: true, .. }) | Self::Extensions(Value { exact: true, .. }) => "fixed",
            Self::Value(_) | Self::Extensions(_) => "pattern",
            Self::Binding(_) | Self::AnyBinding(_) => "binding",
            Self::MaxValueSet(_) => "maxValueSet",
            Self::MinLength(_) | Self::MaxLength(_) => "length",
            Self::Regex { .. } => "regex",
            Self::MustHaveValue | Self::NoValue | Self::ValueAlternatives(_) => "value",
            Self::MinValue(_) | Self::MaxValue(_) => "range",
            Self::MaxDecimalPlaces(_) => "maxDecimalPlaces",
            Self::MaxSize(_) => "maxSize",
            Self::NarrativeLanguage(_) | Self::NarrativeSource(_) => "narrative",
            Self::Invariant(Constraint { key, is_warning: true, .. }) => return format!("warning {key}"),
            Self::Invariant(Constraint { key, .. }) => return format!("invariant {key}"),
            Self::Type(_) | Self::LikeElement(_) => "profile",
            Self::Unchecked { kind, .. } => kind,
        }
        .to_owned()
    }
}

impl std::fmt::Display for Requirement {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Value(Value { exact: true, literal, .. }) => write!(f, "the fixed value `{}`", literal.spelled()),
            Self::Value(value) => write!(f, "the pattern `{}`", value.literal.spelled()),
            Self::Extensions(value) => write!(f, "the demand for the extensions `{}`", value.literal.spelled()),
            Self::Binding(url) | Self::MaxValueSet(url) => write!(f, "the binding to {url}"),
            Self::AnyBinding(url) => write!(f, "the binding of one item to {url}"),
            Self::MinLength(length) => write!(f, "the least length {length}"),
            Self::MaxLength(length) => write!(f, "the greatest length {length}"),
            Self::Regex { pattern, .. } => write!(f, "the regex `{pattern}`"),
            Self::MustHaveValue => f.write_str("the demand for a value"),
            Self::NoValue => f.write_str("the ban on a value"),
            Self::ValueAlternatives(_) => f.write_str("the list of extensions that may stand for the value"),
            Self::MinValue(limit) => write!(f, "the least value `{}`", limit.literal.spelled()),
            Self::MaxValue(limit) => write!(f, "the greatest value `{}`", limit.literal.spelled()),
            Self::MaxDecimalPlaces(places) => write!(f, "the limit of {places} decimal places"),
            Self::MaxSize(bytes) => write!(f, "the limit of {bytes} bytes"),
            Self::NarrativeLanguage(demand) => write!(f, "the control `{demand}` on the narrative's languages"),
            Self::NarrativeSource(_) => f.write_str("the control on the narrative's sources"),
            Self::Invariant(constraint) => write!(f, "the invariant {}", constraint.key),
            Self::Type(of_type) => {
                write!(f, "the profile {}", [&of_type.profiles[..], &of_type.targets].concat().join(" or "))
            }
            Self::LikeElement(ElementRef { profile, id }) => write!(f, "the element {id} of {profile}"),
            Self::Unchecked { kind, .. } => write!(f, "the {kind}"),
        }
    }
}

impl Rules {
    pub fn entries(&self) -> &[StatedRule] {
        &self.entries
    }

    pub fn entries_mut(&mut self) -> &mut [StatedRule] {
        &mut self.entries
    }

    pub fn iter(&self) -> impl Iterator<Item = &Requirement> {
        self.entries.iter().map(|entry| &entry.requirement)
    }

    /// A binding that only offers codes is no rule.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn implies(&self, requirement: &Requirement) -> bool {
        self.iter().any(|known| known.implies(requirement))
    }

    pub fn same_as(&self, other: &Self) -> bool {
        self.iter().all(|ours| other.implies(ours)) && other.iter().all(|theirs| self.implies(theirs))
    }

    /// The fixed values and patterns.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.iter()
            .filter_map(|requirement| if let Requirement::Value(value) = requirement { Some(value) } else { None })
    }

    /// Those that are stated for this very element come before those of its type or of the sliced element.
    pub fn values_nearest_first(&self) -> impl Iterator<Item = &Value> {
        let with = |is_firm| self.entries.iter().rev().filter(move |it| (it.standing == Standing::Firm) == is_firm);
        with(false).chain(with(true)).filter_map(|entry| match &entry.requirement {
            Requirement::Value(value) => Some(value),
            _ => None,
        })
    }

    pub fn has_value(&self) -> bool {
        self.values().next().is_some()
    }

    pub fn invariants(&self) -> impl Iterator<Item = &Constraint> {
        self.iter().filter_map(|requirement| match requirement {
            Requirement::Invariant(constraint) => Some(constraint),
            _ => None,
        })
    }

    /// The latest binding, unless it is only an example.
    pub fn binding(&self) -> Option<Binding> {
        let MergedBinding { strength, value_set } = self.merged_binding()?;
        Some(Binding { strength: (*strength)?, value_set: value_set.clone()? })
    }

    /// The value set of the latest binding, if that is required. Earlier ones may hold beside it.
    pub fn required_value_set(&self) -> Option<&str> {
        self.merged_binding().filter(|binding| binding.strength == Some(Strength::Required))?.value_set.as_deref()
    }

    pub(super) fn merged_binding(&self) -> Option<&MergedBinding> {
        self.binding.as_ref().map(|(binding, _)| binding)
    }

    pub(super) fn has_firm_binding(&self) -> bool {
        matches!(self.binding, Some((_, Standing::Firm)))
    }

    /// Makes way for a binding that a row states. `None` is the binding of the base type.
    pub(super) fn rebind(&mut self, binding: Option<MergedBinding>, standing: Standing) {
        if standing == Standing::Stated {
            self.remove_inherited(|requirement| matches!(requirement, Requirement::Binding(_)));
        } else if self.binding.as_ref().is_some_and(|(_, earlier)| *earlier != Standing::Firm) {
            return;
        }
        self.binding = binding.map(|binding| (binding, standing));
    }

    /// Adds a rule, unless a known one implies it. A stated one takes the place of its parent's.
    pub fn add(&mut self, requirement: Requirement, standing: Standing) {
        if standing == Standing::Stated {
            self.remove_inherited(|inherited| requirement.overwrites(inherited));
        }
        if let Some(known) = self.entries.iter_mut().find(|known| known.requirement.implies(&requirement)) {
            if standing == Standing::Firm && requirement.implies(&known.requirement) {
                known.standing = standing;
            }
            return;
        }
        self.entries.retain(|known| !requirement.implies(&known.requirement));
        let order = |requirement: &Requirement| match requirement {
            Requirement::Invariant(constraint) => (requirement.rank(), constraint.key.clone()),
            _ => (requirement.rank(), String::new()),
        };
        let position = self.entries.partition_point(|known| order(&known.requirement) <= order(&requirement));
        self.entries.insert(position, StatedRule { requirement, standing, line: 0 });
    }

    /// Takes in the rules of a type's profile, or of another element.
    pub(super) fn add_all(&mut self, other: &Self) {
        other.iter().for_each(|requirement| self.add(requirement.clone(), Standing::Firm));
        if self.binding.is_none() {
            self.binding = other.merged_binding().map(|binding| (binding.clone(), Standing::Firm));
        }
    }

    /// Takes the required binding of another element, unless there is one already.
    pub(super) fn inherit_required_binding(&mut self, other: &Self) {
        if self.required_value_set().is_none() && other.required_value_set().is_some() {
            self.binding.clone_from(&other.binding);
        }
    }

    pub fn remove(&mut self, is_it: impl Fn(&Requirement) -> bool) {
        self.entries.retain(|entry| !is_it(&entry.requirement));
    }

    fn remove_inherited(&mut self, is_it: impl Fn(&Requirement) -> bool) {
        self.entries.retain(|entry| entry.standing != Standing::Inherited || !is_it(&entry.requirement));
    }

    /// A firm rule stays firm.
    pub(super) fn set_standing(&mut self, standing: Standing) {
        let all = self.entries.iter_mut().map(|entry| &mut entry.standing);
        let all = all.chain(self.binding.iter_mut().map(|(_, standing)| standing));
        all.filter(|known| **known != Standing::Firm).for_each(|known| *known = standing);
    }
}
