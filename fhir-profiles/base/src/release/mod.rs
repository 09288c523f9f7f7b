//! What each release's module has beside its generated types.

#![cfg_attr(not(any(feature = "r4", feature = "r4b", feature = "r5")), allow(unused))]

pub(crate) mod bundles;
pub(crate) mod data_types;
pub(crate) mod lookups;
pub(crate) mod narrative;
mod operations;
#[cfg(feature = "search")]
pub(crate) mod searches;

/// Expands inside `r4`, `r4b` and `r5`.
macro_rules! release_support {
    () => {
        /// A primitive of this release that holds a `V`, such as a code enum.
        pub type Coded<V> = $crate::Primitive<V, Element>;

        $crate::release::primitives! {
            Base64Binary = "base64Binary", $crate::value::Base64Binary;
            Boolean = "boolean", bool;
            Canonical = "canonical", $crate::value::Canonical;
            Code = "code", $crate::value::Code;
            Date = "date", $crate::value::Date;
            DateTime = "dateTime", $crate::value::DateTime;
            Decimal = "decimal", $crate::value::Decimal;
            FhirString = "string", $crate::value::Text;
            Id = "id", $crate::value::Id;
            Instant = "instant", $crate::value::Instant;
            Integer = "integer", i32;
            Markdown = "markdown", $crate::value::Markdown;
            Oid = "oid", $crate::value::Oid;
            PositiveInt = "positiveInt", $crate::value::PositiveInt;
            Time = "time", $crate::value::Time;
            UnsignedInt = "unsignedInt", $crate::value::UnsignedInt;
            Uri = "uri", $crate::value::Uri;
            Url = "url", $crate::value::Url;
            Uuid = "uuid", $crate::value::Uuid;
            Xhtml = "xhtml", $crate::value::Xhtml;
        }

        $crate::release::bundles::bundles!();
        $crate::release::lookups::lookups!();
        #[cfg(feature = "search")]
        $crate::release::searches::searches!();

        impl Reference {
            /// A literal reference, such as `Patient/1`, `#contained` or a URL.
            pub fn to(reference: impl Into<FhirString>) -> Self {
                Self { reference: Some(reference.into()), ..Self::default() }
            }

            /// The type of resource that it names in its URL, or else in `type`: `Patient` for `Patient/1`.
            pub fn target_type(&self) -> Option<&str> {
                $crate::__private::target_type($crate::__private::Item::node(self))
            }

            /// The id in a relative or absolute URL: `1` for `Patient/1`. `#1` and `urn:uuid:…` have none.
            pub fn target_id(&self) -> Option<&str> {
                $crate::__private::target_id($crate::__private::Item::node(self))
            }

            /// The version in its URL: `2` for `Patient/1/_history/2`.
            pub fn target_version(&self) -> Option<&str> {
                $crate::__private::target_version($crate::__private::Item::node(self))
            }
        }

        impl Coding {
            /// A code of a system.
            pub fn new(system: impl Into<Uri>, code: impl Into<Code>) -> Self {
                Self { system: Some(system.into()), code: Some(code.into()), ..Self::default() }
            }

            /// This coding as a variant of `C`, if it is in that value set.
            pub fn to_code<C: $crate::CodeEnum>(&self) -> Option<C> {
                use $crate::OptionalValue;
                C::from_coding(self.system.value()?, self.code.value()?)
            }
        }

        impl CodeableConcept {
            /// A concept with one coding.
            pub fn new(system: impl Into<Uri>, code: impl Into<Code>) -> Self {
                Coding::new(system, code).into()
            }

            /// A concept in words alone.
            pub fn from_text(text: impl Into<FhirString>) -> Self {
                Self { text: Some(text.into()), ..Self::default() }
            }

            /// The first coding that is in the value set of `C`.
            pub fn to_code<C: $crate::CodeEnum>(&self) -> Option<C> {
                self.coding.iter().find_map(Coding::to_code)
            }
        }

        impl Identifier {
            /// A value in a system.
            pub fn new(system: impl Into<Uri>, value: impl Into<FhirString>) -> Self {
                Self { system: Some(system.into()), value: Some(value.into()), ..Self::default() }
            }
        }

        impl Narrative {
            /// Plain text, escaped, with its line breaks. A character that XML cannot hold becomes U+FFFD.
            ///
            /// Its status is `additional`, since the text may say more than the resource's elements do.
            pub fn from_text(text: &str) -> Self {
                Self {
                    status: codes::NarrativeStatus::Additional.into(),
                    div: $crate::release::narrative::div_of(text).into(),
                    ..$crate::__private::Described::blank()
                }
            }
        }

        impl Quantity {
            /// An amount in a UCUM unit, which also serves as the unit for people.
            pub fn ucum(value: impl Into<Decimal>, unit: &str) -> Self {
                let system = Some("http://unitsofmeasure.org".into());
                Self {
                    value: Some(value.into()),
                    unit: Some(unit.into()),
                    system,
                    code: Some(unit.into()),
                    ..Self::default()
                }
            }
        }

        impl From<Coding> for CodeableConcept {
            fn from(coding: Coding) -> Self {
                Self { coding: vec![coding], ..Self::default() }
            }
        }

        impl<C: $crate::CodeEnum> From<C> for Coding {
            fn from(code: C) -> Self {
                Self { display: code.display().map(Into::into), ..Self::new(code.system(), code) }
            }
        }

        impl<C: $crate::CodeEnum> From<C> for CodeableConcept {
            fn from(code: C) -> Self {
                Coding::from(code).into()
            }
        }

        /// The unit, with no value yet.
        impl<C: $crate::CodeEnum> From<C> for Quantity {
            fn from(unit: C) -> Self {
                let Coding { system, code, display, .. } = unit.into();
                Self { system, code, unit: display, ..Self::default() }
            }
        }

        /// An issue for each issue, with its path in `expression`. It holds no data from the value.
        impl From<&$crate::Error> for OperationOutcome {
            fn from(error: &$crate::Error) -> Self {
                let issue = |issue: &$crate::Issue| {
                    use $crate::CodeEnum;
                    let severity = if issue.severity() == $crate::Severity::Error {
                        codes::IssueSeverity::Error
                    } else {
                        codes::IssueSeverity::Warning
                    };
                    operation_outcome::Issue {
                        severity: severity.into(),
                        code: codes::IssueType::from_code($crate::__private::issue_type(issue))
                            .unwrap_or(codes::IssueType::Invalid)
                            .into(),
                        diagnostics: Some(issue.to_string().into()),
                        expression: Some(issue.path())
                            .filter(|path| !path.is_empty())
                            .map(Into::into)
                            .into_iter()
                            .collect(),
                        ..$crate::__private::Described::blank()
                    }
                };
                let issue = $crate::__private::unchecked_list(error.issues().iter().map(issue).collect());
                Self { issue, ..$crate::__private::Described::blank() }
            }
        }

        impl OperationOutcome {
            /// An outcome with one error, and this text as its `diagnostics`.
            pub fn error(code: codes::IssueType, text: impl Into<FhirString>) -> Self {
                Self::of_one(codes::IssueSeverity::Error, code, text.into())
            }

            /// An outcome with one warning.
            pub fn warning(code: codes::IssueType, text: impl Into<FhirString>) -> Self {
                Self::of_one(codes::IssueSeverity::Warning, code, text.into())
            }

            fn of_one(severity: codes::IssueSeverity, code: codes::IssueType, text: FhirString) -> Self {
                let issue = operation_outcome::Issue {
                    severity: severity.into(),
                    code: code.into(),
                    diagnostics: Some(text).filter(|text| text.value().is_none_or(|text| !text.trim().is_empty())),
                    ..$crate::__private::Described::blank()
                };
                Self { issue: $crate::__private::unchecked_list(vec![issue]), ..$crate::__private::Described::blank() }
            }
        }

        impl From<$crate::Error> for OperationOutcome {
            fn from(error: $crate::Error) -> Self {
                Self::from(&error)
            }
        }

        impl<P: $crate::Profile<Base: Into<Resource>>> From<P> for Resource {
            fn from(profile: P) -> Self {
                Into::<P::Base>::into(profile).into()
            }
        }

        /// The compiler does not remember a proof that passes through a `dyn`. It would visit every variant again for
        /// each impl on each type that can hold a resource.
        #[expect(unsafe_code, reason = "it saves build time")]
        const _: () = {
            // SAFETY: the derive compiles only if the type of each variant is an `Item`, which is `Send + Sync`.
            unsafe impl Send for Resource {}
            unsafe impl Sync for Resource {}
        };

        impl Resource {
            /// The name of its type, such as `Patient`.
            pub fn resource_type(&self) -> &str {
                $crate::__private::Item::node(self).type_name()
            }

            /// Its logical id.
            pub fn id(&self) -> Option<&str> {
                $crate::__private::Item::node(self).text_of("id")
            }

            /// A copy as `T`, which is a resource or a profile of one. `None` if the resource is of another type, and
            /// an error if it is of that type and breaks the profile's rules.
            pub fn get<T: $crate::Fhir>(&self) -> Result<Option<T>, $crate::Error> {
                $crate::__private::resource_as($crate::__private::Item::node(self))
            }

            /// The same, checked as `from_json_with` would check it. After a tolerant read, pass the same options.
            pub fn get_with<T: $crate::Fhir>(
                &self,
                options: &$crate::Options,
            ) -> Result<Option<$crate::Parsed<T>>, $crate::Error> {
                $crate::__private::resource_with($crate::__private::Item::node(self), options)
            }

            /// Its `meta`. `None` also for `Resource::Other`, which holds only JSON.
            pub fn meta(&self) -> Option<&Meta> {
                $crate::__private::child_as($crate::__private::Item::node(self), "meta")
            }

            /// Whether it is of the type of `P`, and its `meta.profile` names `P` with no version or with that of `P`.
            ///
            /// That is a claim, which [`get`](Self::get) checks.
            pub fn claims<P: $crate::Profile>(&self) -> bool {
                let profile = <P as $crate::__private::Described>::shape();
                $crate::__private::claims($crate::__private::Item::node(self), profile)
            }
        }

        impl Bundle {
            /// The resources of its entries.
            pub fn resources(&self) -> impl Iterator<Item = &Resource> {
                self.entry.iter().filter_map(|entry| entry.resource.as_ref())
            }
        }
    };
}

macro_rules! primitives {
    ($($name:ident = $fhir:literal, $value:ty;)*) => {$(
        #[doc = concat!("FHIR's `", $fhir, "`.")]
        pub type $name = $crate::Primitive<$value, Element>;
    )*};
}

pub(crate) use {primitives, release_support};
