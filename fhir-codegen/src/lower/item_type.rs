//! The Rust type of the items of an element of a profile.

use fhir_rules::naming::names_its_resource;

use super::gap::Gap;
use super::profile::as_fixed;
use super::rules::{has_struct, value_rule};
use super::{Lowering, Nest, Unit, docs};
use crate::definition::unversioned;
use crate::model::{Def, Key, Rule, Struct, Ty};
use crate::structure::{Element, ElementRef, Literal, Profile, Requirement, Structure, is_primitive};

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
    let by_type = variants
        .iter()
        .map(|(name, rules)| (name, rules.iter().filter(|rule| !is_shared(rule)).cloned().collect::<Vec<_>>()));
    shared
        .chain(by_type.filter(|(_, rules)| !rules.is_empty()).map(|(name, rules)| Rule::On(name.clone(), rules.into())))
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
        unit.ledger.mark_used(element.line);
        if element.types.len() == 1 {
            let mut item = self.single_type(unit, element, id, name, nest);
            if item.ty == Ty::AnyResource && element.types[0].code != element.base.types[0].code {
                item.rules.extend(self.resource_rule(unit, &element.types, id));
            }
            return item;
        }
        let of_base = self.base_type_of(element);
        let is_as_in_base =
            element.types == element.base.types && element.slices.is_empty() && !element.has_constrained_children();
        if let Some(ty) = of_base.clone().filter(|_| is_as_in_base && element.rules.is_empty()) {
            return ItemType::plain(ty, Vec::new());
        }
        let mut variant = |of_type: &crate::structure::TypeRef| {
            let narrowed = element.as_type(of_type);
            unit.ledger.mark_used(narrowed.line);
            let is_set_apart = narrowed.slice_name != element.slice_name || narrowed.has_constrained_children();
            let variant_id =
                if is_set_apart { format!("{id}:{}{}", element.name(), of_type.suffix()) } else { id.to_owned() };
            self.single_type(unit, &narrowed, &variant_id, &format!("{name}{}", of_type.suffix()), nest)
        };
        let variants: Vec<ItemType> = element.types.iter().map(&mut variant).collect();
        // The slices of types have taken in all that holds for the choice itself.
        if element.types.iter().all(|of_type| element.as_type(of_type).slice_name != element.slice_name) {
            element.rules.entries().iter().for_each(|entry| unit.ledger.mark_used(entry.line));
            element.children.iter().for_each(|child| unit.ledger.mark_all_used(child));
        }
        let mut rules = join_rules(
            element.types.iter().zip(&variants).map(|(of_type, item)| (self.type_name(&of_type.code), &item.rules)),
        );
        let is_plain =
            element.types.iter().zip(&variants).all(|(of_type, item)| item.ty == self.plain_type(&of_type.code));
        let ty = match of_base {
            Some(ty) if is_plain && element.base.is_choice && element.types.len() == element.base.types.len() => ty,
            _ if variants.iter().any(|item| item.ty == Ty::AnyResource) => {
                if !is_plain || rules.iter().any(|rule| matches!(rule, Rule::On(..))) {
                    unit.unenforced(
                        id,
                        "profile",
                        "the rules on one of several types are not checked beside an abstract one",
                    );
                }
                rules.extend(self.resource_rule(unit, &element.types, id));
                Ty::AnyResource
            }
            _ => {
                let key = Key::of(&unit.definition, id);
                self.choice(
                    key.clone(),
                    name,
                    id,
                    element.types.iter().zip(variants).map(|(of_type, item)| (of_type, item.ty)).collect(),
                    nest,
                );
                Ty::Choice(key)
            }
        };
        ItemType { ty, rules, takes: None, is_determined: false }
    }

    fn single_type(&mut self, unit: &mut Unit, element: &Element, id: &str, name: &str, nest: &mut Nest) -> ItemType {
        let of_type = &element.types[0];
        let base = element.base.types.iter().find(|base| base.code == of_type.code);
        let profiles =
            if base.is_some_and(|base| base.profiles == of_type.profiles) { &[][..] } else { &of_type.profiles };
        if is_primitive(&of_type.code) {
            return self.primitive_type(unit, element, profiles, id, name, nest);
        }
        let profile = match (profiles, element.sole_profile().map(|url| self.structures.at(url))) {
            ([_], Some(Ok(Structure::Profile(profile))))
                if has_struct(&profile) && self.structures.is_a(&of_type.code, profile.base.name()) =>
            {
                Some(profile).filter(|profile| profile.base.name() == self.type_name(&of_type.code))
            }
            _ => None,
        };
        let mut rules = self.rules_beside_profile(unit, element, id);
        rules.extend(self.target_rules(unit, of_type, base, id));
        rules.extend(self.like_elements(unit, element, id, name, nest));
        if !element.base.is_backbone() && self.plain_type(&of_type.code) == Ty::AnyResource {
            rules.extend(self.any_resource_rules(unit, element, id, name, nest));
            return ItemType::plain(Ty::AnyResource, rules);
        }
        let needs_struct = element.has_changed_children() && element.has_constrained_children();
        if let Some(profile) = profile.as_ref().filter(|_| !needs_struct) {
            element.children.iter().for_each(|child| unit.ledger.mark_all_used(child));
            let is_determined = element.rules.values().any(|value| self.gives_whole(&value.literal, &profile.root));
            return ItemType { is_determined, ..self.profile_type(profile, rules) };
        }
        let mut of_root = Vec::new();
        match &profile {
            Some(profile) if element.is_unfolded_from_its_profile() => {
                profile.notes.iter().for_each(|note| unit.note(&note.below(id)));
                // On a field, `%resource` is the outer resource. These mean the inner one, so its struct gets them.
                let is_resource = self.structures.is_a(&of_type.code, "Resource");
                for rule in self.rules(unit, &profile.root.rules, &of_type.code, id, false) {
                    let is_inner = matches!(&rule, Rule::Invariant(it) if names_its_resource(&it.expression));
                    if is_resource && is_inner { &mut of_root } else { &mut rules }.push(rule);
                }
            }
            _ => rules.extend(self.profile_rule(unit, profiles, &of_type.code, id)),
        }
        let plain =
            match self.structures.content_of(&element.base, &of_type.code).filter(|_| element.base.is_backbone()) {
                Some(content) => self.backbone(&content),
                None => self.plain_type(&of_type.code),
            };
        if !element.has_constrained_children() {
            return self.base_item_type(element, plain, rules);
        }
        let mut nested = self.nested_struct(unit, element, id, name, nest);
        nested.rules.extend(of_root);
        let is_determined = is_determined(&nested, rules.iter().any(|rule| matches!(rule, Rule::Pattern(_))));
        let ty = Ty::Struct(nested.key.clone());
        nest.defs.push(Def::Struct(Box::new(nested)));
        ItemType { ty, rules, takes: None, is_determined }
    }

    /// A snapshot repeats the invariants of a type's profile on the element.
    fn rules_beside_profile(&mut self, unit: &mut Unit, element: &Element, id: &str) -> Vec<Rule> {
        let structure = element.sole_profile().and_then(|url| self.structures.at(url).ok());
        let of_profile = structure.as_ref().and_then(Structure::profile).filter(|profile| has_struct(profile));
        let is_repeated = |requirement: &Requirement| {
            matches!(requirement, Requirement::Invariant(_))
                && of_profile.is_some_and(|profile| profile.root.rules.implies(requirement))
        };
        let mut stated = element.rules.clone();
        stated.entries().iter().filter(|it| is_repeated(&it.requirement)).for_each(|it| unit.ledger.mark_used(it.line));
        stated.remove(is_repeated);
        self.rules(unit, &stated, &element.types[0].code, id, false)
    }

    /// The rules of the elements of other profiles, or of this one, that an element is to be like.
    fn like_elements(
        &mut self,
        unit: &mut Unit,
        element: &Element,
        id: &str,
        name: &str,
        nest: &mut Nest,
    ) -> Vec<Rule> {
        let mut rules = Vec::new();
        for entry in element.rules.entries() {
            let Requirement::LikeElement(wanted) = &entry.requirement else { continue };
            unit.ledger.mark_used(entry.line);
            match self.like_element(unit, element, wanted, id, name, nest) {
                Ok(found) => rules.extend(found),
                Err(reason) => unit.unenforced(id, "profile", reason),
            }
        }
        rules
    }

    fn like_element(
        &mut self,
        unit: &mut Unit,
        element: &Element,
        wanted: &ElementRef,
        id: &str,
        name: &str,
        nest: &mut Nest,
    ) -> Result<Vec<Rule>, Gap> {
        let structure = self.structure_at(&wanted.profile)?;
        let Some(profile) = structure.profile() else { return Ok(Vec::new()) };
        let content = |it: &Element| self.structures.content_of(&it.base, &it.types[0].code).map(|it| it.path.clone());
        let model = profile.root.find(&wanted.id).filter(|model| content(model) == content(element));
        let model = model.ok_or_else(|| format!("{} has no such element as `{}`", wanted.profile, wanted.id))?;
        let mut rules = self.rules(unit, &model.rules, &element.types[0].code, id, false);
        rules.extend(self.profile_rule(unit, &model.types[0].profiles, &element.types[0].code, id));
        if model.has_constrained_children() {
            let place = (profile.definition.url.clone(), wanted.id.clone());
            if !unit.structs.contains_key(&place) {
                let id = format!("{id}:like-{}", unit.structs.len());
                unit.structs.insert(place.clone(), Key::of(&unit.definition, &id));
                let nested = self.nested_struct(unit, model, &id, &format!("{name}Model"), nest);
                nest.defs.push(Def::Struct(Box::new(nested)));
            }
            rules.push(Rule::Profiles(vec![unit.structs[&place].clone()]));
        }
        Ok(rules)
    }

    /// An extension whose definition is not available is known by its URL at least.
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

    /// Whether a pattern has all that a profile's element requires, and no part that would belong into a slice.
    fn gives_whole(&self, pattern: &Literal, element: &Element) -> bool {
        if !matches!(pattern, Literal::Object(_)) {
            return true;
        }
        let mut element = element.clone();
        self.prepare(&mut element);
        let is_given = |child: &Element| match pattern.child(child.name()) {
            [] => !child.is_required() || as_fixed(child).is_some(),
            parts => {
                let is_whole = |part| self.gives_whole(part, child);
                child.slices.is_empty() && parts.len() >= child.min && parts.iter().all(is_whole)
            }
        };
        element.rules.values().all(|value| pattern.contains(&value.literal)) && element.children.iter().all(is_given)
    }

    fn value_of_extension(&mut self, extension: &Profile, key: &Key) -> Option<Ty> {
        self.lower_now(&extension.definition);
        self.known.element_types.get(key).cloned()
    }

    fn nested_struct(&mut self, unit: &mut Unit, element: &Element, id: &str, name: &str, nest: &mut Nest) -> Struct {
        let name = nest.names.of_type(&[name.to_owned()], &[]);
        let key = Key::of(&unit.definition, id);
        unit.structs.entry((key.url.clone(), id.to_owned())).or_insert_with(|| key.clone());
        let mut nested = self.profile_struct(unit, element.clone(), key, name, id, false);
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
        let of_type = &element.types[0];
        let of_base = self.base_type_of(element).filter(|ty| matches!(ty, Ty::Coded(_)));
        let narrowed = self
            .enum_for(unit, &element.rules, &of_type.code)
            .filter(|narrow| of_base.as_ref().and_then(Ty::key).is_none_or(|wide| self.is_subset(narrow, wide)));
        let mut rules = self.rules(unit, &element.rules, &of_type.code, id, narrowed.is_some());
        let base = element.base.types.iter().find(|base| base.code == of_type.code);
        rules.extend(self.target_rules(unit, of_type, base, id));
        // Only a choice gets here with such a profile: any other element has taken in its rules.
        let is_about_value =
            |profile: &Profile| profile.base.is_primitive() && !profile.root.has_constrained_children();
        let structure =
            element.sole_profile().filter(|_| !profiles.is_empty()).and_then(|url| self.structures.at(url).ok());
        match structure.as_ref().and_then(Structure::profile).filter(|profile| is_about_value(profile)) {
            Some(profile) => {
                profile.notes.iter().for_each(|note| unit.note(&note.below(id)));
                rules.extend(self.rules(unit, &profile.root.rules, &of_type.code, id, false));
            }
            None => rules.extend(self.profile_rule(unit, profiles, &of_type.code, id)),
        }
        let mut on_extensions = Vec::new();
        for entry in element.rules.entries() {
            if let Requirement::Extensions(value) = &entry.requirement {
                unit.ledger.mark_used(entry.line);
                on_extensions.push(value_rule(value));
            }
        }
        let needs_extensions = !on_extensions.is_empty();
        if element.has_constrained_children() || needs_extensions {
            let mut extras = self.nested_struct(unit, element, id, &format!("{name}Element"), nest);
            extras.rules.extend(on_extensions);
            rules.push(Rule::Profiles(vec![extras.key.clone()]));
            nest.defs.push(Def::Struct(Box::new(extras)));
        }
        let ty = narrowed.map(Ty::Coded).or(of_base).unwrap_or_else(|| Ty::Primitive(of_type.code.clone()));
        let item = ItemType::plain(ty, rules);
        // A builder's default is the text alone.
        ItemType { is_determined: item.is_determined && !needs_extensions, ..item }
    }
}

/// Whether a struct needs no setter, and is then neither empty nor an extension or parameter without its value.
fn is_determined(def: &Struct, has_pattern: bool) -> bool {
    let is_given =
        |field: &crate::model::Field| field.has_default || field.all_rules().any(|rule| matches!(rule, Rule::Fixed(_)));
    let required = || def.fields.iter().filter(|field| field.min > 0);
    let is_named_only = def.fixed.iter().any(|fixed| matches!(&*fixed.key, "url" | "name"))
        && def.fixed.len() == 1
        && required().next().is_none();
    let is_empty = def.fixed.is_empty() && required().next().is_none() && !has_pattern;
    let waits_for_value =
        def.fields.iter().any(|field| field.min == 0 && matches!(&*field.element, "value" | "resource" | "entry"));
    required().all(is_given)
        && def.slicings.iter().all(|slicing| slicing.min <= required().count())
        && !is_named_only
        && !is_empty
        && !waits_for_value
}
