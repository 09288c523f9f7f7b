//! The part of R4 that profiles are drawn on, and values for it. The pools are small, so that values often coincide.

use fastrand::Rng;
use serde_json::{Map, Value, json};

pub const BASE: &str = "http://interop.example/fhir";
pub const CORE: &str = "http://hl7.org/fhir/StructureDefinition";
pub const SYSTEMS: [&str; 2] =
    ["http://interop.example/fhir/CodeSystem/one", "http://interop.example/fhir/CodeSystem/two"];
/// In each system `b` and `c` are kinds of `a`.
pub const CODES: [&str; 5] = ["a", "b", "c", "d", "e"];
/// The id of each extension, and the type of its value.
pub static EXTENSIONS: [(&str, &str); 3] = [("text", "string"), ("count", "integer"), ("coded", "Coding")];

/// An element of a base type.
#[derive(Clone, Copy)]
pub struct Child {
    /// With `[x]` on a choice.
    pub name: &'static str,
    pub types: &'static [&'static str],
    pub is_required: bool,
    pub is_list: bool,
    /// The values of a primitive, if not those of its type. For a reference, the types of its target.
    pub pool: &'static [&'static str],
    /// The code system of a `code` that has a required binding.
    pub system: Option<&'static str>,
    /// Rules of the base type would hide those of a profile, so it is always drawn and never altered.
    pub is_kept: bool,
}

