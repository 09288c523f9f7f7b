//! What the core's base types say about the elements that a parameter searches.

use std::collections::{BTreeMap, HashMap};

use crate::FhirVersion;
use crate::model::{Def, Feature, Field, Item, ItemKind, Key, Module, Rule, Struct, Ty};

pub(super) struct Elements<'m> {
    core: &'m Module,
    resources: BTreeMap<&'m str, &'m Item>,
    structs: HashMap<&'m Key, &'m Struct>,
}

/// The few values that a token can have.
#[derive(PartialEq)]
pub(super) enum Closed {
    Boolean,
    /// The name of an enum of the core.
    Codes(String),
}

impl<'m> Elements<'m> {
    pub fn of(core: &'m Module) -> Self {
        let resources = core.items.iter().filter(|item| item.kind == ItemKind::Resource);
        let structs = core.items.iter().flat_map(Item::defs).filter_map(|def| match def {
            Def::Struct(structure) => Some((&structure.key, &**structure)),
            _ => None,
        });
        let resources = resources.map(|item| (item.roots[0].name(), item)).collect();
        Self { core, resources, structs: structs.collect() }
    }

    pub fn version(&self) -> FhirVersion {
        self.core.version
    }

    pub fn resources(&self) -> impl Iterator<Item = &'m str> {
        self.resources.keys().copied()
    }

    /// The same name, if it is that of a resource type.
    pub fn resource(&self, name: &str) -> Option<&'m str> {
        self.resources.get_key_value(name).map(|(name, _)| *name)
    }

    pub fn features(&self, resource: &str) -> impl Iterator<Item = &'m Feature> {
        self.resources.get(resource).into_iter().flat_map(|item| &item.features)
    }

    /// What all parts of an expression have in common. A part that is more than a path leaves the token open.
    pub fn closed_values(&self, resource: &str, expression: &str) -> Option<Closed> {
        let mut each = parts_on(resource, expression).map(|path| self.closed(self.field_at(resource, path)?));
        let first = each.next()??;
        each.all(|other| other.as_ref() == Some(&first)).then_some(first)
    }

    fn field_at(&self, resource: &str, path: &str) -> Option<&'m Field> {
        let (mut holder, mut found) = (Some(self.resources.get(resource)?.roots[0].key()), None);
        for name in path.split('.') {
            let field = self.structs.get(holder?)?.fields.iter().find(|field| field.element == name)?;
            (holder, found) = (field.ty.key(), Some(field));
        }
        found
    }

    fn closed(&self, field: &Field) -> Option<Closed> {
        let key = match &field.ty {
            Ty::Primitive(name) if name == "boolean" => return Some(Closed::Boolean),
            Ty::Coded(key) => key,
            _ => field.rules.iter().find_map(|rule| if let Rule::Binding(key) = rule { Some(key) } else { None })?,
        };
        let codes = self.core.codes.iter().find(|codes| codes.key == *key && !codes.expansion.is_table())?;
        Some(Closed::Codes(codes.name.clone()))
    }
}

/// The parts of a union that start at this resource, without its name. One parameter may serve many resources.
pub(super) fn parts_on<'e>(resource: &str, expression: &'e str) -> impl Iterator<Item = &'e str> {
    let parts = expression.split('|').map(|part| part.trim().trim_start_matches('('));
    parts.filter_map(move |part| part.strip_prefix(resource)?.strip_prefix('.'))
}
