//! From parameters to a value.

use std::collections::HashMap;

use super::types::Type;
use super::{CQL_TYPE, Cause, CqlValue, ELEMENT, EMPTY_LIST, EMPTY_TUPLE, interval};
use crate::__private::{Item, Node};
use crate::fhirpath;
use crate::r4::extension::Value;
use crate::r4::parameters::Parameter;

/// The value of one or more parameters of the same name. `expected` is what an enclosing type says of it.
pub(super) fn value(named: &[&Parameter], expected: &Type) -> Result<CqlValue, Cause> {
    let stated = stated_type(named[0])?;
    let of_type = stated.as_ref().unwrap_or(expected);
    match (named, of_type) {
        ([only], _) if is_marked(only, EMPTY_LIST) => Ok(CqlValue::List(Vec::new())),
        // A list that is null.
        ([only], Type::List(_)) if has_no_value(only) && !is_marked(only, EMPTY_TUPLE) => Ok(CqlValue::Null),
        (_, Type::List(of_item)) => list(named, of_item),
        ([only], _) => item(only, of_type),
        _ => list(named, &Type::Any),
    }
}

fn list(items: &[&Parameter], of_item: &Type) -> Result<CqlValue, Cause> {
    let read = |parameter: &&Parameter| match stated_type(parameter)? {
        // On an item, the type of a list is that of the list around it.
        None | Some(Type::List(_)) => item(parameter, of_item),
        Some(stated) => item(parameter, &stated),
    };
    items.iter().map(read).collect::<Result<_, _>>().map(CqlValue::List)
}

fn item(parameter: &Parameter, of_type: &Type) -> Result<CqlValue, Cause> {
    match (&parameter.value, &parameter.resource, &parameter.part[..]) {
        _ if is_marked(parameter, EMPTY_LIST) => Ok(CqlValue::List(Vec::new())),
        _ if is_marked(parameter, EMPTY_TUPLE) => Ok(CqlValue::Tuple(Vec::new())),
        _ if has_no_value(parameter) => Ok(CqlValue::Null),
        (Some(value), None, []) => simple(value, of_type),
        (None, Some(resource), []) => Ok(CqlValue::Resource(resource.clone())),
        (None, None, parts @ [_, ..]) => of_parts(parts, of_type),
        _ => Err("expected one of a value, a resource and parts"),
    }
}

fn simple(value: &Value, of_type: &Type) -> Result<CqlValue, Cause> {
    let as_interval =
        |of_type: &Type| if let Type::Interval(point) = of_type { interval::read(value, point) } else { None };
    let may_be = |name| of_type.alternatives().iter().any(|of_type| of_type.is_system(name));
    match value {
        Value::String(digits) if may_be("Long") && !may_be("String") => {
            digits.to_string().parse().map(CqlValue::Long).map_err(|_| "expected the digits of a Long")
        }
        // So the guide's first version wrote it.
        Value::Integer(number) if of_type.is_system("Long") => {
            Ok(number.value().map_or(CqlValue::Null, |number| CqlValue::Long(number.into())))
        }
        _ => of_type.alternatives().iter().find_map(as_interval).unwrap_or_else(|| Ok(CqlValue::Value(value.clone()))),
    }
}

fn of_parts(parts: &[Parameter], of_type: &Type) -> Result<CqlValue, Cause> {
    let groups = by_name(parts);
    let types_of = |name: &str| {
        of_type.alternatives().iter().find_map(|of_type| match of_type {
            Type::Tuple(elements) => elements.iter().find(|(own, _)| own == name).map(|(_, of_type)| of_type),
            _ => None,
        })
    };
    let may_be_interval = of_type.alternatives().iter().any(|of_type| matches!(of_type, Type::Interval(_)));
    match &groups[..] {
        [Group { name, parts }] if name == ELEMENT && types_of(ELEMENT).is_none() => match parts[..] {
            [only] if is_marked(only, EMPTY_LIST) => Ok(CqlValue::List(Vec::new())),
            _ => list(parts, item_type(of_type)),
        },
        // An interval of times, for which FHIR has no type.
        _ if may_be_interval && groups.iter().all(|group| group.is_bound() && types_of(&group.name).is_none()) => {
            let bound = |name: &str| parts.iter().find(|part| part.name == name && !has_no_value(part))?.value.clone();
            Ok(CqlValue::Interval { low: bound("low"), high: bound("high") })
        }
        _ => {
            let element = |group: &Group<'_>| {
                Ok((group.name.clone(), value(&group.parts, types_of(&group.name).unwrap_or(&Type::Any))?))
            };
            groups.iter().map(element).collect::<Result<_, _>>().map(CqlValue::Tuple)
        }
    }
}

fn item_type(of_list: &Type) -> &Type {
    let mut alternatives = of_list.alternatives().iter();
    alternatives.find_map(|list| if let Type::List(item) = list { Some(&**item) } else { None }).unwrap_or(&Type::Any)
}

/// The parts of one name.
struct Group<'a> {
    name: String,
    parts: Vec<&'a Parameter>,
}

impl Group<'_> {
    fn is_bound(&self) -> bool {
        matches!((self.name.as_str(), &self.parts[..]), ("low" | "high", [part]) if part.value.is_some())
    }
}

fn by_name(parts: &[Parameter]) -> Vec<Group<'_>> {
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    for part in parts {
        let place = *places.entry(part.name.value()).or_insert_with(|| {
            groups.push(Group { name: part.name.to_string(), parts: Vec::new() });
            groups.len() - 1
        });
        groups[place].parts.push(part);
    }
    groups
}

fn stated_type(parameter: &Parameter) -> Result<Option<Type>, Cause> {
    let stated = parameter.extension.iter().find(|extension| extension.url == CQL_TYPE);
    let parse =
        |value: &Option<Value>| if let Some(Value::String(text)) = value { Type::parse(text.value()?) } else { None };
    stated.map(|stated| parse(&stated.value).ok_or("`cqf-cqlType` is no type specifier")).transpose()
}

/// A primitive that has only extensions.
fn has_no_value(parameter: &Parameter) -> bool {
    parameter.value.as_ref().is_some_and(|value| matches!(value.node(), Node::Leaf(_)))
        && fhirpath!("value.hasValue().not()").is_true(parameter) == Ok(true)
}

fn is_marked(parameter: &Parameter, url: &str) -> bool {
    static MARK: fhirpath::Expression = fhirpath!("value.extension(%url).value = true", %url);
    has_no_value(parameter) && MARK.with("url", url).is_true(parameter) == Ok(true)
}
