//! Profiles and extensions, and the structs nested in them.

use super::base::element_key;
use super::rules::{has_struct, whole_value};
use super::{Lowering, Nest, Unit, docs};
use crate::model::{Def, Field, Fixed, Head, ItemKind, Key, Rule, Struct, Ty};
use crate::names::{Scope, pascal};
use crate::structure::{Element, Profile, Requirement, Standing, Value};

/// A struct whose fields are being added.
pub(super) struct Draft {
    pub def: Struct,
    pub nest: Nest,
    pub names: Scope,
}

impl Lowering<'_> {
    pub(super) fn profile(&mut self, unit: &mut Unit, profile: &Profile) -> (ItemKind, Def) {
        let (definition, id) = (&profile.definition, profile.base.name());
        let (key, name) = (Key::of(definition, ""), self.wanted_name(definition));
        let mut doc = docs::of_definition(definition, self.library.fhir_version());
        profile.notes.iter().for_each(|note| unit.note(note));
        if !has_struct(profile) {
            let reason = if profile.base.is_primitive() {
                "checked in the elements that name this profile"
            } else {
                "a profile of an abstract type has no struct"
            };
            if profile.root.is_constrained() {
                unit.unenforced(id, "profile", format!("the alias does not hold the profile's rules: {reason}"));
            }
            doc.facts.push("This alias does not hold the rules of the profile.".to_owned());
            return (ItemKind::Profile, Def::Alias { key, name, doc, of: self.plain_type(id) });
        }
        let is_extension = id == "Extension";
        let mut tree = profile.root.clone();
        unit.ledger.enter(&mut tree);
        let mut root = tree.clone();
        let simple = is_extension && self.is_simple_extension(&mut root);
        let mut def = self.profile_struct(unit, root, key, name, id, simple);
        def.rules.extend(self.rules(unit, &tree.rules, &tree.types[0].code, id, false));
        def.rules.extend(super::thorough::contexts(unit, id));
        self.audit(unit, &tree, id);
        self.report_loosening(unit, profile);
        (def.doc, def.url, def.version) = (doc, Some(definition.url.clone()), definition.version.clone());
        // The type of the value is what a profile's setter for this extension takes.
        if let Some(value) = def.fields.first().filter(|_| simple) {
            self.known.element_types.insert(def.key.clone(), value.ty.clone());
        }
        self.add_must_support(&mut def, &profile.root, id);
        def.modifier = is_extension && profile.root.is_modifier;
        (if is_extension { ItemKind::Extension } else { ItemKind::Profile }, Def::Struct(Box::new(def)))
    }

    /// Whether an extension has a value that is not fixed, and nothing else.
    pub(super) fn is_simple_extension(&self, extension: &mut Element) -> bool {
        self.prepare(extension);
        let is_free_value = |value: &Element| value.min == 1 && !value.rules.has_value() && !value.is_sliced_by_value;
        extension.child("value").is_some_and(is_free_value)
            && extension.child("id").is_some_and(|id| !id.is_constrained())
    }

    /// Gives an element its children, and states in them what follows from the element's own rules.
    pub(super) fn prepare(&self, element: &mut Element) {
        self.structures.unfold(element);
        for Value { literal: pattern, exact, .. } in element.rules.values() {
            for child in element.children.iter_mut().filter(|child| !child.rules.has_value() && child.max == Some(1)) {
                if let ([literal], [of_type]) = (pattern.child(child.name()), &child.types[..]) {
                    // The element's own rule holds the extensions that it gives a primitive.
                    let exact = *exact && pattern.child(&format!("_{}", child.name())).is_empty();
                    let value = Value { type_code: of_type.code.clone(), literal: literal.clone(), exact };
                    child.rules.add(Requirement::Value(value), Standing::Firm);
                    child.min = 1;
                }
            }
        }
        for child in element.children.iter_mut().filter(|child| child.min == 0 && is_closed_to_all(child)) {
            child.max = Some(0);
        }
        if !element.is_extension() {
            return;
        }
        // `ext-1`: an extension has a value or parts, never both.
        let [value, parts] = ["value", "extension"].map(|name| {
            element.child(name).map_or((false, false), |child| (child.is_required(), child.max == Some(0)))
        });
        for child in &mut element.children {
            match child.name() {
                "value" if parts.1 && !value.1 => child.min = 1,
                "value" if parts.0 && !value.0 => child.max = Some(0),
                "extension" if value.0 && !parts.0 => child.max = Some(0),
                _ => {}
            }
        }
    }

    /// `element` has one type. In a `simple` extension the id gets no field.
    pub(super) fn profile_struct(
        &mut self,
        unit: &mut Unit,
        mut element: Element,
        key: Key,
        name: String,
        id: &str,
        simple: bool,
    ) -> Struct {
        self.prepare(&mut element);
        let content =
            self.structures.content_of(&element.base, &element.types[0].code).unwrap_or_else(|| element.base.clone());
        self.lower_now(&content.owner);
        let nest = Nest::beside(key.part.is_empty().then_some(&name));
        let def = Struct::new(key, name, Head::Profile { base: element_key(&content), rest: String::new() });
        let mut draft = Draft { def, nest, names: Scope::of_fields() };
        for child in element.children.iter_mut().filter(|child| child.max != Some(0)) {
            let child_id = child.base.id_below(id);
            draft.def.rules.extend(self.lift_any_bindings(unit, child, &child_id));
        }
        // Elements are named before slices, so that a slice never takes an element's name.
        let id_of = |child: &Element| child.base.id_below(id);
        let children: Vec<&Element> = element
            .children
            .iter()
            .filter(|child| child.base.max != Some(0) && !(simple && child.name() == "id"))
            .collect();
        let mut name_of = |child: &&Element| {
            let has_field = child.max != Some(0) && as_fixed(child).is_none() && !is_closed(child);
            let name = || {
                self.renames
                    .get(&unit.definition, Some(&id_of(child)))
                    .unwrap_or_else(|| self.renames.snake(child.name()))
            };
            if has_field { draft.names.field(&[name()]) } else { String::new() }
        };
        let names: Vec<String> = children.iter().map(&mut name_of).collect();
        for (child, name) in children.into_iter().zip(names) {
            note_if_closed_to_all(unit, child, &id_of(child));
            let is_sliced = !child.is_sliced_by_type() && !child.slices.is_empty();
            match as_fixed(child) {
                _ if child.max == Some(0) => {
                    unit.ledger.mark_all_used(child);
                    draft.def.absent.push(child.name().to_owned());
                }
                Some(fixed) => {
                    unit.ledger.mark_all_used(child);
                    draft.def.fixed.push(fixed);
                }
                None if is_sliced => self.sliced(unit, child, name, &id_of(child), &mut draft),
                None => {
                    let field = self.field(unit, child, name, &id_of(child), &mut draft.nest);
                    draft.def.fields.push(field);
                }
            }
        }
        let Draft { mut def, nest, mut names } = draft;
        if let Head::Profile { rest, .. } = &mut def.head {
            *rest = names.field(&["rest".to_owned()]);
        }
        (def.nested, def.simple) = (nest.defs, simple);
        def
    }

    pub(super) fn field(
        &mut self,
        unit: &mut Unit,
        element: &Element,
        name: String,
        id: &str,
        nest: &mut Nest,
    ) -> Field {
        let item = self.item_type(unit, element, id, &pascal(&name), nest);
        let mut field = Field::new(name, id, element.name(), (element.min, element.max), item.ty);
        field.has_default =
            element.min == 1 && item.is_determined && !item.rules.iter().any(|rule| matches!(rule, Rule::Fixed(_)));
        (field.rules, field.takes) = (item.rules, item.takes);
        field.doc = self.field_doc(unit, &field, element.doc.as_ref(), element.binding().as_ref(), &element.types);
        if field.has_default {
            field.doc.facts.push("A builder starts with what the profile states for it.".to_owned());
        }
        field
    }

    /// The type that the base type has for an element.
    pub(super) fn base_type_of(&mut self, element: &Element) -> Option<Ty> {
        let key = element_key(&element.base);
        if !self.known.element_types.contains_key(&key) {
            self.lower_now(&element.base.owner);
        }
        self.known.element_types.get(&key).cloned()
    }
}

