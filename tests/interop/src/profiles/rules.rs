//! Draws rules that one instance meets, so that a chain is never contradictory and each rule has something to bite on.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::{Value, json};

use super::schema::{
    CODES, CORE, Child, EXTENSIONS, Item, SYSTEMS, children, is_primitive, is_resource, pick, typed_key,
};
use super::tree::{self, Level, Node};

/// An element of the instance that a rule is about.
#[derive(Clone)]
pub struct Spot {
    /// The JSON pointer of the object that has it.
    pub holder: String,
    pub child: Child,
    /// An item for a slice that the instance leaves empty.
    pub spare: Option<Value>,
}

pub struct Drawing<'a> {
    pub rng: &'a mut Rng,
    /// What the ids of its definitions start with.
    pub id: &'a str,
    pub root: &'a Item,
    /// The last of the chain.
    pub last: Level,
    /// The value sets and profiles that rules name.
    pub definitions: Vec<Value>,
    pub spots: Vec<Spot>,
    /// The kinds of rule and slicing that were drawn.
    pub features: BTreeSet<String>,
    /// The names of the elements that have reslices.
    pub resliced: Vec<&'static str>,
    /// How many more elements may get rules.
    pub budget: usize,
    pub names: usize,
    /// As in [`Values`](super::schema::Values).
    pub has_single_codings: bool,
}

/// States one kind of rule if the items suit it, and gives its name.
type DrawRule<D> = fn(&mut D, &mut Node, &Child, &[Item], Level) -> Option<&'static str>;

/// An element, or a slice of it, as the instance has it.
#[derive(Clone)]
pub struct Place {
    pub child: Child,
    /// The items in each object that could have some.
    pub groups: Vec<Vec<Item>>,
    /// The first profile that may speak of it.
    pub from: Level,
}

impl Place {
    pub fn items(&self) -> Vec<Item> {
        self.groups.concat()
    }
}

/// The definition of an extension has stated the type of its value.
fn value_of_extension(extension: &Item, value: &Child) -> Child {
    let known = EXTENSIONS.iter().find(|(_, type_name)| !extension.value[value.key(type_name)].is_null());
    Child { types: known.map_or(value.types, |(_, name)| std::slice::from_ref(name)), is_required: true, ..*value }
}

