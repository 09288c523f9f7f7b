//! The elements of data types by name. A table names its items' tables by function, which a constant cannot call.

use super::{release_of, same};
use crate::reflect::{About, Field};

type Types = &'static [(&'static About, &'static [Field])];

macro_rules! data_types {
    ($name:ident = $release:ident if $feature:literal $(, $own:ident)*) => {
        #[cfg(not(feature = $feature))]
        const $name: Types = &[];
        #[cfg(feature = $feature)]
        const $name: Types = data_types!(@ $release: $($own,)* Address, Age, Annotation, Attachment, CodeableConcept,
            Coding, ContactDetail, ContactPoint, Count, DataRequirement, Distance, Dosage, dosage::DoseAndRate,
            Duration, Element, Expression, Extension, HumanName, Identifier, Meta, Money, Narrative,
            ParameterDefinition, parameters::Parameter, Period, Quantity, Range, Ratio, Reference, RelatedArtifact,
            SampledData, Signature, Timing, timing::Repeat, TriggerDefinition, UsageContext);
    };
    (@ $release:ident: $($($segment:ident)::+),*) => {
        &[$((
            <crate::$release::$($segment)::+ as crate::reflect::Described>::ABOUT,
            <crate::$release::$($segment)::+ as crate::reflect::Described>::FIELDS,
        )),*]
    };
}

data_types!(R4 = r4 if "r4");
data_types!(R4B = r4b if "r4b", CodeableReference, RatioRange);
data_types!(R5 = r5 if "r5", Availability, CodeableReference, ExtendedContactDetail, RatioRange);

/// Empty for a type that is not listed. `module` is that of any type of the release.
pub(super) const fn fields_of(type_name: &str, module: &str) -> &'static [Field] {
    let mut types = match release_of(module) {
        b"r4" => R4,
        b"r4b" => R4B,
        b"r5" => R5,
        _ => &[],
    };
    while let [(about, fields), others @ ..] = types {
        if same(about.types[0], type_name) {
            return fields;
        }
        types = others;
    }
    &[]
}