const fn one(name: &'static str, types: &'static [&'static str]) -> Child {
    Child { name, types, is_required: false, is_list: false, pool: &[], system: None, is_kept: false }
}

const fn list(name: &'static str, types: &'static [&'static str]) -> Child {
    Child { is_list: true, ..one(name, types) }
}

impl Child {
    const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    const fn kept(self) -> Self {
        Self { is_kept: true, ..self }
    }

    const fn of(self, pool: &'static [&'static str]) -> Self {
        Self { pool, ..self }
    }

    const fn bound(self, system: &'static str, codes: &'static [&'static str]) -> Self {
        Self { system: Some(system), pool: codes, ..self }
    }

    pub fn is_choice(&self) -> bool {
        self.name.ends_with("[x]")
    }

    pub fn stem(&self) -> &'static str {
        self.name.trim_end_matches("[x]")
    }

    /// Its JSON key for a value of this type.
    pub fn key(&self, type_name: &str) -> String {
        if self.is_choice() { typed_key(self.stem(), type_name) } else { self.name.to_owned() }
    }
}

pub fn typed_key(stem: &str, type_name: &str) -> String {
    format!("{stem}{}{}", type_name[..1].to_uppercase(), &type_name[1..])
}

pub fn is_primitive(type_name: &str) -> bool {
    type_name.starts_with(char::is_lowercase)
}

pub fn is_resource(type_name: &str) -> bool {
    matches!(type_name, "Bundle" | "Observation" | "Organization" | "Patient" | "Practitioner")
}

const CONCEPT: &[&str] = &["CodeableConcept"];
const EXTENSION: Child = list("extension", &["Extension"]);
const IDENTIFIER: Child = list("identifier", &["Identifier"]);
const ACTIVE: Child = one("active", &["boolean"]);
const GENDER: Child =
    one("gender", &["code"]).bound("http://hl7.org/fhir/administrative-gender", &["male", "female", "other"]);
const VALUE: Child = one("value[x]", &["Quantity", "CodeableConcept", "string", "boolean", "integer", "dateTime"]);
const SYSTEM: Child = one("system", &["uri"]).of(&SYSTEMS).kept();
const CODE: Child = one("code", &["code"]).of(&CODES).kept();

/// In the order of the definition. A backbone element goes by its path.
pub fn children(type_name: &str) -> &'static [Child] {
    macro_rules! all {
        ($($child:expr),* $(,)?) => { const { &[$($child),*] } };
    }
    match type_name {
        "Bundle" => {
            all![one("type", &["code"]).of(&["collection"]).required().kept(), list("entry", &["Bundle.entry"]).kept()]
        }
        "Bundle.entry" => all![one("resource", &["Observation", "Patient", "Organization"]).kept()],
        "Observation" => all![
            EXTENSION,
            IDENTIFIER,
            one("status", &["code"])
                .bound("http://hl7.org/fhir/observation-status", &["final", "amended", "preliminary"])
                .required(),
            list("category", CONCEPT),
            one("code", CONCEPT).required(),
            one("subject", &["Reference"]).of(&["Patient", "Group", "Device"]),
            one("effective[x]", &["dateTime", "Period"]),
            list("performer", &["Reference"]).of(&["Practitioner", "Organization", "Patient"]),
            VALUE,
            list("component", &["Observation.component"]),
        ],
        "Observation.component" => {
            all![EXTENSION, one("code", CONCEPT).required(), VALUE, list("interpretation", CONCEPT)]
        }
        "Patient" => all![
            EXTENSION,
            IDENTIFIER,
            ACTIVE,
            list("name", &["HumanName"]),
            GENDER,
            one("birthDate", &["date"]),
            one("deceased[x]", &["boolean", "dateTime"]),
            one("multipleBirth[x]", &["boolean", "integer"]),
            list("contact", &["Patient.contact"]),
            list("generalPractitioner", &["Reference"]).of(&["Practitioner", "Organization"]),
        ],
        "Patient.contact" => all![list("relationship", CONCEPT), one("name", &["HumanName"]).kept(), GENDER],
        "Practitioner" => all![ACTIVE.kept(), list("name", &["HumanName"]), GENDER],
        "Organization" => all![ACTIVE.kept(), list("type", CONCEPT), one("name", &["string"]).kept()],
        "CodeableConcept" => all![list("coding", &["Coding"]).kept(), one("text", &["string"])],
        "Coding" => all![SYSTEM, CODE, one("userSelected", &["boolean"])],
        "HumanName" => all![
            EXTENSION,
            one("use", &["code"]).bound("http://hl7.org/fhir/name-use", &["usual", "official", "old"]),
            one("family", &["string"]).kept(),
            list("given", &["string"]),
        ],
        "Identifier" => all![
            EXTENSION,
            one("use", &["code"]).bound("http://hl7.org/fhir/identifier-use", &["usual", "official", "temp"]),
            one("type", CONCEPT),
            one("system", &["uri"]).of(&[
                "http://interop.example/a",
                "http://interop.example/b",
                "http://interop.example/c"
            ]),
            one("value", &["string"]).kept(),
        ],
        "Period" => {
            all![one("start", &["dateTime"]).kept(), one("end", &["dateTime"]).of(&["2030-01-01", "2031-06-30"])]
        }
        "Quantity" => all![one("value", &["decimal"]).kept(), one("unit", &["string"]), SYSTEM, CODE],
        "Reference" => all![one("display", &["string"])],
        "Extension" => all![one("value[x]", &["string", "integer", "Coding"]).kept()],
        _ => &[],
    }
}

/// A value, and its type, which its key or its `resourceType` tells.
#[derive(Clone)]
pub struct Item {
    pub type_name: &'static str,
    pub value: Value,
    /// Its JSON pointer. `None` for one that is not in the instance.
    pub pointer: Option<String>,
}

impl Item {
    pub fn items(&self, child: &Child) -> Vec<Item> {
        let mut items = Vec::new();
        for &type_name in child.types {
            let key = child.key(type_name);
            let below = |value: &Value, rest: String| Item {
                type_name,
                value: value.clone(),
                pointer: self.pointer.as_ref().map(|pointer| format!("{pointer}/{key}{rest}")),
            };
            match &self.value[&key] {
                Value::Null => {}
                Value::Array(all) => {
                    items.extend(all.iter().enumerate().map(|(at, item)| below(item, format!("/{at}"))))
                }
                value if is_resource(type_name) && value["resourceType"] != type_name => {}
                value => items.push(below(value, String::new())),
            }
        }
        items
    }
}

pub fn pick<T: Clone>(rng: &mut Rng, from: &[T]) -> T {
    from[rng.usize(..from.len())].clone()
}

/// Draws values. The targets of references go into `contained`, if there is that list.
pub struct Values<'a> {
    pub rng: &'a mut Rng,
    pub contained: Option<Vec<Value>>,
    /// HAPI's terminology fails a concept unless each of its codings is in the value set, so bindings need this.
    pub has_single_codings: bool,
}

