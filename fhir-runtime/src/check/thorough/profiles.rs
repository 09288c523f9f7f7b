//! What a resource says of itself in `meta`, and the profiles that a guide demands of it.

use std::collections::HashSet;

use fhir_rules::naming::is_version;

use super::{Site, Walk};
use crate::check::Definitions;
use crate::issue::IssueKind;
use crate::table::Shape;

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn claimed_profiles(&mut self, resource: &Site<'a, '_>) {
        let Some(meta) = resource.first("meta") else { return };
        let of_outer_resources = self.profiles.len();
        for claim in meta.each("profile") {
            let Some(canonical) = claim.node.text() else { continue };
            let core_type = canonical.strip_prefix("http://hl7.org/fhir/StructureDefinition/");
            match core_type.map(fhir_rules::naming::unversioned) {
                Some(name) if resource.node.is_a(name) => {}
                Some(name) if self.release.has_resource(name) => {
                    self.fault(&claim, IssueKind::Profile, "this is the definition of another type of resource");
                }
                // A resource may repeat a claim any number of times.
                _ if self.profiles[of_outer_resources..].iter().any(|held| held.is_named_by(canonical)) => {}
                _ if self.hold_to(resource, canonical) => {}
                _ => self.unknown(&claim, IssueKind::Profile, "this profile is not available", canonical),
            }
        }
    }

    /// Those that a guide demands of every resource of its type.
    pub(super) fn global_profiles(&mut self, resource: &Site<'a, '_>) {
        for canonical in self.checker.run.sources.global_profiles(resource.node.type_name()) {
            if !self.hold_to(resource, &canonical) {
                let message = format!("the guide's global profile {canonical} is not available");
                self.checker.unavailable(&resource.path, message, &canonical);
            }
        }
    }

    /// False if the profile is not known, or not in the version that is asked for.
    pub(super) fn hold_to(&mut self, resource: &Site<'a, '_>, canonical: &str) -> bool {
        let in_force = self.profiles.iter().copied().find(|profile| profile.is_named_by(canonical));
        // The root has been held to those that are in force there.
        if in_force.is_some() && resource.parent.is_none() {
            return true;
        }
        let (url, version) = canonical.split_once('|').unwrap_or((canonical, ""));
        let is_it = |profile: &&Shape| profile.table.version.is_none_or(|known| is_version(known, version));
        let sources = &self.checker.run.sources;
        let known = sources.structure(url).map(|found| found.0).filter(is_it).or(in_force);
        #[cfg(feature = "dynamic")]
        let known = known.or_else(|| Some(sources.guides()?.structure_of_version(canonical)?.0).filter(is_it));
        let Some(profile) = known else { return false };
        self.checker.against(resource.node, profile, &resource.scope, &resource.path);
        self.profiles.push(profile);
        true
    }

    pub(super) fn security_labels(&mut self, meta: &Site<'a, '_>) {
        let mut seen = HashSet::new();
        for label in meta.each("security") {
            if !seen.insert([label.text("system"), label.text("code")]) {
                self.fault(&label, IssueKind::Code, "the resource has this security label already");
            }
        }
    }
}
