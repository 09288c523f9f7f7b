//! The forms that the specification's prose demands of URIs, beyond the regex of their types.

use fhir_rules::lexical::Kind;
use fhir_rules::naming::unversioned;

use super::{Site, Walk};
use crate::issue::IssueKind;
use crate::table::Rule;

/// The scheme of an absolute URI.
pub(super) fn scheme(uri: &str) -> Option<&str> {
    let (scheme, _) = uri.split_once(':')?;
    let is_scheme = scheme.starts_with(|first: char| first.is_ascii_alphabetic())
        && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-._".contains(&byte));
    is_scheme.then_some(scheme)
}

/// Canonical URLs are compared as text, so their scheme must be in its normal form, which is small letters.
pub(super) fn is_absolute(uri: &str) -> bool {
    is_of_the_web(uri)
        || scheme(uri)
            .is_some_and(|scheme| uri.len() > scheme.len() + 1 && !scheme.bytes().any(|byte| byte.is_ascii_uppercase()))
}

/// Whether it can name a code system or a system of identifiers.
pub(super) fn is_system(uri: &str) -> bool {
    ["http:", "https:", "urn:"].iter().any(|scheme| uri.starts_with(scheme))
}

/// Whether it starts as most URIs do. [`Walk::uri`] finds no fault in such a one.
#[inline]
pub(super) fn is_of_the_web(uri: &str) -> bool {
    uri.starts_with("http:/") || uri.starts_with("https:/")
}

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn uri(&mut self, site: &Site<'a, '_>, kind: Kind, uri: &'a str) {
        let name = || unversioned(uri.split('#').next().unwrap_or(uri));
        // A root and one or two short arcs name no system. Those below 1.3 are the exception.
        let is_oid = |oid| Kind::Oid.accepts(oid) && (oid.rfind('.') >= Some(12) || oid.starts_with("urn:oid:1.3"));
        let message = match uri {
            _ if uri.starts_with("urn:uuid:") && !Kind::Uuid.accepts(name()) => {
                "expected a UUID in small letters after `urn:uuid:`"
            }
            _ if uri.starts_with("urn:oid:") && !is_oid(name()) => "expected a full OID after `urn:oid:`",
            _ if uri.starts_with("oid:") || uri.starts_with("uuid:") => "expected `urn:` before `oid:` or `uuid:`",
            _ if kind != Kind::Canonical || is_absolute(uri) => return,
            _ if !uri.starts_with('#') => "expected an absolute URL, or `#` and the id of a contained resource",
            _ if uri == "#" || self.is_anchor(site, &unversioned(uri)[1..]) => return self.contained_target(site),
            _ => "no contained resource has this id",
        };
        self.fault(site, IssueKind::Uri, message);
    }

    /// Holds what a canonical URL names with `#` to the targets that the base type allows.
    fn contained_target(&mut self, site: &Site<'a, '_>) {
        let Some(layout) = site.parent.and_then(|holder| Some(holder.node.object()?.layout())) else { return };
        let rules = layout.index_of(site.name).map_or(&[][..], |index| layout.elements[index].field.detail.rules);
        for rule in rules.iter().chain(rules.iter().filter_map(Rule::nested).copied().flatten()) {
            if let Rule::CanonicalTargets(types) = rule {
                self.checker.canonical_target(types, site.node, &site.scope, &site.path);
            }
        }
    }

    pub(super) fn identifier(&mut self, site: &Site<'a, '_>) {
        match site.text("system") {
            Some("urn:ietf:rfc:3986") if site.text("value").is_some_and(|value| scheme(value).is_none()) => {
                self.fault_in(
                    site,
                    "value",
                    IssueKind::Uri,
                    "expected an absolute URI, as the system says that the value is one",
                );
            }
            Some(system) if !is_system(system) && !system.starts_with("ldap:") => {
                self.fault_in(site, "system", IssueKind::Uri, "expected an absolute URL or a URN");
            }
            _ => {}
        }
    }
}
