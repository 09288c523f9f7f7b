//! A struct's fields as elements, with their cardinalities and types.

use super::row::{Row, number, object, text};
use super::{CORE, Export, Result, refusal, url_of};
use crate::table::layout::{Element, Variant};
use crate::table::plan::{FieldPlan, Source};
use crate::table::{Kind, Rule, Shape};
use crate::tree::Json;

/// The rules of a field that hold for one of its types.
pub(super) fn rules_for<'r>(rules: &'r [Rule], type_name: &str) -> Vec<&'r Rule> {
    let of_rule = |rule: &'r Rule| match rule {
        Rule::On(name, rules) if *name == type_name => rules_for(rules, type_name),
        Rule::On(..) => Vec::new(),
        rule => vec![rule],
    };
    rules.iter().flat_map(of_rule).collect()
}

/// A struct without a URL is written out where it is used.
fn is_inline(shape: &'static Shape) -> bool {
    shape.is_profile() && shape.table.url.is_none()
}

/// An entry of `ElementDefinition.type`.
pub(super) fn type_entry(code: &str, profiles: Vec<String>, targets: Vec<String>) -> Json {
    object(type_members(code, profiles, targets))
}

fn type_members(code: &str, profiles: Vec<String>, targets: Vec<String>) -> impl Iterator<Item = (&'static str, Json)> {
    let lists = [("profile", profiles), ("targetProfile", targets)].into_iter().filter(|(_, urls)| !urls.is_empty());
    let lists = lists.map(|(key, urls)| (key, Json::Array(urls.iter().map(|url| text(url)).collect())));
    [("code", text(code))].into_iter().chain(lists)
}

/// The `aggregation` and `versioning` of such an entry.
fn rules_on_reference(type_name: &str, rules: &'static [Rule]) -> Vec<(&'static str, Json)> {
    let member = |rule: &Rule| match rule {
        Rule::Aggregation(modes) => Some(("aggregation", Json::Array(modes.iter().map(|mode| text(mode)).collect()))),
        Rule::Versioning(rule) => Some(("versioning", text(rule))),
        _ => None,
    };
    let is_reference = matches!(type_name, "Reference" | "CodeableReference" | "canonical");
    rules_for(rules, type_name).into_iter().filter(|_| is_reference).filter_map(member).collect()
}

impl Export {
    /// States in a row and its children what a struct adds to its base type.
    pub(super) fn fold(&mut self, shape: &'static Shape, row: &mut Row) -> Result<()> {
        if self.open.iter().any(|open| std::ptr::eq(*open, shape)) {
            return Err(refusal(&row.id, format!("`{}` holds itself, so it needs a `url`", shape.table.rust_name)));
        }
        self.open.push(shape);
        let (plan, layout) = (shape.plan(), shape.layout());
        let whole = Variant { type_name: shape.type_name(), kind: Kind::Object(shape) };
        self.rules(&shape.table.rules.iter().collect::<Vec<_>>(), whole, row)?;
        for (index, (source, element)) in plan.sources.iter().zip(&layout.elements).enumerate() {
            let row = row.child(index, element);
            match source {
                Source::Unmentioned => {}
                Source::Absent => row.set_max(0),
                Source::Fixed { value, type_name, exact } => {
                    bounds(row, 1, 1, element);
                    if element.is_choice {
                        row.push("type", type_entry(type_name, Vec::new(), Vec::new()));
                    }
                    row.set_literal(if *exact { "fixed" } else { "pattern" }, type_name, value.text)?;
                }
                Source::Field(field) => {
                    let field = &plan.fields[*field];
                    bounds(row, field.field.min, field.field.max, element);
                    self.items(field, element, row)?;
                }
                Source::Sliced(_) => self.slices(shape, index, "", row)?,
            }
        }
        self.open.pop();
        Ok(())
    }