/// It has slices, and no other items.
pub(super) fn is_closed(element: &Element) -> bool {
    element.has_closed_slicing() && !element.slices.is_empty()
}

/// To the letter, closed slicing without slices allows no item.
fn is_closed_to_all(element: &Element) -> bool {
    element.has_closed_slicing() && element.slices.is_empty()
}

/// An element that must have items is not meant to have none, and a slice may just repeat its element's slicing.
pub(super) fn note_if_closed_to_all(unit: &mut Unit, element: &Element, id: &str) {
    if is_closed_to_all(element) && element.max != Some(0) {
        unit.unenforced(id, "slicing", "the slicing is closed and has no slices, and is taken as open");
    }
}

/// A required element whose value is given, and which has no other rule, needs no field.
pub(super) fn as_fixed(element: &Element) -> Option<Fixed> {
    let (value, [of_type]) = (whole_value(&element.rules)?, &element.types[..]) else { return None };
    let is_decided = |requirement: &Requirement| match requirement {
        Requirement::Value(stated) => stated == value,
        other => matches!(other, Requirement::Binding(_) | Requirement::MaxValueSet(_)),
    };
    let is_alone =
        element.rules.iter().all(is_decided) && element.slices.is_empty() && !element.has_constrained_children();
    let key = [element.name(), &if element.base.is_choice { of_type.suffix() } else { String::new() }].concat();
    ((element.min, element.max) == (1, Some(1)) && is_alone).then(|| Fixed {
        key,
        value: value.literal.spelled(),
        exact: value.exact,
    })
}
