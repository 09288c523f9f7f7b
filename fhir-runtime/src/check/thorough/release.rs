//! What the base types say of their release as a whole.

use crate::check::catalog::{Catalog, Index};
use crate::support::NameIndex;
use crate::support::typos::is_typo_for;
use crate::table::{Kind, Layout};

pub(super) struct Release {
    /// Empty if the type leads to no `Reference`.
    resource_types: NameIndex<()>,
    names: &'static [&'static str],
    pub code_systems: &'static Index,
}

impl Release {
    /// Every type leads to `Extension`, whose value can be a `Coding` or a `Reference`.
    pub fn of(layout: &'static Layout) -> &'static Self {
        layout.shape.cached(|| {
            let element = child(layout, "meta", "Meta").unwrap_or(layout);
            let extension = child(element, "extension", "Extension");
            let value = |type_name| child(extension?, "value", type_name).map(|layout| &layout.shape.table);
            let resource_types = value("Reference").map_or(&[][..], |table| table.resource_types);
            Self {
                names: resource_types,
                resource_types: NameIndex::new(resource_types.iter().map(|&name| (name.to_owned(), ())).collect()),
                code_systems: Catalog::new(&[], value("Coding").map_or("", |table| table.code_systems)).index(),
            }
        })
    }

    pub fn has_resource(&self, name: &str) -> bool {
        self.resource_types.get(name).is_some()
    }

    /// The type of resource of which a name is a typo.
    pub fn meant_by(&self, name: &str) -> Option<&'static str> {
        let may_be_typo = !self.has_resource(name) && name.len() <= 64;
        may_be_typo.then(|| self.names.iter().copied().find(|known| is_typo_for(known, name)))?
    }
}

/// One of the types that the element `name` takes.
pub(super) fn child(layout: &'static Layout, name: &str, type_name: &str) -> Option<&'static Layout> {
    let types = &layout.elements[layout.index_of(name)?].types;
    match types.variants[types.find(type_name)?].kind {
        Kind::Object(shape) => Some(shape.layout()),
        _ => None,
    }
}
