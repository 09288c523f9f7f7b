//! The rules that name other definitions: the profiles of a type, and the targets of a reference.

use super::gap::Gap;
use super::rules::has_struct;
use super::{Lowering, Unit};
use crate::model::{Key, Rule};
use crate::structure::{CORE, Structure, TypeRef};

impl Lowering<'_> {
    /// The rules on what a reference points to, as far as they go beyond those of `base`.
    pub(super) fn target_rules(
        &mut self,
        unit: &mut Unit,
        stated: &TypeRef,
        base: Option<&TypeRef>,
        id: &str,
    ) -> Vec<Rule> {
        let inherited = base.cloned().unwrap_or_default();
        let mut rules = Vec::new();
        let takes_any = stated.targets.iter().any(|url| url.strip_prefix(CORE) == Some("Resource"));
        if stated.targets != inherited.targets && !stated.targets.is_empty() && !takes_any {
            rules = self.target_types_and_profiles(unit, stated, id);
        }
        let is_reference = matches!(&*stated.code, "Reference" | "CodeableReference" | "canonical");
        if stated.aggregation != inherited.aggregation && !stated.aggregation.is_empty() {
            match stated.aggregation.iter().find(|mode| !matches!(&***mode, "contained" | "referenced" | "bundled")) {
                Some(other) => unit.unenforced(id, "aggregation", format!("`{other}` is no mode of aggregation")),
                None if is_reference => rules.push(Rule::Aggregation(stated.aggregation.clone())),
                None => unit.unenforced(id, "aggregation", format!("a {} has no target", stated.code)),
            }
        }
        match stated.versioning.as_deref().filter(|_| stated.versioning != inherited.versioning) {
            Some(rule @ ("specific" | "independent")) if is_reference => rules.push(Rule::Versioning(rule.to_owned())),
            Some(other) => unit.unenforced(id, "versioning", format!("`{other}` is no rule for a {}", stated.code)),
            None => {}
        }
        rules
    }

    fn target_types_and_profiles(&mut self, unit: &mut Unit, stated: &TypeRef, id: &str) -> Vec<Rule> {
        let is_canonical = stated.code == "canonical";
        if !is_canonical && !matches!(&*stated.code, "Reference" | "CodeableReference") {
            unit.unenforced(id, "target", format!("a {} has no target", stated.code));
            return Vec::new();
        }
        let targets = self.all_available(&stated.targets).map_err(|gap| unit.unenforced(id, "target", gap));
        let Ok(targets) = targets else { return Vec::new() };
        let is_any_domain_resource =
            |target: &Structure| matches!(target, Structure::Base(base) if base.name() == "DomainResource");
        let is_uncheckable = |target: &&Structure| {
            (target.base().is_abstract() && !is_any_domain_resource(target)) || !target.base().is_a("Resource")
        };
        if let Some(target) = targets.iter().find(is_uncheckable) {
            unit.unenforced(id, "target", format!("a target is a {}, which no reference names", target.base().name()));
            return Vec::new();
        }
        let plain = targets.iter().filter(|target| target.profile().is_none());
        let mut unprofiled: Vec<String> = plain.map(|target| target.base().name().to_owned()).collect();
        if targets.iter().any(is_any_domain_resource) {
            unprofiled.retain(|name| name != "DomainResource");
            unprofiled
                .extend(self.resource_types().into_iter().filter(|name| self.structures.is_a(name, "DomainResource")));
        }
        let profiled = || targets.iter().filter_map(Structure::profile);
        let mut names: Vec<String> = profiled().map(|it| it.base.name().to_owned()).chain(unprofiled.clone()).collect();
        names.sort();
        names.dedup();
        if is_canonical {
            let reason = "checked only where the target of the canonical URL is contained";
            unit.partly_enforced(id, "target", Gap::of_target(reason));
            if self.is_core {
                return vec![Rule::CanonicalTargets(names)];
            }
        }
        let narrowing = profiled().filter(|profile| unprofiled.iter().all(|name| name != profile.base.name()));
        let mut profiles: Vec<Key> = narrowing.map(|profile| self.reach(&profile.definition)).collect();
        profiles.sort();
        [Rule::Targets(names)]
            .into_iter()
            .chain((!profiles.is_empty()).then_some(Rule::TargetProfiles(profiles)))
            .collect()
    }

    /// "Conforms to one of these", if all of them are available.
    pub(super) fn profile_rule(&mut self, unit: &mut Unit, urls: &[String], code: &str, id: &str) -> Option<Rule> {
        // Thorough checks warn of each extension whose definition is not available.
        let report = if code == "Extension" { Unit::partly_enforced } else { Unit::unenforced };
        let profiles = self.all_available(urls).map_err(|gap| report(unit, id, "profile", gap));
        let profiles = profiles.ok().filter(|profiles| !profiles.is_empty())?;
        let name = self.type_name(code);
        let is_unrelated =
            |profile: &&Structure| !profile.base().is_a(&name) && !self.structures.is_a(code, profile.base().name());
        if let Some(other) = profiles.iter().find(is_unrelated) {
            let reason = format!("a {name} cannot conform to a definition of {}", other.base().name());
            unit.unenforced(id, "profile", reason);
            return None;
        }
        let keys = self.struct_keys(&profiles);
        if keys.is_none() {
            let reason =
                "a profile of a primitive or of an abstract type cannot be one of several, or narrow a base type";
            unit.unenforced(id, "profile", reason);
        }
        keys.map(Rule::Profiles)
    }

    /// What keeps an element that holds any resource to the stated types.
    pub(super) fn resource_rule(&self, unit: &mut Unit, types: &[TypeRef], id: &str) -> Option<Rule> {
        let codes: Vec<String> = types.iter().map(|of_type| self.type_name(&of_type.code)).collect();
        if codes.iter().any(|code| code == "Resource") {
            return None;
        }
        // R5's other abstract resources are interfaces, of which a value does not know.
        let is_interface = |code: &&String| {
            *code != "DomainResource" && self.structures.of_type(code).is_some_and(|found| found.is_abstract())
        };
        if let Some(interface) = codes.iter().find(is_interface) {
            unit.unenforced(id, "type", format!("that the resource is a {interface} is not checked"));
            return None;
        }
        Some(Rule::Types(codes))
    }

    pub(super) fn struct_keys(&mut self, structures: &[Structure]) -> Option<Vec<Key>> {
        let key = |structure: &Structure| match structure {
            Structure::Profile(profile) => has_struct(profile).then(|| self.reach(&profile.definition)),
            Structure::Base(base) => {
                (!base.is_abstract() && !base.is_primitive()).then(|| self.reach(&base.definition))
            }
        };
        structures.iter().map(key).collect()
    }

    fn all_available(&self, urls: &[String]) -> Result<Vec<Structure>, Gap> {
        urls.iter().map(|url| self.structure_at(url)).collect()
    }
}
