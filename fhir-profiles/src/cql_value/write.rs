//! From a value to parameters.

use super::types::Type;
use super::{ABSENT, CQL_TYPE, Cause, CqlValue, ELEMENT, EMPTY_LIST, EMPTY_TUPLE, interval};
use crate::__private::Described;
use crate::r4::extension::Value;
use crate::r4::parameters::Parameter;
use crate::r4::{Boolean, Extension};

/// Each parameter names the type of the whole value, which its parts then need not.
pub(super) fn value(name: &str, value: &CqlValue) -> Result<Vec<Parameter>, Cause> {
    let of_type = extension(CQL_TYPE, Type::of(value).to_string().into());
    let mut parameters = repeated(name, value)?;
    parameters.iter_mut().for_each(|parameter| parameter.extension.push(of_type.clone()));
    Ok(parameters)
}

fn repeated(name: &str, value: &CqlValue) -> Result<Vec<Parameter>, Cause> {
    match value {
        CqlValue::List(items) if items.is_empty() => Ok(vec![marked(name, EMPTY_LIST, true.into())]),
        CqlValue::List(items) => items.iter().map(|item| single(name, item)).collect(),
        _ => Ok(vec![single(name, value)?]),
    }
}

fn single(name: &str, value: &CqlValue) -> Result<Parameter, Cause> {
    Ok(match value {
        CqlValue::Null => marked(name, ABSENT, Value::Code("unknown".into())),
        CqlValue::Value(value) => Parameter::new(name, value.clone()),
        CqlValue::Long(number) => Parameter::new(name, number.to_string()),
        CqlValue::Resource(resource) => Parameter::of_resource(name, resource.clone()),
        CqlValue::Interval { low, high } => interval::write(name, low.as_ref(), high.as_ref())?,
        CqlValue::List(_) => Parameter::of_parts(name, repeated(ELEMENT, value)?),
        CqlValue::Tuple(elements) if elements.is_empty() => marked(name, EMPTY_TUPLE, true.into()),
        CqlValue::Tuple(elements) => {
            let parts = elements.iter().map(|(name, element)| repeated(name, element));
            Parameter::of_parts(name, parts.collect::<Result<Vec<_>, _>>()?.into_iter().flatten())
        }
    })
}

/// A parameter must hold something, so the mark goes on a boolean that has no value.
fn marked(name: &str, url: &str, mark: Value) -> Parameter {
    let mut nothing = Boolean::absent();
    nothing.element_mut().extension.push(extension(url, mark));
    Parameter::new(name, nothing)
}

fn extension(url: &str, value: Value) -> Extension {
    Extension { url: url.into(), value: Some(value), ..Described::blank() }
}
