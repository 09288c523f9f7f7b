//! Resources, data types and logical models.

use std::rc::Rc;

use fhir_rules::form::Aspect;

use super::{Lowering, Nest, Unit, docs, is_resource};
use crate::definition::Origin;
use crate::model::{Choice, Def, Feature, Field, Head, ItemKind, Key, Rule, Struct, Ty};
use crate::names::{Scope, pascal};
use crate::structure::{BaseElement, BaseType, Rules, TypeRef, is_primitive};

pub(super) fn element_key(element: &BaseElement) -> Key {
    Key::of(&element.owner, if element.path.contains('.') { &element.path } else { "" })
}

impl Struct {
    pub(super) fn new(key: Key, name: String, head: Head) -> Self {
        let (doc, url, version, modifier, simple) = Default::default();
        let (fixed, absent, slicings, rules, fields, nested) = Default::default();
        Self {
            key,
            name,
            doc,
            head,
            url,
            version,
            modifier,
            simple,
            fixed,
            absent,
            slicings,
            rules,
            fields,
            nested,
            form: Vec::new(),
            must_support: Vec::new(),
            wrapped: None,
            answer_value: None,
        }
    }
}

impl Field {
    pub(super) fn new(name: String, id: &str, element: &str, (min, max): (usize, Option<usize>), ty: Ty) -> Self {
        let (doc, slice, is_choice, is_attribute, is_lenient, is_boxed) = Default::default();
        let (takes, has_default, tests, rules, carrier) = Default::default();
        let (id, element) = (id.to_owned(), element.to_owned());
        Self {
            name,
            doc,
            id,
            element,
            slice,
            is_choice,
            is_attribute,
            form: Vec::new(),
            min,
            max,
            is_lenient,
            ty,
            is_boxed,
            takes,
            has_default,
            tests,
            rules,
            carrier,
            initial: None,
            options: None,
        }
    }
}

