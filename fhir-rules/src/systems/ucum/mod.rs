//! Units of measure, by UCUM's grammar and its table of prefixes and atoms.

use std::collections::HashMap;
use std::sync::LazyLock;

/// UCUM's licence allows no changed or shortened copy, so this is the file as it is published. See NOTICE beside it.
const ESSENCE: &str = include_str!("ucum-essence.xml");

#[derive(Default)]
struct Symbols {
    prefixes: Vec<&'static str>,
    /// Whether each takes a prefix.
    atoms: HashMap<&'static str, bool>,
}

static SYMBOLS: LazyLock<Symbols> = LazyLock::new(|| {
    let mut symbols = Symbols::default();
    for tag in ESSENCE.split('<') {
        let Some((code, others)) = tag.split_once(" Code=\"").and_then(|(_, value)| value.split_once('"')) else {
            continue;
        };
        if tag.starts_with("prefix") {
            symbols.prefixes.push(code);
        } else {
            symbols.atoms.insert(code, tag.starts_with("base-unit") || others.contains("isMetric=\"yes\""));
        }
    }
    symbols
});

/// Whether it is a unit in UCUM's case-sensitive spelling.
pub fn is_unit(code: &str) -> bool {
    code.is_ascii() && after_term(code.strip_prefix('/').unwrap_or(code)) == Some("")
}

/// What is left after components that `.` and `/` join. Parentheses are counted, so no input can exhaust the stack.
fn after_term(mut text: &str) -> Option<&str> {
    let mut depth = 0_usize;
    loop {
        while let Some(inner) = text.strip_prefix('(') {
            (text, depth) = (inner.strip_prefix('/').unwrap_or(inner), depth + 1);
        }
        text = after_component(text)?;
        while let Some(outer) = text.strip_prefix(')') {
            (text, depth) = (after_annotation(outer)?, depth.checked_sub(1)?);
        }
        match text.strip_prefix(['.', '/']) {
            Some(next) => text = next,
            None => return (depth == 0).then_some(text),
        }
    }
}

fn after_component(text: &str) -> Option<&str> {
    let mut is_in_brackets = false;
    let end = text.find(|character| {
        is_in_brackets = character == '[' || (is_in_brackets && character != ']');
        !is_in_brackets && "./(){".contains(character)
    });
    let (symbol, rest) = text.split_at(end.unwrap_or(text.len()));
    let unit = symbol.trim_end_matches(|character: char| character.is_ascii_digit());
    let is_valid = match unit {
        "" => !symbol.is_empty() || rest.starts_with('{'),
        _ if unit.len() < symbol.len() => is_simple_unit(unit.strip_suffix(['+', '-']).unwrap_or(unit)),
        _ => is_simple_unit(unit),
    };
    after_annotation(rest).filter(|_| is_valid)
}

fn after_annotation(text: &str) -> Option<&str> {
    let Some(opened) = text.strip_prefix('{') else { return Some(text) };
    let (annotation, rest) = opened.split_once('}')?;
    (!annotation.contains('{')).then_some(rest)
}

fn is_simple_unit(symbol: &str) -> bool {
    let Symbols { prefixes, atoms } = &*SYMBOLS;
    atoms.contains_key(symbol)
        || prefixes.iter().filter_map(|prefix| symbol.strip_prefix(prefix)).any(|atom| atoms.get(atom) == Some(&true))
}