    /// The types of a field's items, and the rules on them.
    pub(super) fn items(&mut self, field: &FieldPlan, element: &Element, row: &mut Row) -> Result<()> {
        let (rules, variants) = (field.field.detail.rules, &field.types.variants[..]);
        let takes_any = field.types.takes_any_resource();
        let mut types = Vec::new();
        let mut is_narrowed = element.takes_resources || variants.len() < element.types.variants.len();
        for &variant in if takes_any { &[] } else { variants } {
            let (profiles, targets) = references(variant, &rules_for(rules, variant.type_name), &row.id)?;
            let on_reference = rules_on_reference(variant.type_name, rules);
            is_narrowed |= !profiles.is_empty() || !targets.is_empty() || !on_reference.is_empty();
            types.push(object(type_members(variant.type_name, profiles, targets).chain(on_reference)));
        }
        if takes_any {
            let (profiles, _) = references(variants[variants.len() - 1], &rules_for(rules, ""), &row.id)?;
            types.extend((!profiles.is_empty()).then(|| type_entry("Resource", profiles, Vec::new())));
        }
        if is_narrowed && !types.is_empty() {
            row.set("type", Json::Array(types.clone()));
        }
        if let [only] = variants {
            return self.item(*only, &rules_for(rules, only.type_name), element, row);
        }
        // Only an invariant means the same for every type.
        let is_shared = |rule: &Rule| matches!(rule, Rule::Invariant(_));
        let shared: Vec<&Rule> = rules.iter().filter(|rule| is_shared(rule)).collect();
        self.rules(&shared, variants[0], row)?;
        for (&variant, of_type) in variants.iter().zip(types).filter(|_| !takes_any) {
            let mut remaining = rules_for(rules, variant.type_name);
            remaining.retain(|rule| !shared.iter().any(|other| std::ptr::eq(*rule, *other)));
            let mut slice = row.slice(&if element.is_choice {
                element.key(variant.type_name)
            } else {
                variant.type_name.to_owned()
            });
            self.item(variant, &remaining, element, &mut slice)?;
            if slice.says_more_than_its_name() {
                slice.set("type", Json::Array(vec![of_type]));
                row.slices.push(slice);
                row.set_slicing(&[("type", "$this")], "open", false);
            }
        }
        Ok(())
    }

    fn item(&mut self, variant: Variant, rules: &[&Rule], element: &Element, row: &mut Row) -> Result<()> {
        let of_base = |codes| {
            let is_it = |other: &Variant| matches!(other.kind, Kind::Leaf { codes: Some(held), .. } if std::ptr::eq(held, codes));
            element.types.variants.iter().any(is_it)
        };
        match variant.kind {
            Kind::Object(shape) if is_inline(shape) => self.fold(shape, row)?,
            Kind::Leaf { codes: Some(codes), .. } if !of_base(codes) => self.bind(codes.url, row),
            _ => {}
        }
        for rule in rules {
            if let Rule::Profiles([only]) = rule
                && is_inline(only())
            {
                self.fold(only(), row)?;
            }
        }
        self.rules(rules, variant, row)
    }
}

/// States what differs from the base.
pub(super) fn bounds(row: &mut Row, min: usize, max: usize, element: &Element) {
    if min > element.field.min {
        row.set("min", number(min));
    }
    if max < element.field.max {
        row.set_max(max);
    }
}

/// The URLs of a type's profiles, and of its targets.
fn references(variant: Variant, rules: &[&Rule], id: &str) -> Result<(Vec<String>, Vec<String>)> {
    let (mut profiles, mut targets, mut target_types) = (Vec::new(), Vec::new(), Vec::new());
    if let Kind::Object(shape) = variant.kind {
        profiles.extend(shape.table.url.filter(|_| shape.is_profile()).map(str::to_owned));
    }
    for rule in rules {
        match rule {
            Rule::Profiles([only]) if is_inline(only()) => {}
            Rule::Profiles(_) if !profiles.is_empty() => {
                return Err(refusal(id, "an element can ask for one of some profiles, but not for two at once"));
            }
            Rule::Profiles(shapes) => {
                profiles = shapes.iter().map(|shape| url_of(shape(), id)).collect::<Result<_>>()?
            }
            Rule::TargetProfiles(shapes) => {
                for shape in shapes.iter().map(|shape| shape()) {
                    targets.push(url_of(shape, id)?);
                    target_types.push(shape.type_name());
                }
            }
            _ => {}
        }
    }
    let plain = rules.iter().flat_map(|rule| if let Rule::Targets(types) = rule { *types } else { &[] });
    targets.extend(plain.filter(|name| !target_types.contains(name)).map(|name| format!("{CORE}{name}")));
    Ok((profiles, targets))
}
