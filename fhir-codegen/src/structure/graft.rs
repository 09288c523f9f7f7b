//! Takes in the rules of a type's profile that have no struct to stand in.

use super::merge::{Manner, lower_of};
use super::profile::rows_of;
use super::row::Row;
use super::{CONTRADICTION, Element, ElementRef, Requirement, Standing, Structures, TypeRef, is_primitive};
use crate::definition::unversioned;

/// What the root element of an extension's definition says of its use.
#[derive(Default)]
struct Usage {
    min: usize,
    max: Option<usize>,
    is_modifier: bool,
}

impl Structures<'_> {
    /// Copies the rules of a primitive's profile, or of one element of a profile.
    pub(super) fn graft(&self, element: &mut Element, row: &Row<'_>) {
        let of_primitive = || {
            let profile = element.sole_profile().filter(|_| is_primitive(&element.types[0].code))?;
            Some(ElementRef { profile: profile.to_owned(), id: String::new() })
        };
        let Some(wanted) = row.stated.like_element.clone().or_else(of_primitive) else { return };
        let profile = self.at(&wanted.profile).ok().and_then(|found| found.profile().cloned());
        let model = profile.as_ref().and_then(|profile| profile.root.find(&wanted.id));
        let can_copy = |model: &&Element| model.children.is_empty() || !element.has_changed_children();
        let (Some(profile), Some(model)) = (&profile, model.filter(can_copy)) else {
            // It may be an element of this very profile, which is not finished yet.
            if !wanted.id.is_empty() || model.is_some() {
                element.types[0].profiles.clear();
                element.rules.add(Requirement::LikeElement(wanted), Standing::Firm);
            }
            return;
        };
        element.types.iter_mut().chain(&mut element.firm.types).for_each(|of_type| of_type.profiles.clear());
        if !model.children.is_empty() {
            element.children.clone_from(&model.children);
            element.children.iter_mut().for_each(Element::make_firm);
            element.unfolded_as = Some(super::Unfolded { code: element.types[0].code.clone(), profile: None });
        }
        element.rules.add_all(&model.rules);
        for of_type in model.types.iter().filter(|of_type| !model.base.types.contains(of_type)) {
            element.rules.add(Requirement::Type(of_type.clone()), Standing::Firm);
        }
        let notes = profile.notes.iter().filter(|note| note.element.starts_with(&wanted.id));
        notes.for_each(|note| row.note(note.kind, note.reason.clone()));
    }

    /// It is read from the definitions, as an extension that is a part of itself has no tree yet.
    fn usage(&self, canonical: &str) -> Usage {
        let mut usage = Usage::default();
        for definition in self.lineage(canonical) {
            let snapshot = rows_of(&definition, "snapshot");
            let is_complete = !snapshot.is_empty();
            let rows = if is_complete { snapshot } else { rows_of(&definition, "differential") };
            if let Some(root) = rows.into_iter().find(|row| row.text("path").is_some_and(|path| !path.contains('.'))) {
                let count = |name| root.text(name).and_then(|text| text.trim().parse().ok());
                usage.min = usage.min.max(count("min").unwrap_or(0));
                usage.max = lower_of(usage.max, count("max"));
                usage.is_modifier |= root.is_true("isModifier");
            }
            if is_complete {
                break;
            }
        }
        usage
    }

    /// The root of an extension's definition says how often it may occur, and whether it is a modifier.
    pub(super) fn limit_to_extension(&self, slice: &mut Element, row: &Row<'_>, manner: Manner, before: &[TypeRef]) {
        let is_named_here = manner.is_direct() && slice.slice_name.is_some() && slice.types != before;
        let url = slice.sole_profile().filter(|_| is_named_here && slice.is_extension() && slice.max != Some(0));
        let is_usable = |url: &&str| self.is_unfinished(url) || self.at(url).is_ok_and(|it| it.profile().is_some());
        let Some(canonical) = url.filter(is_usable) else { return };
        let (url, occurs) = (unversioned(canonical).to_owned(), self.usage(canonical));
        if row.max.is_none() {
            slice.max = lower_of(slice.max, occurs.max);
        }
        // HL7's validator follows the slice.
        if lower_of(slice.max, occurs.max) != slice.max || slice.min < occurs.min {
            let stated = crate::model::cardinality(occurs.min, occurs.max);
            row.note("loosened", format!("the cardinality {stated} of {url} gives way to that of the slice"));
        }
        if occurs.is_modifier != (slice.name() == "modifierExtension") && slice.base.path != "Extension.extension" {
            let is = if occurs.is_modifier { "is" } else { "is not" };
            row.note(
                CONTRADICTION,
                format!("{url} {is} a modifier, so HL7's validator refuses it in `{}`", slice.name()),
            );
            row.note("modifier", "the extension is accepted where the slice puts it");
        }
    }
}
