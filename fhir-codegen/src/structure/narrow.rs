//! Narrows an element's types to those that a row states.

use super::merge::Manner;
use super::row::Row;
use super::{CONTRADICTION, Element, Outcome, Requirement, Standing, Structure, Structures, TypeRef, is_primitive};

impl Structures<'_> {
    pub(super) fn merge_types(&self, element: &mut Element, row: &Row<'_>, manner: Manner) -> Outcome {
        // JSON text stands for whatever type a row names.
        if fhir_rules::form::Aspect::JsonText.of(&element.base.form).is_some() {
            return Ok(());
        }
        let (mut narrowed, mut refused) = (Vec::new(), Vec::new());
        for stated in &row.stated.types {
            let stated = self.with_profile_resolved(stated);
            match self.allowing(element, &element.types, &stated) {
                Some(allowed) => {
                    narrowed.push(self.narrow(element, allowed, &stated, row));
                    if let Some(lexical_rule) = self.narrower_text(allowed, &stated, row) {
                        element.rules.add(lexical_rule, Standing::Firm);
                    }
                }
                None => refused.push(stated),
            }
        }
        if !refused.is_empty() {
            self.refuse(element, &refused, narrowed.is_empty(), row, manner)?;
        }
        if narrowed.is_empty() {
            return Ok(());
        }
        narrowed.sort_by_key(|new| element.base.types.iter().position(|base| base.code == new.code));
        narrowed.dedup_by(|later, first| join(first, later));
        if !manner.is_direct() {
            element.firm.types.clone_from(&narrowed);
            // A slice keeps its own profiles and targets, and those of its element hold beside them.
            let is_of_slice = |known: &&TypeRef| !element.base.types.contains(known);
            for new in &mut narrowed {
                *new = element
                    .types
                    .iter()
                    .filter(is_of_slice)
                    .find(|known| known.code == new.code)
                    .unwrap_or(new)
                    .clone();
            }
        }
        element.types = narrowed;
        self.keep_firm_types(element);
        Ok(())
    }

    /// Deals with stated types that the element does not allow.
    fn refuse(
        &self,
        element: &mut Element,
        refused: &[TypeRef],
        are_all: bool,
        row: &Row<'_>,
        manner: Manner,
    ) -> Outcome {
        let codes = |types: &[TypeRef]| types.iter().map(|of_type| &*of_type.code).collect::<Vec<_>>().join(", ");
        let cause =
            format!("the type {} is not allowed here; the parent allows {}", codes(refused), codes(&element.types));
        let is_of_base = refused.iter().all(|stated| self.allowing(element, &element.base.types, stated).is_some());
        match (is_of_base, are_all) {
            (false, _) if manner.is_strict() => return Err(cause),
            // Snapshots that were made for R5 list types that no value of this release can have.
            (false, false) if refused.iter().all(|stated| self.find_type(&stated.code).is_none()) => {}
            (false, _) if manner.is_direct() => row.note("type", cause),
            (true, true) => element.conflict = Some(cause),
            (true, false) if manner.is_strict() => row.note(CONTRADICTION, cause),
            // A snapshot's slice may repeat the base's types where its element has fewer.
            _ => {}
        }
        Ok(())
    }

    /// A profile that is named as a type stands for its base type, and a resource's profile narrows `Resource`.
    fn with_profile_resolved(&self, stated: &TypeRef) -> TypeRef {
        let mut stated = stated.clone();
        let named = self.find_type(&stated.code).filter(|found| super::is_constraint(found));
        if let Some(Ok(Structure::Profile(profile))) = named.map(|found| self.of(&found)) {
            (stated.code, stated.profiles) =
                (profile.base.name().to_owned(), vec![self.canonical_of(&profile.definition)]);
        }
        if let ([url], true) = (&stated.profiles[..], self.is_a(&stated.code, "Resource"))
            && let Some(found) = self.find(url)
            && let Some(code) = found.root.text("type").filter(|code| self.is_a(code, &stated.code))
        {
            stated.code = code.to_owned();
            stated.profiles.retain(|_| super::is_constraint(&found));
        }
        stated
    }

    /// The one of `types` that a stated type is, or is spelled like.
    fn allowing<'t>(&self, element: &Element, types: &'t [TypeRef], stated: &TypeRef) -> Option<&'t TypeRef> {
        let is_spelled_alike = |allowed: &&TypeRef| {
            let both_primitive = is_primitive(&allowed.code) && is_primitive(&stated.code);
            let is_related = self.is_a(&stated.code, &allowed.code) || self.is_a(&allowed.code, &stated.code);
            let is_special = element.base.is_attribute || element.name() == "id";
            !element.base.is_choice && (is_related || element.base.is_backbone() || (is_special && both_primitive))
        };
        types.iter().find(|allowed| allowed.code == stated.code).or_else(|| types.iter().find(is_spelled_alike))
    }

    /// What a stated type leaves of an allowed one.
    fn narrow(&self, element: &Element, allowed: &TypeRef, stated: &TypeRef, row: &Row<'_>) -> TypeRef {
        let or_known = |new: &Vec<String>, known: &Vec<String>| {
            if same_set(new, known) || new.is_empty() { known.clone() } else { new.clone() }
        };
        let base = element.base.types.iter().find(|base| base.code == allowed.code).unwrap_or(allowed);
        let is_narrower = stated.code != allowed.code && self.is_a(&stated.code, &allowed.code);
        let is_resource = self.is_a(&stated.code, "Resource");
        if is_narrower && !is_resource && !is_primitive(&stated.code) && !element.base.is_backbone() {
            row.note("type", format!("its items are read as {}, without the rules of {}", allowed.code, stated.code));
        }
        TypeRef {
            code: if is_narrower && is_resource { &stated.code } else { &allowed.code }.clone(),
            profiles: match row.stated.like_element {
                Some(_) => Vec::new(),
                None => or_known(&stated.profiles, &allowed.profiles),
            },
            // A snapshot's slice may repeat the base's targets where its element has narrower ones.
            targets: match same_set(&stated.targets, &base.targets) {
                true => allowed.targets.clone(),
                false => or_known(&stated.targets, &allowed.targets),
            },
            aggregation: or_known(&stated.aggregation, &allowed.aggregation),
            versioning: stated.versioning.clone().or(allowed.versioning.clone()),
        }
    }

    /// An `oid` in place of a `uri` is written as one, and its text must fit.
    fn narrower_text(&self, allowed: &TypeRef, stated: &TypeRef, row: &Row<'_>) -> Option<Requirement> {
        let is_narrower = stated.code != allowed.code && self.is_a(&stated.code, &allowed.code);
        if !is_narrower || row.stated.has_system_type {
            return None;
        }
        let regex_of = |code: &str| self.core_regexes().iter().find(|regex| regex.of_type == code).map(|r| &r.pattern);
        let pattern = regex_of(&stated.code).filter(|pattern| Some(*pattern) != regex_of(&allowed.code))?;
        Some(Requirement::Regex { pattern: pattern.clone(), only_for: None })
    }

    /// Makes a rule of the firm profiles and targets that the element's own do not imply.
    fn keep_firm_types(&self, element: &mut Element) {
        let Element { rules, types, base, .. } = element;
        rules.remove(|requirement| {
            let Requirement::Type(wide) = requirement else { return false };
            let mut bound = types.iter().filter(|current| self.is_a(&current.code, &wide.code)).peekable();
            let implies = |current: &TypeRef| self.beyond(wide, current, &base.types) == TypeRef::plain(&current.code);
            bound.peek().is_some() && bound.all(implies)
        });
        for firm in element.firm.types.iter().filter(|firm| !element.base.types.contains(firm)) {
            for current in element.types.iter().filter(|current| self.is_a(&current.code, &firm.code)) {
                let beside = self.beyond(firm, current, &element.base.types);
                if beside != TypeRef::plain(&current.code) {
                    element.rules.add(Requirement::Type(beside), Standing::Firm);
                }
            }
        }
    }

    /// The profiles and targets of `wide` that neither `narrow` nor the base type implies.
    pub fn beyond(&self, wide: &TypeRef, narrow: &TypeRef, of_base: &[TypeRef]) -> TypeRef {
        let base = of_base.iter().find(|base| base.code == wide.code).cloned().unwrap_or_default();
        let unless_implied = |wide: &Vec<String>, narrow: &Vec<String>, base: &Vec<String>| {
            let is_within = |url: &String| wide.iter().any(|ancestor| self.may_derive_from(url, ancestor));
            let is_implied = wide == base || (!narrow.is_empty() && narrow.iter().all(is_within));
            if is_implied { Vec::new() } else { wide.clone() }
        };
        TypeRef {
            profiles: unless_implied(&wide.profiles, &narrow.profiles, &base.profiles),
            targets: unless_implied(&wide.targets, &narrow.targets, &base.targets),
            ..TypeRef::plain(&narrow.code)
        }
    }
}

/// Adds a type that is stated twice to its first statement. No profile means any.
fn join(first: &mut TypeRef, later: &mut TypeRef) -> bool {
    if first.code != later.code {
        return false;
    }
    if first.profiles.is_empty() || later.profiles.is_empty() {
        first.profiles.clear();
    } else if first.profiles != later.profiles {
        first.profiles.append(&mut later.profiles);
    }
    true
}

fn same_set(a: &[String], b: &[String]) -> bool {
    a.iter().all(|item| b.contains(item)) && b.iter().all(|item| a.contains(item))
}
