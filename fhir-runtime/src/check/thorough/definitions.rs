//! Finds the Questionnaire or the Measure that a resource names.

use fhir_rules::naming::unversioned;

use super::{Site, Walk};
use crate::check::references::Scope;
use crate::issue::IssueKind;
use crate::table::Node;

impl<'a> Walk<'a, '_, '_> {
    /// As [`definition_at`](Self::definition_at), for the element `name`.
    pub(super) fn definition_in(&mut self, holder: &Site<'a, '_>, name: &str, type_name: &str) -> Option<Scope<'a>> {
        self.definition_at(&holder.first(name)?, type_name)
    }

    /// The scope inside the resource that a canonical URL names. It says why if there is none.
    pub(super) fn definition_at(&mut self, site: &Site<'a, '_>, type_name: &str) -> Option<Scope<'a>> {
        let (canonical, run) = (site.node.text()?, self.checker.run);
        let is_meant = |inside: &Scope<'a>| inside.resource.is_some_and(|found| has_version(found, canonical));
        let found = (run.resolve(canonical, &site.scope).filter(is_meant))
            .or_else(|| run.resolve(unversioned(canonical), &site.scope).filter(is_meant));
        match found.and_then(|inside| inside.resource) {
            Some(resource) if resource.type_name() == type_name => return found,
            // The check of targets has reported a contained one.
            Some(_) if canonical.starts_with('#') => {}
            Some(_) => self.fault(site, IssueKind::Target, &format!("expected the URL of a {type_name}")),
            None => self.checker.unavailable(&site.path, format!("this {type_name} is not available"), canonical),
        }
        None
    }
}

/// Whether a resource is of the version that a canonical URL asks for. `1.2` stands for `1.2.3` too.
pub(super) fn has_version(resource: Node<'_>, canonical: &str) -> bool {
    let wanted = canonical.split_once('|').map(|(_, version)| version);
    wanted
        .zip(resource.text_of("version"))
        .is_none_or(|(wanted, stated)| fhir_rules::naming::is_version(stated, wanted))
}
