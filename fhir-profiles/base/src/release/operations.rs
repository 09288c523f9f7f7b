//! What each release's `Parameters` and `Binary` have for operations.

/// `$value` is the type of `Parameters.parameter.value[x]`.
macro_rules! operation_support {
    ($release:ident, $value:ty) => {
        mod $release {
            use $crate::$release::*;

            impl parameters::Parameter {
                /// A parameter with a value.
                pub fn new(name: impl Into<FhirString>, value: impl Into<$value>) -> Self {
                    Self { value: Some(value.into()), ..Self::named(name.into()) }
                }

                /// A parameter with a resource.
                pub fn of_resource(name: impl Into<FhirString>, resource: impl Into<Resource>) -> Self {
                    Self { resource: Some(resource.into()), ..Self::named(name.into()) }
                }

                /// A parameter with parts.
                pub fn of_parts(name: impl Into<FhirString>, parts: impl IntoIterator<Item = Self>) -> Self {
                    Self { part: parts.into_iter().collect(), ..Self::named(name.into()) }
                }

                fn named(name: FhirString) -> Self {
                    Self { name, ..$crate::__private::Described::blank() }
                }
            }

            impl FromIterator<parameters::Parameter> for Parameters {
                fn from_iter<I: IntoIterator<Item = parameters::Parameter>>(parameters: I) -> Self {
                    Self { parameter: parameters.into_iter().collect(), ..Self::default() }
                }
            }

            #[cfg(feature = "http")]
            impl Binary {
                /// Content of a media type, such as `application/fhir+ndjson`.
                pub fn new(content_type: impl Into<Code>, content: impl AsRef<[u8]>) -> Self {
                    let data = $crate::__private::encode_binary(content.as_ref()).map(Into::into);
                    Self { content_type: content_type.into(), data, ..$crate::__private::Described::blank() }
                }

                /// The bytes that `data` holds in base 64.
                pub fn content(&self) -> Result<Vec<u8>, $crate::Error> {
                    $crate::__private::binary_content($crate::__private::Item::node(self))
                }
            }

            impl $crate::__private::Holder for Parameters {}
            impl $crate::__private::Holder for parameters::Parameter {}
            impl $crate::ByName for Parameters {}
            impl $crate::ByName for parameters::Parameter {}

            impl $crate::__private::Envelope for Parameters {
                type Value = $value;
                type Resource = Resource;
                type Outcome = OperationOutcome;

                fn outcome(error: &$crate::Error) -> OperationOutcome {
                    error.into()
                }
                fn from_resource(resource: Resource) -> Result<Self, Resource> {
                    if let Resource::Parameters(parameters) = resource {
                        Ok(parameters.into_inner())
                    } else {
                        Err(resource)
                    }
                }
                fn into_resource(self) -> Resource {
                    self.into()
                }
                fn push_value(&mut self, name: &str, value: Self::Value) {
                    self.parameter.push(parameters::Parameter::new(name, value));
                }
                fn push_resource(&mut self, name: &str, resource: Resource) {
                    self.parameter.push(parameters::Parameter::of_resource(name, resource));
                }
                #[cfg(feature = "http")]
                fn binary(content_type: &str, content: &[u8]) -> Resource {
                    Binary::new(content_type, content).into()
                }
            }
        }
    };
}

#[cfg(feature = "r4")]
operation_support!(r4, extension::Value);
#[cfg(feature = "r4b")]
operation_support!(r4b, parameters::parameter::Value);
#[cfg(feature = "r5")]
operation_support!(r5, extension::Value);
