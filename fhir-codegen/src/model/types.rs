//! The Rust types that a definition yields, and their fields.

use fhir_rules::form::Departure;

use super::rules::{needs_full_regex, used_by_rule, used_by_test};
use super::{Doc, Fixed, Key, Rule, Slicing, Test};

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
    /// How a logical model's JSON and XML depart from FHIR's.
    pub form: Vec<Departure<String>>,
    /// On the root of a profile, for all that is below it.
    pub must_support: Vec<MustSupport>,
    /// In a form: the field whose value a setter takes in place of the struct.
    pub wrapped: Option<String>,
    /// On a question of a form: the field of its answers that has their value.
    pub answer_value: Option<Box<Field>>,
}

/// An element or slice that a profile marks as `mustSupport`.
pub(crate) struct MustSupport {
    /// As [`Field::id`] spells it.
    pub id: String,
    /// How the runtime finds it. There is none if it is required, or if another path reaches it.
    pub path: Option<String>,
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
    pub form: Vec<Departure<String>>,
    pub min: usize,
    pub max: Option<usize>,
    /// The type allows fewer items than `min`, which a check then holds.
    pub is_lenient: bool,
    pub ty: Ty,
    pub is_boxed: bool,
    /// The value of a simple extension, which the setter takes.
    pub takes: Option<Ty>,
    pub has_default: bool,
    /// The text of that default, where no rule gives it.
    pub initial: Option<String>,
    /// In a form: the enum of the options that it takes.
    pub options: Option<Key>,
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
            Self::Struct(structure) => &structure.key,
            Self::Choice(Choice { key, .. }) | Self::Alias { key, .. } | Self::Operation(Operation { key, .. }) => key,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Struct(structure) => &structure.name,
            Self::Choice(Choice { name, .. }) | Self::Alias { name, .. } | Self::Operation(Operation { name, .. }) => {
                name
            }
        }
    }

    pub fn set_name(&mut self, new: String) {
        match self {
            Self::Struct(structure) => structure.name = new,
            Self::Choice(Choice { name, .. }) | Self::Alias { name, .. } | Self::Operation(Operation { name, .. }) => {
                *name = new
            }
        }
    }

    pub fn nested(&self) -> &[Def] {
        if let Self::Struct(structure) = self { &structure.nested } else { &[] }
    }

    /// Itself, and all that is nested in it.
    pub fn all(&self) -> Vec<&Def> {
        std::iter::once(self).chain(self.nested().iter().flat_map(Def::all)).collect()
    }

    pub fn needs_full_regex(&self) -> bool {
        let Self::Struct(structure) = self else { return false };
        structure.rules.iter().chain(structure.fields.iter().flat_map(Field::all_rules)).any(needs_full_regex)
    }

    /// The types that its code names.
    pub fn uses(&self) -> Vec<&Key> {
        match self {
            Self::Struct(structure) => {
                let base = if let Head::Profile { base, .. } = &structure.head { Some(base) } else { None };
                let tests = structure
                    .slicings
                    .iter()
                    .flat_map(|slicing| &slicing.tests)
                    .chain(structure.fields.iter().flat_map(|field| &field.tests));
                let rules = structure.rules.iter().chain(structure.fields.iter().flat_map(Field::all_rules));
                let types = structure.fields.iter().flat_map(|field| {
                    [
                        field.ty.key(),
                        field.takes.as_ref().and_then(Ty::key),
                        field.doc.codes.as_ref(),
                        field.options.as_ref(),
                    ]
                });
                base.into_iter()
                    .chain(types.flatten())
                    .chain(tests.flat_map(used_by_test))
                    .chain(rules.flat_map(used_by_rule))
                    .collect()
            }
            Self::Choice(choice) => choice.variants.iter().filter_map(|(_, ty)| ty.key()).collect(),
            Self::Alias { of, .. } => of.key().into_iter().collect(),
            Self::Operation(operation) => vec![&operation.input, &operation.output],
        }
    }
}

impl Struct {
    /// Whether a setter may take the value of its one required field in its place.
    pub fn wraps(&self) -> bool {
        let mut required = self.fields.iter().filter(|field| field.needs_setter());
        let (Some(field), None) = (required.next(), required.next()) else { return false };
        let is_told_apart = match (&field.ty, &self.head) {
            // A setter could not tell whether a value is meant as the struct or as its field.
            (Ty::AnyResource, _) => false,
            (Ty::Struct(key), Head::Profile { base, .. }) if key == base => false,
            (Ty::Struct(_), _) => field.element != "extension" && (field.slice.is_none() || field.carrier.is_some()),
            // Text for a struct is more often a mistake than not.
            (ty, _) => field.element == "value" || *ty == Ty::Primitive("boolean".into()),
        };
        is_told_apart && field.max == Some(1) && !field.is_lenient && !self.simple
    }
}

impl Field {
    /// A builder does not build without it.
    pub fn needs_setter(&self) -> bool {
        let rules = self.carrier.as_ref().map_or(&self.rules, |carrier| &carrier.value_rules);
        let is_given = self.has_default || (self.min == 1 && rules.iter().any(|rule| matches!(rule, Rule::Fixed(_))));
        self.min > 0 && !is_given
    }

    pub fn all_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().chain(self.carrier.iter().flat_map(|carrier| &carrier.value_rules))
    }
}
