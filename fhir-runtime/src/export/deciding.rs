//! A discriminator only names a path, so each slice has to state what it has there.

use fhir_rules::discriminator::{self, Step};

use super::elements::{rules_for, type_entry};
use super::row::{Row, object};
use super::rules::{literal, typed_key};
use super::{CORE, Export, Result, refusal, url_of};
use crate::table::layout::{Element, Types, Variant};
use crate::table::plan::FieldPlan;
use crate::table::{Kind, Link, Rule, Shape, Test};
use crate::tree::Json;

pub(super) struct Slice<'a> {
    pub field: Option<&'a FieldPlan>,
    pub element: &'a Element,
}

/// One step down: an element by its index, with its type if only one is meant.
struct Hop {
    index: usize,
    element: &'static Element,
    variant: Option<Variant>,
}

fn sole(types: &Types) -> Option<Variant> {
    if let [only] = types.variants[..] { Some(only) } else { None }
}

impl Export {
    /// Adds to a slice's row what a test asks for, unless the slice's own rules say it.
    pub(super) fn state(&self, test: &Test, slice: &Slice<'_>, row: &mut Row) -> Result<()> {
        let (Test::Has(path, _)
        | Test::InSet(path, _)
        | Test::Exists(path, _)
        | Test::Type(path, _)
        | Test::Profile(path, _)) = *test
        else {
            return Ok(());
        };
        let id = row.id.clone();
        let steps = discriminator::parse(path).map_err(|cause| refusal(&id, cause))?;
        if slice.field.is_some_and(|field| field_states(field, &steps, test)) {
            return Ok(());
        }
        let unstated = || refusal(&id, format!("the slice's type must state what it has at `{path}`"));
        let (steps, resolves) =
            steps.strip_suffix(&[Step::Resolve]).map_or((&steps[..], false), |before| (before, true));
        let start = sole(slice.field.map_or(&slice.element.types, |field| &field.types));
        let hops = hops(start, steps).ok_or_else(unstated)?;
        // One item of a list is enough for a test, while a row would bind them all.
        let single = hops.iter().take_while(|hop| !hop.element.is_list).count();
        let (in_rows, in_pattern) = hops.split_at(if matches!(test, Test::Exists(..)) { hops.len() } else { single });
        let (mut row, mut variant) = (row, start);
        for hop in in_rows {
            (row, variant) = (row.child(hop.index, hop.element), hop.variant);
            if !matches!(test, Test::Exists(_, false)) {
                row.require();
            }
            if let Some(meant) = hop.variant.filter(|_| hop.element.is_choice && row.get("type").is_none()) {
                row.push("type", type_entry(meant.type_name, Vec::new(), Vec::new()));
            }
        }
        let urls = |shapes: &[Link<&'static Shape>]| {
            shapes.iter().map(|shape| url_of(shape(), &id)).collect::<Result<Vec<_>>>()
        };
        let targets = |urls| vec![type_entry("Reference", Vec::new(), urls)];
        let types = match (test, resolves, in_pattern) {
            (Test::Has(_, value), false, _) => {
                return add_pattern(row, variant, in_pattern, value).ok_or_else(unstated);
            }
            (Test::InSet(_, codes), false, []) => {
                self.bind(codes().url, row);
                return Ok(());
            }
            (Test::Exists(_, wanted), false, _) => {
                if !wanted {
                    row.set_max(0);
                }
                return Ok(());
            }
            (Test::Type(_, types), false, []) => {
                types.iter().map(|name| type_entry(name, Vec::new(), Vec::new())).collect()
            }
            (Test::Type(_, types), true, []) => targets(types.iter().map(|name| format!("{CORE}{name}")).collect()),
            (Test::Profile(_, shapes), true, []) => targets(urls(shapes)?),
            (Test::Profile(_, shapes), false, []) => {
                let entry = |(shape, url): (&Link<&'static Shape>, String)| {
                    type_entry(shape().type_name(), vec![url], Vec::new())
                };
                shapes.iter().zip(urls(shapes)?).map(entry).collect()
            }
            _ => return Err(unstated()),
        };
        if row.get("type").is_none() {
            row.set("type", Json::Array(types));
        }
        Ok(())
    }
}

