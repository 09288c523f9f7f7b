//! Rules on values, and tests for belonging to a slice.

use syn::{Result, Type};

use super::item::{Item, Text};

pub enum Rule {
    Invariant {
        key: Text,
        expression: Text,
        human: Option<Text>,
        warning: bool,
        value_sets: Vec<Type>,
        profiles: Vec<Type>,
    },
    Fixed(Text),
    Pattern(Text),
    Binding(Box<Type>),
    Targets(Vec<Text>),
    TargetProfiles(Vec<Type>),
    Profiles(Vec<Type>),
    MinLength(usize),
    MaxLength(usize),
    MinValue(Text),
    MaxValue(Text),
    Regex(Text),
    MustHaveValue,
    NoValue,
    Types(Vec<Text>),
    ValueAlternatives(Vec<Text>),
    On(Text, Vec<Rule>),
}

impl Rule {
    /// `place` says where the attribute stands, for the error if it is no rule.
    pub fn parse(item: &Item, place: &str) -> Result<Self> {
        Ok(match item.name() {
            "invariant" => invariant(item)?,
            "fixed" => Self::Fixed(item.value()?),
            "pattern" => Self::Pattern(item.value()?),
            "binding" => Self::Binding(item.value()?),
            "targets" => Self::Targets(item.list()?),
            "target_profiles" => Self::TargetProfiles(item.list()?),
            "profiles" => Self::Profiles(item.list()?),
            "min_length" => Self::MinLength(item.number()?),
            "max_length" => Self::MaxLength(item.number()?),
            "min_value" => Self::MinValue(item.value()?),
            "max_value" => Self::MaxValue(item.value()?),
            "regex" => Self::Regex(item.value()?),
            "must_have_value" => item.flag().map(|_| Self::MustHaveValue)?,
            "no_value" => item.flag().map(|_| Self::NoValue)?,
            "types" => Self::Types(item.list()?),
            "value_alternatives" => Self::ValueAlternatives(item.list()?),
            "on" => match &item.list::<Item>()?[..] {
                [of_type, rules @ ..] if of_type.flag().is_ok() => Self::On(
                    of_type.key.clone(),
                    rules.iter().map(|rule| Self::parse(rule, "`on`")).collect::<Result<_>>()?,
                ),
                _ => return Err(item.error("expected `on(\"Type\", rules...)`")),
            },
            _ => return Err(item.unknown(place)),
        })
    }

    /// A fixed value or a pattern.
    pub fn literal(&self) -> Option<&Text> {
        if let Self::Fixed(text) | Self::Pattern(text) = self { Some(text) } else { None }
    }
}

fn invariant(item: &Item) -> Result<Rule> {
    let (mut key, mut expression, mut human, mut warning) = (None, None, None, false);
    let (mut value_sets, mut profiles) = (Vec::new(), Vec::new());
    for part in item.list::<Item>()? {
        match part.name() {
            "key" => key = Some(part.value()?),
            "expression" => expression = Some(part.value()?),
            "human" => human = Some(part.value()?),
            "warning" => warning = part.flag()?,
            "value_sets" => value_sets = part.list()?,
            "profiles" => profiles = part.list()?,
            _ => return Err(part.unknown("an invariant")),
        }
    }
    let (key, expression) =
        key.zip(expression).ok_or_else(|| item.error("an invariant needs `key` and `expression`"))?;
    Ok(Rule::Invariant { key, expression, human, warning, value_sets, profiles })
}

/// The first text is a discriminator path.
pub enum Test {
    Has(Text, Text),
    InSet(Text, Box<Type>),
    Exists(Text, bool),
    Type(Text, Vec<Text>),
    Profile(Text, Vec<Type>),
    Conforms,
    Position,
    Unknown,
}

impl Test {
    pub fn parse(item: &Item) -> Result<Self> {
        let parts = item.list::<Item>()?;
        let (path, condition) = match &parts[..] {
            [path, condition] if path.name() == "path" => (path.value()?, condition),
            [condition] => (Text { value: "$this".into(), span: item.key.span }, condition),
            _ => return Err(item.error("expected `when(path = \"...\", has = \"...\")`")),
        };
        Ok(match condition.name() {
            "has" => Self::Has(path, condition.value()?),
            "in_set" => Self::InSet(path, condition.value()?),
            "exists" => Self::Exists(path, condition.value::<syn::LitBool>()?.value),
            "types" => Self::Type(path, condition.list()?),
            "profiles" => Self::Profile(path, condition.list()?),
            "conforms" => Self::Conforms,
            "position" => Self::Position,
            "unknown" => Self::Unknown,
            _ => return Err(condition.unknown("`when`")),
        })
    }

    pub fn path(&self) -> Option<&Text> {
        match self {
            Self::Has(path, _)
            | Self::InSet(path, _)
            | Self::Exists(path, _)
            | Self::Type(path, _)
            | Self::Profile(path, _) => Some(path),
            Self::Conforms | Self::Position | Self::Unknown => None,
        }
    }
}
