//! The rules that only thorough checks hold: bindings whose codes are not listed, and the contexts of extensions.

use fhir_rules::model::{ContextKind, External};
use fhir_rules::{Expression, systems};

use super::{Lowering, Unit};
use crate::definition::{GlobalProfile, Kind, Lookup, unversioned};
use crate::model::{Module, Rule, Thorough};
use crate::structure::Requirement;

impl Unit {
    fn thorough(&mut self, element: &str, rule: &str, demands: &str) {
        let entry = Thorough { element: element.to_owned(), rule: rule.to_owned(), demands: demands.to_owned() };
        if !self.thorough.contains(&entry) {
            self.thorough.push(entry);
        }
    }
}

impl Lowering<'_> {
    /// `reason` says why the value set has no enum. Without a built-in system only a hook can check the rule.
    pub(super) fn external_binding(
        &self,
        unit: &mut Unit,
        binding: &Requirement,
        value_set: &str,
        id: &str,
        reason: String,
    ) -> Rule {
        let system = self.whole_system(value_set);
        match system {
            Some(_) => unit.thorough(id, &binding.kind(), value_set),
            None => unit.partly_enforced(id, &binding.kind(), self.gap_in_codes(value_set, reason)),
        }
        let max = matches!(binding, Requirement::MaxValueSet(_));
        Rule::External(External { value_set: value_set.to_owned(), system, max })
    }

    /// The built-in code system of which a value set has every code, and nothing else.
    fn whole_system(&self, value_set: &str) -> Option<String> {
        let Some(definition) = self.library.find(Kind::ValueSet, value_set) else {
            return systems::named_by(unversioned(value_set)).map(str::to_owned);
        };
        let compose = definition.root.one("compose").filter(|compose| compose.all("exclude").next().is_none())?;
        let [include] = compose.all("include").collect::<Vec<_>>()[..] else { return None };
        let is_whole = !["concept", "filter", "valueSet"].iter().any(|part| include.all(part).next().is_some());
        include.text("system").filter(|system| is_whole && systems::is_built_in(system)).map(str::to_owned)
    }
}

/// Nothing for a definition that is no extension's, or one that may be used anywhere.
pub(super) fn contexts(unit: &mut Unit, id: &str) -> Vec<Rule> {
    let definition = unit.definition.clone();
    if id != "Extension" {
        return Vec::new();
    }
    let mut rules = Vec::new();
    let stated = definition.root.all("context").map(|context| place(context.text("type"), context.text("expression")));
    match stated.collect::<Result<Vec<_>, _>>() {
        Ok(places) if places.is_empty() || places.contains(&Rule::Context(ContextKind::Element, "Element".into())) => {}
        Ok(places) => {
            let texts = definition.root.all("context").filter_map(|context| context.text("expression"));
            unit.thorough(id, "context", &texts.collect::<Vec<_>>().join(", "));
            rules = places;
        }
        // The context that cannot be checked may be the one that fits.
        Err(reason) => unit.unenforced(id, "context", reason),
    }
    for invariant in definition.root.texts("contextInvariant") {
        match evaluable(ContextKind::Invariant, invariant) {
            Ok(rule) => {
                unit.thorough(id, "contextInvariant", invariant);
                rules.push(rule);
            }
            Err(reason) => unit.unenforced(id, "contextInvariant", reason),
        }
    }
    rules
}

fn place(kind: Option<&str>, expression: Option<&str>) -> Result<Rule, String> {
    match (kind, expression) {
        (Some("element"), Some(path)) => Ok(Rule::Context(ContextKind::Element, path.to_owned())),
        (Some("extension"), Some(url)) => Ok(Rule::Context(ContextKind::Extension, url.to_owned())),
        (Some("fhirpath"), Some(expression)) => evaluable(ContextKind::Fhirpath, expression),
        _ => Err("a context lacks its expression, or a type that FHIR defines".to_owned()),
    }
}

fn evaluable(kind: ContextKind, text: &str) -> Result<Rule, String> {
    let expression =
        Expression::parse_context(text).map_err(|error| format!("`{text}` cannot be evaluated: {error}"))?;
    if expression.computes_a_canonical() || !expression.value_sets().is_empty() || !expression.profiles().is_empty() {
        return Err(format!("`{text}` names a value set or a profile, which a context cannot look up"));
    }
    Ok(Rule::Context(kind, text.to_owned()))
}

/// Puts them into the module's catalog, and into the report of each such profile.
pub(super) fn add_global_profiles(module: &mut Module, globals: &[GlobalProfile]) {
    for GlobalProfile { resource_type, profile } in globals {
        for item in module.items.iter_mut().filter(|item| item.definition.url == unversioned(profile)) {
            let demands = format!("every {resource_type} meets this profile");
            item.thorough.push(Thorough { element: resource_type.clone(), rule: "global".to_owned(), demands });
        }
    }
    module.global_profiles = globals.to_vec();
}
