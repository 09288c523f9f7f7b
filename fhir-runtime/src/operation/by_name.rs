//! Reading parameters whose names no definition lists, such as the results of a CQL library.

use fhir_rules::{Scalar, lexical};

use crate::issue::{Error, Issue, IssueKind, Location};
use crate::table::layout::Types;
use crate::table::{Item, Node};
use crate::typed::Profile;
use crate::typed::convert::{copy_checked, fits};

/// Reads the parameters of a `Parameters`, an input or an output, or the parts of a parameter.
///
/// A primitive without a value is passed over: that is how CQL writes null and an empty list.
///
/// ```
/// use fhir_profiles::prelude::*;
/// use fhir_profiles::r4::{Parameters, parameters::Parameter};
///
/// let results = Parameters::from_iter([Parameter::new("Age", 54), Parameter::new("Smokes", false)]);
/// assert_eq!(results.value_of::<i32>("Age")?, Some(54));
/// assert!(results.value_of::<i32>("Smokes").is_err());
/// # Ok::<(), fhir_profiles::Error>(())
/// ```
pub trait ByName: Item {
    /// The one value of this name. It is an error if there are several, or if it is no `T`.
    fn value_of<T: FromParameter>(&self, name: &str) -> Result<Option<T>, Error> {
        let mut values = self.values_of(name)?;
        match values.len() {
            0 | 1 => Ok(values.pop()),
            found => Err(Issue::count(
                Location::parse(&format!("{}.where(name = '{name}')", list(self.node()).0)),
                0,
                1,
                found,
            )
            .into()),
        }
    }

    /// Every value of this name, in order. It is an error if one is no `T`.
    fn values_of<T: FromParameter>(&self, name: &str) -> Result<Vec<T>, Error> {
        let (path, parameters) = list(self.node());
        let named = parameters.enumerate().filter(|(_, parameter)| parameter.text_of("name") == Some(name));
        named.filter_map(|(index, parameter)| T::read(parameter, &format!("{path}[{index}]")).transpose()).collect()
    }

    /// The names, each once, in order.
    fn names(&self) -> Vec<&str> {
        let mut seen = std::collections::BTreeSet::new();
        list(self.node())
            .1
            .filter_map(|parameter| parameter.text_of("name"))
            .filter(|name| seen.insert(*name))
            .collect()
    }
}

/// A release's `Parameters` or its `Parameter`.
#[doc(hidden)]
pub trait Holder {}

impl<P: Profile<Base: Holder>> ByName for P {}

fn list(holder: Node<'_>) -> (&'static str, impl Iterator<Item = Node<'_>>) {
    if holder.is_resource() {
        ("Parameters.parameter", holder.child("parameter"))
    } else {
        ("part", holder.child("part"))
    }
}

/// What [`ByName`] can give: `bool`, `i32`, `i64`, `f64`, `String` (the text of any primitive that is no number or
/// boolean), any data type, resource or profile, and the `Parameter` itself, for its parts and extensions.
pub trait FromParameter: sealed::Read {}

impl<T: sealed::Read> FromParameter for T {}

mod sealed {
    pub trait Read: Sized {
        fn read(parameter: super::Node<'_>, path: &str) -> Result<Option<Self>, super::Error>;
    }
}

/// What a parameter holds; itself, if that is parts.
fn content(parameter: Node<'_>) -> Option<Node<'_>> {
    match parameter.first("value").or_else(|| parameter.first("resource")) {
        Some(value @ Node::Leaf(_)) => value.scalar().map(|_| value),
        other => other.or(Some(parameter)),
    }
}

fn mismatch(path: &str, expected: &str, found: Node<'_>) -> Error {
    let found = match found {
        Node::Raw(_) => "a resource whose type is not compiled in",
        _ if found.type_name() == "BackboneElement" => "parts",
        _ => found.type_name(),
    };
    Issue::error(Location::parse(path), IssueKind::Type, format!("expected {expected}, found {found}")).into()
}

macro_rules! plain {
    ($($type:ty, $expected:literal, $($found:pat => $value:expr),+;)*) => {$(
        impl sealed::Read for $type {
            fn read(parameter: Node<'_>, path: &str) -> Result<Option<Self>, Error> {
                let Some(node) = content(parameter) else { return Ok(None) };
                let is_decimal = node.type_name() == lexical::Kind::Decimal.name();
                let value = match (node.scalar(), is_decimal) {
                    $($found => $value,)+
                    _ => None,
                };
                value.map(Some).ok_or_else(|| mismatch(path, $expected, node))
            }
        }
    )*};
}

plain! {
    bool, "boolean", (Some(Scalar::Boolean(value)), _) => Some(value);
    i32, "an integer of 32 bits", (Some(Scalar::Integer(value)), _) => value.try_into().ok();
    i64, "an integer", (Some(Scalar::Integer(value)), _) => Some(value);
    f64, "a number",
        (Some(Scalar::Text(text)), true) => text.parse().ok(),
        (Some(Scalar::Integer(value)), _) => Some(value as f64);
    String, "text", (Some(Scalar::Text(text)), false) => Some(text.to_owned());
}

impl<T: Item> sealed::Read for T {
    fn read(parameter: Node<'_>, path: &str) -> Result<Option<Self>, Error> {
        let types = Types::of(T::kind());
        let node = if fits(parameter, T::kind()) { Some(parameter) } else { content(parameter) };
        let Some(node) = node else { return Ok(None) };
        let refusal = || mismatch(path, &T::ABOUT.types.join(" or "), node);
        let variant = types.find(node.type_name()).filter(|variant| fits(node, types.variants[*variant].kind));
        let mut value = T::blank(variant.ok_or_else(refusal)?);
        copy_checked(node, value.node_mut())?;
        if matches!(node, Node::Leaf(_)) && value.node().scalar().is_none() {
            return Err(
                Issue::error(Location::parse(path), IssueKind::Binding, "the code is not in the value set").into()
            );
        }
        Ok(Some(value))
    }
}
