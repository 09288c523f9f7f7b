//! What is asked of each element of an object, gathered from what is asked of the object.

use fhir_rules::discriminator::Step;

use super::random::Random;
use super::want;
use super::want::Want;
use crate::table::codes::Concept;
use crate::table::plan::Source;
use crate::table::{Layout, Rule, Shape, Test};
use crate::tree::Json;

/// The demands on one element.
#[derive(Default)]
pub(super) struct Demand {
    pub min: usize,
    pub max: usize,
    /// What every item meets.
    pub each: Vec<Want>,
    /// What some item meets, for each of these.
    pub some: Vec<Vec<Want>>,
    /// The most specific profile that slices it.
    pub sliced_by: Option<&'static Shape>,
    pub has_slices: bool,
    /// Whether it is plausible for it to be there, if that matters.
    pub suggested: Option<bool>,
}

/// By element.
pub(super) struct Demands {
    pub layout: &'static Layout,
    pub elements: Vec<Demand>,
}

impl Demand {
    fn bound(&mut self, min: usize, max: usize) {
        (self.min, self.max) = (self.min.max(min), self.max.min(max));
    }

    pub fn ask_of_item(&mut self, position: usize, wants: impl IntoIterator<Item = Want>) {
        self.some.resize(self.some.len().max(position + 1), Vec::new());
        self.some[position].extend(wants);
    }
}

impl Demands {
    pub fn new(layout: &'static Layout, wants: &[Want], random: &mut Random) -> Self {
        let unbounded = |_| Demand { max: usize::MAX, ..Demand::default() };
        let mut demands = Self { layout, elements: layout.elements.iter().map(unbounded).collect() };
        want::profiles(wants).filter(|shape| std::ptr::eq(shape.layout(), layout)).for_each(|p| demands.profile(p));
        for (demand, element) in demands.elements.iter_mut().zip(&layout.elements) {
            demand.bound(element.field.min, element.field.max);
            demand.each.extend(Want::of_field(element.field, &element.types));
        }
        for want in wants {
            match want {
                Want::Pattern(json) => demands.pattern(json),
                Want::Suggested(json) => demands.suggest(json),
                Want::Test(steps, test) => demands.test(steps, test),
                Want::Rule(Rule::Targets(_) | Rule::TargetProfiles(_)) if layout.type_name == "CodeableReference" => {
                    demands.named("reference").into_iter().for_each(|demand| demand.each.push(want.clone()));
                }
                _ => {}
            }
        }
        demands.binding(wants, random);
        match layout.shape.table.path {
            "Extension" => demands.one_of(&["value", "extension"], 0, random),
            "Parameters.parameter" => demands.one_of(&["value", "resource", "part"], 30, random),
            _ => {}
        }
        demands
    }

    pub fn named(&mut self, name: &str) -> Option<&mut Demand> {
        Some(&mut self.elements[self.layout.index_of(name)?])
    }

    pub fn get(&self, name: &str) -> Option<&Demand> {
        Some(&self.elements[self.layout.index_of(name)?])
    }

    /// The text that a rule gives to a primitive element.
    pub fn given(&self, name: &str) -> Option<&str> {
        let demand = self.get(name)?;
        demand.each.iter().chain(demand.some.iter().flatten()).find_map(Want::given)
    }

