//! Adds what a row states to one element.

use super::row::Row;
use super::{Element, Outcome, Rules, Strength, Structure, Structures, TypeRef};
use crate::definition::unversioned;

/// How a row meets an element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    /// A differential, which must not loosen anything.
    Strict,
    /// A differential, in a slice that it makes. A `max` that is too high is capped there, as HL7's validator does.
    InNewSlice,
    /// A snapshot, of which the tighter part is taken.
    Lenient,
    /// A row about the element that this is a slice of.
    IntoSlice,
    /// A row about a child of the element that an ancestor of this is a slice of.
    BelowSlice,
}

impl Manner {
    pub fn is_strict(self) -> bool {
        matches!(self, Self::Strict | Self::InNewSlice)
    }

    pub fn is_own(self) -> bool {
        !matches!(self, Self::IntoSlice | Self::BelowSlice)
    }
}

impl Structures<'_> {
    pub(super) fn merge(&self, element: &mut Element, row: &Row<'_>, manner: Manner) -> Outcome {
        let before =
            (element.min, element.max, element.types.clone(), enforced(&element.rules), shape_of_slicing(element));
        if !row.steps.is_empty() {
            merge_cardinality(element, row, manner)?;
            self.merge_types(element, row, manner)?;
        }
        if let Some(slicing) = row.slicing.as_ref().filter(|_| manner != Manner::IntoSlice) {
            let own = element.slicing.get_or_insert_default();
            let added: Vec<_> =
                slicing.discriminators.iter().filter(|new| !own.discriminators.contains(new)).cloned().collect();
            own.discriminators.extend(added);
            (own.closed, own.ordered) = (own.closed || slicing.closed, own.ordered || slicing.ordered);
            own.open_at_end = !own.closed && (own.open_at_end || slicing.open_at_end);
        }
        let slice_own = (element.rules.value.clone(), element.rules.binding.clone());
        let is_url = element.base.path == "Extension.url";
        if let (Some(old), Some(new)) = (&element.rules.value, row.node.choice("fixed"))
            && manner.is_strict()
            && old.exact
            && !is_url
            && self.read_value(new, &element.types, true)?.literal != old.literal
        {
            return Err(format!("the parent fixes this element to `{}`", old.literal.spelled()));
        }
        let inherited = self.inherited_rules(element);
        self.add_rules(&mut element.rules, &inherited, row, &element.types)?;
        if manner.is_own() {
            element.doc = row.doc.clone().or(element.doc.take());
            element.is_modifier |= row.node.is_true("isModifier");
        } else {
            element.rules.value = slice_own.0.or(element.rules.value.take());
            element.rules.binding = slice_own.1.or(element.rules.binding.take());
        }
        if let Some(value) = element.rules.value.as_ref().filter(|_| element.types.len() > 1) {
            element.types.retain(|own| own.code == value.type_code);
        }
        self.graft(element, row);
        element.changed |= before
            != (element.min, element.max, element.types.clone(), enforced(&element.rules), shape_of_slicing(element));
        Ok(())
    }

    /// The rows on a primitive's `value` are about the primitive.
    pub(super) fn merge_primitive_value(&self, element: &mut Element, row: &Row<'_>) -> Outcome {
        let before = element.rules.clone();
        self.add_rules(&mut element.rules, &Rules::default(), row, &element.types)?;
        element.rules.must_have_value |= row.min == Some(1) && element.types.iter().all(|own| own.code != "xhtml");
        element.changed |= before != element.rules;
        Ok(())
    }

    /// What the base element and its types say, which a snapshot repeats.
    fn inherited_rules(&self, element: &Element) -> Rules {
        let mut rules = element.base.rules.clone();
        if let [only] = &element.types[..] {
            rules.constraints.extend(
                self.content_of(&element.base, &only.code).iter().flat_map(|content| content.rules.constraints.clone()),
            );
        }
        rules
    }

    /// Adds a row's rules, but not those that are `inherited`.
    pub(super) fn add_rules(&self, rules: &mut Rules, inherited: &Rules, row: &Row<'_>, types: &[TypeRef]) -> Outcome {
        let (node, stated) = (row.node, &row.rules);
        let fixed = node.choice("fixed").map(|value| self.read_value(value, types, true));
        let value =
            fixed.or_else(|| node.choice("pattern").map(|value| self.read_value(value, types, false))).transpose()?;
        let limit = |name| node.choice(name).map(|value| self.read_limit(value)).transpose();
        let keeps_fixed = |new: &super::Value| !new.exact && rules.value.as_ref().is_some_and(|old| old.exact);
        let value = value.filter(|new| new.literal != super::Literal::Null && !keeps_fixed(new));
        replace(&mut rules.value, value, &inherited.value);
        // Every integer has limits of its own, which a snapshot repeats.
        let is_added = |limit: &super::Value| !matches!(&*limit.literal.spelled(), "2147483647" | "-2147483648");
        replace(&mut rules.min_value, limit("minValue")?.filter(is_added), &inherited.min_value);
        replace(&mut rules.max_value, limit("maxValue")?.filter(is_added), &inherited.max_value);
        replace(&mut rules.regex, stated.regex.clone(), &inherited.regex);
        let (min_length, max_length) = (
            stated.min_length.max(rules.min_length),
            [stated.max_length, rules.max_length].into_iter().flatten().min(),
        );
        replace(&mut rules.min_length, min_length, &inherited.min_length);
        replace(&mut rules.max_length, max_length, &inherited.max_length);
        rules.must_have_value |= stated.must_have_value && !inherited.must_have_value;
        if !stated.value_alternatives.is_empty() {
            rules.value_alternatives.clone_from(&stated.value_alternatives);
        }
        if let Some(new) =
            stated.binding.as_ref().filter(|new| inherited.binding.as_ref().is_none_or(|base| !base.same_as(new)))
        {
            // HL7's tools let a profile weaken its parent's binding. That of the base type holds regardless.
            if !rules.binding.as_ref().is_some_and(|old| old.same_as(new)) {
                rules.binding = Some(new.clone());
            }
        }
        add_new(&mut rules.limits, &stated.limits, &inherited.limits, |a, b| unversioned(a) == unversioned(b));
        add_new(&mut rules.constraints, &stated.constraints, &inherited.constraints, super::Constraint::same_as);
        add_new(&mut rules.unsupported, &stated.unsupported, &inherited.unsupported, PartialEq::eq);
        Ok(())
    }

    /// Takes in rules that have no struct to stand in: those of a primitive's profile, or of one element of a profile.
    fn graft(&self, element: &mut Element, row: &Row<'_>) {
        let of_primitive = element
            .sole_profile()
            .filter(|_| super::is_primitive(&element.types[0].code))
            .map(|url| (url.to_owned(), ""));
        let Some((url, id)) = row.profile_element().map(|(url, id)| (url.to_owned(), id)).or(of_primitive) else {
            return;
        };
        let profile = match self.at(&url) {
            Ok(Structure::Profile(profile)) => profile,
            Err(reason) if !id.is_empty() => return element.rules.unsupported.push(("profile", reason)),
            _ => return,
        };
        let Some(model) = profile.root.find(id) else {
            return element.rules.unsupported.push(("profile", format!("{url} has no element `{id}`")));
        };
        element.types[0].profiles.clear();
        if !element.has_changed_children() && !model.children.is_empty() {
            element.children.clone_from(&model.children);
            element.unfolded_as = Some((element.types[0].code.clone(), None));
        }
        let (own, theirs) = (&mut element.rules, model.rules.clone());
        add_new(&mut own.constraints, &theirs.constraints, &[], super::Constraint::same_as);
        add_new(&mut own.limits, &theirs.limits, &[], PartialEq::eq);
        (own.value, own.binding, own.regex) = (
            own.value.take().or(theirs.value),
            own.binding.take().or(theirs.binding),
            own.regex.take().or(theirs.regex),
        );
        (own.min_value, own.max_value) =
            (own.min_value.take().or(theirs.min_value), own.max_value.take().or(theirs.max_value));
        (own.min_length, own.max_length) = (own.min_length.or(theirs.min_length), own.max_length.or(theirs.max_length));
        own.must_have_value |= theirs.must_have_value;
    }
}

