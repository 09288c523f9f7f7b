//! Follows a literal's keys, or a discriminator's path, through the base types.

use fhir_rules::lexical::Kind;

use super::{DataTypes, find, find_key, has_code};
use crate::support::text::contains;
use crate::table::codes::Concept;
use crate::table::{About, Class, Field};

/// A place in a value. Where the type is not known, every check holds.
#[derive(Clone, Copy)]
pub struct Spot {
    types: &'static [&'static str],
    /// The one type of those that is meant, or empty.
    type_name: &'static str,
    fields: &'static [Field],
    codes: &'static [Concept],
    known: DataTypes,
    release: &'static str,
    is_list: Option<bool>,
}

/// How JSON spells a value.
pub enum Spelling {
    Object,
    String,
    Bare,
}

impl Spot {
    /// An item of a field. The first of the lists of fields that is not empty is its base type's.
    pub const fn of(known: DataTypes, about: &About, of_base: &'static [Field], of_itself: &'static [Field]) -> Self {
        let unknown =
            Self { types: &[], type_name: "", fields: &[], codes: &[], known, release: about.release, is_list: None };
        let spot = unknown.holding(about);
        let fields = if of_base.is_empty() { of_itself } else { of_base };
        if fields.is_empty() { spot } else { Self { fields, ..spot } }
    }

    pub const fn unknown(self) -> Self {
        Self { types: &[], type_name: "", fields: &[], codes: &[], is_list: None, ..self }
    }

    const fn holding(self, about: &About) -> Self {
        let spot = Self { types: about.types, codes: about.codes, ..self.unknown() };
        if let [only] = about.types { spot.as_type(only) } else { spot }
    }

    pub const fn as_type(self, type_name: &'static str) -> Self {
        Self { type_name, fields: self.known.fields_of(type_name, self.release), ..self }
    }

    /// By a JSON key.
    pub const fn child(self, key: &str) -> Self {
        match (find_key(self.fields, key.as_bytes()), self.extras_of(key)) {
            (Some((field, name)), _) => {
                Self { is_list: Some(field.max > 1), ..self.holding(field.about).as_type(name) }
            }
            (_, Some(field)) => Self { is_list: Some(field.max > 1), ..self.unknown().as_type("Element") },
            _ => self.unknown(),
        }
    }

    const fn extras_of(self, key: &str) -> Option<&'static Field> {
        let [b'_', key @ ..] = key.as_bytes() else { return None };
        match find_key(self.fields, key) {
            Some((field, name)) if Kind::from_name(name).is_some() => Some(field),
            _ => None,
        }
    }

    /// By an element's name.
    pub const fn element(self, name: &str) -> Self {
        match find(self.fields, name) {
            Some(field) => self.holding(field.about),
            None => self.unknown(),
        }
    }

    pub const fn has_key(self, key: &str) -> bool {
        self.fields.is_empty() || find_key(self.fields, key.as_bytes()).is_some() || self.extras_of(key).is_some()
    }

    pub const fn has_element(self, name: &str) -> bool {
        self.fields.is_empty() || find(self.fields, name).is_some()
    }

    pub const fn allows(self, type_name: &str) -> bool {
        self.types.is_empty() || contains(self.types, type_name) || contains(self.types, "Resource")
    }

    pub const fn is_choice(self) -> bool {
        self.type_name.is_empty() && self.types.len() > 1
    }

    pub const fn may_be_list(self, is_list: bool) -> bool {
        !matches!(self.is_list, Some(known) if known != is_list)
    }

    pub const fn may_be_primitive(self) -> bool {
        self.type_name.is_empty() || Kind::from_name(self.type_name).is_some()
    }

    /// A primitive's text, or the start of an object.
    pub const fn takes_literal(self, text: &str) -> bool {
        match Kind::from_name(self.type_name) {
            Some(kind) => kind.accepts(text) && has_code(self.codes, text),
            None => self.type_name.is_empty() || matches!(text.as_bytes(), [b'{', ..]),
        }
    }

    /// A value inside a literal's JSON.
    pub const fn takes(self, spelling: Spelling, text: &str) -> bool {
        use Kind::{Boolean, Decimal, Integer, PositiveInt, UnsignedInt};
        match (Kind::from_name(self.type_name), spelling) {
            _ if self.type_name.is_empty() => true,
            (kind, Spelling::Object) => kind.is_none(),
            (None, _) => false,
            (Some(kind), spelling) => {
                let is_bare = matches!(kind, Boolean | Decimal | Integer | PositiveInt | UnsignedInt);
                is_bare == matches!(spelling, Spelling::Bare) && self.takes_literal(text)
            }
        }
    }

    pub const fn may_be(self, class: Class) -> bool {
        if !self.type_name.is_empty() {
            return class.has(self.type_name);
        }
        let mut index = 0;
        while index < self.types.len() && !class.has(self.types[index]) {
            index += 1;
        }
        self.types.is_empty() || index < self.types.len()
    }
}