impl Drawing<'_> {
    pub fn chance(&mut self, share: f64) -> bool {
        self.rng.f64() < share
    }

    pub fn level(&mut self, from: Level) -> Level {
        self.rng.usize(from..=self.last)
    }

    pub fn note(&mut self, feature: &str) {
        self.features.insert(feature.to_owned());
    }

    fn next_id(&mut self) -> String {
        self.names += 1;
        format!("{}-x{}", self.id, self.names)
    }

    /// Gives the URL.
    pub fn define(&mut self, definition: Value) -> String {
        let url = definition["url"].as_str().unwrap_or_default().to_owned();
        self.definitions.push(definition);
        url
    }

    /// Rules on some children of objects that are all of one type.
    pub fn inside(&mut self, node: &mut Node, holders: &[Item], from: Level) {
        let Some(first) = holders.first() else { return };
        let mut all: Vec<_> = children(first.type_name).iter().enumerate().collect();
        self.rng.shuffle(&mut all);
        // Slicing is where the most can go wrong.
        if self.chance(0.6) {
            all.sort_by_key(|(_, child)| !child.is_list || first.items(child).is_empty());
        }
        for (order, child) in all.into_iter().take(self.rng.usize(1..=3)) {
            let Some(left) = self.budget.checked_sub(1) else { return };
            self.budget = left;
            let child = &if node.taken.contains(&"url") { value_of_extension(first, child) } else { *child };
            let place = Place { child: *child, groups: holders.iter().map(|it| it.items(child)).collect(), from };
            let (element, spots) = (node.child(child.name, order), self.spots.len());
            let before = element.fact_count();
            self.element(element, &place);
            if element.fact_count() > before || self.spots.len() > spots {
                self.aim_at(holders, child);
            }
        }
    }

    pub fn aim_at(&mut self, holders: &[Item], child: &Child) {
        let pointers = holders.iter().filter_map(|holder| holder.pointer.clone());
        self.spots.extend(pointers.map(|holder| Spot { holder, child: *child, spare: None }));
    }

    fn element(&mut self, node: &mut Node, place: &Place) {
        let mut items = place.items();
        let is_sliced = place.child.is_list && !items.is_empty() && self.chance(0.75) && node.take("slicing");
        // HL7's validator makes no snapshot that slices an element with room for one item.
        if is_sliced && place.groups.iter().all(|group| group.len() < 2) {
            node.take("max");
        }
        self.cardinality(node, place, 0.35);
        if items.is_empty() {
            return;
        }
        if is_sliced {
            return self.slice(node, place);
        }
        let mut from = place.from;
        if place.child.types.len() > 1 {
            if !node.take("type") {
                return;
            }
            if place.child.is_choice() && self.chance(0.35) {
                return self.slice_choice(node, place);
            }
            from = self.narrow_types(node, place);
            items.retain(|_| from <= self.last);
        }
        self.content(node, &place.child, &items, from);
    }

    pub fn cardinality(&mut self, node: &mut Node, place: &Place, share: f64) {
        let counts = || place.groups.iter().map(Vec::len);
        let (least, most) = (counts().min().unwrap_or(0), counts().max().unwrap_or(0));
        if least > usize::from(place.child.is_required) && self.chance(share) && node.take("min") {
            let (level, min) = (self.level(place.from), self.rng.usize(1..=least));
            node.state(level, "min", min);
            if min < least && self.rng.bool() {
                node.state(self.level(level), "min", least);
            }
            self.note("min");
        }
        if (place.child.is_list || most == 0) && self.chance(share) && node.take("max") {
            let mut level = self.level(place.from);
            // Slices could not be told to stay within a bound that comes later.
            if place.child.is_list && self.chance(0.3) {
                node.state(level, "max", (most + 1).to_string());
                level = self.level(level);
            }
            node.state(level, "max", most.to_string());
            self.note(if most == 0 { "max 0" } else { "max" });
        }
    }

    /// Gives the level from which one type is left, which is past the last if several are.
    fn narrow_types(&mut self, node: &mut Node, place: &Place) -> Level {
        let used: BTreeSet<_> = place.items().iter().map(|item| item.type_name).collect();
        let types = |keep: &mut dyn FnMut(&str) -> bool| -> Vec<Value> {
            place.child.types.iter().filter(|name| keep(name)).map(|name| json!({ "code": name })).collect()
        };
        let mut level = self.level(place.from);
        self.note(if place.child.is_choice() { "types of a choice" } else { "types of a resource" });
        if self.chance(0.4) {
            node.state(level, "type", types(&mut |name| used.contains(name) || self.rng.bool()));
            if self.rng.bool() {
                return self.last + 1;
            }
            level = self.level(level);
        }
        node.state(level, "type", types(&mut |name| used.contains(name)));
        if used.len() == 1 { level } else { self.last + 1 }
    }

    /// Rules on the value of items that are all of one type.
    pub fn content(&mut self, node: &mut Node, child: &Child, items: &[Item], from: Level) {
        let Some(type_name) = items.first().map(|item| item.type_name) else { return };
        let rules: [DrawRule<Self>; 8] = [
            Self::literal,
            Self::binding,
            Self::length,
            Self::range,
            Self::regex,
            Self::invariant,
            Self::targets,
            Self::type_profile,
        ];
        for rule in rules {
            let level = self.level(from);
            if self.chance(if is_primitive(type_name) || type_name == "Reference" { 0.4 } else { 0.25 })
                && let Some(feature) = rule(self, node, child, items, level)
            {
                self.note(feature);
            }
        }
        if !is_resource(type_name) && !node.taken.contains(&"children") && self.chance(0.6) {
            self.inside(node, items, from);
        }
    }

    fn literal(&mut self, node: &mut Node, _: &Child, items: &[Item], level: Level) -> Option<&'static str> {
        let Item { type_name, value, .. } = &items[0];
        if type_name.contains('.') || is_resource(type_name) || matches!(*type_name, "Extension" | "Reference") {
            return None;
        }
        // HL7's validator miscounts the parts of a fixed name, and throws on a fixed extension.
        let can_be_fixed = *type_name != "HumanName" && value["extension"].is_null();
        let is_fixed = can_be_fixed && items.iter().all(|item| item.value == *value) && self.rng.bool();
        let literal =
            if is_fixed { value.clone() } else { self.pattern(&items.iter().map(|it| &it.value).collect::<Vec<_>>())? };
        node.take("value").then_some(())?;
        node.state(level, &typed_key(if is_fixed { "fixed" } else { "pattern" }, type_name), literal);
        Some(if is_fixed { "fixed" } else { "pattern" })
    }

    /// Something that all the values contain.
    pub fn pattern(&mut self, values: &[&Value]) -> Option<Value> {
        match values[0] {
            Value::Object(first) => {
                let mut keys: Vec<_> = first.keys().filter(|key| *key != "extension").collect();
                self.rng.shuffle(&mut keys);
                let mut common = serde_json::Map::new();
                for key in keys {
                    if common.is_empty() || self.chance(0.6) {
                        let below: Vec<_> = values.iter().map(|value| &value[key]).collect();
                        common.extend(self.pattern(&below).map(|pattern| (key.clone(), pattern)));
                    }
                }
                (!common.is_empty()).then(|| common.into())
            }
            Value::Array(_) => {
                let chosen = values.iter().map(|list| list.as_array().map(|list| &list[self.rng.usize(..list.len())]));
                let chosen: Vec<_> = chosen.collect::<Option<_>>()?;
                Some(json!([self.pattern(&chosen)?]))
            }
            first => values.iter().all(|value| *value == first).then(|| first.clone()),
        }
    }

    fn binding(&mut self, node: &mut Node, child: &Child, items: &[Item], level: Level) -> Option<&'static str> {
        let coding = |item: &Item| match item.type_name {
            "CodeableConcept" if self.has_single_codings => Some(item.value["coding"][0].clone()),
            "Coding" | "Quantity" => Some(item.value.clone()),
            "code" => Some(json!({ "system": child.system?, "code": item.value })),
            _ => None,
        };
        let codings: Vec<_> = items.iter().map(coding).collect::<Option<_>>()?;
        node.take("binding").then_some(())?;
        let is_required = child.system.is_some() || self.chance(0.85);
        let value_set = self.value_set(&codings, true);
        let strength = if is_required { "required" } else { "extensible" };
        node.state(level, "binding", json!({ "strength": strength, "valueSet": value_set }));
        Some(if is_required { "required binding" } else { "extensible binding" })
    }

    /// One that has these codings. If it may be wider, it is also made by a filter, an exclusion or a whole system.
    pub fn value_set(&mut self, codings: &[Value], may_be_wider: bool) -> String {
        let text = |coding: &Value, key: &str| coding[key].as_str().unwrap_or_default().to_owned();
        let (mut include, mut exclude) = (Vec::new(), Vec::new());
        for system in codings.iter().map(|coding| text(coding, "system")).collect::<BTreeSet<_>>() {
            let codes: BTreeSet<_> =
                codings.iter().filter(|it| it["system"] == system).map(|it| text(it, "code")).collect();
            let listed = |codes: Vec<&str>| json!({ "system": system, "concept": codes.iter().map(|code| json!({ "code": code })).collect::<Vec<_>>() });
            let others: Vec<_> = CODES.into_iter().filter(|code| !codes.contains(*code)).collect();
            match if may_be_wider && SYSTEMS.contains(&&*system) { self.rng.u8(..4) } else { 3 } {
                0 if codes.iter().all(|code| CODES[..3].contains(&&**code)) => {
                    include.push(json!({ "system": system, "filter": [{ "property": "concept", "op": "is-a", "value": CODES[0] }] }));
                }
                1 if !others.is_empty() => {
                    include.push(json!({ "system": system }));
                    exclude.push(listed(vec![pick(self.rng, &others)]));
                }
                _ => include.push(listed(codes.iter().map(String::as_str).collect())),
            }
        }
        let mut compose = json!({ "include": include });
        if !exclude.is_empty() {
            compose["exclude"] = exclude.into();
        }
        let id = self.next_id();
        self.define(tree::definition("ValueSet", &id, json!({ "compose": compose })))
    }

    fn length(&mut self, node: &mut Node, _: &Child, items: &[Item], level: Level) -> Option<&'static str> {
        let longest = items.iter().filter_map(|item| item.value.as_str()).map(str::len).max()?;
        (items[0].type_name == "string" && node.take("length")).then_some(())?;
        node.state(level, "maxLength", longest);
        Some("maxLength")
    }

    fn range(&mut self, node: &mut Node, _: &Child, items: &[Item], level: Level) -> Option<&'static str> {
        let type_name = items[0].type_name;
        let mut values: Vec<_> = items.iter().map(|item| item.value.clone()).collect();
        match type_name {
            "date" | "dateTime" => values.sort_by_key(Value::to_string),
            "integer" | "decimal" => {
                values.sort_by(|a, b| a.as_f64().unwrap_or(0.0).total_cmp(&b.as_f64().unwrap_or(0.0)))
            }
            "Quantity" if items.len() == 1 => {}
            _ => return None,
        }
        node.take("range").then_some(())?;
        let (key, limit) = if self.rng.bool() { ("minValue", values.first()?) } else { ("maxValue", values.last()?) };
        node.state(level, &typed_key(key, type_name), limit.clone());
        Some(if type_name == "Quantity" { "range of a Quantity" } else { "range" })
    }

    fn regex(&mut self, node: &mut Node, _: &Child, items: &[Item], level: Level) -> Option<&'static str> {
        (items[0].type_name == "string" && node.take("regex")).then_some(())?;
        let letters: BTreeSet<char> =
            items.iter().filter_map(|item| item.value.as_str()).flat_map(str::chars).collect();
        let regex = format!("[{}]+", String::from_iter(letters));
        node.state(level, "extension", json!([{ "url": format!("{CORE}/regex"), "valueString": regex }]));
        Some("regex")
    }

    pub fn invariant(&mut self, node: &mut Node, _: &Child, items: &[Item], level: Level) -> Option<&'static str> {
        let all = children(items[0].type_name);
        let expression = match &items[0].value {
            Value::String(_) if items[0].type_name == "string" => {
                let shortest = items.iter().filter_map(|item| item.value.as_str()).map(str::len).min()?;
                format!("hasValue() implies length() >= {shortest}")
            }
            Value::Object(_) if !all.is_empty() => {
                let (a, b) = (pick(self.rng, all), pick(self.rng, all));
                let counts = || items.iter().map(|item| (item.items(&a).len(), item.items(&b).len()));
                let (x, y) = (a.stem(), b.stem());
                let forms = [
                    (format!("{x}.exists()"), counts().all(|(a, _)| a > 0)),
                    (format!("{x}.empty() or {y}.empty()"), counts().all(|(a, b)| a == 0 || b == 0)),
                    (format!("{x}.exists() implies {y}.exists()"), counts().all(|(a, b)| a == 0 || b > 0)),
                    (format!("{x}.exists() xor {y}.exists()"), counts().all(|(a, b)| (a == 0) != (b == 0))),
                    (format!("{x}.count() <= {}", counts().map(|(a, _)| a).max()?), true),
                ];
                let holding: Vec<_> = forms.into_iter().filter(|(_, holds)| *holds).collect();
                pick(self.rng, &holding).0
            }
            _ => return None,
        };
        node.take("invariant").then_some(())?;
        let (key, severity) = (self.next_id(), if self.chance(0.9) { "error" } else { "warning" });
        node.state(
            level,
            "constraint",
            json!([{ "key": key, "severity": severity, "human": "It holds", "expression": expression }]),
        );
        Some("invariant")
    }

    /// The resource that a reference leads to, if it is contained.
    pub fn target(&self, reference: &Item, child: &Child) -> Option<Item> {
        let index: usize = reference.value["reference"].as_str()?.strip_prefix("#c")?.parse().ok()?;
        let value = self.root.value["contained"].get(index)?.clone();
        let type_name = child.pool.iter().find(|name| value["resourceType"] == **name)?;
        Some(Item { type_name, value, pointer: Some(format!("/contained/{index}")) })
    }

    fn targets(&mut self, node: &mut Node, child: &Child, items: &[Item], level: Level) -> Option<&'static str> {
        (items[0].type_name == "Reference" && node.take("type")).then_some(())?;
        let targets: Vec<_> = items.iter().filter_map(|item| self.target(item, child)).collect();
        let (mut urls, mut feature) = (Vec::new(), "types of a target");
        for name in child.pool {
            let contained: Vec<_> = targets.iter().filter(|target| target.type_name == *name).cloned().collect();
            let is_named = |item: &Item| item.value["reference"].as_str().is_some_and(|url| url.starts_with(name));
            if !contained.is_empty() && self.rng.bool() {
                urls.push(self.profile_of(&contained, |_, _| {}));
                feature = "profile of a target";
            } else if !contained.is_empty() || items.iter().any(is_named) {
                urls.push(format!("{CORE}/{name}"));
            }
        }
        node.state(level, "type", json!([{ "code": "Reference", "targetProfile": urls }]));
        Some(feature)
    }

    fn type_profile(&mut self, node: &mut Node, _: &Child, items: &[Item], level: Level) -> Option<&'static str> {
        let type_name = items[0].type_name;
        let has_profiles =
            !is_primitive(type_name) && !type_name.contains('.') && !matches!(type_name, "Extension" | "Reference");
        // Rules below it could loosen those of the profile.
        (has_profiles && node.children.is_empty() && node.take("profile") && node.take("children")).then_some(())?;
        // No later row may state the type again without the profile.
        let level = if node.taken.contains(&"type") { self.last } else { level };
        let profiles: Vec<_> = match items {
            [first, others @ ..] if !others.is_empty() && self.rng.bool() => {
                vec![self.profile_of(std::slice::from_ref(first), |_, _| {}), self.profile_of(others, |_, _| {})]
            }
            _ => vec![self.profile_of(items, |_, _| {})],
        };
        node.state(level, "type", json!([{ "code": type_name, "profile": profiles }]));
        Some(if profiles.len() == 1 { "profile of a type" } else { "one of several profiles" })
    }

    /// A profile of its own that these items conform to, with the rules of `start` and some others.
    pub fn profile_of(&mut self, items: &[Item], start: impl FnOnce(&mut Self, &mut Node)) -> String {
        let (type_name, last) = (items[0].type_name, std::mem::take(&mut self.last));
        let mut root = Node::named(type_name);
        start(self, &mut root);
        self.budget += 1;
        let resliced = self.resliced.len();
        self.inside(&mut root, items, 0);
        if self.resliced.len() > resliced {
            self.note("reslicing in a profile that a rule names");
        }
        self.last = last;
        let id = self.next_id();
        self.define(tree::profile(&id, type_name, None, root.differential(0, false)))
    }
}
