//! Draws the JSON of one try.

use compact_str::CompactString;
use fhir_rules::discriminator::Step;
use fhir_rules::form::Aspect;
use fhir_rules::lexical;

use super::demand::{Demand, Demands};
use super::random::Random;
use super::repair::{Repairs, Spot};
use super::slices::Odds;
use super::want::Want;
use super::{plausible, primitive, repair, slices, want};
use crate::issue::Path;
use crate::table::layout::{Element, Types};
use crate::table::{Kind, Layout, Rule};
use crate::tree::Json;

/// Below this depth only what is required is drawn.
const MAX_OPTIONAL_DEPTH: usize = 7;
/// These two end the try of a type that requires itself.
const MAX_DEPTH: usize = 32;
const MAX_ITEMS: usize = 20_000;

type Members = Vec<(CompactString, Json)>;

pub(super) fn value(kind: Kind, random: Random, percent: u8, repairs: &Repairs) -> Json {
    let mut spot = Spot { path: String::new(), random, depth: 0, percent, failed: Vec::new() };
    let of_kind = if let Kind::Object(shape) = kind { vec![Want::Profile(shape)] } else { Vec::new() };
    let Some((variant, wants)) = want::pick_type(&Types::of(kind), of_kind, &mut spot.random) else {
        return Json::Null;
    };
    let Kind::Object(shape) = variant.kind else { return Json::Null };
    let spot = repairs.enter(&spot, shape.layout().shape.table.path.to_owned(), 0);
    Drawing { repairs, targets: None, items: 0 }.object(shape.layout(), wants, spot, false)
}

struct Drawing<'r> {
    repairs: &'r Repairs,
    /// What is asked of the resources that the current one has to contain, if it can contain any.
    targets: Option<Vec<Vec<Want>>>,
    items: usize,
}

/// One item, with a primitive's id and extensions.
struct Drawn {
    key: String,
    value: Json,
    extras: Json,
}

