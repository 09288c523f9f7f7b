//! Evaluates `ValueSet.compose`.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::members::{Member, Members};
use super::{Known, Terminology, filter, version, versioned};
use crate::definition::{Definition, Kind, unversioned};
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
            members.substitutions.extend(excluded.substitutions);
        }
        if compose.text("inactive") == Some("false") {
            members = members.filter(|member| !member.entry().is_some_and(|entry| entry.is_inactive));
        }
        Ok(members)
    }

    /// The codes that meet all conditions of one `include` or `exclude`.
    fn concept_set(&self, value_set: &Definition, set: &Node) -> Known<Members> {
        let mut members =
            set.text("system").map(|system| self.system_codes(value_set, set, unversioned(system))).transpose()?;
        for canonical in set.texts("valueSet") {
            let definition = self.imported(value_set, canonical)?;
            let imported = self.members(&definition)?;
            let mut common = match members {
                Some(members) => members.filter(|member| imported.contains(member)),
                None => Members::clone(&imported),
            };
            common.substitutions.extend(imported.substitutions.iter().cloned());
            common.substitutions.extend(substitution(value_set, canonical, &definition)?);
            members = Some(common);
        }
        members.ok_or_else(|| format!("a rule of {} names neither a system nor a value set", value_set.url))
    }

    pub(super) fn system_codes(&self, value_set: &Definition, set: &Node, url: &str) -> Known<Members> {
        let stated = system_of(set).unwrap_or_default();
        let canonical = self.lookup.pinned(value_set, Kind::CodeSystem, &stated);
        let supplements = value_set.root.extensions(SUPPLEMENT);
        let supplements = supplements.filter_map(|extension| extension.text("valueCanonical"));
        let supplements: Vec<_> = supplements.map(|url| self.lookup.pinned(value_set, Kind::CodeSystem, url)).collect();
        let supplements: Vec<&str> = supplements.iter().map(String::as_str).collect();
        if set.one("concept").is_some() {
            if set.one("filter").is_some() {
                return Err(format!("a rule of {} has both codes and filters", value_set.url));
            }
            // A listed code counts even if the available system lacks it: the guide may know a later edition.
            let home = self.code_system(&canonical, &supplements).ok();
            let members = set.all("concept").map(|concept| Member::listed(url, concept, home.clone()));
            return members.collect::<Option<_>>().ok_or_else(|| format!("a concept of {} has no code", value_set.url));
        }
        let system = self.complete_code_system(&canonical, &supplements)?;
        let mut entries: Option<BTreeSet<_>> = None;
        for filter in set.all("filter") {
            let selected = filter::select(&system, filter)
                .map_err(|fault| format!("a filter of {} on {url} {fault}", value_set.url))?;
            entries = Some(match entries {
                Some(so_far) => &so_far & &selected,
                None => selected,
            });
        }
        let mut members = Members::of(&system, entries.unwrap_or_else(|| (0..system.entries.len()).collect()));
        members.substitutions.extend(substitution(value_set, &stated, &system.definition)?);
        Ok(members)
    }

    pub(super) fn imported(&self, importer: &Definition, canonical: &str) -> Known<Rc<Definition>> {
        let Some(id) = canonical.strip_prefix('#') else {
            return self.value_set(&self.lookup.pinned(importer, Kind::ValueSet, canonical));
        };
        let url = format!("{}{canonical}", importer.url);
        let contained = importer.root.all("contained").find(|resource| resource.text("id") == Some(id));
        let root = contained.ok_or_else(|| format!("the value set {url} is not available"))?.clone();
        let Definition { version, file, origin, .. } = importer;
        let (version, file) = (version.clone(), file.clone());
        Ok(Rc::new(Definition {
            kind: Kind::ValueSet,
            url,
            version,
            root: root.into(),
            file,
            origin: *origin,
            package: importer.package.clone(),
            notes: Vec::new(),
        }))
    }
}

/// The canonical of the system that an `include` or `exclude` names. Some guides write the version into `system`.
pub(super) fn system_of(set: &Node) -> Option<String> {
    let system = set.text("system")?;
    Some(versioned(unversioned(system), set.text("version").or(version::of_canonical(system))))
}

/// The sentence for the report, if `found` is another version than `canonical` names.
///
/// A value set that names several versions of one thing is about their differences, so there none can stand in.
fn substitution(value_set: &Definition, canonical: &str, found: &Definition) -> Known<Option<String>> {
    let Some(sentence) = version::substitution(version::of_canonical(canonical), found) else { return Ok(None) };
    let sets = value_set.root.all("compose").flat_map(|compose| compose.all("include").chain(compose.all("exclude")));
    let computed = sets.filter(|set| set.one("concept").is_none());
    let mut named = computed.flat_map(|set| system_of(set).into_iter().chain(set.texts("valueSet").map(str::to_owned)));
    let is_other_version =
        |other: String| other != canonical && other.contains('|') && unversioned(&other) == unversioned(canonical);
    if named.any(is_other_version) {
        return Err(format!(
            "{} needs several versions of one definition, and {canonical} is not available",
            value_set.url
        ));
    }
    Ok(Some(sentence))
}
