//! Narrows an element's types to those that a row states.

use super::merge::Manner;
use super::row::Row;
use super::{Element, Outcome, Structure, Structures, TypeRef};

impl Structures<'_> {
    pub(super) fn merge_types(&self, element: &mut Element, row: &Row<'_>, manner: Manner) -> Outcome {
        let mut narrowed = Vec::new();
        for stated in &row.types {
            match self.narrow(element, stated, row) {
                Some(own) => narrowed.push(own),
                None if manner.is_strict() => {
                    let allowed: Vec<_> = element.types.iter().map(|own| &*own.code).collect();
                    return Err(format!(
                        "the type {} is not allowed here; the parent allows {}",
                        stated.code,
                        allowed.join(", ")
                    ));
                }
                None => {}
            }
        }
        if !manner.is_own() {
            // A slice's own profiles and targets are the narrower ones.
            let is_own = |old: &&TypeRef| !element.base.types.contains(old);
            for new in &mut narrowed {
                *new = element.types.iter().filter(is_own).find(|old| old.code == new.code).unwrap_or(new).clone();
            }
        }
        if !narrowed.is_empty() {
            narrowed.sort_by_key(|own| element.base.types.iter().position(|base| base.code == own.code));
            narrowed.dedup_by(|a, b| a.code == b.code);
            element.types = narrowed;
        }
        Ok(())
    }

    /// What is left of the element's types by a stated one, or `None` if they do not allow it.
    fn narrow(&self, element: &Element, stated: &TypeRef, row: &Row<'_>) -> Option<TypeRef> {
        let mut stated = stated.clone();
        if let Some(Ok(Structure::Profile(profile))) =
            self.find_type(&stated.code).filter(|d| super::is_constraint(d)).map(|d| self.of(&d))
        {
            (stated.code, stated.profiles) = (profile.base.name().to_owned(), vec![profile.definition.url.clone()]);
        }
        let is_resource = self.is_a(&stated.code, "Resource");
        if let ([url], true) = (&stated.profiles[..], is_resource) {
            let of_profile = self
                .find(url)
                .and_then(|found| Some((found.root.text("type")?.to_owned(), super::is_constraint(&found))));
            if let Some((code, is_profile)) = of_profile.filter(|(code, _)| self.is_a(code, &stated.code)) {
                stated.code = code;
                stated.profiles.retain(|_| is_profile);
            }
        }
        let is_spelled_alike = |own: &TypeRef| {
            let both_primitive = super::is_primitive(&own.code) && super::is_primitive(&stated.code);
            let is_related = self.is_a(&stated.code, &own.code) || self.is_a(&own.code, &stated.code);
            let is_special = element.base.is_backbone() || element.base.is_attribute || element.name() == "id";
            !element.base.is_choice && (is_related || (is_special && (both_primitive || element.base.is_backbone())))
        };
        let own = element
            .types
            .iter()
            .find(|own| own.code == stated.code)
            .or_else(|| element.types.iter().find(|own| is_spelled_alike(own)))?;
        let or_own = |new: &Vec<String>, old: &Vec<String>| {
            if same_set(new, old) || new.is_empty() { old.clone() } else { new.clone() }
        };
        let base = element.base.types.iter().find(|base| base.code == own.code).unwrap_or(own);
        // A snapshot's slice may repeat the base's targets where its element has narrower ones.
        let targets = if same_set(&stated.targets, &base.targets) {
            own.targets.clone()
        } else {
            or_own(&stated.targets, &own.targets)
        };
        Some(TypeRef {
            code: if is_resource && self.is_a(&stated.code, &own.code) {
                stated.code.clone()
            } else {
                own.code.clone()
            },
            profiles: if row.profile_element().is_some() {
                Vec::new()
            } else {
                or_own(&stated.profiles, &own.profiles)
            },
            targets,
            aggregation: or_own(&stated.aggregation, &own.aggregation),
            versioning: stated.versioning.clone().or(own.versioning.clone()),
        })
    }
}

fn same_set(a: &[String], b: &[String]) -> bool {
    a.iter().all(|item| b.contains(item)) && b.iter().all(|item| a.contains(item))
}