fn merge_cardinality(element: &mut Element, row: &Row<'_>, manner: Manner) -> Outcome {
    let show = |max: Option<usize>| max.map_or("*".to_owned(), |max| max.to_string());
    let (min, max) = (row.min.unwrap_or(element.min), row.max.unwrap_or(element.max));
    let exceeds = |a: Option<usize>, b: Option<usize>| a.unwrap_or(usize::MAX) > b.unwrap_or(usize::MAX);
    let is_slice = element.slice_name.is_some();
    if manner.is_strict()
        && ((min < element.min && !(is_slice && element.base.is_choice))
            || (exceeds(max, element.max) && manner == Manner::Strict))
    {
        return Err(format!(
            "the cardinality {min}..{} is looser than the parent's {}..{}",
            show(max),
            element.min,
            show(element.max)
        ));
    }
    if manner != Manner::IntoSlice {
        element.min = element.min.max(min);
    }
    if exceeds(element.max, max) || (manner == Manner::Lenient && is_slice && element.max == Some(0) && min > 0) {
        element.max = max;
    }
    if exceeds(Some(element.min), element.max) && manner.is_own() {
        return Err(format!("no number of items fits {}..{}", element.min, show(element.max)));
    }
    Ok(())
}

fn enforced(rules: &Rules) -> Rules {
    Rules { binding: rules.binding.clone().filter(|binding| binding.strength == Strength::Required), ..rules.clone() }
}

fn shape_of_slicing(element: &Element) -> (bool, bool, bool) {
    let slicing = element.slicing.as_ref().filter(|_| !element.base.is_choice);
    slicing.map(|slicing| (slicing.closed, slicing.ordered, slicing.open_at_end)).unwrap_or_default()
}

fn replace<T: PartialEq>(own: &mut Option<T>, new: Option<T>, inherited: &Option<T>) {
    if new.is_some() && new != *inherited {
        *own = new;
    }
}

fn add_new<T: Clone>(own: &mut Vec<T>, stated: &[T], inherited: &[T], same: impl Fn(&T, &T) -> bool) {
    for new in stated {
        if !own.iter().chain(inherited).any(|known| same(known, new)) {
            own.push(new.clone());
        }
    }
}
