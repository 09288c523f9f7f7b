//! What a call is made on, and its path.

use fhir_rules::lexical;

use crate::issue::{Issue, IssueKind, Location};
use crate::operation::{Level, Operation};
use crate::wire::issue;
use crate::wire::path::{self, HISTORY, SEARCH};

/// What a call is made on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// The whole server.
    System,
    /// A resource type.
    Type(String),
    /// One resource: its type and its id.
    Instance(String, String),
    /// One version of a resource: its type, its id and the version's id.
    Version(String, String, String),
}

impl Target {
    /// Its level.
    pub fn level(&self) -> Level {
        match self {
            Self::System => Level::System,
            Self::Type(_) => Level::Type,
            Self::Instance(..) | Self::Version(..) => Level::Instance,
        }
    }

    /// The resource type, unless it is the whole server.
    pub fn resource_type(&self) -> Option<&str> {
        match self {
            Self::System => None,
            Self::Type(name) | Self::Instance(name, _) | Self::Version(name, ..) => Some(name),
        }
    }

    /// The id, if it is one resource.
    pub fn id(&self) -> Option<&str> {
        if let Self::Instance(_, id) | Self::Version(_, id, _) = self { Some(id) } else { None }
    }

    /// The id of the version, if it is one version of a resource.
    pub fn version(&self) -> Option<&str> {
        if let Self::Version(_, _, version) = self { Some(version) } else { None }
    }

    fn check<O: Operation>(&self) -> Result<(), Issue> {
        let refusal = |why: String| Err(issue(IssueKind::NotFound, format!("`${}` {why}", O::CODE)));
        let is_name = |name: &str| {
            name.starts_with(|c: char| c.is_ascii_uppercase()) && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
        };
        match self.resource_type() {
            _ if !O::LEVELS.contains(&self.level()) => {
                refusal(format!("cannot be called at the {} level", self.level()))
            }
            Some(name) if O::ON_ANY_RESOURCE && !is_name(name) => refusal("needs the name of a resource type".into()),
            Some(name) if !O::ON_ANY_RESOURCE && !O::RESOURCES.contains(&name) => {
                refusal(format!("is only for {}", O::RESOURCES.join(", ")))
            }
            _ => Ok(()),
        }
    }

    /// What follows the base in a URL. A named query has no segment of its own.
    pub(super) fn path<O: Operation>(&self) -> Result<String, Issue> {
        self.check::<O>()?;
        let segments = self.resource_type().into_iter().chain(self.id());
        let segments = segments.chain(self.version().into_iter().flat_map(|version| [HISTORY, version]));
        let mut path = path::join(segments)?;
        if !O::IS_QUERY {
            path += &path::join([O::CODE])?.replacen('/', "/$", 1);
        }
        Ok(path)
    }

    pub(super) fn from_path<O: Operation>(base: &str, path: &str) -> Result<Self, Issue> {
        let elsewhere = || issue(IssueKind::NotFound, format!("the path is not one of `${}` below `{base}`", O::CODE));
        let below = &path::below(base, path).ok_or_else(elsewhere)?[..];
        let segments = match below.split_last() {
            Some((last, before)) if O::IS_QUERY && last == SEARCH => before,
            _ if O::IS_QUERY => below,
            Some((last, before)) if last.strip_prefix('$') == Some(O::CODE) => before,
            _ => return Err(elsewhere()),
        };
        let target = match segments {
            [] => Self::System,
            [name] => Self::Type(name.clone()),
            [name, id] => Self::Instance(name.clone(), id.clone()),
            [name, id, history, version] if history == HISTORY && takes_versions(O::URL) => {
                Self::Version(name.clone(), id.clone(), version.clone())
            }
            _ => return Err(elsewhere()),
        };
        target.check::<O>()?;
        for id in target.id().into_iter().chain(target.version()) {
            match id {
                _ if !lexical::Kind::Id.accepts(id) => {
                    return Err(Issue::lexical(Location::NOWHERE, lexical::Kind::Id, id));
                }
                "." | ".." => return Err(elsewhere()),
                _ => {}
            }
        }
        Ok(target)
    }
}

/// A definition has no element that says so. FHIR says it in words, of its three operations on `meta`.
fn takes_versions(url: &str) -> bool {
    let name = url.strip_prefix("http://hl7.org/fhir/OperationDefinition/Resource-");
    matches!(name, Some("meta" | "meta-add" | "meta-delete"))
}
