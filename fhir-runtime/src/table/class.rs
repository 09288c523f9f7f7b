//! Which rules apply to which types.

use fhir_rules::lexical::Kind;

use crate::support::text::contains;

/// The types that a rule can apply to.
#[derive(Clone, Copy)]
pub enum Class {
    Primitive,
    Bindable,
    Ordered,
    Reference,
}

impl Class {
    pub(crate) const fn has(self, name: &str) -> bool {
        const QUANTITIES: &[&str] = &["Quantity", "Age", "Count", "Distance", "Duration"];
        const CODED: &[&str] = &["Coding", "CodeableConcept", "CodeableReference"];
        const TEXTS: &[&str] = &["string", "code", "id", "markdown", "uri", "url", "canonical", "oid", "uuid"];
        const ORDERED: &[&str] =
            &["date", "dateTime", "instant", "time", "decimal", "integer", "integer64", "positiveInt", "unsignedInt"];
        match self {
            Self::Primitive => Kind::from_name(name).is_some(),
            Self::Bindable => contains(CODED, name) || contains(TEXTS, name) || contains(QUANTITIES, name),
            Self::Ordered => contains(ORDERED, name) || contains(QUANTITIES, name),
            Self::Reference => contains(&["Reference", "CodeableReference"], name),
        }
    }
}
