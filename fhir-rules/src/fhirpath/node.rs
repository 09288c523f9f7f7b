//! What the engine needs to know about the data and its surroundings.

use super::Name;

/// The value of a primitive. Decimals, dates and times are `Text`; [`Node::type_name`] tells which.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar<'a> {
    /// A `boolean`.
    Boolean(bool),
    /// One of the integer types.
    Integer(i64),
    /// Any other primitive, as written.
    Text(&'a str),
}

/// A handle on a resource or on one of its elements.
pub trait Node<'a>: Copy + 'a {
    /// The FHIR type, such as `Patient`, `BackboneElement` or `dateTime`.
    ///
    /// Inside a resource of an unknown type it is empty for objects, and follows the JSON form for primitives.
    fn type_name(self) -> &'a str;
    /// Whether `type_name` is this node's type or one of its ancestors.
    fn is_a(self, type_name: &str) -> bool;
    /// Whether the type is primitive, with or without a value.
    fn is_primitive(self) -> bool;
    /// The value; `None` for complex nodes and for primitives that have only extensions.
    fn scalar(self) -> Option<Scalar<'a>>;
    /// Visits the children called `name`, which has no `[x]`. A primitive's children are `id` and `extension`.
    fn child(self, name: &str, each: &mut dyn FnMut(Self));
    /// The first of those.
    #[inline]
    fn first_child(self, name: &str) -> Option<Self> {
        let mut first = None;
        self.child(name, &mut |child| _ = first.get_or_insert(child));
        first
    }
    /// The same children as [`child`](Self::child) visits, for a name that can remember its field.
    #[inline]
    fn child_by(self, name: &Name, mut each: impl FnMut(Self)) {
        self.child(name.as_str(), &mut each);
    }
    /// Visits all children with their names, in the order of the definition.
    fn children(self, each: &mut dyn FnMut(&'a str, Self));
    /// An address that tells one resource from another.
    fn identity(self) -> usize;
}

/// The surroundings of the context node. Every `None` makes the result [`Error::Undecided`] if it is needed.
pub trait Environment<'a, N: Node<'a>> {
    /// `%resource`: the resource that holds the context node.
    fn resource(&self) -> Option<N>;
    /// `%rootResource`: the container of `%resource` if that is contained, or else `%resource`.
    fn root_resource(&self) -> Option<N>;
    /// The resource that `reference` points to.
    fn resolve(&self, reference: &str) -> Option<N>;
    /// Whether the value set has this code. A bare `code` comes without a system.
    fn member_of(&self, value_set: &str, system: Option<&str>, code: &str) -> Option<bool>;
    /// Whether `node` meets the profile.
    fn conforms_to(&self, node: N, profile: &str) -> Option<bool>;
    /// Whether the profile puts `node` into the slice with this name or id.
    fn is_in_slice(&self, _node: N, _profile: &str, _slice: &str) -> Option<bool> {
        None
    }
}

/// Why an expression has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The result depends on something that the [`Environment`] does not have.
    Undecided,
    /// Several items stand where a condition is expected. HL7's validator counts this as a violation.
    SeveralConditions,
    /// The expression does not apply to this data. The message never quotes the data.
    Failed(String),
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Error::Undecided => {
                "the result depends on a resource, value set, profile, unit or regex engine that is not available"
            }
            Error::SeveralConditions => "the rule takes a list as a condition, which FHIRPath allows for one item only",
            Error::Failed(cause) => cause,
        })
    }
}

impl std::error::Error for Error {}

/// The engine's own form of [`Error`], which is free to copy and to drop.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Undecided,
    SeveralConditions,
    Failed(&'static str),
}

pub(crate) type Outcome<T> = Result<T, Fault>;

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        match fault {
            Fault::Undecided => Error::Undecided,
            Fault::SeveralConditions => Error::SeveralConditions,
            Fault::Failed(cause) => Error::Failed(cause.to_owned()),
        }
    }
}
