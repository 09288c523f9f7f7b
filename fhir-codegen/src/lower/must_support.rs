//! `mustSupport`: what a profile marks, for doc comments and for the list on its table. It decides no type.

use std::collections::{BTreeMap, BTreeSet};

use super::Lowering;
use super::profile::as_fixed;
use super::slices::own_name;
use crate::definition::unversioned;
use crate::model::{Def, Field, MustSupport, Struct, inline_code};
use crate::structure::{Element, Structure, is_primitive};

impl Lowering<'_> {
    pub(super) fn add_must_support(&self, def: &mut Struct, root: &Element, root_id: &str) {
        let marks = self.marks_in_children(root).into_iter();
        let marks: Vec<_> = marks.map(|mark| MustSupport { id: format!("{root_id}.{}", mark.id), ..mark }).collect();
        document(def, &marks);
        def.must_support = marks;
    }

    /// Their ids and paths start below the element.
    fn marks_in_children(&self, element: &Element) -> Vec<MustSupport> {
        let is_in_primitive = element.types.iter().any(|of_type| is_primitive(&of_type.code));
        // A mark on a required element asks nothing of a sender. It is listed only where it decides what else is
        // supported: inside a data type or an unmarked element, and on a list that has slices.
        let is_resource = element.types.iter().any(|of_type| self.structures.is_a(&of_type.code, "Resource"));
        let is_supported_backbone = element.base.is_backbone() && (element.must_support || element.is_required());
        let lists_required = !is_resource && !is_supported_backbone;
        let mut marks = Vec::new();
        for child in element.children.iter().filter(|child| child.max != Some(0) && as_fixed(child).is_none()) {
            let id = format!("{}{}", child.name(), if child.base.is_choice { "[x]" } else { "" });
            // A choice that has a value of another type is not empty.
            let is_marked = child.must_support
                || (child.is_sliced_by_type() && child.slices.iter().any(|slice| slice.must_support));
            let own = MustSupport { path: Some(id.clone()), id: id.clone() };
            let is_implied =
                child.is_required() && !lists_required && (child.slices.is_empty() || child.is_sliced_by_type());
            let of_each_item = self.marks_in_items(child);
            marks.extend(own.with(is_marked, is_implied, &of_each_item));
            for Named { name, slice } in slices_of(child) {
                let mut below = self.marks_in_items(slice);
                for mark in below.iter_mut().filter(|mark| of_each_item.iter().any(|other| other.id == mark.id)) {
                    mark.path = None;
                }
                let id = format!("{id}:{name}");
                // A primitive has no fields for the slices of its extensions.
                let by_url = || slice.sole_profile().map(|url| format!("extension('{}')", unversioned(url)));
                let own = MustSupport { path: if is_in_primitive { by_url() } else { Some(id.clone()) }, id };
                marks.extend(own.with(
                    slice.must_support && !child.is_sliced_by_type(),
                    slice.is_required() && !lists_required,
                    &below,
                ));
            }
        }
        marks
    }

    /// Items that have the type of a profile bring that profile's marks along.
    fn marks_in_items(&self, element: &Element) -> Vec<MustSupport> {
        let mut marks = self.marks_in_children(element);
        let has_own_struct = element.has_changed_children() && element.has_constrained_children();
        if let Some(url) = element.sole_profile().filter(|_| !marks.is_empty() && !has_own_struct)
            && let Ok(Structure::Profile(profile)) = self.structures.at(url)
        {
            let of_type: BTreeSet<_> = self.marks_in_children(&profile.root).into_iter().map(|mark| mark.id).collect();
            marks.retain(|mark| !of_type.contains(&mark.id));
        }
        marks
    }
}

impl MustSupport {
    /// Itself if it is marked, and then the marks below it.
    fn with(self, is_marked: bool, is_implied: bool, below: &[Self]) -> Vec<Self> {
        let joined = |mark: &Self| Self {
            id: format!("{}.{}", self.id, mark.id),
            path: self.path.as_ref().zip(mark.path.as_ref()).map(|(start, end)| format!("{start}.{end}")),
        };
        let own = is_marked.then(|| Self { id: self.id.clone(), path: self.path.clone().filter(|_| !is_implied) });
        own.into_iter().chain(below.iter().map(joined)).collect()
    }
}

struct Named<'e> {
    /// As the ids of fields spell it.
    name: String,
    slice: &'e Element,
}

/// The slices and reslices that can have items.
fn slices_of(element: &Element) -> Vec<Named<'_>> {
    let mut all = Vec::new();
    for slice in element.slices.iter().filter(|slice| slice.max != Some(0)) {
        if element.is_sliced_by_type() {
            all.push(Named { name: slice.id_as_slice_of("")[1..].to_owned(), slice });
            continue;
        }
        let name = own_name(slice, element);
        all.push(Named { name: name.clone(), slice });
        all.extend(slices_of(slice).into_iter().map(|below| Named { name: format!("{name}/{}", below.name), ..below }));
    }
    all
}

/// Says on each field whether it is marked, and what is marked below it and has no field of this profile.
fn document(root: &mut Struct, marks: &[MustSupport]) {
    let mut ids = BTreeSet::new();
    each_field(root, &mut |field| _ = ids.insert(field.id.clone()));
    let mut below: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for MustSupport { id, .. } in marks.iter().filter(|mark| !ids.contains(&mark.id)) {
        if let Some((end, _)) = id.rmatch_indices(['.', ':']).find(|(end, _)| ids.contains(&id[..*end])) {
            below.entry(&id[..end]).or_default().push(&id[end + 1..]);
        }
    }
    let marked: BTreeSet<&String> = marks.iter().map(|mark| &mark.id).collect();
    each_field(root, &mut |field| {
        // The value of a `Slice<T>` is the field itself.
        let is_carried = |name: &&&str| field.carrier.is_some() && matches!(**name, "value[x]" | "resource");
        let inner = below.get(&*field.id).into_iter().flatten().filter(|name| !is_carried(name));
        let inner = inner.map(|name| inline_code(name)).collect::<Vec<_>>().join(", ");
        field.doc.facts.extend(match (marked.contains(&field.id), inner.is_empty()) {
            (true, true) => Some("**Must support.**".to_owned()),
            (true, false) => Some(format!("**Must support**, also for its {inner}.")),
            (false, false) => Some(format!("**Must support** for its {inner}.")),
            (false, true) => None,
        });
    });
}

fn each_field(structure: &mut Struct, visit: &mut dyn FnMut(&mut Field)) {
    structure.fields.iter_mut().for_each(&mut *visit);
    for nested in &mut structure.nested {
        if let Def::Struct(nested) = nested {
            each_field(nested, visit);
        }
    }
}
