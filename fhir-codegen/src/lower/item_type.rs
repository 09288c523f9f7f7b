//! The Rust type of the items of an element of a profile.

use super::rules::has_struct;
use super::{Lowering, Nest, Unit, docs};
use crate::definition::unversioned;
use crate::model::{Def, Key, Rule, Struct, Ty};
use crate::structure::{Element, Literal, Profile, Structure, is_primitive};

pub(super) struct ItemType {
    pub ty: Ty,
    pub rules: Vec<Rule>,
    /// The type of a simple extension's value.
    pub takes: Option<Ty>,
    /// The profile gives a whole item, so a builder can start with it.
    pub is_determined: bool,
}

impl ItemType {
    fn plain(ty: Ty, rules: Vec<Rule>) -> Self {
        let is_determined = rules.iter().any(|rule| matches!(rule, Rule::Pattern(_) | Rule::Fixed(_)));
        Self { ty, rules, takes: None, is_determined }
    }
}

/// Rules that all types share stand alone, and the others under their type.
pub(super) fn join_rules<'r>(variants: impl Iterator<Item = (String, &'r Vec<Rule>)>) -> Vec<Rule> {
    let variants: Vec<_> = variants.collect();
    let is_shared = |rule: &&Rule| variants.iter().all(|(_, rules)| rules.contains(rule));
    let shared = variants.iter().take(1).flat_map(|(_, rules)| rules.iter().filter(is_shared)).cloned();
    let own = variants
        .iter()
        .map(|(name, rules)| (name, rules.iter().filter(|rule| !is_shared(rule)).cloned().collect::<Vec<_>>()));
    shared
        .chain(own.filter(|(_, rules)| !rules.is_empty()).map(|(name, rules)| Rule::On(name.clone(), rules)))
        .collect()
}