impl Lowering<'_> {
    pub(super) fn base_type(&mut self, unit: &mut Unit, base: &BaseType) -> (ItemKind, Def) {
        let name = self.wanted_name(&base.definition);
        let mut root = self.base_struct(unit, &base.root, name, base.ancestors.clone());
        root.doc = docs::of_definition(&base.definition, self.library.fhir_version());
        if let (Head::Base { resource_types, .. }, true) = (&mut root.head, self.is_core && base.name() == "Reference")
        {
            *resource_types = self.resource_types();
        }
        base.notes.iter().for_each(|note| unit.note(note));
        let kind = match base.definition.root.text("kind") {
            Some("logical") => ItemKind::Logical,
            _ if base.is_a("Resource") => ItemKind::Resource,
            _ => ItemKind::DataType,
        };
        (kind, Def::Struct(Box::new(root)))
    }

    /// Each resource has these among its rules, and reports what is unenforced of them.
    pub(super) fn rules_of_domain_resource(&mut self) -> Vec<Rule> {
        let Some(base) = self.structures.of_type("DomainResource") else { return Vec::new() };
        let mut unit = Unit::new(&base.definition, Feature::release(self.library.fhir_version()));
        self.rules(&mut unit, &base.root.rules, base.name(), base.name(), false)
    }

    pub(super) fn resource_types(&self) -> Vec<String> {
        let resources = self.library.core().iter().filter(|found| is_resource(found));
        let mut names: Vec<String> = resources.filter_map(|found| found.root.text("type")).map(str::to_owned).collect();
        names.sort();
        names
    }

    fn base_struct(
        &mut self,
        unit: &mut Unit,
        content: &Rc<BaseElement>,
        name: String,
        ancestors: Vec<String>,
    ) -> Struct {
        let is_root = !content.path.contains('.');
        let (mut nest, mut names) = (Nest::beside(is_root.then_some(&name)), Scope::of_fields());
        let head = Head::Base { path: content.path.clone(), ancestors, resource_types: Vec::new() };
        let mut structure = Struct::new(element_key(content), name, head);
        structure.form = self.structures.form_of_struct(content);
        structure.rules = self.rules(unit, &content.rules, &content.types[0].code, &content.path, false);
        self.report_what_fits_no_type(unit, content, &content.path);
        for child in content.children.iter().filter(|child| child.max != Some(0)) {
            let id = child.id_below(&content.path);
            let name = names.field(&[self
                .renames
                .get(&unit.definition, Some(&id))
                .unwrap_or_else(|| self.renames.snake(&child.name))]);
            let (ty, rules) = self.base_item(unit, child, &id, &pascal(&name), &mut nest);
            self.known.element_types.entry(element_key(child)).or_insert_with(|| ty.clone());
            let mut field = Field::new(name, &id, &child.name, (child.min, child.max), ty);
            field.doc = self.field_doc(unit, &field, child.doc.as_ref(), child.rules.binding().as_ref(), &child.types);
            (field.is_choice, field.is_attribute, field.rules) = (child.is_choice, child.is_attribute, rules);
            field.form.clone_from(&child.form);
            if Aspect::JsonText.of(&child.form).is_some() {
                field.doc.facts.push("It holds the text of a JSON object, whose content is not checked.".to_owned());
            }
            // A resource may be empty, so only an `Option` can show that it is missing.
            let is_resource = |of_type: &TypeRef| self.structures.is_a(&of_type.code, "Resource");
            field.is_lenient = (child.min, child.max) == (1, Some(1)) && child.types.iter().any(is_resource);
            structure.fields.push(field);
        }
        structure.nested = nest.defs;
        structure
    }

    fn base_item(
        &mut self,
        unit: &mut Unit,
        element: &Rc<BaseElement>,
        id: &str,
        name: &str,
        nest: &mut Nest,
    ) -> (Ty, Vec<Rule>) {
        let is_defined_here = Rc::ptr_eq(&element.owner, &unit.definition);
        if element.is_backbone() {
            let content =
                self.structures.content_of(element, &element.types[0].code).unwrap_or_else(|| element.clone());
            if element.content_reference.is_some() {
                return (self.backbone(&content), self.rules(unit, &element.rules, "BackboneElement", id, false));
            }
            if is_defined_here {
                let of_type = self.structures.of_type(&element.types[0].code);
                let ancestors = of_type.iter().flat_map(|parent| parent.lineage());
                let name = nest.names.of_type(&[name.to_owned()], &[]);
                let mut nested = self.base_struct(unit, element, name, ancestors.collect());
                nested.doc = docs::of_part(id, element.doc.as_ref());
                nest.defs.push(Def::Struct(Box::new(nested)));
            }
            return (self.backbone(element), Vec::new());
        }
        self.report_what_fits_no_type(unit, element, id);
        let variants: Vec<_> =
            element.types.iter().map(|of_type| self.base_variant(unit, element, of_type, id)).collect();
        let rules = super::item_type::join_rules(
            element.types.iter().zip(&variants).map(|(of_type, (_, rules))| (self.type_name(&of_type.code), rules)),
        );
        if !element.is_choice {
            return (variants[0].0.clone(), rules);
        }
        let extension =
            self.structures.of_type("Extension").and_then(|extension| extension.root.child("value").cloned());
        let codes = |element: &BaseElement| {
            element.types.iter().map(|of_type| of_type.code.clone()).collect::<std::collections::BTreeSet<_>>()
        };
        let is_plain = variants.iter().all(|(ty, _)| !matches!(ty, Ty::Coded(_)));
        if let Some(open) =
            extension.filter(|open| is_plain && !Rc::ptr_eq(open, element) && codes(open) == codes(element))
        {
            return (Ty::Choice(element_key(&open)), rules);
        }
        if is_defined_here {
            let types = element.types.iter().zip(variants).map(|(of_type, (ty, _))| (of_type, ty));
            self.choice(element_key(element), name, id, types.collect(), nest);
        } else {
            self.reach(&element.owner);
        }
        (Ty::Choice(element_key(element)), rules)
    }

    fn base_variant(&mut self, unit: &mut Unit, element: &BaseElement, of_type: &TypeRef, id: &str) -> (Ty, Vec<Rule>) {
        let coded = self.enum_for(unit, &element.rules, &of_type.code);
        let mut rules = self.rules(unit, &element.rules, &of_type.code, id, coded.is_some());
        if self.plain_type(&of_type.code) == Ty::AnyResource {
            rules.extend(self.resource_rule(unit, &element.types, id));
        }
        rules.extend(self.target_rules(unit, of_type, None, id));
        rules.extend(self.profile_rule(unit, &of_type.profiles, &of_type.code, id));
        (coded.map_or_else(|| self.plain_type(&of_type.code), Ty::Coded), rules)
    }

    fn report_what_fits_no_type(&self, unit: &mut Unit, element: &BaseElement, id: &str) {
        for requirement in element.rules.iter() {
            if !element.types.iter().any(|of_type| self.applies(requirement, &of_type.code)) {
                unit.unenforced(id, &requirement.kind(), format!("{requirement} has no check on this element's type"));
            }
        }
    }

    /// The enum that a value with these rules is, if it is a `code`.
    pub(super) fn enum_for(&mut self, unit: &Unit, rules: &Rules, type_code: &str) -> Option<Key> {
        self.enum_of_value_set(unit, rules.required_value_set().filter(|_| type_code == "code")?)
    }

    pub(super) fn backbone(&mut self, content: &BaseElement) -> Ty {
        self.reach(&content.owner);
        Ty::Struct(element_key(content))
    }

    /// The type for a code, with no profile and no binding.
    pub(super) fn plain_type(&mut self, code: &str) -> Ty {
        if is_primitive(code) {
            return Ty::Primitive(code.to_owned());
        }
        match self.structures.of_type(code) {
            Some(found) if found.is_abstract() && found.is_a("Resource") => Ty::AnyResource,
            Some(found) if found.is_abstract() && found.name() != "Element" => self.plain_type("Element"),
            Some(found) => Ty::Struct(self.reach(&found.definition)),
            // Reaching a definition that fails makes this one fail with that reason.
            None => Ty::Struct(match self.structures.find_type(code) {
                Some(broken) => self.reach(&broken),
                None => Key { of_core: false, url: code.to_owned(), part: "".into(), version: None },
            }),
        }
    }

    /// A type's name as values report it.
    pub(super) fn type_name(&self, code: &str) -> String {
        let custom = self.structures.of_type(code).filter(|found| found.definition.origin != Origin::Core);
        custom.map_or(code.to_owned(), |found| found.name().to_owned())
    }

    pub(super) fn choice(&mut self, key: Key, name: &str, id: &str, types: Vec<(&TypeRef, Ty)>, nest: &mut Nest) {
        let mut names = Scope::of_variants();
        let variants = types.into_iter().map(|(of_type, ty)| (names.variant(pascal(&of_type.suffix())), ty)).collect();
        let name = nest.names.of_type(&[name.to_owned()], &[]);
        nest.defs.push(Def::Choice(Choice { key, name, doc: docs::of_choice(id), variants }));
    }
}
