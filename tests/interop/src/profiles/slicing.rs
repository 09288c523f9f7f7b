//! Draws slicings: what tells the items of the instance apart, a slice for some of the kinds, and rules inside those.

use serde_json::{Value, json};

use super::rules::{Drawing, Place, Spot};
use super::schema::{CORE, Child, Item, Values, children, is_primitive, is_resource, pick, typed_key};
use super::tree::{Level, Node};

/// The elements that lead from an item to what decides. None for the item itself.
type Steps = Vec<Step>;

#[derive(Clone, Copy)]
struct Step {
    child: Child,
    order: usize,
}

#[derive(Clone)]
enum Discriminator {
    /// A primitive, fixed or as a pattern.
    Value(Steps),
    /// The first coding of a concept, as a pattern.
    Pattern(Steps),
    /// The same, by a required binding.
    Binding(Steps),
    Exists(Step),
    /// Of a choice, or of a resource.
    Type(Step),
    /// Each slice has a profile that fixes one primitive: of the item, or of the resource in it.
    Profile(Steps, Step),
    Url,
    TargetType,
    /// By `value` on the target's `active`, or else by `profile`.
    Target {
        by_value: bool,
    },
}

fn steps_of(type_name: &str) -> impl Iterator<Item = Step> {
    children(type_name).iter().enumerate().map(|(order, child)| Step { child: *child, order })
}

fn step(type_name: &str, name: &str) -> Option<Step> {
    steps_of(type_name).find(|step| step.child.name == name)
}

fn follow(item: &Item, steps: &[Step]) -> Option<Item> {
    steps.iter().try_fold(item.clone(), |item, step| item.items(&step.child).into_iter().next())
}

fn below<'n>(node: &'n mut Node, steps: &[Step]) -> &'n mut Node {
    steps.iter().fold(node, |node, step| node.child(step.child.name, step.order))
}

fn spelled(steps: &[Step]) -> String {
    if steps.is_empty() {
        "$this".to_owned()
    } else {
        Vec::from_iter(steps.iter().map(|step| step.child.stem())).join(".")
    }
}

impl Discriminator {
    fn all_for(type_name: &str) -> Vec<Self> {
        let mut all = match type_name {
            "Extension" => return vec![Self::Url],
            "Reference" => {
                return vec![Self::TargetType, Self::Target { by_value: true }, Self::Target { by_value: false }];
            }
            "CodeableConcept" | "Coding" => vec![Self::Pattern(Vec::new()), Self::Binding(Vec::new())],
            _ if is_primitive(type_name) => vec![Self::Value(Vec::new())],
            _ => Vec::new(),
        };
        for first in steps_of(type_name) {
            match first.child.types {
                [_, _, ..] => all.push(Self::Type(first)),
                _ if first.child.is_list => {}
                [only] if is_primitive(only) => {
                    all.push(Self::Value(vec![first]));
                    all.extend((!type_name.contains('.')).then(|| Self::Profile(Vec::new(), first)));
                }
                ["CodeableConcept"] => all.extend([Self::Pattern(vec![first]), Self::Binding(vec![first])]),
                _ => {}
            }
            if let [inner] = first.child.types {
                let primitives = steps_of(inner).filter(|step| step.child.is_kept && is_primitive(step.child.types[0]));
                all.extend(primitives.filter(|_| !first.child.is_list).map(|second| Self::Value(vec![first, second])));
            }
            if first.child.name == "resource" {
                all.extend(step("Observation", "status").map(|status| Self::Profile(vec![first], status)));
                all.extend(step("Patient", "gender").map(|gender| Self::Profile(vec![first], gender)));
            } else if !first.child.is_required && !first.child.is_kept && first.child.name != "extension" {
                all.push(Self::Exists(first));
            }
        }
        all
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Value(_) => "value",
            Self::Pattern(_) => "pattern",
            Self::Binding(_) => "binding",
            Self::Exists(_) => "exists",
            Self::Type(_) => "type",
            Self::Profile(..) => "profile",
            Self::Url => "url",
            Self::TargetType => "type of the target",
            Self::Target { by_value: true } => "value in the target",
            Self::Target { by_value: false } => "profile of the target",
        }
    }

    fn steps(&self) -> &[Step] {
        match self {
            Self::Value(steps) | Self::Pattern(steps) | Self::Binding(steps) | Self::Profile(steps, _) => steps,
            Self::Exists(step) | Self::Type(step) => std::slice::from_ref(step),
            _ => &[],
        }
    }

    fn json(&self, rng: &mut fastrand::Rng) -> Value {
        let (kind, path) = match self {
            Self::Pattern(steps) | Self::Binding(steps) => (pick(rng, &["value", "pattern"]), spelled(steps)),
            Self::Url => ("value", "url".to_owned()),
            Self::TargetType => ("type", pick(rng, &["resolve()", "$this.resolve()"]).to_owned()),
            Self::Target { by_value: true } => ("value", "resolve().active".to_owned()),
            Self::Target { by_value: false } => ("profile", "resolve()".to_owned()),
            _ => (self.name(), spelled(self.steps())),
        };
        json!({ "type": kind, "path": path })
    }

    /// Whether a coding other than the first is this key.
    fn also_finds(&self, key: &Value, item: &Item) -> bool {
        let found = follow(item, self.steps()).map(|found| found.value).unwrap_or_default();
        let mut later = found["coding"].as_array().into_iter().flatten().skip(1);
        later.any(|coding| coding["system"] == key["system"] && coding["code"] == key["code"])
    }

    /// Keeps other rules away from what decides.
    fn reserve(&self, node: &mut Node) {
        let kinds: &[_] =
            if matches!(self, Self::Exists(_)) { &["min", "max", "slicing"] } else { &["value", "binding", "type"] };
        for depth in 0..=self.steps().len() {
            below(node, &self.steps()[..depth]).taken.extend(["profile", "value"]);
        }
        below(node, self.steps()).taken.extend(kinds);
        if matches!(self, Self::Profile(..)) {
            below(node, self.steps()).taken.push("children");
        }
    }
}

