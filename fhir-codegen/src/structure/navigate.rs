//! Finds the elements that a row is about, making slices on the way.

use super::merge::Manner;
use super::row::{Row, Step};
use super::{CONTRADICTION, Element, Outcome, Structures, TypeRef};
use crate::FhirVersion;

impl Structures<'_> {
    pub(super) fn apply(&self, root: &mut Element, row: &Row<'_>, strict: bool) -> Outcome {
        let stated = row.path.split('.').next().unwrap_or_default();
        if stated != root.base.path && strict && !self.is_a(&root.types[0].code, stated) {
            return Err(format!("the path must start with `{}`", root.base.path));
        }
        self.walk(root, &row.steps, row, if strict { Manner::Strict } else { Manner::Lenient })
    }

    /// Applies the row at `steps` below `element`.
    fn walk(&self, element: &mut Element, steps: &[Step], row: &Row<'_>, manner: Manner) -> Outcome {
        let Some((step, later)) = steps.split_first() else { return self.merge(element, row, manner) };
        let is_primitive = element.types.iter().all(|of_type| super::is_primitive(&of_type.code));
        if is_primitive && step.name == "value" {
            // Some guides put a primitive's extensions below its `value`.
            return if later.is_empty() {
                self.merge_primitive_value(element, row, manner)
            } else {
                self.walk(element, later, row, manner)
            };
        }
        if element.types.len() > 1 && element.base.is_choice && !matches!(&*step.name, "id" | "extension") {
            return self.walk_types_with(element, steps, row, manner);
        }
        match manner {
            Manner::Lenient => self.unfold(element),
            _ => self.unfold_for(element, steps),
        }
        let Some((index, renamed)) = find_child(element, &step.name) else {
            let of = element.types.iter().map(|of_type| &*of_type.code).collect::<Vec<_>>().join(" or ");
            let of = if element.base.is_backbone() { &element.base.path } else { &of };
            return Err(format!("{of} has no element `{}`", step.name));
        };
        let child = &mut element.children[index];
        if child.is_sliced_by_type() && step.slice.is_some() && child.slices.is_empty() && has_value_slicing(child) {
            // A slice that is named after a type stands for all values of that type.
            child.is_sliced_by_value = step.slice.as_deref().is_some_and(|name| named_type(child, name).is_none());
        }
        if child.is_sliced_by_type() {
            return self.walk_choice(child, renamed, step, later, row, manner);
        }
        // On an element that cannot repeat and has no slicing, a slice name is only a label.
        match step.slice.as_deref().filter(|_| child.base.is_list() || child.slicing.is_some()) {
            Some(name) => self.walk_with_slices(slice_named(child, name), later, row, manner),
            None => self.walk_with_slices(child, later, row, manner),
        }
    }

    /// What holds for an element holds for the slices that it has already.
    fn walk_with_slices(&self, element: &mut Element, steps: &[Step], row: &Row<'_>, manner: Manner) -> Outcome {
        self.walk(element, steps, row, manner)?;
        let is_sliced_by_type = element.is_sliced_by_type();
        for slice in &mut element.slices {
            if is_sliced_by_type && element.types.iter().all(|allowed| Some(&allowed.code) != slice.slice_name.as_ref())
            {
                continue;
            }
            let manner = if steps.is_empty() { Manner::IntoSlice } else { Manner::BelowSlice };
            // A slice of a narrower type may lack the element.
            let _ = self.walk_with_slices(slice, steps, row, manner);
        }
        Ok(())
    }

    fn walk_choice(
        &self,
        choice: &mut Element,
        renamed: Option<String>,
        step: &Step,
        later: &[Step],
        row: &Row<'_>,
        manner: Manner,
    ) -> Outcome {
        let is_short_form = renamed.is_some() && step.slice.is_none();
        let code = match (renamed, &step.slice) {
            (Some(code), _) => code,
            (None, Some(name)) => match type_of_slice(choice, name, row, later.is_empty()) {
                Some(code) => code,
                None => return self.walk_several_types(choice, name, later, row, manner),
            },
            (None, None) => {
                let is_stated = !row.stated.types.is_empty() || row.slicing.is_some();
                choice.named_types.is_choice_stated |= later.is_empty() && is_stated;
                return self.walk_with_slices(choice, later, row, manner);
            }
        };
        if choice.types.iter().all(|of_type| of_type.code != code) {
            return exclude_type(choice, &code, later.is_empty(), row, manner);
        }
        // As in HL7's tools, `valueQuantity` alone rules out the other types inside a slice and in an extension, and
        // elsewhere only says something about that type. Before R5 it always did, which snapshots and the core show.
        let is_in_slice = row.steps[..row.steps.len() - later.len()].iter().any(|step| step.slice.is_some());
        let is_before_r5 = manner == Manner::Lenient && self.library.fhir_version() != FhirVersion::R5;
        if is_short_form && (is_in_slice || choice.base.path == "Extension.value[x]" || is_before_r5) {
            choice.named_types.codes.push(code.clone());
        }
        let slice = type_slice(choice, &code);
        let is_label = |name: &&String| !name.ends_with(&slice.types[0].suffix());
        if let Some((known, new)) = slice.alias.as_ref().filter(is_label).zip(step.slice.as_ref().filter(is_label))
            && known != new
            && later.is_empty()
        {
            row.note("slice", format!("it is taken as one with `{known}`, which has the same type"));
        }
        slice.alias = step.slice.clone().or(slice.alias.take());
        self.walk(slice, later, row, manner)
    }

    /// An optional slice of some types is about each of those. Any other slice is about the whole choice.
    fn walk_several_types(
        &self,
        choice: &mut Element,
        name: &str,
        later: &[Step],
        row: &Row<'_>,
        manner: Manner,
    ) -> Outcome {
        let is_stated = |code: &str| row.stated.types.iter().any(|stated| stated.code == code);
        let is_meant = |allowed: &&TypeRef| {
            let is_declared = later.is_empty() && row.min.unwrap_or(0) == 0 && is_stated(&allowed.code);
            is_declared || choice.as_type(allowed).alias.as_deref() == Some(name)
        };
        let codes: Vec<String> = choice.types.iter().filter(is_meant).map(|allowed| allowed.code.clone()).collect();
        if codes.is_empty() {
            return self.walk_with_slices(choice, later, row, manner);
        }
        // The row states more types than each of these has, which is no contradiction.
        let manner = if later.is_empty() && manner.is_strict() { Manner::Lenient } else { manner };
        let outcomes = codes.iter().map(|code| {
            let slice = type_slice(choice, code);
            slice.alias = Some(name.to_owned());
            self.walk(slice, later, row, manner)
        });
        // One of the types may lack the element.
        outcomes.reduce(Result::or).unwrap_or(Ok(()))
    }

    /// A child of a choice of several types is a child of those that have it.
    fn walk_types_with(&self, choice: &mut Element, steps: &[Step], row: &Row<'_>, manner: Manner) -> Outcome {
        let has_child = |of_type: &&TypeRef| {
            self.of_type(&of_type.code).is_some_and(|found| found.root.child(&steps[0].name).is_some())
        };
        let codes: Vec<String> = choice.types.iter().filter(has_child).map(|of_type| of_type.code.clone()).collect();
        if codes.is_empty() {
            return Err(format!("no type of `{}[x]` has the element `{}`", choice.name(), steps[0].name));
        }
        codes.iter().try_for_each(|code| {
            let is_implied =
                choice.slices.iter().all(|slice| slice.is_implied || slice.slice_name.as_ref() != Some(code));
            let slice = type_slice(choice, code);
            slice.is_implied = is_implied;
            self.walk(slice, steps, row, manner)
        })
    }
}