/// `None` if the path leaves the value, or passes a choice without naming a type.
fn hops(mut variant: Option<Variant>, steps: &[Step<'_>]) -> Option<Vec<Hop>> {
    let mut hops: Vec<Hop> = Vec::new();
    for step in steps {
        match (*step, variant.map(|variant| variant.kind)) {
            (Step::Child(name), Some(Kind::Object(shape))) => {
                let index = shape.layout().index_of(name)?;
                let element = &shape.layout().elements[index];
                variant = sole(&element.types);
                hops.push(Hop { index, element, variant });
            }
            (Step::OfType(name), _) => {
                let last = hops.last_mut()?;
                variant = Some(last.element.types.variants[last.element.types.find(name)?]);
                last.variant = variant;
            }
            _ => return None,
        }
    }
    Some(hops)
}

/// Puts a value that lies `below` the row into the row's pattern.
fn add_pattern(row: &mut Row, variant: Option<Variant>, below: &[Hop], value: &str) -> Option<()> {
    let type_name =
        variant.map(|variant| variant.type_name).filter(|name| !matches!(*name, "Element" | "BackboneElement"))?;
    let mut json = literal(below.last().map_or(variant, |last| last.variant)?.type_name, value, &row.id).ok()?;
    for hop in below.iter().rev() {
        let value = if hop.element.is_list { Json::Array(vec![json]) } else { json };
        json = object([(&hop.element.key(hop.variant?.type_name)[..], value)]);
    }
    match row.get(&typed_key("pattern", type_name)) {
        Some(pattern) => merge(pattern, json),
        None => row.set(&typed_key("pattern", type_name), json),
    }
    Some(())
}

fn merge(pattern: &mut Json, more: Json) {
    match (pattern, more) {
        (Json::Array(items), Json::Array(more)) => items.extend(more),
        (Json::Object(members), Json::Object(more)) => {
            for (key, value) in more {
                match members.iter_mut().find(|(name, _)| *name == key) {
                    Some((_, known)) => merge(known, value),
                    None => members.push((key, value)),
                }
            }
        }
        _ => {}
    }
}

/// Whether a field's rules and types have, at the end of the path, the kind of rule that the test reads.
fn field_states(field: &FieldPlan, steps: &[Step<'_>], test: &Test) -> bool {
    if let (Test::Exists(_, wanted), []) = (test, steps) {
        return *wanted && field.field.min > 0;
    }
    let steps = if let [Step::OfType(_), later @ ..] = steps { later } else { steps };
    field.types.variants.iter().any(|variant| {
        let by_rule = |rule: &&Rule| match (rule, test, steps) {
            (Rule::Fixed(literal) | Rule::Pattern(literal), Test::Has(..), _) => literal_reaches(literal, steps),
            (Rule::Binding(_), Test::InSet(..), []) | (Rule::Profiles(_), Test::Profile(..), []) => true,
            (Rule::Targets(_), Test::Type(..), [Step::Resolve]) => true,
            (Rule::TargetProfiles(_), Test::Type(..) | Test::Profile(..), [Step::Resolve]) => true,
            (Rule::TargetProfiles(shapes), _, [Step::Resolve, later @ ..]) => {
                shapes.iter().any(|shape| shape_states(shape(), later, test))
            }
            (Rule::Profiles(shapes), ..) => shapes.iter().any(|shape| shape_states(shape(), steps, test)),
            _ => false,
        };
        let by_type = match (variant.kind, test, steps) {
            (Kind::Leaf { codes, .. }, Test::InSet(..), []) => codes.is_some(),
            (_, Test::Type(..), []) => !field.same_type,
            (Kind::Object(shape), ..) => shape_states(shape, steps, test),
            _ => false,
        };
        by_type || rules_for(field.field.detail.rules, variant.type_name).iter().any(by_rule)
    })
}

fn shape_states(shape: &'static Shape, steps: &[Step<'_>], test: &Test) -> bool {
    let (table, layout) = (&shape.table, shape.layout());
    let by_table_rule = |rule: &Rule| match (rule, test) {
        (Rule::Fixed(literal) | Rule::Pattern(literal), Test::Has(..)) => literal_reaches(literal, steps),
        (Rule::Binding(_), Test::InSet(..)) => steps.is_empty(),
        _ => false,
    };
    let (name, later) = match steps {
        _ if !shape.is_profile() => return false,
        _ if table.rules.iter().any(by_table_rule) => return true,
        [Step::Child(name), later @ ..] => (*name, later),
        [Step::Extension(_), later @ ..] => ("extension", later),
        _ => return matches!(test, Test::Profile(..)) && steps.is_empty() && table.url.is_some(),
    };
    let is_fixed = |fixed: &crate::table::Fixed| {
        layout.key(fixed.key).is_some_and(|key| layout.elements[key.element].name == name)
            && literal_reaches(fixed.value, later)
    };
    let mut fields = shape.plan().fields.iter().filter(|field| field.field.element == name);
    table.fixed.iter().any(is_fixed)
        || table.absent.contains(&name)
        || fields.any(|field| field_states(field, later, test))
}

fn literal_reaches(literal: &str, steps: &[Step<'_>]) -> bool {
    fn reaches(json: &Json, steps: &[Step<'_>]) -> bool {
        match steps {
            [] => true,
            [Step::Child(name), later @ ..] => json.child(name).any(|child| reaches(child, later)),
            [Step::OfType(_), later @ ..] => reaches(json, later),
            _ => false,
        }
    }
    reaches(&Json::parse(literal).unwrap_or(Json::Null), steps)
}