fn first_coding(item: &Item) -> Value {
    let coding = if item.type_name == "Coding" { &item.value } else { &item.value["coding"][0] };
    json!({ "system": coding["system"], "code": coding["code"] })
}

impl Drawing<'_> {
    /// What an item has where the discriminator looks. Items with equal keys are of one slice.
    fn key(&self, discriminator: &Discriminator, item: &Item, child: &Child) -> Option<Value> {
        let found = follow(item, discriminator.steps());
        Some(match discriminator {
            Discriminator::Value(_) => found?.value,
            Discriminator::Pattern(_) | Discriminator::Binding(_) => first_coding(&found?),
            Discriminator::Exists(_) => found.is_some().into(),
            Discriminator::Type(_) => found?.type_name.into(),
            Discriminator::Profile(_, inner) => {
                let found = found?;
                step(found.type_name, inner.child.name)?;
                follow(&found, &[*inner])?.value
            }
            Discriminator::Url => item.value["url"].clone(),
            Discriminator::TargetType => self.target(item, child)?.type_name.into(),
            Discriminator::Target { .. } => {
                let target = self.target(item, child).filter(|target| target.type_name == child.pool[0])?;
                target.value["active"].as_bool()?.into()
            }
        })
    }

    /// States in a slice what makes these items belong to it.
    fn pin(&mut self, discriminator: &Discriminator, slice: &mut Node, items: &[Item], child: &Child, level: Level) {
        let Some(key) = self.key(discriminator, &items[0], child) else { return };
        let found: Vec<_> = items.iter().filter_map(|item| follow(item, discriminator.steps())).collect();
        let targets: Vec<_> = items.iter().filter_map(|item| self.target(item, child)).collect();
        let type_name = found.first().map_or("", |item| item.type_name);
        if let Some((last, above)) = discriminator.steps().split_last() {
            self.aim_at(&Vec::from_iter(items.iter().filter_map(|item| follow(item, above))), &last.child);
        }
        let node = below(slice, discriminator.steps());
        let fixing = |inner: Step, holders: Vec<Item>| {
            let key = key.clone();
            move |this: &mut Self, root: &mut Node| {
                let node = below(root, &[inner]);
                node.taken.extend(["value", "min"]);
                node.state(0, "min", 1);
                node.state(0, &typed_key("fixed", inner.child.types[0]), key);
                this.aim_at(&holders, &inner.child);
            }
        };
        match discriminator {
            Discriminator::Value(_) => {
                node.state(level, &typed_key(pick(self.rng, &["fixed", "pattern"]), type_name), key)
            }
            Discriminator::Pattern(_) if type_name == "Coding" => node.state(level, "patternCoding", key),
            Discriminator::Pattern(_) => node.state(level, "patternCodeableConcept", json!({ "coding": [key] })),
            Discriminator::Binding(_) => {
                let value_set = self.value_set(&[key], false);
                node.state(level, "binding", json!({ "strength": "required", "valueSet": value_set }));
            }
            Discriminator::Exists(_) if key == true => node.state(level, "min", 1),
            Discriminator::Exists(_) => node.state(level, "max", "0"),
            Discriminator::Type(_) => node.state(level, "type", json!([{ "code": key }])),
            Discriminator::Profile(_, inner) => {
                let profile = self.profile_of(&found, fixing(*inner, found.clone()));
                node.state(level, "type", json!([{ "code": type_name, "profile": [profile] }]));
            }
            Discriminator::Url => {
                node.take("url");
                node.state(level, "type", json!([{ "code": "Extension", "profile": [key] }]));
            }
            Discriminator::TargetType | Discriminator::Target { .. } => {
                let active = step(targets[0].type_name, "active").filter(|_| key.is_boolean());
                let profile = match active {
                    Some(active) => self.profile_of(&targets, fixing(active, targets.clone())),
                    None => format!("{CORE}/{}", targets[0].type_name),
                };
                node.state(level, "type", json!([{ "code": "Reference", "targetProfile": [profile] }]));
            }
        }
    }

    pub fn slice(&mut self, node: &mut Node, place: &Place) {
        let type_name = place.child.types[0];
        let mut all = Discriminator::all_for(type_name);
        all.retain(|it| self.has_single_codings || type_name == "Coding" || !matches!(it, Discriminator::Binding(_)));
        let mut chosen = vec![pick(self.rng, &all)];
        let second = pick(self.rng, &all);
        let start = |it: &Discriminator| it.steps().first().map(|step| step.order);
        let are_apart = start(&chosen[0]).zip(start(&second)).is_some_and(|(a, b)| a != b);
        let (is_double, is_resliced) = (are_apart && self.chance(0.25), are_apart && self.chance(0.2));
        chosen.extend((is_double || is_resliced).then_some(second));
        chosen.iter().for_each(|discriminator| discriminator.reserve(node));
        if type_name == "Extension" {
            // Extensions of several kinds have no rule on their value in common.
            node.taken.push("children");
        } else if self.chance(0.4) {
            self.note("rules beside slices");
            self.content(node, &place.child, &place.items(), place.from);
        }
        let (outer, inner) = chosen.split_at(if is_double { 2 } else { 1 }.min(chosen.len()));
        self.slices(node, place, outer, inner);
    }

    /// `inner` reslices the first slice, if it is not empty.
    fn slices(&mut self, node: &mut Node, place: &Place, by: &[Discriminator], inner: &[Discriminator]) {
        let child = &place.child;
        let key_of =
            |this: &Self, item: &Item| by.iter().map(|it| this.key(it, item, child)).collect::<Option<Vec<_>>>();
        let mut kinds: Vec<(Vec<Value>, Item)> = Vec::new();
        let spare =
            Values { rng: self.rng, contained: None, has_single_codings: self.has_single_codings }.item(child, 2);
        let spare = (node.name == child.name && self.chance(0.4)).then_some(spare);
        for item in place.items().into_iter().chain(spare) {
            let key = key_of(self, &item).filter(|key| kinds.iter().all(|(known, _)| known != key));
            kinds.extend(key.filter(|_| kinds.is_empty() || self.chance(0.75)).map(|key| (key, item)));
        }
        // A concept has several codings, so it could be of two kinds at once.
        let is_shared = |key: &[Value], item: &Item| {
            key_of(self, item).is_none_or(|its| its != key)
                && by.iter().zip(key).any(|(by, key)| by.also_finds(key, item))
        };
        kinds.retain(|(key, _)| !place.groups.iter().flatten().any(|item| is_shared(key, item)));
        if kinds.is_empty() {
            return;
        }
        let slice_of =
            |this: &Self, item: &Item| kinds.iter().position(|(key, _)| Some(key) == key_of(this, item).as_ref());
        let order: Vec<Vec<_>> =
            place.groups.iter().map(|group| group.iter().map(|it| slice_of(self, it)).collect()).collect();
        let members = |index: usize| -> Vec<Vec<Item>> {
            let of_group = |(group, order): (&Vec<Item>, &Vec<_>)| {
                group
                    .iter()
                    .zip(order)
                    .filter(|(_, slice)| **slice == Some(index))
                    .map(|(item, _)| item.clone())
                    .collect()
            };
            place.groups.iter().zip(&order).map(of_group).collect()
        };
        let mut level = self.level(place.from);
        let first = level;
        for (index, (_, example)) in kinds.iter().enumerate() {
            if index > 0 && self.chance(0.3) {
                level = self.level(level);
            }
            let place = Place { child: *child, groups: members(index), from: level };
            let mut items = place.items();
            if items.is_empty() {
                items.push(example.clone());
                self.offer(example, &node.name, child, &kinds[0].1);
            }
            let mut slice = node.blank_slice(&format!("{}{index}", if node.name == child.name { "s" } else { "r" }));
            by.iter().for_each(|discriminator| self.pin(discriminator, &mut slice, &items, child, level));
            self.bound_slice(&mut slice, &place, node);
            if slice.states("max", "0") && by[0].steps().is_empty() {
                self.note("a forbidden slice by `$this`");
            }
            if index == 0 && !inner.is_empty() {
                self.note("reslicing");
                self.resliced.push(child.name);
                self.slices(&mut slice, &place, inner, &[]);
                Self::restate(&mut slice, by);
            } else if self.chance(0.6) {
                self.note("rules in a slice");
                slice.taken.retain(|kind| *kind != "children" || child.name != "extension");
                self.content(&mut slice, child, &items, level);
            }
            node.slices.push(slice);
        }
        self.state_slicing(node, by, &order, first, level);
    }

    /// The validator tells a reslice by its slice's discriminator too, and does not let it inherit what decides.
    fn restate(slice: &mut Node, by: &[Discriminator]) {
        for discriminator in by {
            let deciding = below(slice, discriminator.steps()).clone();
            slice.slices.iter_mut().for_each(|reslice| {
                let level = reslice.first_level();
                below(reslice, discriminator.steps()).repeat(&deciding, level);
            });
        }
    }

    /// A new slice starts as `0..*`, or with its element's maximum.
    fn bound_slice(&mut self, slice: &mut Node, place: &Place, element: &Node) {
        let most = place.groups.iter().map(Vec::len).max().unwrap_or(0);
        slice.state(place.from, "min", 0);
        if element.taken.contains(&"max") || (most == 0 && self.rng.bool()) {
            slice.take("max");
            slice.state(place.from, "max", most.max(1).to_string());
        }
        self.cardinality(slice, place, 0.6);
    }

    /// Lets an altered instance have this item, in the list that `neighbour` is in.
    fn offer(&mut self, spare: &Item, name: &str, child: &Child, neighbour: &Item) {
        let holder = neighbour.pointer.as_ref().and_then(|pointer| pointer.rsplitn(3, '/').nth(2));
        let spot = |holder: &str| Spot { holder: holder.to_owned(), child: *child, spare: Some(spare.value.clone()) };
        self.spots.extend(holder.filter(|_| name == child.name).map(spot));
    }

    /// `order` has the slice of each item. The first slice is at the level `first`, and the last at `last`.
    fn state_slicing(
        &mut self,
        node: &mut Node,
        by: &[Discriminator],
        order: &[Vec<Option<usize>>],
        first: Level,
        last: Level,
    ) {
        let discriminators: Vec<_> = by.iter().map(|discriminator| discriminator.json(self.rng)).collect();
        by.iter().for_each(|discriminator| self.note(&format!("slicing by {}", discriminator.name())));
        let is_ordered = order.iter().all(|group| group.iter().flatten().is_sorted()) && self.chance(0.3);
        let rules = if order.iter().flatten().all(Option::is_some) && self.chance(0.45) {
            "closed"
        } else if is_ordered && order.iter().all(|group| group.is_sorted_by_key(Option::is_none)) && self.rng.bool() {
            "openAtEnd"
        } else {
            "open"
        };
        let slicing = |rules| json!({ "discriminator": discriminators, "ordered": is_ordered, "rules": rules });
        node.state(first, "slicing", slicing(if rules == "closed" { "open" } else { rules }));
        if rules == "closed" {
            node.state(self.level(last), "slicing", slicing(rules));
        }
        let features = [
            (rules, true),
            ("ordered", is_ordered),
            ("two discriminators", by.len() > 1),
            ("slices added later", last > first),
        ];
        features.into_iter().filter(|(_, holds)| *holds).for_each(|(feature, _)| self.note(feature));
    }

    /// A slice for each of some types of a choice.
    pub fn slice_choice(&mut self, node: &mut Node, place: &Place) {
        let (child, items, level) = (&place.child, place.items(), self.level(place.from));
        let of_type = |name: &str| Vec::from_iter(items.iter().filter(|item| item.type_name == name).cloned());
        let names: Vec<_> = child.types.iter().filter(|name| !of_type(name).is_empty() && !is_resource(name)).collect();
        let rules = pick(self.rng, &["open", "closed"]);
        node.state(level, "slicing", json!({ "discriminator": [{ "type": "type", "path": "$this" }], "rules": rules }));
        self.note(&format!("{rules} slicing of a choice"));
        for name in &names {
            let mut slice = node.blank_slice(&child.key(name));
            slice.state(level, "type", json!([{ "code": name }]));
            let is_always_there = names.len() == 1 && items.len() == place.groups.len();
            slice.state(level, "min", usize::from(is_always_there && self.chance(0.3)));
            self.content(&mut slice, child, &of_type(name), level);
            node.slices.push(slice);
        }
    }
}
