//! The data types that the compile-time checks of a profile can look into.

use crate::__private::verify::{DataType, DataTypes};

type Types = &'static [DataType];

macro_rules! data_types {
    ($name:ident = $release:ident if $feature:literal $(, $more:ident)*) => {
        #[cfg(not(feature = $feature))]
        const $name: Types = &[];
        #[cfg(feature = $feature)]
        const $name: Types = data_types!(@ $release: $($more,)* Address, Age, Annotation, Attachment, CodeableConcept,
            Coding, ContactDetail, ContactPoint, Count, DataRequirement, Distance, Dosage, dosage::DoseAndRate,
            Duration, Element, Expression, Extension, HumanName, Identifier, Meta, Money, Narrative,
            ParameterDefinition, parameters::Parameter, Period, Quantity, Range, Ratio, Reference, RelatedArtifact,
            SampledData, Signature, Timing, timing::Repeat, TriggerDefinition, UsageContext);
    };
    (@ $release:ident: $($($segment:ident)::+),*) => {
        &[$(DataType::of::<crate::$release::$($segment)::+>()),*]
    };
}

data_types!(R4 = r4 if "r4");
data_types!(R4B = r4b if "r4b", CodeableReference, RatioRange);
data_types!(R5 = r5 if "r5", Availability, CodeableReference, ExtendedContactDetail, RatioRange);

/// Those of each release that is compiled in.
pub const DATA_TYPES: DataTypes = DataTypes(&[R4, R4B, R5]);
