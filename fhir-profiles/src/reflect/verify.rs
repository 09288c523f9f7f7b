//! Compile-time checks of a profile that is written by hand against its base type.
//!
//! Each is true for an element that the base lacks, so that this is reported once.

use fhir_path::lexical;

use super::{About, Field};

const fn starts_with(text: &[u8], prefix: &[u8]) -> bool {
    let mut at = 0;
    while at < prefix.len() {
        if at >= text.len() || text[at] != prefix[at] {
            return false;
        }
        at += 1;
    }
    true
}

const fn same(a: &str, b: &str) -> bool {
    a.len() == b.len() && starts_with(a.as_bytes(), b.as_bytes())
}

const fn contains(names: &[&str], name: &str) -> bool {
    match names {
        [] => false,
        [first, others @ ..] => same(first, name) || contains(others, name),
    }
}

const fn stem(field: &Field) -> &[u8] {
    match field.element.as_bytes() {
        [stem @ .., b'[', b'x', b']'] => stem,
        name => name,
    }
}

const fn find<'a>(base: &'a [Field], element: &str) -> Option<&'a Field> {
    let mut index = 0;
    while index < base.len() {
        if stem(&base[index]).len() == element.len() && starts_with(element.as_bytes(), stem(&base[index])) {
            return Some(&base[index]);
        }
        index += 1;
    }
    None
}

/// The field and type that a JSON key names.
const fn find_key<'a>(base: &'a [Field], key: &str) -> Option<(&'a Field, &'static str)> {
    let mut index = 0;
    while index < base.len() {
        let (field, mut variant) = (&base[index], 0);
        let is_choice = stem(field).len() < field.element.len();
        if !is_choice && same(field.element, key) {
            return Some((field, field.about.types[0]));
        }
        while is_choice && starts_with(key.as_bytes(), stem(field)) && variant < field.about.types.len() {
            let (suffix, name) = (key.as_bytes().split_at(stem(field).len()).1, field.about.types[variant]);
            if let ([first, others @ ..], [wanted, rest @ ..]) = (suffix, name.as_bytes())
                && *first == wanted.to_ascii_uppercase()
                && others.len() == rest.len()
                && starts_with(others, rest)
            {
                return Some((field, name));
            }
            variant += 1;
        }
        index += 1;
    }
    None
}

pub const fn has_element(base: &[Field], element: &str) -> bool {
    find(base, element).is_some()
}

pub const fn has_key(base: &[Field], key: &str) -> bool {
    find_key(base, key).is_some()
}

pub const fn allows_type(base: &[Field], element: &str, ours: &About) -> bool {
    let Some(field) = find(base, element) else { return true };
    let mut index = 0;
    while index < ours.types.len() {
        if !(contains(field.about.types, ours.types[index])
            || (ours.is_resource && contains(field.about.types, "Resource")))
        {
            return false;
        }
        index += 1;
    }
    let mut code = 0;
    while code < ours.codes.len() {
        if !has_code(field.about, ours.codes[code].code) {
            return false;
        }
        code += 1;
    }
    true
}

/// Whether the element's items can carry a value of this type as a `Slice<T>`.
pub const fn can_carry(base: &[Field], element: &str, ours: &About) -> bool {
    let Some(field) = find(base, element) else { return true };
    let (name, mut at) = (ours.types[0], 0);
    while at < name.len() && name.as_bytes()[at] != b'.' {
        at += 1;
    }
    let is_value =
        at == name.len() && !contains(&["Element", "ElementDefinition", "Extension", "Narrative", "xhtml"], name);
    is_value
        && (contains(field.about.types, "Parameters.parameter")
            || (contains(field.about.types, "Extension") && !ours.is_resource))
}

pub const fn same_release(base: &About, ours: &About) -> bool {
    const CORES: &[u8] = b"fhir_profiles::generated::";
    let (a, b) = (base.module.as_bytes(), ours.module.as_bytes());
    if !starts_with(a, CORES) || !starts_with(b, CORES) {
        return true;
    }
    let mut end = CORES.len();
    while end < a.len() && a[end] != b':' {
        end += 1;
    }
    starts_with(b, a.split_at(end).0) && (b.len() == end || b[end] == b':')
}

/// `min` is `None` for a slice, whose minimum does not have to reach the element's.
pub const fn within_bounds(base: &[Field], element: &str, min: Option<usize>, max: usize) -> bool {
    match (find(base, element), min) {
        (Some(field), Some(min)) => min >= field.min && max <= field.max,
        (Some(field), None) => max <= field.max,
        (None, _) => true,
    }
}

pub const fn is_list(base: &[Field], element: &str) -> bool {
    match find(base, element) {
        Some(field) => field.max > 1,
        None => true,
    }
}

const fn has_code(about: &About, code: &str) -> bool {
    let mut index = 0;
    while index < about.codes.len() && !same(about.codes[index].code, code) {
        index += 1;
    }
    about.codes.is_empty() || index < about.codes.len()
}

const fn is_literal_of(type_name: &str, about: &About, literal: &str) -> bool {
    match lexical::Kind::from_name(type_name) {
        Some(kind) => kind.accepts(literal) && has_code(about, literal),
        None => matches!(literal.as_bytes(), [b'{', .., b'}']),
    }
}

pub const fn fits_field(ours: &About, literal: &str) -> bool {
    ours.types.len() == 1 && is_literal_of(ours.types[0], ours, literal)
}

pub const fn fits_key(base: &[Field], key: &str, literal: &str) -> bool {
    match find_key(base, key) {
        Some((field, type_name)) => is_literal_of(type_name, field.about, literal),
        None => true,
    }
}