    /// A code that the rules allow in a primitive element, if they limit it.
    pub fn bound_code(&self, name: &str, random: &mut Random) -> Option<&'static Concept> {
        let index = self.layout.index_of(name)?;
        let (_, wants) =
            want::pick_type(&self.layout.elements[index].types, self.elements[index].each.clone(), random)?;
        want::concept(&wants, self.given("system"), random)
    }

    fn profile(&mut self, profile: &'static Shape) {
        let plan = profile.plan();
        for (demand, source) in self.elements.iter_mut().zip(&plan.sources) {
            match source {
                Source::Field(field) => {
                    let field = &plan.fields[*field];
                    demand.bound(field.field.min, field.field.max);
                    demand.each.extend(Want::of_field(field.field, &field.types));
                }
                Source::Sliced(group) => {
                    demand.sliced_by.get_or_insert(profile);
                    demand.has_slices |= group.fields.iter().any(|&field| Some(field) != group.others);
                    let unsliced = group.others.map(|others| &plan.fields[others]);
                    demand.each.extend(unsliced.into_iter().flat_map(|plan| Want::of_field(plan.field, &plan.types)));
                }
                Source::Fixed { value, type_name, exact } => {
                    demand.bound(1, 1);
                    demand.each.extend([Want::literal(value, *exact), Want::Named(vec![type_name])]);
                }
                Source::Absent => demand.max = 0,
                Source::Unmentioned => {}
            }
        }
    }

    fn pattern(&mut self, pattern: &Json) {
        for (name, value) in pattern.members() {
            let Some(key) = self.layout.key(name) else { continue };
            let element = &self.layout.elements[key.element];
            let of_type = Want::Named(vec![element.types.variants[key.variant].type_name]);
            for (position, item) in value.items().iter().enumerate() {
                let wants = [Want::Pattern(item.clone())].into_iter().chain(element.is_choice.then(|| of_type.clone()));
                self.elements[key.element].ask_of_item(position, wants);
            }
        }
    }

    /// An earlier suggestion wins.
    pub fn suggest(&mut self, suggestion: &Json) {
        for (name, value) in suggestion.members() {
            if let Some(demand) = self.named(name) {
                demand.suggested.get_or_insert(!matches!(value, Json::Null));
                demand.each.push(Want::Suggested(value.clone()));
            }
        }
    }

    fn test(&mut self, steps: &[Step<'static>], test: &'static Test) {
        let Some((step, later)) = steps.split_first() else { return };
        let name = match step {
            Step::Child(name) => name,
            Step::Extension(_) => "extension",
            _ => return,
        };
        let (Some(demand), below) = (self.named(name), Want::Test(later.to_vec(), test)) else { return };
        match (step, test) {
            (Step::Child(_), Test::Exists(_, false)) if later.is_empty() => demand.max = 0,
            (_, Test::Exists(_, false)) => demand.each.push(below),
            (Step::Extension(url), _) => demand.some.push(vec![Want::Pattern(want::object(&[("url", url)])), below]),
            _ => demand.ask_of_item(0, [below]),
        }
    }

    /// Decides which of some elements is there, where the core allows just one: `ext-1` and `inv-1`. If the rules leave
    /// it open, that is the first, or with a chance of `any_percent` any of them.
    fn one_of(&mut self, names: &[&'static str], any_percent: u8, random: &mut Random) {
        let select = |test: fn(&Demand) -> bool| -> Vec<&str> {
            names.iter().copied().filter(|name| self.get(name).is_some_and(test)).collect()
        };
        let required = [select(|it| it.min > 0 || !it.some.is_empty()), select(|it| it.has_slices)].concat();
        let allowed = select(|it| it.max > 0);
        let any = random.choose(&allowed).filter(|_| random.chance(any_percent));
        let chosen = required.first().copied().or(any).or(allowed.first().copied());
        for &name in names {
            match self.named(name) {
                Some(demand) if Some(name) == chosen => demand.bound(1, usize::MAX),
                Some(demand) => demand.max = 0,
                None => {}
            }
        }
    }

    /// Passes a binding down to the system and the code.
    fn binding(&mut self, wants: &[Want], random: &mut Random) {
        let sets: Vec<Want> = want::code_sets(wants).map(Want::Codes).collect();
        if sets.is_empty() {
            return;
        }
        match self.layout.type_name {
            "CodeableConcept" => self.named("coding").into_iter().for_each(|it| it.ask_of_item(0, sets.clone())),
            "CodeableReference" => self.named("concept").into_iter().for_each(|it| it.each.extend(sets.clone())),
            _ if self.given("code").is_some() && self.given("system").is_some() => {}
            _ => {
                if let Some(concept) = want::concept(&sets, self.given("system"), random) {
                    self.pattern(&want::object(&[("system", concept.system), ("code", concept.code)]));
                }
            }
        }
    }
}
