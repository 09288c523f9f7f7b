//! The type specifiers of CQL, as `cqf-cqlType` has them.

use std::fmt;

use super::CqlValue;
use crate::__private::Item;
use crate::r4::extension::Value;

/// Deeper than any real type, and shallow enough for the stack.
const MAX_DEPTH: usize = 64;

#[derive(Clone, PartialEq)]
pub(super) enum Type {
    Any,
    /// Qualified, such as `System.Integer` or `FHIR.Patient`.
    Named(String),
    Interval(Box<Type>),
    List(Box<Type>),
    Tuple(Vec<(String, Type)>),
    Choice(Vec<Type>),
}

impl Type {
    pub fn of(value: &CqlValue) -> Self {
        match value {
            CqlValue::Null => Self::Any,
            CqlValue::Value(value) => Self::of_value(value),
            CqlValue::Long(_) => Self::Named("System.Long".into()),
            CqlValue::Resource(resource) => Self::Named(format!("FHIR.{}", resource.resource_type())),
            CqlValue::Interval { low, high } => {
                Self::Interval(low.as_ref().or(high.as_ref()).map_or(Self::Any, Self::of_value).into())
            }
            CqlValue::List(items) => Self::List(items.iter().map(Self::of).fold(Self::Any, Self::or).into()),
            CqlValue::Tuple(elements) => {
                Self::Tuple(elements.iter().map(|(name, value)| (name.clone(), Self::of(value))).collect())
            }
        }
    }

    fn of_value(value: &Value) -> Self {
        let system = match value {
            Value::Boolean(_) => "Boolean",
            Value::CodeableConcept(_) => "Concept",
            Value::Coding(_) => "Code",
            Value::Date(_) => "Date",
            Value::DateTime(_) => "DateTime",
            Value::Decimal(_) => "Decimal",
            Value::Integer(_) => "Integer",
            Value::Quantity(_) => "Quantity",
            Value::Ratio(_) => "Ratio",
            Value::String(_) => "String",
            Value::Time(_) => "Time",
            other => return Self::Named(format!("FHIR.{}", other.node().type_name())),
        };
        Self::Named(format!("System.{system}"))
    }

    /// The type of a list that has items of both. `Any` is that of `null`, which fits every type.
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Any, known) | (known, Self::Any) => known,
            (Self::List(ours), Self::List(theirs)) => Self::List(ours.or(*theirs).into()),
            (Self::Tuple(ours), Self::Tuple(theirs)) if names(&ours).eq(names(&theirs)) => Self::Tuple(
                ours.into_iter().zip(theirs).map(|((name, ours), (_, theirs))| (name, ours.or(theirs))).collect(),
            ),
            (ours, theirs) => {
                let mut all = ours.alternatives().to_vec();
                all.extend(theirs.alternatives().iter().filter(|new| !ours.alternatives().contains(new)).cloned());
                if all.len() == 1 { ours } else { Self::Choice(all) }
            }
        }
    }

    pub fn alternatives(&self) -> &[Self] {
        if let Self::Choice(all) = self { all } else { std::slice::from_ref(self) }
    }

    /// Whether it is this type of CQL itself, with its namespace or without.
    pub fn is_system(&self, name: &str) -> bool {
        matches!(self, Self::Named(own) if own.strip_prefix("System.").unwrap_or(own) == name)
    }

    pub fn parse(text: &str) -> Option<Self> {
        let mut rest = Specifier(text);
        rest.next_type(0).filter(|_| rest.0.trim().is_empty())
    }
}

fn names(elements: &[(String, Type)]) -> impl Iterator<Item = &String> {
    elements.iter().map(|(name, _)| name)
}

/// The text that is yet to be parsed.
struct Specifier<'a>(&'a str);

impl Specifier<'_> {
    fn next_type(&mut self, depth: usize) -> Option<Type> {
        let name = self.name().filter(|_| depth < MAX_DEPTH)?;
        // Servers write a tuple with either kind of brackets.
        let Some(close) = self.skip('<').then_some('>').or_else(|| self.skip('{').then_some('}')) else {
            return Some(if name == "System.Any" || name == "Any" { Type::Any } else { Type::Named(name) });
        };
        let mut members = Vec::new();
        while !self.skip(close) {
            if !members.is_empty() && !self.skip(',') {
                return None;
            }
            let label = if name.eq_ignore_ascii_case("tuple") { self.name()? } else { String::new() };
            self.skip(':');
            members.push((label, self.next_type(depth + 1)?));
        }
        match (name.to_ascii_lowercase().as_str(), members.len()) {
            ("tuple", _) => Some(Type::Tuple(members)),
            ("list", 1) => Some(Type::List(members.pop()?.1.into())),
            ("interval", 1) => Some(Type::Interval(members.pop()?.1.into())),
            ("choice", 1..) => Some(Type::Choice(members.into_iter().map(|(_, member)| member).collect())),
            _ => None,
        }
    }

    fn name(&mut self) -> Option<String> {
        let name;
        (name, self.0) = match self.skip('"') {
            true => self.0.split_once('"')?,
            false => self.0.split_at(self.0.find(|next| !is_plain(next) && next != '.').unwrap_or(self.0.len())),
        };
        (!name.is_empty()).then(|| name.to_owned())
    }

    fn skip(&mut self, mark: char) -> bool {
        self.0 = self.0.trim_start();
        self.0.strip_prefix(mark).map(|rest| self.0 = rest).is_some()
    }
}

fn is_plain(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => f.write_str("System.Any"),
            Self::Named(name) => f.write_str(name),
            Self::Interval(point) => write!(f, "Interval<{point}>"),
            Self::List(item) => write!(f, "List<{item}>"),
            Self::Choice(all) => write!(f, "Choice<{}>", Vec::from_iter(all.iter().map(Self::to_string)).join(",")),
            Self::Tuple(elements) => {
                let element = |(name, of_type): &(String, Self)| match name.chars().all(is_plain) {
                    true => format!("{name}:{of_type}"),
                    false => format!("\"{name}\":{of_type}"),
                };
                write!(f, "Tuple{{{}}}", Vec::from_iter(elements.iter().map(element)).join(","))
            }
        }
    }
}
