//! A sliced element: its slicing, and a row for each slice.

use super::deciding::Slice;
use super::elements::bounds;
use super::row::{Row, number, object, text};
use super::{Export, Result, refusal};
use crate::table::plan::FieldPlan;
use crate::table::{Shape, Test, UNBOUNDED};
use crate::tree::Json;

type Discriminator = (&'static str, &'static str);

impl Row {
    pub(super) fn set_slicing(&mut self, discriminators: &[Discriminator], rules: &str, ordered: bool) {
        let listed = discriminators.iter().map(|(kind, path)| object([("type", text(kind)), ("path", text(path))]));
        let by = match discriminators {
            [] => ("description", text("An item belongs to the slice whose rules it meets.")),
            _ => ("discriminator", Json::Array(listed.collect())),
        };
        self.set("slicing", object([by, ("ordered", Json::Boolean(ordered)), ("rules", text(rules))]));
    }
}

impl Export {
    /// `row` is the element's if `name` is empty, and else that of the slice of this name, which is sliced again.
    pub(super) fn slices(&mut self, shape: &'static Shape, index: usize, name: &str, row: &mut Row) -> Result<()> {
        let element = &shape.layout().elements[index];
        let fields = || shape.plan().fields.iter().filter(|field| field.element == index);
        let field_of = |name: &str| fields().find(|field| field.field.detail.slice == name);
        let slicings = || shape.table.slicings.iter().filter(|slicing| slicing.element == element.name);
        let slicing_of = |name: &str| slicings().find(|slicing| slicing.slice == name);
        if let Some(others) = field_of(name) {
            self.items(others, element, row)?;
        }
        let mut members: Vec<&'static str> = Vec::new();
        for slice in fields().map(|field| field.field.detail.slice).chain(slicings().map(|slicing| slicing.slice)) {
            members.extend(crate::table::slices::member_name(name, slice).filter(|member| !members.contains(member)));
        }
        let (mut discriminators, mut by_rules, mut in_slices) = (Vec::<Discriminator>::new(), None, 0);
        for member in members {
            let (mut slice_row, field) = (row.slice(member), field_of(member));
            let (min, max, tests) = match (slicing_of(member), field) {
                (Some(slicing), _) => {
                    self.slices(shape, index, member, &mut slice_row)?;
                    (slicing.min, slicing.max.unwrap_or(UNBOUNDED), slicing.tests)
                }
                (None, Some(field @ FieldPlan { field: stated, .. })) => {
                    self.items(field, element, &mut slice_row)?;
                    (stated.min, stated.max, stated.detail.tests)
                }
                (None, None) => continue,
            };
            slice_row.set("min", number(min));
            slice_row.set_max(max);
            in_slices += min;
            if crate::table::slices::is_default_slice(member) {
                row.slices.push(slice_row);
                continue;
            }
            let implied = field.filter(|_| tests.is_empty()).map(|field| field.deciding_values()).unwrap_or_default();
            let implied: Vec<Test> = implied.into_iter().map(|(path, value)| Test::Has(path, value)).collect();
            let mut found = Vec::new();
            for test in tests.iter().chain(&implied) {
                found.extend(self.discriminator(test, &slice_row.id)?);
                self.state(test, &Slice { field, element }, &mut slice_row)?;
            }
            by_rules = by_rules.or(found.is_empty().then(|| slice_row.id.clone()));
            for discriminator in found {
                if !discriminators.contains(&discriminator) {
                    discriminators.push(discriminator);
                }
            }
            row.slices.push(slice_row);
        }
        if let Some(id) = by_rules.filter(|_| !discriminators.is_empty()) {
            return Err(refusal(&id, "the other slices have discriminators, so this one needs a `when`"));
        }
        let slicing = slicing_of(name);
        if name.is_empty() {
            let (min, max) = slicing.map_or((0, UNBOUNDED), |slicing| (slicing.min, slicing.max.unwrap_or(UNBOUNDED)));
            bounds(row, min.max(in_slices), max, element);
        }
        let rules = match slicing {
            Some(slicing) if slicing.closed => "closed",
            Some(slicing) if slicing.open_at_end => "openAtEnd",
            _ => "open",
        };
        if !row.slices.is_empty() {
            row.set_slicing(&discriminators, rules, slicing.is_some_and(|slicing| slicing.ordered));
        }
        Ok(())
    }

    fn discriminator(&self, test: &Test, id: &str) -> Result<Option<Discriminator>> {
        Ok(Some(match *test {
            Test::Has(path, value) if value.starts_with('{') && !self.is_r5 => ("pattern", path),
            Test::Has(path, _) | Test::InSet(path, _) => ("value", path),
            Test::Exists(path, _) => ("exists", path),
            Test::Type(path, _) => ("type", path),
            Test::Profile(path, _) => ("profile", path),
            Test::Position if self.is_r5 => ("position", "$this"),
            Test::Position => return Err(refusal(id, "only R5 can slice by position")),
            Test::Unknown => return Err(refusal(id, "what decides this slice is not known")),
            Test::Conforms => return Ok(None),
        }))
    }
}
