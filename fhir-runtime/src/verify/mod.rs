//! Compile-time checks of a profile that is written by hand against its base type.
//!
//! Each is true for an element that the base lacks, so that this is reported once.

mod data_types;
mod spot;

use std::marker::PhantomData;

pub use data_types::{DataType, DataTypes};
use fhir_rules::lexical;
pub use spot::{Spelling, Spot};

pub use crate::support::text::same;
pub use crate::table::Class;

use crate::support::text::{contains, starts_with};
use crate::table::codes::Concept;
use crate::table::{About, Described, Field};

/// A profile that is written by hand.
pub trait ByHand {
    /// The values that decide where it is the type of a slice, as text to compare.
    const SIGNATURE: &'static str;
}

/// Has the constants of a type that has them, and else those of [`Otherwise`].
pub struct Probe<T>(PhantomData<T>);

impl<T: ByHand> Probe<T> {
    pub const SIGNATURE: &'static str = T::SIGNATURE;
}

impl<T: crate::typed::Profile> Probe<T> {
    pub const OF_BASE: &'static [Field] = T::Base::FIELDS;
}

impl<T: Described> Probe<T> {
    pub const OF_ITSELF: &'static [Field] = T::FIELDS;
}

pub trait Otherwise {
    const SIGNATURE: &'static str = "";
    const OF_BASE: &'static [Field] = &[];
    const OF_ITSELF: &'static [Field] = &[];
}

impl<T> Otherwise for Probe<T> {}

pub const fn or<'a>(first: &'a str, second: &'a str) -> &'a str {
    if first.is_empty() { second } else { first }
}

/// The macros name this beside a pattern that needs the feature, so that a build without it warns.
#[cfg_attr(
    not(feature = "full-regex"),
    deprecated = "this pattern is not checked: turn on the feature `full-regex` of fhir-profiles"
)]
pub const FULL_REGEX: () = ();

pub const fn is_extension(about: &About) -> bool {
    matches!(about.types, [name] if same(name, "Extension"))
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
const fn find_key<'a>(base: &'a [Field], key: &[u8]) -> Option<(&'a Field, &'static str)> {
    let mut index = 0;
    while index < base.len() {
        let (field, mut variant) = (&base[index], 0);
        let is_choice = stem(field).len() < field.element.len();
        if !is_choice && field.element.len() == key.len() && starts_with(key, stem(field)) {
            return Some((field, field.about.types[0]));
        }
        while is_choice && starts_with(key, stem(field)) && variant < field.about.types.len() {
            let (suffix, name) = (key.split_at(stem(field).len()).1, field.about.types[variant]);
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

pub const fn has_key(base: &[Field], key: &str) -> bool {
    find_key(base, key.as_bytes()).is_some()
}

/// Whether a JSON key names the same element as another key, or as an element's name.
pub const fn same_element(base: &[Field], key: &str, other: &str) -> bool {
    match (find_key(base, key.as_bytes()), find_key(base, other.as_bytes()), find(base, other)) {
        (Some((ours, _)), Some((theirs, _)), _) | (Some((ours, _)), _, Some(theirs)) => {
            same(ours.element, theirs.element)
        }
        _ => false,
    }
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
    while code < ours.codes.len() && has_code(field.about.codes, ours.codes[code].code) {
        code += 1;
    }
    code == ours.codes.len()
}

/// A choice has `is_resource` from its first type.
pub const fn is_sound_choice(known: DataTypes, ours: &About) -> bool {
    let mut types = ours.types;
    while let [name, others @ ..] = types {
        let is_data_type = lexical::Kind::from_name(name).is_some() || !known.fields_of(name, ours.release).is_empty();
        if contains(others, name) || (ours.is_resource && is_data_type) {
            return false;
        }
        types = others;
    }
    true
}

const fn carrying_element(ours: &About) -> &'static str {
    if ours.is_resource { "resource" } else { "value" }
}

/// Whether the element's items can carry a value of this type as a `Slice<T>`.
pub const fn can_carry(known: DataTypes, base: &[Field], element: &str, ours: &About) -> bool {
    let Some(field) = find(base, element) else { return true };
    let item = known.fields_of(field.about.types[0], field.about.release);
    contains(&["Parameters.parameter", "Extension"], field.about.types[0])
        && find(item, carrying_element(ours)).is_some()
        && allows_type(item, carrying_element(ours), ours)
}

/// Whether the item around a `Slice<T>` needs this element.
pub const fn is_carried_in(ours: &About, element: &str) -> bool {
    contains(&["name", "url", carrying_element(ours)], element)
}

pub const fn same_release(base: &About, ours: &About) -> bool {
    base.release.is_empty() || ours.release.is_empty() || same(base.release, ours.release)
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

/// Where there is no enum, any code will do.
const fn has_code(codes: &[Concept], code: &str) -> bool {
    let mut index = 0;
    while index < codes.len() && !same(codes[index].code, code) {
        index += 1;
    }
    codes.is_empty() || index < codes.len()
}