impl Drawing<'_> {
    fn object(&mut self, layout: &'static Layout, wants: Vec<Want>, mut spot: Spot, is_contained: bool) -> Json {
        if let Some(Want::Fixed(json)) = wants.iter().find(|want| matches!(want, Want::Fixed(_))) {
            return json.clone();
        }
        let mut demands = Demands::new(layout, &wants, &mut spot.random);
        if layout.type_name == "Reference" {
            self.contain_target(&wants, &mut demands, &mut spot.random);
        }
        plausible::suggest(&mut demands, &wants, &mut spot.random);
        if layout.is_resource {
            // An invariant of what holds a resource seldom looks inside it.
            spot.failed.clear();
        }
        let is_container = layout.is_resource && !is_contained;
        let contained = layout.index_of("contained").filter(|&index| is_container && demands.elements[index].max > 0);
        let outer_targets = is_container.then(|| std::mem::replace(&mut self.targets, contained.map(|_| Vec::new())));

        let elements = demands.elements.iter().enumerate();
        let mut drawn: Vec<_> = elements.map(|(index, demand)| self.element(layout, index, demand, &spot)).collect();
        let is_empty = drawn.iter().enumerate().all(|(index, items)| items.is_empty() || layout.id.has(index));
        let lacking = if layout.is_resource {
            // HL7's validator takes a resource without elements for none.
            layout.index_of("id").filter(|&id| demands.elements[id].max > 0 && drawn.iter().all(Vec::is_empty))
        } else {
            // A primitive's id and extensions are the one object that may be empty.
            ((layout.needs_content || spot.depth == 0) && is_empty)
                .then(|| filler(&demands, &mut spot.random))
                .flatten()
        };
        if let Some(index) = lacking {
            demands.elements[index].min = 1;
            drawn[index] = self.element(layout, index, &demands.elements[index], &spot);
        }
        if let Some(index) = contained {
            self.contained(layout, index, &spot, &mut drawn[index]);
        }
        if let Some(outer) = outer_targets {
            self.targets = outer;
        }

        let mut members = Members::new();
        members.extend(layout.is_resource.then(|| ("resourceType".into(), Json::String(layout.type_name.into()))));
        layout.elements.iter().zip(drawn).for_each(|(element, items)| write(element, items, &mut members));
        Json::Object(members)
    }

    fn enter(&self, layout: &Layout, index: usize, holder: &Spot) -> Spot {
        let name = layout.elements[index].name;
        let mut spot = self.repairs.enter(holder, format!("{}.{name}", holder.path), index);
        self.repairs.heed_invariants(&holder.path, &mut spot, |expression| repair::names(expression, name));
        Spot { depth: holder.depth + 1, ..spot }
    }

    fn element(&mut self, layout: &'static Layout, index: usize, demand: &Demand, holder: &Spot) -> Vec<Drawn> {
        let (element, mut spot) = (&layout.elements[index], self.enter(layout, index, holder));
        let odds = odds(element, demand, &spot);
        let items = slices::items(demand, index, &odds, &mut spot.random).into_iter().enumerate();
        items.filter_map(|(position, wants)| self.item(layout, element, wants, &spot, position)).collect()
    }

    fn item(
        &mut self,
        holder: &Layout,
        element: &Element,
        wants: Vec<Want>,
        list: &Spot,
        position: usize,
    ) -> Option<Drawn> {
        self.items += 1;
        if self.items > MAX_ITEMS || list.depth > MAX_DEPTH {
            return None;
        }
        let (variant, mut wants) = want::pick_type(&element.types, wants, &mut list.random.fork(position))?;
        let path = Path::root(&list.path).of_type(if element.is_choice { variant.type_name } else { "" });
        let path = if element.is_list { path.at(position) } else { path };
        let mut spot = self.repairs.enter(list, path.location().text().to_owned(), position);
        wants.extend(plausible::item(holder, element.name, variant.type_name, &mut spot.random).map(Want::Suggested));
        let (value, extras) = match variant.kind {
            Kind::Object(shape) => (self.object(shape.layout(), wants, spot, element.name == "contained"), Json::Null),
            Kind::Leaf { .. } if element.departs(Aspect::JsonText).is_some() => (Json::String("{}".into()), Json::Null),
            Kind::Leaf { kind, extras, .. } => {
                self.repairs.heed_invariants(&spot.path.clone(), &mut spot, |_| true);
                let value = primitive::value(kind, element.name, &wants, &mut spot);
                match element.field.detail.attribute {
                    true => (value, Json::Null),
                    false => self.extend_primitive(value, kind, holder, extras.layout(), wants, spot),
                }
            }
            _ => return None,
        };
        Some(Drawn { key: element.key(variant.type_name), value, extras })
    }

    /// Gives a primitive the extensions that are asked of it, and now and then one of the core's.
    fn extend_primitive(
        &mut self,
        value: Json,
        kind: lexical::Kind,
        holder: &Layout,
        extras: &'static Layout,
        mut wants: Vec<Want>,
        mut spot: Spot,
    ) -> (Json, Json) {
        let is_about_extras = |want: &Want| match want {
            Want::Profile(_) | Want::Pattern(Json::Object(_)) => true,
            Want::Test(steps, _) => !steps.is_empty(),
            _ => false,
        };
        if !wants.iter().any(is_about_extras) {
            let is_free = wants.is_empty() && spot.random.chance(spot.percent / 8);
            return match is_free.then(|| plausible::extras(holder, kind, &mut spot.random)).flatten() {
                Some((extras, keeps_value)) => (if keeps_value { value } else { Json::Null }, extras),
                None => (value, Json::Null),
            };
        }
        wants.retain(is_about_extras);
        let extras = self.object(extras, wants, spot, false);
        (value, if extras.members().is_empty() { Json::Null } else { extras })
    }

    /// A slice that looks into a reference's target needs that target to be available, and a rule may demand it.
    fn contain_target(&mut self, wants: &[Want], demands: &mut Demands, random: &mut Random) {
        let beyond = |want: &Want| match want {
            Want::Test(steps, test) => Some(Want::Test(steps.strip_prefix(&[Step::Resolve])?.to_vec(), test)),
            _ => None,
        };
        let mut target: Vec<Want> = wants.iter().filter_map(beyond).collect();
        // A contained target needs no version.
        let must_contain = want::rules(wants)
            .any(|rule| matches!(rule, Rule::Aggregation(["contained"]) | Rule::Versioning("specific")));
        let (Some(targets), true) = (&mut self.targets, must_contain || !target.is_empty()) else { return };
        for rule in want::rules(wants) {
            match rule {
                Rule::Targets(names) => target.push(Want::Named(names.to_vec())),
                Rule::TargetProfiles(profiles) => target.extend(Want::one_of(profiles, random)),
                _ => {}
            }
        }
        let id = random.token();
        demands.suggest(&want::object(&[("reference", &format!("#{id}"))]));
        target.extend([Want::Pattern(want::object(&[("id", &id)])), Want::Suggested(plausible::contained())]);
        targets.push(target);
    }

    /// Adds the targets of references, and then the targets of theirs.
    fn contained(&mut self, layout: &'static Layout, index: usize, holder: &Spot, drawn: &mut Vec<Drawn>) {
        let mut spot = self.enter(layout, index, holder);
        while let Some(targets) = self.targets.as_mut().map(std::mem::take).filter(|targets| !targets.is_empty()) {
            spot.depth += 2;
            spot.percent /= 2;
            for wants in targets {
                let item = self.item(layout, &layout.elements[index], wants, &spot, drawn.len());
                drawn.extend(item);
            }
        }
    }
}

/// An element to fill, so that an object is not empty.
fn filler(demands: &Demands, random: &mut Random) -> Option<usize> {
    let is_free = |&index: &usize| {
        let (demand, name) = (&demands.elements[index], demands.layout.elements[index].name);
        demand.max > 0 && demand.suggested.is_none() && name != "id" && !plausible::is_never_made_up(name)
    };
    random
        .choose(&(0..demands.elements.len()).filter(is_free).collect::<Vec<_>>())
        .or(demands.layout.index_of("extension"))
}

fn odds(element: &Element, demand: &Demand, spot: &Spot) -> Odds {
    let failures = spot.failures_naming(element.name);
    let slice = match failures {
        _ if spot.depth > MAX_OPTIONAL_DEPTH => 0,
        0 => spot.percent,
        _ => 50,
    };
    let unsliced = match demand.suggested {
        _ if plausible::is_never_made_up(element.name) => 0,
        _ if spot.overrules_suggestion(element.name) => slice,
        Some(true) if !demand.has_slices => 100,
        Some(_) => 0,
        None if failures > 0 => slice,
        None => (1..spot.depth).fold(slice, |percent, _| percent - percent.div_ceil(3)),
    };
    Odds { slice, unsliced }
}

fn write(element: &Element, items: Vec<Drawn>, members: &mut Members) {
    let Some(key) = items.first().map(|item| item.key.clone()) else { return };
    let (values, extras): (Vec<Json>, Vec<Json>) = items.into_iter().map(|item| (item.value, item.extras)).unzip();
    for (key, mut items) in [(format!("_{key}"), extras), (key, values)] {
        if items.iter().any(|item| !matches!(item, Json::Null)) {
            members.push((key.into(), if element.is_list { Json::Array(items) } else { items.swap_remove(0) }));
        }
    }
}
