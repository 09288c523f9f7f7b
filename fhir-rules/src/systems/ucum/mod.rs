//! Units of measure, by UCUM's grammar and its table of prefixes and atoms.

mod table;

#[cfg(test)]
pub use table::codes;
pub use table::{Atom, Definition};

/// One of the factors of a unit. Numbers are text, since the grammar does not limit their size.
#[derive(Clone, Copy)]
pub struct Component<'t> {
    /// A whole number, or the value of the atom's prefix.
    pub number: &'t str,
    pub atom: Option<Atom>,
    pub exponent: &'t str,
    /// It stands below the fraction line.
    pub divides: bool,
}

/// Whether it is a unit in UCUM's case-sensitive spelling.
pub fn is_unit(code: &str) -> bool {
    parse(code, &mut |_| Some(())).is_some()
}

/// Visits the components of a unit. `None` if it is no unit, or if `visit` gives that.
pub fn parse(code: &str, visit: &mut dyn FnMut(Component<'_>) -> Option<()>) -> Option<()> {
    let mut text = code.is_ascii().then_some(code)?;
    let mut divides = take(&mut text, '/');
    // Whether each open parenthesis divides. A list rather than recursion, so that no input can exhaust the stack.
    let mut groups = Vec::new();
    loop {
        while take(&mut text, '(') {
            groups.push(divides);
            divides ^= take(&mut text, '/');
        }
        let (symbol, rest) = split_symbol(text);
        if !(symbol.is_empty() && rest.starts_with('{')) {
            visit(component(symbol, divides)?)?;
        }
        text = after_annotation(rest)?;
        while take(&mut text, ')') {
            groups.pop()?;
            text = after_annotation(text)?;
        }
        divides = groups.last().copied().unwrap_or(false);
        if take(&mut text, '/') {
            divides = !divides;
        } else if !take(&mut text, '.') {
            return (groups.is_empty() && text.is_empty()).then_some(());
        }
    }
}

fn take(text: &mut &str, character: char) -> bool {
    text.strip_prefix(character).map(|rest| *text = rest).is_some()
}

fn split_symbol(text: &str) -> (&str, &str) {
    let mut is_in_brackets = false;
    let end = text.find(|character| {
        is_in_brackets = character == '[' || (is_in_brackets && character != ']');
        !is_in_brackets && "./(){".contains(character)
    });
    text.split_at(end.unwrap_or(text.len()))
}

fn component(symbol: &str, divides: bool) -> Option<Component<'_>> {
    let (unit, exponent) = match symbol.trim_end_matches(|character: char| character.is_ascii_digit()) {
        unit if unit.len() == symbol.len() => (unit, "1"),
        "" => return Some(Component { number: symbol, atom: None, exponent: "1", divides }),
        unit => symbol.split_at(unit.strip_suffix(['+', '-']).unwrap_or(unit).len()),
    };
    let (number, atom) = table::look_up(unit)?;
    Some(Component { number, atom: Some(atom), exponent, divides })
}

fn after_annotation(text: &str) -> Option<&str> {
    let Some(opened) = text.strip_prefix('{') else { return Some(text) };
    let (annotation, rest) = opened.split_once('}')?;
    (!annotation.contains('{')).then_some(rest)
}
