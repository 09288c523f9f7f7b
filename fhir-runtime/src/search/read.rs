//! From the text of a parameter back to its values.

use std::str::FromStr;

use super::kind::Kind;
use super::value::System;
use super::{Prefix, Prefixed, Quantity, Token};
use crate::value::DateTime;

/// One condition on a parameter, as a server reads it. A server refuses those that it does not implement.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Criterion<V> {
    /// A match has one of these values.
    AnyOf(Vec<V>),
    /// `:not`: a match has none of these values.
    NoneOf(Vec<V>),
    /// `:missing`
    Missing(bool),
    /// Any other modifier, or a chain.
    #[non_exhaustive]
    Other {
        /// What follows the parameter's name, such as `:exact` or `:Patient.name`.
        suffix: String,
        /// The values, with FHIR's escapes.
        value: String,
    },
}

/// `None` if the suffix is the rest of another parameter's name.
pub(super) fn criterion<K: Kind>(suffix: &str, value: &str) -> Option<Criterion<K::Read>> {
    let known = match suffix {
        "" => list::<K>(value).map(Criterion::AnyOf),
        ":not" => list::<K>(value).map(Criterion::NoneOf),
        ":missing" => boolean(value).map(Criterion::Missing),
        _ if suffix.starts_with([':', '.']) => None,
        _ => return None,
    };
    Some(known.unwrap_or_else(|| Criterion::Other { suffix: suffix.to_owned(), value: value.to_owned() }))
}

pub(super) fn list<K: Kind>(text: &str) -> Option<Vec<K::Read>> {
    split(text, ',').into_iter().map(K::read).collect()
}

/// Splits where the separator is not escaped. The parts keep their escapes.
pub(super) fn split(text: &str, separator: char) -> Vec<&str> {
    let mut is_escaped = false;
    let is_separator = |character| {
        let follows_backslash = is_escaped;
        is_escaped = !follows_backslash && character == '\\';
        !follows_backslash && character == separator
    };
    text.split(is_separator).collect()
}

/// FHIR allows a backslash only before one of four characters.
fn unescaped(text: &str) -> Option<String> {
    let (mut plain, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        let is_special = |escaped: &char| matches!(escaped, '\\' | ',' | '$' | '|');
        plain.push(if character == '\\' { characters.next().filter(is_special)? } else { character });
    }
    Some(plain)
}

pub(super) fn text(text: &str) -> Option<String> {
    unescaped(text).filter(|text| !text.trim().is_empty())
}

pub(super) fn verbatim(text: &str) -> Option<String> {
    Some(text.to_owned())
}

pub(super) fn boolean(text: &str) -> Option<bool> {
    text.parse().ok()
}

pub(super) fn token(value: &str) -> Option<Token> {
    let (system, code) = match split(value, '|')[..] {
        [code] => (System::Any, Some(text(code)?)),
        ["", code] => (System::Absent, Some(text(code)?)),
        [system, ""] => (System::Is(text(system)?), None),
        [system, code] => (System::Is(text(system)?), Some(text(code)?)),
        _ => return None,
    };
    Some(Token { system, code })
}

fn without_prefix(text: &str) -> (Prefix, &str) {
    Prefix::ALL
        .iter()
        .find_map(|prefix| Some((*prefix, text.strip_prefix(prefix.code())?)))
        .unwrap_or((Prefix::Eq, text))
}

pub(super) fn prefixed<V: FromStr>(text: &str) -> Option<Prefixed<V>> {
    let (prefix, text) = without_prefix(text);
    Some(Prefixed { prefix, value: text.parse().ok()? })
}

/// A search may leave out the seconds and the zone, which a `dateTime` cannot. They become zero and UTC.
pub(super) fn date(text: &str) -> Option<Prefixed<DateTime>> {
    // Many clients do not encode the `+` of a zone.
    let text = text.replace(' ', "+");
    let Some((day, time)) = text.split_once('T') else { return prefixed(&text) };
    let (clock, zone) = time.find(['Z', '+', '-']).map_or((time, "Z"), |at| time.split_at(at));
    let seconds = if clock.len() == "hh:mm".len() { ":00" } else { "" };
    prefixed(&format!("{day}T{clock}{seconds}{zone}"))
}

pub(super) fn quantity(value: &str) -> Option<Prefixed<Quantity>> {
    let optional = |part: &str| if part.is_empty() { Some(None) } else { text(part).map(Some) };
    let (number, system, unit) = match split(value, '|')[..] {
        [number] => (number, None, None),
        [number, system, unit] => (number, optional(system)?, optional(unit)?),
        _ => return None,
    };
    let Prefixed { prefix, value: number } = prefixed(number)?;
    Some(Prefixed { prefix, value: Quantity { number, system, unit } })
}