impl Lowering<'_> {
    pub(super) fn item_type(
        &mut self,
        unit: &mut Unit,
        element: &Element,
        id: &str,
        name: &str,
        nest: &mut Nest,
    ) -> ItemType {
        if element.types.len() == 1 {
            return self.single_type(unit, element, id, name, nest);
        }
        let of_base = self.base_type_of(element);
        let is_as_in_base =
            element.types == element.base.types && element.slices.is_empty() && !element.has_constrained_children();
        if let Some(ty) = of_base.clone().filter(|_| is_as_in_base && !element.rules.has_any_to_enforce()) {
            return ItemType::plain(ty, Vec::new());
        }
        let mut variant = |own: &crate::structure::TypeRef| {
            let narrowed = element.as_type(own);
            let is_own = narrowed.slice_name != element.slice_name || narrowed.has_constrained_children();
            let own_id = if is_own { format!("{id}:{}{}", element.name(), own.suffix()) } else { id.to_owned() };
            self.single_type(unit, &narrowed, &own_id, &format!("{name}{}", own.suffix()), nest)
        };
        let variants: Vec<ItemType> = element.types.iter().map(&mut variant).collect();
        let rules =
            join_rules(element.types.iter().zip(&variants).map(|(own, item)| (self.type_name(&own.code), &item.rules)));
        let is_plain = element.types.iter().zip(&variants).all(|(own, item)| item.ty == self.plain_type(&own.code));
        let ty = match of_base {
            Some(ty) if is_plain && element.base.is_choice && element.types.len() == element.base.types.len() => ty,
            _ if variants.iter().any(|item| item.ty == Ty::AnyResource) => Ty::AnyResource,
            _ => {
                let key = Key::of(&unit.definition, id);
                self.choice(
                    key.clone(),
                    name,
                    id,
                    element.types.iter().zip(variants).map(|(own, item)| (own, item.ty)).collect(),
                    nest,
                );
                Ty::Choice(key)
            }
        };
        ItemType { ty, rules, takes: None, is_determined: false }
    }

    fn single_type(&mut self, unit: &mut Unit, element: &Element, id: &str, name: &str, nest: &mut Nest) -> ItemType {
        let own = &element.types[0];
        let base = element.base.types.iter().find(|base| base.code == own.code);
        let profiles = if base.is_some_and(|base| base.profiles == own.profiles) { &[][..] } else { &own.profiles };
        if is_primitive(&own.code) {
            return self.primitive_type(unit, element, profiles, id, name, nest);
        }
        let profile = match (profiles, element.sole_profile().map(|url| self.structures.at(url))) {
            ([_], Some(Ok(Structure::Profile(profile))))
                if has_struct(&profile) && self.structures.is_a(&own.code, profile.base.name()) =>
            {
                Some(profile).filter(|profile| profile.base.name() == self.type_name(&own.code))
            }
            _ => None,
        };
        // A snapshot repeats the invariants of a type's profile on the element.
        let mut stated = element.rules.clone();
        let of_profiles = own.profiles.iter().filter_map(|url| self.structures.at(url).ok());
        for structure in of_profiles.filter(|_| own.profiles.len() == 1) {
            if let Structure::Profile(profile) = structure {
                stated
                    .constraints
                    .retain(|ours| !profile.root.rules.constraints.iter().any(|theirs| theirs.same_as(ours)));
            }
        }
        let mut rules = self.rules(unit, &stated, &own.code, id, false);
        rules.extend(self.target_rules(unit, own, Some(base.unwrap_or(&Default::default())), id));
        let has_own_struct = element.has_changed_children() && element.has_constrained_children();
        if let Some(profile) = profile.as_ref().filter(|_| !has_own_struct) {
            return self.profile_type(profile, rules);
        }
        let is_from_profile = profile.is_some() && element.unfolded_as.as_ref().is_some_and(|(_, from)| from.is_some());
        match &profile {
            Some(profile) if is_from_profile => {
                rules.extend(self.rules(unit, &profile.root.rules, &own.code, id, false))
            }
            _ => rules.extend(self.profile_rule(unit, profiles, &own.code, id)),
        }
        let plain = match self.structures.content_of(&element.base, &own.code).filter(|_| element.base.is_backbone()) {
            Some(content) => self.backbone(&content),
            None => self.plain_type(&own.code),
        };
        if !element.has_constrained_children() || (plain == Ty::AnyResource && !has_own_struct) {
            return self.base_item_type(element, plain, rules);
        }
        if plain == Ty::AnyResource {
            unit.unenforced(id, "children", "rules below an element that takes any resource are not checked");
            return ItemType::plain(plain, rules);
        }
        let nested = self.nested_struct(unit, element, id, name, nest);
        let is_determined = is_determined(&nested, rules.iter().any(|rule| matches!(rule, Rule::Pattern(_))));
        let ty = Ty::Struct(nested.key.clone());
        nest.defs.push(Def::Struct(Box::new(nested)));
        ItemType { ty, rules, takes: None, is_determined }
    }

    /// An extension whose definition is not at hand is known by its URL at least.
    fn base_item_type(&self, element: &Element, ty: Ty, mut rules: Vec<Rule>) -> ItemType {
        let Some(url) = element.sole_profile().filter(|_| element.is_extension()) else {
            return ItemType::plain(ty, rules);
        };
        rules.push(Rule::Pattern(
            Literal::Object(vec![("url".into(), Literal::Text(unversioned(url).into()))]).spelled(),
        ));
        ItemType { ty, rules, takes: None, is_determined: false }
    }

    fn profile_type(&mut self, profile: &Profile, rules: Vec<Rule>) -> ItemType {
        let key = self.reach(&profile.definition);
        let is_simple = profile.base.name() == "Extension" && self.is_simple_extension(&mut profile.root.clone());
        let takes = is_simple.then(|| self.value_of_extension(profile, &key)).flatten();
        ItemType { ty: Ty::Struct(key), rules, takes, is_determined: false }
    }

    fn value_of_extension(&mut self, extension: &Profile, key: &Key) -> Option<Ty> {
        self.lower_now(&extension.definition);
        self.known.element_types.get(key).cloned()
    }

    fn nested_struct(&mut self, unit: &mut Unit, element: &Element, id: &str, name: &str, nest: &mut Nest) -> Struct {
        let name = nest.names.of_type(&[name.to_owned()], &[]);
        let mut nested = self.profile_struct(unit, element.clone(), Key::of(&unit.definition, id), name, id, false);
        nested.doc = docs::of_part(id, element.doc.as_ref());
        nested
    }

    fn primitive_type(
        &mut self,
        unit: &mut Unit,
        element: &Element,
        profiles: &[String],
        id: &str,
        name: &str,
        nest: &mut Nest,
    ) -> ItemType {
        let own = &element.types[0];
        let of_base = self.base_type_of(element).filter(|ty| matches!(ty, Ty::Coded(_)));
        let narrowed = self
            .enum_for(unit, &element.rules, &own.code)
            .filter(|narrow| of_base.as_ref().and_then(Ty::key).is_none_or(|wide| self.is_subset(narrow, wide)));
        let mut rules = self.rules(unit, &element.rules, &own.code, id, narrowed.is_some());
        let base = element.base.types.iter().find(|base| base.code == own.code);
        rules.extend(self.target_rules(unit, own, base, id));
        rules.extend(self.profile_rule(unit, profiles, &own.code, id));
        if element.has_constrained_children() {
            let extras = self.nested_struct(unit, element, id, &format!("{name}Element"), nest);
            rules.push(Rule::Profiles(vec![extras.key.clone()]));
            nest.defs.push(Def::Struct(Box::new(extras)));
        }
        ItemType::plain(narrowed.map(Ty::Coded).or(of_base).unwrap_or_else(|| Ty::Primitive(own.code.clone())), rules)
    }
}

/// Whether a struct needs no setter, and is then neither empty nor an extension or parameter without its value.
fn is_determined(own: &Struct, has_pattern: bool) -> bool {
    let is_given =
        |field: &crate::model::Field| field.has_default || field.all_rules().any(|rule| matches!(rule, Rule::Fixed(_)));
    let required = || own.fields.iter().filter(|field| field.min > 0);
    let is_named_only = own.fixed.iter().any(|fixed| matches!(&*fixed.key, "url" | "name"))
        && own.fixed.len() == 1
        && required().next().is_none();
    let is_empty = own.fixed.is_empty() && required().next().is_none() && !has_pattern;
    let waits_for_value =
        own.fields.iter().any(|field| field.min == 0 && matches!(&*field.element, "value" | "resource" | "entry"));
    required().all(is_given)
        && own.slicings.iter().all(|slicing| slicing.min <= required().count())
        && !is_named_only
        && !is_empty
        && !waits_for_value
}