impl Values<'_> {
    pub fn root(rng: &mut Rng, type_name: &'static str, has_single_codings: bool) -> Item {
        let contained = (type_name != "Bundle" && rng.bool()).then(Vec::new);
        let mut values = Values { rng, contained, has_single_codings };
        let mut value = values.object(type_name, 0);
        if let Some(contained) = values.contained.filter(|contained| !contained.is_empty()) {
            value["contained"] = contained.into();
        }
        Item { type_name, value, pointer: Some(String::new()) }
    }

    pub fn item(&mut self, child: &Child, depth: usize) -> Item {
        let type_name = pick(self.rng, child.types);
        Item { type_name, value: self.value(child, type_name, depth), pointer: None }
    }

    pub fn value(&mut self, child: &Child, type_name: &str, depth: usize) -> Value {
        let rng = &mut *self.rng;
        match type_name {
            "Reference" => self.reference(child.pool),
            "Extension" => {
                let (id, of_type) = pick(rng, &EXTENSIONS);
                let value = self.value(&one("", &[]), of_type, depth + 1);
                json!({ "url": format!("{BASE}/StructureDefinition/{id}"), typed_key("value", of_type): value })
            }
            _ if !is_primitive(type_name) => self.object(type_name, depth),
            _ if !child.pool.is_empty() => pick(rng, child.pool).into(),
            "boolean" => rng.bool().into(),
            "integer" => rng.i32(1..6).into(),
            "decimal" => pick(rng, &[0.5, 1.5, 2.25, 10.5, 99.5]).into(),
            "date" | "dateTime" => pick(rng, &["1999-12-31", "2001-02-03", "2010-07-15", "2020-01-01"]).into(),
            _ => pick(rng, &["x", "ab", "Abc", "abcd1", "long text"]).into(),
        }
    }

    fn reference(&mut self, targets: &[&'static str]) -> Value {
        let target = pick(self.rng, targets);
        // What is contained contains nothing itself.
        let Some(mut contained) = self.contained.take_if(|_| is_resource(target)) else {
            return json!({ "reference": format!("{target}/1") });
        };
        let (mut resource, id) = (self.object(target, 2), format!("c{}", contained.len()));
        resource["id"] = id.clone().into();
        contained.push(resource);
        self.contained = Some(contained);
        json!({ "reference": format!("#{id}") })
    }

    fn object(&mut self, type_name: &str, depth: usize) -> Value {
        let mut object = Map::new();
        if is_resource(type_name) {
            object.insert("resourceType".to_owned(), type_name.into());
        }
        for child in children(type_name) {
            let chance = if child.name == "extension" && depth > 0 { 0.2 } else { 0.7 / (1.0 + depth as f64 / 3.0) };
            if !(child.is_required || child.is_kept || self.rng.f64() < chance) {
                continue;
            }
            let Item { type_name, mut value, .. } = self.item(child, depth + 1);
            if child.is_list {
                let is_single = child.name == "coding" && self.has_single_codings;
                let more = if is_single { 0 } else { self.rng.usize(..if depth == 0 { 4 } else { 2 }) };
                value = [value].into_iter().chain((0..more).map(|_| self.item(child, depth + 1).value)).collect();
            }
            object.insert(child.key(type_name), value);
        }
        let mut object = Value::Object(object);
        match type_name {
            // For the validator's `bdl-5` a resource without elements does not exist.
            "Patient" if object.as_object().is_some_and(|members| members.len() == 1) => object["active"] = true.into(),
            "Bundle.entry" => object["fullUrl"] = self.full_url(),
            // By `obs-7` no component may have the same coding.
            "Observation" => codings(&mut object["code"]).for_each(|coding| coding["version"] = "1".into()),
            _ => {}
        }
        object
    }

    pub fn full_url(&mut self) -> Value {
        format!("urn:uuid:00000000-0000-4000-8000-{:012x}", self.rng.u64(..1 << 48)).into()
    }
}

fn codings(concept: &mut Value) -> impl Iterator<Item = &mut Value> {
    concept["coding"].as_array_mut().into_iter().flatten()
}
