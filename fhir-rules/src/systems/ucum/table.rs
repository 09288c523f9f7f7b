//! UCUM's table of prefixes and atoms.

use std::collections::HashMap;
use std::sync::LazyLock;

/// UCUM's licence allows no changed or shortened copy, so this is the file as it is published. See NOTICE beside it.
const ESSENCE: &str = include_str!("ucum-essence.xml");

/// A unit that has a symbol of its own.
#[derive(Clone, Copy)]
pub struct Atom {
    pub code: &'static str,
    pub definition: Definition,
    takes_prefix: bool,
}

#[derive(Clone, Copy)]
pub enum Definition {
    /// One of the seven base units.
    Base,
    /// Defined by a procedure, such as `[iU]`, so no other unit converts into it.
    Arbitrary,
    /// On a scale without ratios, such as `Cel` and `[pH]`.
    Special,
    /// A decimal number of another unit.
    Multiple { value: &'static str, of: &'static str },
}

struct Prefix {
    code: &'static str,
    value: &'static str,
}

#[derive(Default)]
struct Table {
    prefixes: Vec<Prefix>,
    atoms: HashMap<&'static str, Atom>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    let mut tags = ESSENCE.split('<');
    while let Some(tag) = tags.next() {
        let Some(code) = attribute(tag, " Code=\"") else { continue };
        if tag.starts_with("base-unit") {
            table.atoms.insert(code, Atom { code, definition: Definition::Base, takes_prefix: true });
            continue;
        }
        let stated = tags.find(|tag| tag.starts_with("value")).unwrap_or_default();
        let value = attribute(stated, " value=\"").unwrap_or_default();
        let definition = match attribute(stated, " Unit=\"") {
            None => {
                table.prefixes.push(Prefix { code, value });
                continue;
            }
            Some(_) if tag.contains("isSpecial=\"yes\"") => Definition::Special,
            Some("1") if tag.contains("isArbitrary=\"yes\"") => Definition::Arbitrary,
            Some(of) => Definition::Multiple { value, of },
        };
        table.atoms.insert(code, Atom { code, definition, takes_prefix: tag.contains("isMetric=\"yes\"") });
    }
    table
});

/// `opening` runs from the space before the attribute's name to its first quote.
fn attribute(tag: &'static str, opening: &str) -> Option<&'static str> {
    Some(tag.split_once(opening)?.1.split_once('"')?.0)
}

/// The value of a symbol's prefix, which is `1` if it has none, and its atom.
pub fn look_up(symbol: &str) -> Option<(&'static str, Atom)> {
    let Table { prefixes, atoms } = &*TABLE;
    let with_prefix = |prefix: &Prefix| {
        let atom = atoms.get(symbol.strip_prefix(prefix.code)?)?;
        atom.takes_prefix.then_some((prefix.value, *atom))
    };
    atoms.get(symbol).map(|atom| ("1", *atom)).or_else(|| prefixes.iter().find_map(with_prefix))
}

#[cfg(test)]
pub fn codes() -> impl Iterator<Item = &'static str> {
    TABLE.atoms.keys().copied()
}