/// A row is about a type that the choice does not take, or about something below one.
fn exclude_type(choice: &mut Element, code: &str, is_its_row: bool, row: &Row<'_>, manner: Manner) -> Outcome {
    let cause = format!("the choice does not take the type {code}");
    if !is_its_row || row.max == Some(Some(0)) {
        return Ok(());
    }
    if row.min.is_some_and(|min| min > 0) {
        if !manner.is_direct() {
            choice.conflict = Some(cause);
            return Ok(());
        }
        row.note("cardinality", "the slice is required and can never be filled, so it may be left out");
    }
    if manner.is_direct() {
        row.note(CONTRADICTION, format!("it can never be filled, and is taken as 0..0: {cause}"));
    }
    Ok(())
}

fn has_value_slicing(choice: &Element) -> bool {
    let mut discriminators = choice.slicing.iter().flat_map(|slicing| &slicing.discriminators);
    discriminators.any(|discriminator| discriminator.kind != "type")
}

/// The child's index, and the type if the name is like `valueQuantity`.
fn find_child(element: &Element, name: &str) -> Option<(usize, Option<String>)> {
    let exact = element.children.iter().position(|child| child.name() == name.trim_end_matches("[x]"));
    exact.map(|index| (index, None)).or_else(|| {
        let renamed = |(index, child): (usize, &Element)| Some((index, Some(named_type(child, name)?)));
        element.children.iter().enumerate().filter(|(_, child)| child.base.is_choice).find_map(renamed)
    })
}

fn named_type(choice: &Element, name: &str) -> Option<String> {
    let suffix = name.strip_prefix(choice.name())?;
    choice.base.types.iter().find(|of_type| of_type.suffix() == suffix).map(|of_type| of_type.code.clone())
}

fn type_of_slice(choice: &Element, name: &str, row: &Row<'_>, is_its_row: bool) -> Option<String> {
    let by_alias = || {
        let mut named = choice.slices.iter().filter(|slice| slice.alias.as_deref() == Some(name));
        named.next().filter(|_| named.next().is_none())?.slice_name.clone()
    };
    let stated = || match &row.stated.types[..] {
        [only] if is_its_row => Some(only.code.clone()),
        _ => None,
    };
    named_type(choice, name).or_else(by_alias).or_else(stated)
}

fn type_slice<'e>(choice: &'e mut Element, code: &str) -> &'e mut Element {
    let slice = slice_named(choice, code);
    slice.types.retain(|of_type| of_type.code == code);
    slice.is_implied = false;
    slice
}

/// `a/b` is the slice `b` of the slice `a`, if there is such a one.
fn slice_named<'e>(element: &'e mut Element, name: &str) -> &'e mut Element {
    let named = |slice: &Element| slice.slice_name.as_deref() == Some(name);
    let is_above = |slice: &Element| {
        slice
            .slice_name
            .as_ref()
            .is_some_and(|above| name.strip_prefix(above.as_str()).is_some_and(|rest| rest.starts_with('/')))
    };
    if let Some(index) = element.slices.iter().position(is_above).filter(|_| !element.is_sliced_by_type()) {
        return slice_named(&mut element.slices[index], name);
    }
    let index = element.slices.iter().position(named).unwrap_or_else(|| {
        element.slices.push(element.new_slice(name));
        element.slices.len() - 1
    });
    &mut element.slices[index]
}
