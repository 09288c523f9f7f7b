//! Ids, and the references that lead to them or out of the document.

use std::collections::HashSet;

use super::{Level, Site, Walk};
use crate::check::references::Scope;
use crate::check::{Checker, Definitions, Lookup, ReferenceQuestion};
use crate::issue::{IssueKind, Path};
use crate::table::{Link, Node, Shape};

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
        for resource in container.all("contained") {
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
        if rest.starts_with(['/', '?'])
            && let Some(meant) = self.release.meant_by(name)
        {
            let message = format!("the reference names no type of resource; did you mean `{meant}`?");
            return self.fault_in(site, "reference", IssueKind::Reference, &message);
        }
        let query = rest.strip_prefix('?').filter(|_| self.release.has_resource(name));
        let is_parameter = |parameter: &str| parameter.find('=').is_some_and(|equals| equals > 0);
        let message = match query {
            _ if has_whitespace(reference) => "a reference is a URL, and has no whitespace",
            Some(query) if !query.split('&').all(is_parameter) => "expected a search, such as Patient?identifier=a",
            _ if reference.starts_with('#') => return,
            _ if self.checker.denies_target(reference, &site.scope) => "its target does not exist",
            None if !reference.contains(':') => match self.relative_reference(site, reference) {
                Some(message) => message,
                None => return,
            },
            _ => return,
        };
        self.fault_in(site, "reference", IssueKind::Reference, message);
    }
}

/// A first pass without branches spares nearly every reference the decoding of its characters.
fn has_whitespace(text: &str) -> bool {
    text.bytes().fold(false, |found, byte| found | !byte.is_ascii_graphic()) && text.contains(char::is_whitespace)
}

impl<'a> Checker<'a, '_> {
    fn denies_target(&self, reference: &str, scope: &Scope<'a>) -> bool {
        let sources = &self.run.sources;
        sources.knows_references()
            && self.run.resolve(reference, scope).is_none()
            && (matches!(self.run.lookup(reference), Some(Lookup::Missing))
                || sources.accepts_target(ReferenceQuestion { reference, profiles: &[] }) == Some(false))
    }

    /// The rule that a target meets one of these profiles, where the target is not in the document.
    pub(in crate::check) fn distant_target(
        &mut self,
        profiles: &[Link<&'static Shape>],
        node: Node<'a>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        // Without a hook there is only a warning to give, which `validate()` leaves out.
        if self.mode.thorough == Level::Off
            || (self.mode.thorough == Level::Warning && !self.run.sources.knows_references())
        {
            return;
        }
        let text = node.text_of("reference").or_else(|| node.first("reference")?.text_of("reference"));
        let Some(reference) = text.filter(|text| self.run.resolve(text, scope).is_none()) else {
            return;
        };
        let urls = || profiles.iter().filter_map(|profile| profile().table.url);
        let naming_them = |start: &str| {
            let mut message = String::with_capacity(192);
            message.push_str(start);
            urls().enumerate().for_each(|(index, url)| message.extend([if index == 0 { " " } else { " or " }, url]));
            message
        };
        let sources = self.run.sources;
        let ask = || sources.accepts_target(ReferenceQuestion { reference, profiles: &Vec::from_iter(urls()) });
        self.thoroughly(|this| match sources.knows_references().then(ask).flatten() {
            Some(true) => {}
            Some(false) => this.error(path, IssueKind::Target, naming_them("expected its target to conform to"), node),
            None => this.unavailable(path, naming_them("its target is not available to hold against"), reference),
        });
    }
}
