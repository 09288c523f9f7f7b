//! How a logical model's JSON and XML depart from FHIR's.

/// One thing that a model, or one of its elements, writes in its own way. A flag has an empty value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Departure<T> {
    /// What differs.
    pub aspect: Aspect,
    /// How it differs.
    pub value: T,
}

/// What a [`Departure`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    /// On a struct: one of its elements, or one further down, has JSON of its own.
    Json,
    /// On a model that is no resource: it may have a `resourceType`, with its name or with this URL.
    JsonTypeName,
    /// The key.
    JsonName,
    /// The start of the value, which JSON leaves out.
    JsonPrefix,
    /// The list is an object, whose keys are the values of this child.
    JsonKey,
    /// The key of the choice does not name the type.
    JsonBareChoice,
    /// `null` stands for no value. With [`ALWAYS`] it must.
    JsonNull,
    /// `[]` stands for no items. With [`ALWAYS`] it must.
    JsonEmptyList,
    /// It has one item at most, and is a list in the model that this one constrains.
    JsonList,
    /// It is any JSON object, which a `string` holds as text.
    JsonText,
    /// The tag, or the attribute's name.
    XmlName,
    /// The namespace, which is empty for none. That of a struct holds for its elements too.
    XmlNamespace,
    /// On a struct: its elements may come in any order.
    XmlAnyOrder,
}

/// The value of an aspect that is demanded, and not only allowed.
pub const ALWAYS: &str = "always";

const NAMES: [(Aspect, &str); 13] = [
    (Aspect::Json, "json"),
    (Aspect::JsonTypeName, "json_type_name"),
    (Aspect::JsonName, "json_name"),
    (Aspect::JsonPrefix, "json_prefix"),
    (Aspect::JsonKey, "json_key"),
    (Aspect::JsonBareChoice, "json_bare_choice"),
    (Aspect::JsonNull, "json_null"),
    (Aspect::JsonEmptyList, "json_empty_list"),
    (Aspect::JsonList, "json_list"),
    (Aspect::JsonText, "json_text"),
    (Aspect::XmlName, "xml_name"),
    (Aspect::XmlNamespace, "xml_namespace"),
    (Aspect::XmlAnyOrder, "xml_any_order"),
];

impl Aspect {
    /// Its name in `#[fhir(form(...))]`.
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(aspect, _)| *aspect == self).map_or("", |(_, name)| name)
    }

    /// The aspect of this name.
    pub fn from_name(name: &str) -> Option<Self> {
        NAMES.iter().find(|(_, known)| *known == name).map(|(aspect, _)| *aspect)
    }

    /// Whether it is about JSON, and not XML.
    pub fn is_json(self) -> bool {
        !matches!(self, Self::XmlName | Self::XmlNamespace | Self::XmlAnyOrder)
    }

    /// Its value, if the form departs from FHIR's in this aspect.
    pub fn of<T: AsRef<str>>(self, form: &[Departure<T>]) -> Option<&str> {
        form.iter().find(|departure| departure.aspect == self).map(|departure| departure.value.as_ref())
    }
}
