//! Where and how an operation can be called. The derive implements these traits, and compiler errors name them.

/// What an operation is called on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    /// The whole server.
    System,
    /// A resource type.
    Type,
    /// One resource.
    Instance,
}

/// FHIR's word for it.
impl std::fmt::Display for Level {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::System => "system",
            Self::Type => "type",
            Self::Instance => "instance",
        })
    }
}

/// The operation can be called on the whole server.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be called at the system level",
    label = "its definition does not allow `[base]/$operation`"
)]
pub trait OnSystem {}

/// The operation can be called on a resource type.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be called at the type level",
    label = "its definition does not allow `[base]/[type]/$operation`"
)]
pub trait OnType {}

/// The operation can be called on one resource.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be called at the instance level",
    label = "its definition does not allow `[base]/[type]/[id]/$operation`"
)]
pub trait OnInstance {}

/// A call at the type level leaves no choice of resource type.
///
/// It also holds where there is no such call, so that one mistake gives one error.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is for several resource types",
    label = "name one with `on_type_of(base, resource_type)`"
)]
pub trait ImpliesType {}

/// [`ImpliesType`], for the instance level.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is for several resource types",
    label = "name one with `on_instance_of(base, resource_type, id)`"
)]
pub trait ImpliesInstanceType {}

/// The operation's definition does not say that it changes state.
#[diagnostic::on_unimplemented(
    message = "`{Self}` changes the server's state, so it cannot be called by GET",
    label = "use `post`"
)]
pub trait Safe {}
