//! The types that a choice of the cores can have.

/// Calls a macro with each type's variant, and the accessor for it.
#[macro_export]
macro_rules! choice_types {
    ($with:ident) => {
        $with! {
            Address as_address, Age as_age, Annotation as_annotation, Attachment as_attachment,
            Availability as_availability, Base64Binary as_base64_binary, Boolean as_boolean, Canonical as_canonical,
            Code as_code, CodeableConcept as_codeable_concept, CodeableReference as_codeable_reference,
            Coding as_coding, ContactDetail as_contact_detail, ContactPoint as_contact_point,
            Contributor as_contributor, Count as_count, DataRequirement as_data_requirement, Date as_date,
            DateTime as_date_time, Decimal as_decimal, Distance as_distance, Dosage as_dosage, Duration as_duration,
            Expression as_expression, ExtendedContactDetail as_extended_contact_detail, HumanName as_human_name,
            Id as_id, Identifier as_identifier, Instant as_instant, Integer as_integer, Integer64 as_integer64,
            Markdown as_markdown, Meta as_meta, Money as_money, Oid as_oid,
            ParameterDefinition as_parameter_definition, Period as_period, PositiveInt as_positive_int,
            Quantity as_quantity, Range as_range, Ratio as_ratio, RatioRange as_ratio_range, Reference as_reference,
            RelatedArtifact as_related_artifact, SampledData as_sampled_data, Signature as_signature,
            String as_string, Time as_time, Timing as_timing, TriggerDefinition as_trigger_definition,
            UnsignedInt as_unsigned_int, Uri as_uri, Url as_url, UsageContext as_usage_context, Uuid as_uuid,
            VirtualServiceDetail as_virtual_service_detail,
        }
    };
}
