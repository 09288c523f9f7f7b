//! The names of resource types that no variant of `Resource` has.

use crate::issue::{Issue, IssueKind, Path};
use crate::support::typos::is_typo_for;
use crate::table::Kind;
use crate::table::layout::Types;

/// Whether a resource's type could have this name.
pub(crate) fn is_type_name(name: &str) -> bool {
    name.len() <= 255
        && name.starts_with(|first: char| first.is_ascii_uppercase())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// An error for a typo in the name of a type, and a warning for any other that the release lacks.
#[cold]
pub(crate) fn judge(name: &str, resources: &Types, path: &Path<'_>) -> Option<Issue> {
    of_release(resources).filter(|known| known.binary_search(&name).is_err())?;
    let issue = match typo_in(name, resources) {
        Some(message) => Issue::error(path.location(), IssueKind::Type, message),
        None => {
            let message = "this release has no such type of resource, so its content is not checked";
            Issue::unchecked(path.location(), message)
        }
    };
    Some(issue.about(name))
}

/// The message for a name that is nearly that of one of the release's types.
pub(super) fn typo_in(name: &str, resources: &Types) -> Option<String> {
    let known = of_release(resources).filter(|known| known.binary_search(&name).is_err())?;
    let meant = known.iter().find(|known| is_typo_for(known, name))?;
    Some(format!("unknown type of resource; did you mean `{meant}`?"))
}

/// The release's types, compiled in or not. Its `Reference` lists them, and every resource leads there.
fn of_release(resources: &Types) -> Option<&'static [&'static str]> {
    let mut types = resources;
    for element in ["meta", "extension", "value"] {
        let Kind::Object(shape) = types.variants.first()?.kind else { return None };
        types = &shape.layout().elements[shape.layout().index_of(element)?].types;
    }
    let Kind::Object(reference) = types.variants[types.find("Reference")?].kind else { return None };
    Some(reference.table.resource_types).filter(|known| !known.is_empty())
}
