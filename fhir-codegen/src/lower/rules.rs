//! The rules that are checked at run time. What cannot be checked is noted as unenforced.

use fhir_path::{Expression, Regex};

use super::{Lowering, Unit};
use crate::model::{Invariant, Key, Rule};
use crate::structure::{CORE, Constraint, Rules, Structure, TypeRef, Value, is_primitive};

impl Lowering<'_> {
    /// The rules that apply to a value of one type. `is_enum` says that the type holds the binding.
    pub(super) fn rules(&mut self, unit: &mut Unit, stated: &Rules, code: &str, id: &str, is_enum: bool) -> Vec<Rule> {
        let mut rules = Vec::new();
        rules.extend(
            stated
                .value
                .as_ref()
                .map(|value| if value.exact { Rule::Fixed } else { Rule::Pattern }(value.literal.spelled())),
        );
        let bound = stated.required_value_set().filter(|_| !is_enum).map(|url| ("binding", url));
        let limits = stated.limits.iter().map(|url| ("maxValueSet", url.as_str()));
        for (rule, value_set) in
            bound.into_iter().chain(limits).filter(|_| stated.value.as_ref().is_none_or(|value| !value.exact))
        {
            if self.is_bindable(code) {
                match self.codes(unit, value_set) {
                    Ok(codes) => rules.push(Rule::Binding(codes)),
                    Err(reason) => unit.unenforced(id, rule, reason),
                }
            }
        }
        if is_primitive(code) {
            rules.extend(
                stated.min_length.map(Rule::MinLength).into_iter().chain(stated.max_length.map(Rule::MaxLength)),
            );
            match stated.regex.as_ref().map(|pattern| (pattern, Regex::whole(pattern))) {
                Some((pattern, Ok(_))) => rules.push(Rule::Regex(pattern.clone())),
                Some((_, Err(reason))) => unit.unenforced(id, "regex", reason),
                None => {}
            }
            rules.extend(stated.must_have_value.then_some(Rule::MustHaveValue));
            rules.extend(
                Some(stated.value_alternatives.clone()).filter(|urls| !urls.is_empty()).map(Rule::ValueAlternatives),
            );
        }
        rules.extend(self.limit(unit, stated.min_value.as_ref(), code, id).map(Rule::MinValue));
        rules.extend(self.limit(unit, stated.max_value.as_ref(), code, id).map(Rule::MaxValue));
        let mut constraints: Vec<&Constraint> = stated.constraints.iter().collect();
        constraints.sort_by_key(|constraint| &constraint.key);
        for constraint in constraints {
            match self.invariant(unit, constraint, id) {
                Ok(invariant) => rules.push(Rule::Invariant(invariant)),
                Err(reason) => unit.unenforced(id, &invariant_rule(constraint), reason),
            }
        }
        stated.unsupported.iter().for_each(|(rule, reason)| unit.unenforced(id, rule, reason));
        rules
    }

    pub(super) fn is_bindable(&self, code: &str) -> bool {
        matches!(code, "Coding" | "CodeableConcept" | "CodeableReference" | "code" | "string" | "uri")
            || self.structures.is_a(code, "Quantity")
    }

    fn limit(&self, unit: &mut Unit, limit: Option<&Value>, code: &str, id: &str) -> Option<String> {
        let family = |code: &str| match code {
            "date" | "dateTime" | "instant" => "moment",
            "integer" | "integer64" | "positiveInt" | "unsignedInt" | "decimal" => "number",
            "time" => "time",
            code if self.structures.is_a(code, "Quantity") => "quantity",
            _ => "",
        };
        let limit = limit?;
        match (family(code), family(&limit.type_code)) {
            ("moment", "quantity") => {
                unit.unenforced(id, "range", "a limit that is relative to the present is not checked")
            }
            (ours, theirs) if ours == theirs && !ours.is_empty() => return Some(limit.literal.spelled()),
            _ => {}
        }
        None
    }

    fn invariant(&mut self, unit: &mut Unit, constraint: &Constraint, id: &str) -> Result<Invariant, String> {
        let stated = constraint.expression.as_deref().ok_or("the invariant has no FHIRPath expression")?;
        let text = fhir_path::corrections::corrected(&constraint.key, stated).unwrap_or(stated);
        let expression =
            Expression::parse(text).map_err(|error| format!("the expression cannot be evaluated: {error}"))?;
        // What is not at hand leaves the result undecided where it matters, and the rest is still checked.
        let mut gaps = Vec::new();
        let value_sets = expression
            .value_sets()
            .iter()
            .filter_map(|url| self.codes(unit, url).map_err(|gap| gaps.push(gap)).ok())
            .collect();
        let mut profiles = Vec::new();
        for url in expression.profiles() {
            match self.structures.at(url) {
                Ok(Structure::Profile(profile)) if has_struct(&profile) => {
                    profiles.push(self.reach(&profile.definition))
                }
                Ok(Structure::Base(_)) if url.starts_with(CORE) => {}
                Ok(_) => gaps.push(format!("{url} has no struct to check against")),
                Err(gap) => gaps.push(gap),
            }
        }
        gaps.into_iter().for_each(|gap| {
            unit.unenforced(
                id,
                &invariant_rule(constraint),
                format!("checked only where it does not depend on this: {gap}"),
            )
        });
        let Constraint { key, human, is_warning, .. } = constraint.clone();
        Ok(Invariant { key, expression: text.trim().to_owned(), human, is_warning, value_sets, profiles })
    }

    /// The rules on what a reference points to, as far as they go beyond those of `base`.
    pub(super) fn target_rules(
        &mut self,
        unit: &mut Unit,
        own: &TypeRef,
        base: Option<&TypeRef>,
        id: &str,
    ) -> Vec<Rule> {
        let (inherited, mut rules) = (base.cloned().unwrap_or_default(), Vec::new());
        if own.aggregation != inherited.aggregation && !own.aggregation.is_empty() {
            unit.unenforced(
                id,
                "aggregation",
                format!("that the target is {} is not checked", own.aggregation.join(" or ")),
            );
        }
        if let Some(versioning) = own.versioning.as_ref().filter(|_| own.versioning != inherited.versioning) {
            unit.unenforced(id, "versioning", format!("that the reference is version-{versioning} is not checked"));
        }
        if own.targets == inherited.targets {
            return rules;
        }
        if !matches!(&*own.code, "Reference" | "CodeableReference") {
            if base.is_some() {
                unit.unenforced(id, "target", "the target of a canonical URL is not at hand");
            }
            return rules;
        }
        let Some(targets) = self.all_at_hand(unit, &own.targets, id, "target") else { return rules };
        if targets.iter().any(|target| target.base().is_abstract() || !target.base().is_a("Resource")) {
            return rules;
        }
        let mut names: Vec<String> = targets.iter().map(|target| target.base().name().to_owned()).collect();
        names.sort();
        names.dedup();
        let is_unprofiled =
            |name: &str| targets.iter().any(|target| matches!(target, Structure::Base(plain) if plain.name() == name));
        let profiles = targets.iter().filter_map(Structure::profile);
        let mut profiles: Vec<Key> = profiles
            .filter(|profile| !is_unprofiled(profile.base.name()))
            .map(|profile| self.reach(&profile.definition))
            .collect();
        profiles.sort();
        rules.push(Rule::Targets(names));
        rules.extend((!profiles.is_empty()).then_some(Rule::TargetProfiles(profiles)));
        rules
    }

    /// "Conforms to one of these", if all of them are at hand.
    pub(super) fn profile_rule(&mut self, unit: &mut Unit, urls: &[String], code: &str, id: &str) -> Option<Rule> {
        let profiles = self.all_at_hand(unit, urls, id, "profile").filter(|profiles| !profiles.is_empty())?;
        let name = self.type_name(code);
        if let Some(other) = profiles
            .iter()
            .find(|profile| !profile.base().is_a(&name) && !self.structures.is_a(code, profile.base().name()))
        {
            unit.unenforced(
                id,
                "profile",
                format!("a {name} cannot conform to a definition of {}", other.base().name()),
            );
            return None;
        }
        let keys = self.struct_keys(&profiles);
        if keys.is_none() {
            unit.unenforced(
                id,
                "profile",
                "a profile of a primitive or of an abstract type cannot be one of several, or narrow a base type",
            );
        }
        keys.map(Rule::Profiles)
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

    fn all_at_hand(&self, unit: &mut Unit, urls: &[String], id: &str, rule: &str) -> Option<Vec<Structure>> {
        let found: Result<Vec<_>, _> = urls.iter().map(|url| self.structures.at(url)).collect();
        found.map_err(|reason| unit.unenforced(id, rule, reason)).ok()
    }
}

pub(super) fn has_struct(profile: &crate::structure::Profile) -> bool {
    !profile.base.is_primitive() && (!profile.base.is_abstract() || profile.base.name() == "Element")
}

fn invariant_rule(constraint: &Constraint) -> String {
    format!("{} {}", if constraint.is_warning { "warning" } else { "invariant" }, constraint.key)
}
