//! Untyped JSON that keeps the order of keys and the text of numbers.

use std::collections::BTreeMap;

use compact_str::CompactString;
use fhir_rules::Scalar;

use super::lexer::{Lexer, Step};
use crate::issue::{Issue, IssueKind};

#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum Json {
    Null,
    Boolean(bool),
    Number(CompactString),
    String(CompactString),
    Array(Vec<Json>),
    Object(Vec<(CompactString, Json)>),
}

impl Json {
    /// For JSON that this crate or the generator wrote, so the depth is not limited.
    pub(crate) fn parse(text: &str) -> Result<Self, Issue> {
        let mut lexer = Lexer::new(text, usize::MAX);
        Self::read(&mut lexer).and_then(|json| lexer.finish().map(|()| json)).map_err(|halt| halt.into_issue(text))
    }

    /// The object that a program's text holds, if it holds one.
    pub(crate) fn parse_object(text: &str) -> Option<Self> {
        const MAX_DEPTH: usize = 512;
        let mut lexer = Lexer::new(text, MAX_DEPTH);
        Self::read(&mut lexer).ok().filter(|json| matches!(json, Self::Object(_)) && lexer.finish().is_ok())
    }

    pub(crate) fn read(lexer: &mut Lexer<'_>) -> Step<Self> {
        Self::read_with(lexer, &mut |lexer| {
            Err(lexer.halt(IssueKind::Structure, "a key appears twice in the object that ends"))
        })
    }

    /// `repeated` is called after each object that has a key twice. If it lets reading go on, both members are kept.
    pub(crate) fn read_with(lexer: &mut Lexer<'_>, repeated: &mut dyn FnMut(&Lexer<'_>) -> Step<()>) -> Step<Self> {
        Ok(match lexer.peek() {
            b'"' => Self::String(lexer.string()?.into()),
            b'-' | b'0'..=b'9' => Self::Number(lexer.number()?.into()),
            b'[' => {
                let (mut items, mut more) = (Vec::new(), lexer.open(b']')?);
                while more {
                    items.push(Self::read_with(lexer, repeated)?);
                    more = lexer.more(b']')?;
                }
                Self::Array(items)
            }
            b'{' => {
                let (mut members, mut more) = (Vec::new(), lexer.open_object()?);
                while more {
                    members.push((lexer.key()?.into(), Self::read_with(lexer, repeated)?));
                    more = lexer.more(b'}')?;
                }
                if by_key(&members).len() < members.len() {
                    repeated(lexer)?;
                }
                Self::Object(members)
            }
            _ => lexer.word()?.map_or(Self::Null, Self::Boolean),
        })
    }

    pub(crate) fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    pub(crate) fn members(&self) -> &[(CompactString, Json)] {
        if let Self::Object(members) = self { members } else { &[] }
    }

    /// A list's items, or the value itself.
    pub(crate) fn items(&self) -> &[Json] {
        if let Self::Array(items) = self { items } else { std::slice::from_ref(self) }
    }

    /// The items of an element. With no definition available, a choice is known by the type at the end of its key.
    pub(crate) fn child<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Json> {
        let is_choice = |key: &str| key.strip_prefix(name).is_some_and(is_type_suffix);
        let named = |wanted: &dyn Fn(&str) -> bool| self.members().iter().find(|(key, _)| wanted(key));
        let found = named(&|key| key == name).or_else(|| named(&is_choice));
        found.into_iter().flat_map(|(_, value)| value.items()).filter(|item| !matches!(item, Self::Null))
    }

    pub(crate) fn scalar(&self) -> Option<Scalar<'_>> {
        match self {
            Self::Boolean(value) => Some(Scalar::Boolean(*value)),
            Self::Number(text) => Some(text.parse().map_or(Scalar::Text(text), Scalar::Integer)),
            Self::String(text) => Some(Scalar::Text(text)),
            _ => None,
        }
    }

    pub(crate) fn resource_type(&self) -> Option<&str> {
        self.members().iter().find_map(|(key, value)| match value {
            Self::String(name) if key == "resourceType" => Some(name.as_str()),
            _ => None,
        })
    }

    pub(crate) fn type_name(&self) -> &str {
        match (self, self.scalar()) {
            (_, Some(Scalar::Boolean(_))) => "boolean",
            (_, Some(Scalar::Integer(_))) => "integer",
            (Self::Number(_), _) => "decimal",
            (Self::String(_), _) => "string",
            _ => self.resource_type().unwrap_or(""),
        }
    }
}

fn is_type_suffix(suffix: &str) -> bool {
    const COMMON: [&str; 10] = [
        "Attachment",
        "CodeableConcept",
        "Coding",
        "Duration",
        "Identifier",
        "Period",
        "Quantity",
        "Range",
        "Reference",
        "Timing",
    ];
    let Some((first, others)) = suffix.split_at_checked(1).filter(|(first, _)| *first != first.to_lowercase()) else {
        return false;
    };
    COMMON.contains(&suffix) || fhir_rules::lexical::Kind::from_name(&(first.to_lowercase() + others)).is_some()
}

fn by_key(members: &[(CompactString, Json)]) -> BTreeMap<&str, &Json> {
    members.iter().map(|(key, value)| (key.as_str(), value)).collect()
}

/// The order of keys carries no meaning.
impl PartialEq for Json {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Null, Self::Null) => true,
            (Self::Boolean(a), Self::Boolean(b)) => a == b,
            (Self::Number(a), Self::Number(b)) | (Self::String(a), Self::String(b)) => a == b,
            (Self::Array(a), Self::Array(b)) => a == b,
            (Self::Object(a), Self::Object(b)) => by_key(a) == by_key(b),
            _ => false,
        }
    }
}
