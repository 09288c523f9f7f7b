//! Holds a [`Ref`](crate::Ref) to the targets of the field that it is given for, at compile time.
//!
//! This reads the field's table in a constant. Bounds would need an impl for each target of each field, and could not
//! name a resource whose feature is off.

use std::marker::PhantomData;

use super::setter::{IntoField, IntoListField, IntoOptionalField};
use crate::support::text::{contains, same, starts_with};
use crate::table::{About, Described, Field, Rule};
use crate::value::list::List;

/// The check of a value `V` for the field `FIELD` of `Owner`, whose base type is `Base`.
///
/// The setter names one of the constants itself, so that the compiler points to the call of the setter.
pub struct Targets<Owner, Base, const FIELD: usize, V, T, How>(PhantomData<(Owner, Base, V, T, How)>);

/// Stops the compiler if the field does not allow the target. In a function, each frame would be a note of the error.
macro_rules! check_target {
    ($owner:ty, $base:ty, $field:expr, $target:expr) => {
        if let Some(message) = $crate::typed::builder::targets::refusal::<$owner, $base>($field, $target) {
            panic!("{}", message.as_str());
        }
    };
}

pub(super) use check_target;

impl<O: Described, B: Described, const F: usize, V: IntoField<T, How>, T, How> Targets<O, B, F, V, T, How> {
    pub const OF_ONE: Self = {
        check_target!(O, B, F, V::TARGET);
        Self(PhantomData)
    };
}

impl<O: Described, B: Described, const F: usize, V: IntoOptionalField<T, How>, T, How> Targets<O, B, F, V, T, How> {
    pub const OF_OPTION: Self = {
        check_target!(O, B, F, V::TARGET);
        Self(PhantomData)
    };
}

impl<O: Described, B: Described, const F: usize, V, T, How> Targets<O, B, F, V, T, How>
where
    V: IntoIterator<Item: IntoField<T, How>>,
{
    pub const OF_ALL: Self = {
        check_target!(O, B, F, <V::Item as IntoField<T, How>>::TARGET);
        Self(PhantomData)
    };
}

impl<O: Described, B: Described, const F: usize, V, T, How, const MIN: usize, const MAX: usize>
    Targets<O, B, F, V, List<T, MIN, MAX>, How>
where
    V: IntoListField<T, MIN, MAX, How>,
{
    pub const OF_LIST: Self = {
        check_target!(O, B, F, V::TARGET);
        Self(PhantomData)
    };
}

/// Ties a check to the type of a value.
#[inline(always)]
pub fn checked<O, B, const F: usize, V, T, How>(value: V, _: Targets<O, B, F, V, T, How>) -> V {
    value
}

pub(super) const fn refusal<Owner: Described, Base: Described>(
    field: usize,
    target: Option<&About>,
) -> Option<Message> {
    let Some(target) = target else { return None };
    let (field, name, release) = (&Owner::FIELDS[field], target.types[0], <Owner as Described>::ABOUT.release);
    let message = Message::EMPTY.and("`").and(field.name).and("` of `").and(Owner::TABLE.rust_name).and("` takes ");
    if !release.is_empty() && !target.release.is_empty() && !same(release, target.release) {
        return Some(message.and("a reference of FHIR ").and(release).and(", and this one is of ").and(target.release));
    }
    let allowed = match stated_targets(field) {
        [] => inherited_targets(Base::FIELDS, field.element),
        stated => stated,
    };
    if allowed.is_empty() || contains(allowed, name) {
        return None;
    }
    Some(message.and("a reference to ").and_one_of(allowed).and(", and this one is to ").and(name))
}

/// Empty if the field states none.
const fn stated_targets(field: &Field) -> &'static [&'static str] {
    match &field.detail.carrier {
        Some(carrier) => targets_among(carrier.value.rules),
        None => targets_among(field.detail.rules),
    }
}

const fn targets_among(mut rules: &'static [Rule]) -> &'static [&'static str] {
    while let [rule, others @ ..] = rules {
        match rule {
            Rule::Targets(types) => return types,
            Rule::On(name, rules) if same(name, "Reference") || same(name, "CodeableReference") => {
                if let types @ [_, ..] = targets_among(rules) {
                    return types;
                }
            }
            _ => {}
        }
        rules = others;
    }
    &[]
}

const fn inherited_targets(mut base: &'static [Field], element: &str) -> &'static [&'static str] {
    while let [field, others @ ..] = base {
        let name = field.element.as_bytes();
        if starts_with(name, element.as_bytes()) && matches!(name.split_at(element.len()).1, [] | b"[x]") {
            return stated_targets(field);
        }
        base = others;
    }
    &[]
}

/// Text that is put together in a constant. A part that does not fit is left out.
#[derive(Clone, Copy)]
pub(super) struct Message {
    bytes: [u8; 4096],
    length: usize,
}

impl Message {
    const EMPTY: Self = Self { bytes: [0; 4096], length: 0 };

    const fn and(mut self, text: &str) -> Self {
        if let Some((room, _)) = self.bytes.split_at_mut(self.length).1.split_at_mut_checked(text.len()) {
            room.copy_from_slice(text.as_bytes());
            self.length += text.len();
        }
        self
    }

    const fn and_one_of(mut self, mut names: &[&str]) -> Self {
        while let [name, others @ ..] = names {
            self = self.and(name).and(match others.len() {
                0 => "",
                1 => " or ",
                _ => ", ",
            });
            names = others;
        }
        self
    }

    pub const fn as_str(&self) -> &str {
        match std::str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => text,
            Err(_) => "the field does not allow this target",
        }
    }
}
