//! The kinds of issue.

/// Declares each kind with its name as a rule, and its code in FHIR's `issue-type`.
macro_rules! kinds {
    ($($(#[$doc:meta])+ $kind:ident = $name:literal, $issue_type:literal;)*) => {
        /// What kind of rule an [`Issue`](super::Issue) is about.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum IssueKind {
            $(
                $(#[$doc])+
                #[doc = concat!("\n\nIts name is `", $name, "`.")]
                $kind,
            )*
        }

        impl IssueKind {
            const ALL: &[Self] = &[$(Self::$kind),*];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)*
                }
            }

            pub(crate) fn issue_type(self) -> &'static str {
                match self {
                    $(Self::$kind => $issue_type,)*
                }
            }
        }
    };
}

kinds! {
    /// The input is not JSON, XML or FHIRPath.
    Syntax = "syntax", "structure";
    /// An element has the wrong form, such as a list in place of one value.
    Structure = "structure", "structure";
    /// The type has no such element.
    UnknownElement = "unknown-element", "structure";
    /// A primitive's text is not that of its type.
    Format = "format", "value";
    /// An element has too few or too many items.
    Cardinality = "cardinality", "structure";
    /// A value or a resource is of another type than expected.
    Type = "type", "structure";
    /// A value differs from the fixed one.
    Fixed = "fixed", "value";
    /// A value does not contain the pattern.
    Pattern = "pattern", "value";
    /// A code is not in the bound value set.
    Binding = "binding", "code-invalid";
    /// A reference has a target that is not allowed.
    Target = "target", "structure";
    /// A value does not conform to a profile.
    Profile = "profile", "structure";
    /// An item is out of order, or is in no slice or in two.
    Slicing = "slicing", "structure";
    /// A slice has too few or too many items. The rule is `slice:` and its name.
    Slice = "slice", "structure";
    /// An invariant does not hold. The rule is its key.
    Invariant = "invariant", "invariant";
    /// A text is too short or too long.
    Length = "length", "value";
    /// A value is below its minimum or above its maximum.
    Range = "range", "value";
    /// A text does not match a regular expression.
    Regex = "regex", "value";
    /// A primitive must or must not have a value, or a value does not convert.
    Value = "value", "value";
    /// An extension is in the wrong one of `extension` and `modifierExtension`.
    Modifier = "modifier", "structure";
    /// A limit stopped the check. As a warning, it says that the list of issues was cut.
    Limit = "limit", "too-costly";
    /// A rule could not be checked.
    Unchecked = "unchecked", "not-supported";
    /// A waiver names no known rule.
    Waiver = "waiver", "not-supported";
    /// A rule of the program's own does not hold. The rule is its name.
    Custom = "custom", "business-rule";
    /// An element is neither required nor marked `mustSupport`.
    Unsupported = "unsupported", "business-rule";
    /// An element may identify someone, or cannot be de-identified.
    Privacy = "privacy", "business-rule";
    /// A manifest and the files of its submission disagree.
    Manifest = "manifest", "business-rule";
    /// A code is not in its code system, or the system is mistaken.
    Code = "code", "code-invalid";
    /// An extension is outside its context.
    Context = "context", "extension";
    /// An extension has a bad URL or an unknown part.
    Extension = "extension", "extension";
    /// A URI is not of the form that the specification demands.
    Uri = "uri", "value";
    /// A reference is malformed, or leads nowhere.
    Reference = "reference", "value";
    /// An id is missing or repeated.
    Id = "id", "value";
    /// An attachment's data, size and hash disagree.
    Attachment = "attachment", "value";
    /// A narrative has a bad link, or elements that must not nest.
    Narrative = "narrative", "value";
    /// A Bundle breaks a rule of the specification's prose.
    Bundle = "bundle", "business-rule";
    /// A conformance resource contradicts itself.
    Definition = "definition", "business-rule";
    /// A QuestionnaireResponse breaks a rule of its Questionnaire.
    Questionnaire = "questionnaire", "business-rule";
    /// A MeasureReport does not fit its Measure.
    Measure = "measure", "business-rule";
    /// A coding's display is not one of its code.
    Display = "display", "code-invalid";
    /// An Observation with the code of a vital sign breaks the profile for it.
    VitalSigns = "vital-signs", "business-rule";
    /// A parameter is not for this level of its operation.
    Scope = "scope", "structure";
    /// A request's path leads to nothing.
    NotFound = "not-found", "not-found";
    /// A request has the wrong HTTP method.
    Method = "method", "not-supported";
    /// A request accepts no format that is available.
    Accept = "accept", "not-supported";
    /// A body is in a format that is not supported.
    ContentType = "content-type", "not-supported";
    /// A FHIRPath expression of the program failed.
    Fhirpath = "fhirpath", "processing";
    /// A rule cannot be written as a StructureDefinition.
    Export = "export", "structure";
}

impl IssueKind {
    /// Whether a waiver of this name can apply to some issue, whatever the definitions are.
    #[doc(hidden)]
    pub fn is_waivable_name(name: &str) -> bool {
        // The issues of these have names of their own.
        let has_own_names = |kind| matches!(kind, Self::Slice | Self::Invariant | Self::Custom);
        Self::ALL.iter().any(|&kind| kind.name() == name && kind.can_be_waived() && !has_own_names(kind))
    }

    /// After broken syntax or a limit, the rest of the input has not been checked.
    pub(crate) fn can_be_waived(self) -> bool {
        !matches!(self, Self::Syntax | Self::Limit)
    }
}
