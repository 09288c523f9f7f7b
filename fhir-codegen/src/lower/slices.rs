//! A sliced element: a field for each slice, and one for the other items.

use super::discriminate::Siblings;
use super::overlap::Member;
use super::profile::{Draft, as_fixed, is_closed, note_if_closed_to_all};
use super::{Lowering, Unit, docs};
use crate::model::{Carrier, Field, Slicing, Test, resolves};
use crate::structure::{Discriminator, Element, Requirement};

impl Lowering<'_> {
    /// `others` is the name of the field for items of no slice.
    pub(super) fn sliced(&mut self, unit: &mut Unit, element: &Element, others: String, id: &str, draft: &mut Draft) {
        let by_url = element.is_extension().then(|| Discriminator { kind: "value".into(), path: "url".into() });
        let stated =
            element.slicing.as_ref().map(|slicing| slicing.discriminators.clone()).filter(|stated| !stated.is_empty());
        let group = Group {
            discriminators: stated.unwrap_or(by_url.into_iter().collect()),
            tests: Vec::new(),
            slice: None,
            others,
        };
        self.group(unit, element, group, id, draft);
        // A closed slicing whose slices must all be empty takes no item.
        if draft.def.fields.iter().all(|field| field.element != element.name()) {
            draft.def.slicings.retain(|slicing| slicing.element != element.name());
            draft.def.absent.push(element.name().to_owned());
            if element.min > 0 {
                unit.contradiction(id, "it can never be filled, and is taken as 0..0: no slice of it takes an item");
                unit.partly_enforced(
                    id,
                    "cardinality",
                    "it is required and can never be filled, so it may be left out",
                );
            }
        }
    }

    fn group(&mut self, unit: &mut Unit, element: &Element, group: Group, id: &str, draft: &mut Draft) {
        let slicing = element.slicing.clone().unwrap_or_default();
        let in_slices: usize = element.slices.iter().map(|slice| slice.min).sum();
        let checked = Slicing {
            element: element.name().to_owned(),
            slice: group.slice.clone(),
            tests: group.tests,
            // A total that the slices or the base reach anyway needs no check.
            min: if element.min > in_slices.max(element.base.min) || group.slice.is_some() { element.min } else { 0 },
            max: element.max,
            closed: is_closed(element),
            ordered: slicing.ordered,
            open_at_end: slicing.open_at_end,
        };
        if checked.slice.is_some()
            || checked.min > 0
            || checked.max.is_some()
            || checked.closed
            || checked.ordered
            || checked.open_at_end
        {
            draft.def.slicings.push(checked);
        }
        let (siblings, mut members) = (Siblings { element, discriminators: &group.discriminators }, Vec::new());
        for slice in &element.slices {
            let last = own_name(slice, element);
            let name = group.slice.as_ref().map_or(last.clone(), |above| format!("{above}/{last}"));
            let (slice_id, takes_items) = (format!("{id}:{name}"), slice.max != Some(0));
            let tests = self.slice(unit, slice.clone(), name, &siblings, id, draft);
            members.push(Member { id: slice_id, tests, takes_items });
        }
        self.report_unreachable(unit, &members);
        if is_closed(element) {
            // Each slice has a copy of what holds for the element.
            unit.ledger.mark_used(element.line);
            element.rules.entries().iter().for_each(|entry| unit.ledger.mark_used(entry.line));
            element.children.iter().for_each(|child| unit.ledger.mark_all_used(child));
        } else if element.max != Some(0) {
            let unsliced = Element { min: 0, ..element.without_slices() };
            let others_id = group.slice.as_ref().map_or(id.to_owned(), |slice| format!("{id}:{slice}"));
            let mut field = self.field(unit, &unsliced, group.others, &others_id, &mut draft.nest);
            field.slice = group.slice;
            field.doc.facts.push(docs::of_other_items(&element.base));
            draft.def.fields.push(field);
        }
    }

    /// Adds the fields of one slice, and gives the tests for its items.
    fn slice(
        &mut self,
        unit: &mut Unit,
        mut slice: Element,
        name: String,
        siblings: &Siblings<'_>,
        element_id: &str,
        draft: &mut Draft,
    ) -> Vec<Test> {
        let id = format!("{element_id}:{name}");
        note_if_closed_to_all(unit, &slice, &id);
        let mut tests =
            if name.ends_with("@default") { Vec::new() } else { self.tests(unit, &mut slice, siblings, &id) };
        // Only a field has the rules that an item could be held against.
        if tests == [Test::Conforms] && (slice.max == Some(0) || !slice.slices.is_empty()) {
            unit.partly_enforced(
                &id,
                "slice",
                "its items cannot be told from others: the slicing has no discriminator",
            );
            tests = vec![Test::Unknown];
        }
        if slice.max == Some(0) && tests.contains(&Test::Unknown) {
            return tests;
        }
        let renamed = self.renames.get(&unit.definition, Some(&id));
        let candidates = [
            renamed.unwrap_or_else(|| self.renames.snake(&name)),
            self.renames.snake(&format!("{} {name}", slice.name())),
        ];
        if slice.max == Some(0) || !slice.slices.is_empty() {
            let others =
                if slice.max == Some(0) || is_closed(&slice) { String::new() } else { draft.names.field(&candidates) };
            slice.slices.retain(|_| slice.max != Some(0));
            let of_reslices = slice.slicing.as_ref().map(|slicing| slicing.discriminators.clone());
            let group = Group {
                discriminators: of_reslices.unwrap_or_else(|| siblings.discriminators.to_vec()),
                tests: tests.clone(),
                slice: Some(name),
                others,
            };
            self.group(unit, &slice, group, element_id, draft);
            return tests;
        }
        let field_name = draft.names.field(&candidates);
        let mut field = match self.carried(unit, &slice, &field_name, &id, draft) {
            Some(field) => field,
            None => self.field(unit, &slice, field_name, &id, &mut draft.nest),
        };
        // A parsed item whose slice cannot be told stays among the others, so the field may be empty.
        field.is_lenient = field.min > 0 && tests.iter().any(|test| resolves(test) || *test == Test::Unknown);
        let is_by_key = field
            .carrier
            .as_ref()
            .is_some_and(|carrier| tests == [Test::Has(carrier.key.key.clone(), carrier.key.value.clone())]);
        (field.slice, field.tests) = (Some(name), if is_by_key { Vec::new() } else { tests.clone() });
        draft.def.fields.push(field);
        tests
    }

    /// The field for a parameter or a part of an extension that only carries one value.
    fn carried(&mut self, unit: &mut Unit, slice: &Element, name: &str, id: &str, draft: &mut Draft) -> Option<Field> {
        let is_parameter = slice.base.content_reference.as_ref().unwrap_or(&slice.base.path) == "Parameters.parameter";
        if !(is_parameter || slice.is_extension())
            || slice.types.iter().any(|of_type| !of_type.profiles.is_empty())
            || slice.rules.iter().any(|rule| matches!(rule, Requirement::Value(_) | Requirement::LikeElement(_)))
        {
            return None;
        }
        let mut item = slice.clone();
        self.prepare(&mut item);
        let key = as_fixed(item.child(if is_parameter { "name" } else { "url" })?)?;
        let mut others = item
            .children
            .iter()
            .filter(|child| child.name() != key.key && child.max != Some(0) && child.is_constrained());
        let value = others.next().filter(|value| matches!(value.name(), "value" | "resource") && value.min == 1)?;
        if others.next().is_some() || value.is_sliced_by_value {
            return None;
        }
        unit.ledger.mark_used(item.line);
        item.children
            .iter()
            .filter(|child| child.name() != value.name())
            .for_each(|child| unit.ledger.mark_all_used(child));
        let (value_id, mut value) = (value.base.id_below(id), value.clone());
        // It has one item, so no rule is left for its holder.
        self.lift_any_bindings(unit, &mut value, &value_id);
        let inner = self.field(unit, &value, name.to_owned(), &value_id, &mut draft.nest);
        let mut field = Field::new(name.to_owned(), id, slice.name(), (slice.min, slice.max), inner.ty);
        field.doc = self.field_doc(unit, &field, slice.doc.as_ref(), value.rules.binding().as_ref(), &value.types);
        field.rules = self.rules(unit, &slice.rules, &slice.types[0].code, id, false);
        field.has_default = slice.min == 1 && inner.has_default;
        // `ext-1` keeps parts out of an extension that has a value.
        let absent =
            item.children.iter().filter(|child| child.max == Some(0) && (is_parameter || child.name() != "extension"));
        field.carrier = Some(Carrier {
            key,
            absent: absent.map(|child| child.name().to_owned()).collect(),
            value_rules: inner.rules,
        });
        Some(field)
    }
}

/// A slice's name, without that of the slice above it. A slash that is no reslicing must not read as one.
pub(super) fn own_name(slice: &Element, sliced: &Element) -> String {
    let stated = slice.slice_name.as_deref().unwrap_or_default();
    let below = sliced.slice_name.as_ref().and_then(|above| stated.strip_prefix(&format!("{above}/")));
    below.unwrap_or(stated).replace('/', "-")
}

/// The slices of an element, or the reslices of a slice.
struct Group {
    discriminators: Vec<Discriminator>,
    /// For reslices: what makes an item one of the slice above them, and that slice's name.
    tests: Vec<Test>,
    slice: Option<String>,
    others: String,
}
