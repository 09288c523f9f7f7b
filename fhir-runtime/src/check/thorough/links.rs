//! Ids, and the references that lead to them or out of the document.

use std::collections::HashSet;

use super::{Level, Site, Walk};
use crate::check::references::Scope;
use crate::check::{Checker, Definitions, Lookup, ReferenceQuestion};
use crate::issue::{IssueKind, Path};
use crate::table::Node;
use crate::table::checks::TargetProfiles;

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn element_id(&mut self, site: &Site<'a, '_>) {
        // A differential repeats the ids of its snapshot, and invariants keep each of them unique.
        let is_new =
            site.node.type_name() == "ElementDefinition" || site.text("id").is_none_or(|id| self.ids.insert(id));
        if !is_new {
            self.fault_in(site, "id", IssueKind::Id, "another element of this resource has the same id");
        }
    }

    pub(super) fn contained_ids(&mut self, container: &Site<'a, '_>) {
        let mut ids = HashSet::new();
        for resource in container.each("contained") {
            match resource.text("id") {
                None => self.fault(&resource, IssueKind::Id, "a contained resource needs an id"),
                Some(id) if !ids.insert(id) => {
                    self.fault_in(&resource, "id", IssueKind::Id, "another contained resource has the same id");
                }
                Some(_) => {}
            }
        }
    }

    pub(super) fn reference(&mut self, site: &Site<'a, '_>) {
        let Some(reference) = site.node.text_of("reference") else { return };
        let (name, rest) = reference.split_at(reference.bytes().take_while(u8::is_ascii_alphanumeric).count());
        let is_type = self.release.has_resource(name);
        if !is_type
            && rest.starts_with(['/', '?'])
            && let Some(meant) = self.release.meant_by(name)
        {
            let message = format!("the reference names no type of resource; did you mean `{meant}`?");
            return self.fault_in(site, "reference", IssueKind::Reference, &message);
        }
        let query = rest.strip_prefix('?').filter(|_| is_type);
        let message = match query {
            _ if has_whitespace(reference) => "a reference is a URL, and has no whitespace",
            Some(query) if !is_query(query) => "expected a search, such as Patient?identifier=a",
            _ if reference.starts_with('#') => return,
            _ if self.checker.denies_target(reference, &site.scope) => "its target does not exist",
            None => match self.relative_reference(site, reference) {
                Some(message) => message,
                None => return,
            },
            _ => return,
        };
        self.fault_in(site, "reference", IssueKind::Reference, message);
    }
}

/// Whether each parameter has a name and a value.
fn is_query(query: &str) -> bool {
    let is_parameter = |parameter: &str| parameter.bytes().position(|byte| byte == b'=').is_some_and(|at| at > 0);
    if has_byte(query, |byte| byte == b'&') { query.split('&').all(is_parameter) } else { is_parameter(query) }
}

/// A first pass without branches spares nearly every reference the decoding of its characters.
fn has_whitespace(text: &str) -> bool {
    has_byte(text, |byte| !byte.is_ascii_graphic()) && text.contains(char::is_whitespace)
}

/// In blocks without branches, which become vector instructions.
#[inline(always)]
fn has_byte(text: &str, test: impl Fn(u8) -> bool) -> bool {
    let in_block = |block: &[u8]| block.iter().fold(false, |found, &byte| found | test(byte));
    // An overlapping read saves a loop over the last few.
    match text.as_bytes().last_chunk::<16>() {
        Some(last) => in_block(last) || text.as_bytes().as_chunks::<16>().0.iter().any(|block| in_block(block)),
        None => in_block(text.as_bytes()),
    }
}

impl<'a> Checker<'a, '_> {
    fn denies_target(&self, reference: &str, scope: &Scope<'a>) -> bool {
        let sources = &self.run.sources;
        sources.may_know(reference)
            && self.run.resolve(reference, scope).is_none()
            && (matches!(self.run.lookup(reference), Some(Lookup::Missing))
                || sources.accepts_target(ReferenceQuestion { reference, profiles: &[] }) == Some(false))
    }

    /// The rule that a target meets one of these profiles, where the target is not in the document.
    pub(in crate::check) fn distant_target(&mut self, rule: &'static TargetProfiles, node: Node<'a>, path: &Path<'_>) {
        // Without a hook there is only a warning to give, which `validate()` leaves out.
        if self.mode.thorough == Level::Off
            || (self.mode.thorough == Level::Warning && !self.run.sources.knows_references())
        {
            return;
        }
        let text = node.text_of("reference").or_else(|| node.first("reference")?.text_of("reference"));
        let Some(reference) = text else { return };
        let sources = self.run.sources;
        let ask = || sources.accepts_target(ReferenceQuestion { reference, profiles: &rule.urls() });
        self.thoroughly(|this| match sources.may_know(reference).then(ask).flatten() {
            Some(true) => {}
            Some(false) => {
                let message = format!("expected its target to conform to {}", rule.urls().join(" or "));
                this.error(path, IssueKind::Target, message, node);
            }
            None => this.unavailable(path, rule.warning(), reference),
        });
    }
}
