//! Evaluates `ValueSet.compose`.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::members::{Member, Members};
use super::{Known, Terminology, filter, versioned};
use crate::definition::{Definition, Kind};
use crate::document::Node;

const SUPPLEMENT: &str = "http://hl7.org/fhir/StructureDefinition/valueset-supplement";

impl Terminology<'_> {
    pub(super) fn compose(&self, value_set: &Definition) -> Known<Members> {
        let compose =
            value_set.root.one("compose").ok_or_else(|| format!("the value set {} has no compose", value_set.url))?;
        let mut members = Members::default();
        for include in compose.all("include") {
            let included = self.concept_set(value_set, include)?;
            let is_computed = include.one("system").is_some() && include.one("concept").is_none();
            members = members.union(if is_computed { included.selectable() } else { included });
        }
        for exclude in compose.all("exclude") {
            let excluded = self.concept_set(value_set, exclude)?;
            members = members.filter(|member| !excluded.contains(member));
        }
        if compose.text("inactive") == Some("false") {
            members = members.filter(|member| !member.entry().is_some_and(|entry| entry.is_inactive));
        }
        Ok(members)
    }

    /// The codes that meet all conditions of one `include` or `exclude`.
    fn concept_set(&self, value_set: &Definition, set: &Node) -> Known<Members> {
        let mut members = set.text("system").map(|system| self.system_codes(value_set, set, system)).transpose()?;
        for canonical in set.texts("valueSet") {
            let imported = self.members(&self.imported(value_set, canonical)?)?;
            members = Some(match members {
                Some(members) => members.filter(|member| imported.contains(member)),
                None => Members::clone(&imported),
            });
        }
        members.ok_or_else(|| format!("a rule of {} names neither a system nor a value set", value_set.url))
    }

    fn system_codes(&self, value_set: &Definition, set: &Node, url: &str) -> Known<Members> {
        let canonical = versioned(url, set.text("version"));
        let supplements = value_set.root.extensions(SUPPLEMENT);
        let supplements: Vec<_> = supplements.filter_map(|extension| extension.text("valueCanonical")).collect();
        if set.one("concept").is_some() {
            if set.one("filter").is_some() {
                return Err(format!("a rule of {} has both codes and filters", value_set.url));
            }
            // A listed code counts even if the system at hand lacks it: the guide may know a later edition.
            let home = self.code_system(&canonical, &supplements).ok();
            let members = set.all("concept").map(|concept| Member::listed(url, concept, home.clone()));
            return members.collect::<Option<_>>().ok_or_else(|| format!("a concept of {} has no code", value_set.url));
        }
        let system = self.complete_code_system(&canonical, &supplements)?;
        let mut entries: BTreeSet<_> = (0..system.entries.len()).collect();
        for filter in set.all("filter") {
            let selected = filter::select(&system, filter)
                .map_err(|fault| format!("a filter of {} on {url} {fault}", value_set.url))?;
            entries = &entries & &selected;
        }
        Ok(Members::of(&system, entries))
    }

    fn imported(&self, importer: &Definition, canonical: &str) -> Known<Rc<Definition>> {
        let Some(id) = canonical.strip_prefix('#') else { return self.value_set(canonical) };
        let url = format!("{}{canonical}", importer.url);
        let contained = importer.root.all("contained").find(|resource| resource.text("id") == Some(id));
        let root = contained.ok_or_else(|| format!("the value set {url} is not at hand"))?.clone();
        let Definition { version, file, origin, .. } = importer;
        let (version, file) = (version.clone(), file.clone());
        Ok(Rc::new(Definition {
            kind: Kind::ValueSet,
            url,
            version,
            root,
            file,
            origin: *origin,
            package: importer.package.clone(),
            notes: Vec::new(),
        }))
    }
}
