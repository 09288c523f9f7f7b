//! Where the target of a reference must be, and whether the reference names a version of it.

use fhir_rules::lexical::Release;

use super::Checker;
use super::references::{Scope, reference_of};
use super::thorough::Level;
use crate::issue::{IssueKind, Path};
use crate::table::Node;

/// The URL of a `Reference`, a `CodeableReference` or a `canonical`. One that has only an identifier leads nowhere.
fn url_of(node: Node<'_>) -> Option<(Node<'_>, &str)> {
    let url = match node.type_name() {
        "canonical" => node,
        "Reference" | "CodeableReference" => reference_of(node)?.first("reference")?,
        // A rule on a choice may be stated for all of its types.
        _ => return None,
    };
    Some((url, url.text()?))
}

impl<'a> Checker<'a, '_> {
    #[inline(never)]
    pub(super) fn aggregation(&mut self, modes: &[&str], node: Node<'a>, scope: &Scope<'a>, path: &Path<'_>) {
        let Some((url, text)) = url_of(node) else { return };
        let refuse = |this: &mut Self| {
            this.error(path, IssueKind::Target, format!("expected a target that is {}", modes.join(" or ")), url);
        };
        // A target in the same Bundle is a referenced one too.
        if modes.contains(&if text.starts_with('#') { "contained" } else { "referenced" }) {
            return;
        }
        if text.starts_with('#') || !modes.contains(&"bundled") {
            return refuse(self);
        }
        if !scope.is_in_bundle() {
            // R5 asks this only of a resource in a Bundle. In R4 one must still be built before it is put there.
            if self.release != Release::R5 && self.mode.thorough != Level::Off {
                self.thoroughly(refuse);
            }
        } else if self.run.resolve_in_document(text, scope).is_none() {
            match node {
                Node::Leaf(_) => self.undecided(path, "a canonical URL is not looked up in the Bundle".to_owned()),
                _ => refuse(self),
            }
        }
    }

    #[inline(never)]
    pub(super) fn versioning(&mut self, rule: &str, node: Node<'a>, path: &Path<'_>) {
        // A contained resource has no version of its own.
        let Some((url, text)) = url_of(node).filter(|(_, text)| !text.starts_with('#')) else { return };
        let is_canonical = matches!(node, Node::Leaf(_));
        let has_version = text.contains(if is_canonical { "|" } else { "/_history/" });
        if has_version == (rule == "specific") {
            return;
        }
        if !has_version && !is_canonical && (text.starts_with("urn:") || text.contains('?')) {
            return self.undecided(path, "only a server can give this reference its version".to_owned());
        }
        let expected = if has_version { "without a version" } else { "to one version" };
        self.error(path, IssueKind::Target, format!("expected a reference {expected}"), url);
    }
}
