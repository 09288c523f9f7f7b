//! CQL's values as `Parameters`, by the type mapping of Using CQL with FHIR 2.0.0.

mod interval;
mod read;
mod types;
mod write;

use crate::__private::entries::refusal;
use crate::Error;
use crate::r4::extension::Value;
use crate::r4::parameters::Parameter;
use crate::r4::{Parameters, Resource};

const CQL_TYPE: &str = "http://hl7.org/fhir/StructureDefinition/cqf-cqlType";
const ABSENT: &str = "http://hl7.org/fhir/StructureDefinition/data-absent-reason";
const EMPTY_LIST: &str = "http://hl7.org/fhir/StructureDefinition/cqf-isEmptyList";
const EMPTY_TUPLE: &str = "http://hl7.org/fhir/StructureDefinition/cqf-isEmptyTuple";
/// The name of each part of a list inside a list.
const ELEMENT: &str = "element";

/// An argument or a result of CQL.
///
/// ```
/// use fhir_profiles::r4::Parameters;
/// use fhir_profiles::{CqlValue, date};
///
/// let year = CqlValue::interval(date!("2024-01-01"), date!("2024-12-31"));
/// let arguments = Parameters::from_iter(year.to_parameters("Measurement Period")?);
/// assert_eq!(CqlValue::from_parameters(&arguments, "Measurement Period")?, Some(year));
/// # Ok::<(), fhir_profiles::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum CqlValue {
    /// CQL's `null`.
    Null,
    /// A value of a simple type of CQL, or of a data type of FHIR. A Code is a `Coding`, and a Concept a
    /// `CodeableConcept`.
    Value(Value),
    /// A Long, for which R4 has no type.
    Long(i64),
    /// A resource.
    Resource(Resource),
    /// An interval of numbers, quantities, dates or times. It is closed, as the mapping knows no other.
    Interval {
        /// `None` if it is unknown.
        low: Option<Value>,
        /// `None` if it is unknown.
        high: Option<Value>,
    },
    /// A list.
    List(Vec<CqlValue>),
    /// A tuple's elements by name, in order. A backbone element and an extension come as tuples too.
    Tuple(Vec<(String, CqlValue)>),
}

impl<V: Into<Value>> From<V> for CqlValue {
    fn from(value: V) -> Self {
        Self::Value(value.into())
    }
}

impl CqlValue {
    /// A closed interval.
    pub fn interval<V: Into<Value>>(low: V, high: V) -> Self {
        Self::Interval { low: Some(low.into()), high: Some(high.into()) }
    }

    /// A list of these items.
    pub fn list(items: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    /// A tuple of these elements.
    pub fn tuple<'a>(elements: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::Tuple(elements.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
    }

    /// The value of this name, or `None` if no parameter has the name.
    ///
    /// Only the extension `cqf-cqlType` tells a list of one item from the item, and an interval from a `Period` or a
    /// `Range`. Where a server leaves it out, the result is the latter.
    pub fn from_parameters(parameters: &Parameters, name: &str) -> Result<Option<Self>, Error> {
        let named: Vec<_> = parameters.parameter.iter().filter(|parameter| parameter.name == name).collect();
        let value = (!named.is_empty()).then(|| read::value(&named, &types::Type::Any));
        value.transpose().map_err(|cause| fault(name, cause))
    }

    /// One parameter of this name, or one for each item of a list.
    ///
    /// It is an error if they would mean another value, as the parameter for a list of one `null` does.
    pub fn to_parameters(&self, name: &str) -> Result<Vec<Parameter>, Error> {
        let parameters = write::value(name, self).map_err(|cause| fault(name, cause))?;
        match read::value(&Vec::from_iter(&parameters), &types::Type::Any) {
            Ok(meant) if meant == *self => Ok(parameters),
            _ => Err(fault(name, "the mapping to parameters cannot tell this value from another")),
        }
    }
}

/// What is wrong with a value. It shows no data.
type Cause = &'static str;

fn fault(name: &str, cause: Cause) -> Error {
    refusal(format!("Parameters.parameter.where(name = '{name}')"), crate::IssueKind::Type, cause)
}
