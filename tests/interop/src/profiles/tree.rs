//! The rules of a whole chain of profiles as one tree, and the differential of each profile in it.

use serde_json::{Map, Value, json};

use super::schema::{BASE, CODES, CORE, EXTENSIONS, SYSTEMS};

/// A profile's place in its chain. The first, 0, constrains the base type.
pub type Level = usize;

/// An element or a slice.
#[derive(Clone, Default)]
pub struct Node {
    /// The element's name, or the slice's.
    pub name: String,
    /// Where the element is among its siblings.
    pub order: usize,
    facts: Vec<Fact>,
    /// The kinds of rule that are stated here. A second one could loosen or contradict the first.
    pub taken: Vec<&'static str>,
    pub children: Vec<Node>,
    pub slices: Vec<Node>,
}

/// One property of an ElementDefinition.
#[derive(Clone)]
struct Fact {
    level: Level,
    key: String,
    value: Value,
}

impl Node {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// It replaces what the same level has said under this key.
    pub fn state(&mut self, level: Level, key: &str, value: impl Into<Value>) {
        self.facts.push(Fact { level, key: key.to_owned(), value: value.into() });
    }

    /// False if a rule of this kind is stated already.
    pub fn take(&mut self, kind: &'static str) -> bool {
        let is_free = !self.taken.contains(&kind);
        self.taken.push(kind);
        is_free
    }

    pub fn first_level(&self) -> Level {
        self.facts.iter().map(|fact| fact.level).min().unwrap_or(0)
    }

    /// States what another node does.
    pub fn repeat(&mut self, other: &Node, from: Level) {
        self.facts.extend(other.facts.iter().map(|fact| Fact { level: fact.level.max(from), ..fact.clone() }));
    }

    pub fn states(&self, key: &str, value: &str) -> bool {
        self.facts.iter().any(|fact| fact.key == key && fact.value == value)
    }

    pub fn fact_count(&self) -> usize {
        self.facts.len()
    }

    pub fn child(&mut self, name: &str, order: usize) -> &mut Node {
        let at = self.children.partition_point(|child| child.order < order);
        if self.children.get(at).is_none_or(|child| child.order != order) {
            self.children.insert(at, Node { order, ..Node::named(name) });
        }
        &mut self.children[at]
    }

    /// A slice of this element, before it has rules of its own.
    pub fn blank_slice(&self, name: &str) -> Node {
        let mut slice = Node { name: name.to_owned(), ..self.without_facts() };
        slice.taken.retain(|kind| !matches!(*kind, "min" | "max" | "slicing"));
        slice
    }

    fn without_facts(&self) -> Node {
        let children = self.children.iter().map(Node::without_facts).collect();
        Node { children, order: self.order, taken: self.taken.clone(), ..Node::named(&self.name) }
    }

    /// The same rules, all in the first profile.
    pub fn flattened(&self) -> Node {
        let mut facts = self.facts.clone();
        facts.sort_by_key(|fact| fact.level);
        facts.iter_mut().for_each(|fact| fact.level = 0);
        let [children, slices] =
            [&self.children, &self.slices].map(|nodes| nodes.iter().map(Node::flattened).collect());
        Node { facts, children, slices, order: self.order, ..Node::named(&self.name) }
    }

    fn speaks_at(&self, level: Level) -> bool {
        self.facts.iter().any(|fact| fact.level == level)
            || self.children.iter().chain(&self.slices).any(|below| below.speaks_at(level))
    }

    /// A sparse differential has no row for an element that only leads to others.
    pub fn differential(&self, level: Level, is_sparse: bool) -> Vec<Value> {
        let mut rows = Rows { level, is_sparse, rows: Vec::new() };
        rows.add(self, &self.name, &self.name, None);
        if rows.rows.first().is_none_or(|first| first["id"] != self.name) {
            rows.rows.insert(0, json!({ "id": self.name, "path": self.name }));
        }
        rows.rows
    }
}

struct Rows {
    level: Level,
    is_sparse: bool,
    rows: Vec<Value>,
}

impl Rows {
    fn add(&mut self, node: &Node, element: &str, path: &str, slice: Option<&str>) {
        if !node.speaks_at(self.level) {
            return;
        }
        let id = slice.map_or(element.to_owned(), |slice| format!("{element}:{slice}"));
        let facts = node.facts.iter().filter(|fact| fact.level == self.level);
        let mut row: Map<_, _> = facts.map(|fact| (fact.key.clone(), fact.value.clone())).collect();
        row.extend(slice.map(|slice| ("sliceName".to_owned(), slice.into())));
        if !row.is_empty() || !self.is_sparse {
            row.extend([("id".to_owned(), id.clone().into()), ("path".to_owned(), path.into())]);
            self.rows.push(row.into());
        }
        for child in &node.children {
            self.add(child, &format!("{id}.{}", child.name), &format!("{path}.{}", child.name), None);
        }
        for inner in &node.slices {
            let name = slice.map_or(inner.name.clone(), |slice| format!("{slice}/{}", inner.name));
            self.add(inner, element, path, Some(&name));
        }
    }
}

pub fn definition(resource_type: &str, id: &str, content: Value) -> Value {
    let mut definition = content;
    definition["resourceType"] = resource_type.into();
    definition["id"] = id.into();
    definition["url"] = format!("{BASE}/{resource_type}/{id}").into();
    definition["name"] = format!("D{}", id.replace('-', "_")).into();
    definition["status"] = "active".into();
    definition
}

pub fn profile(id: &str, type_name: &str, parent: Option<&str>, rows: Vec<Value>) -> Value {
    let content = json!({
        "fhirVersion": "4.0.1",
        "kind": if super::schema::is_resource(type_name) { "resource" } else { "complex-type" },
        "abstract": false,
        "type": type_name,
        "baseDefinition": parent.map_or(format!("{CORE}/{type_name}"), str::to_owned),
        "derivation": "constraint",
        "differential": { "element": rows },
    });
    definition("StructureDefinition", id, content)
}

/// The code systems and extensions that all instances use.
pub fn common_definitions() -> Vec<Value> {
    let [a, b, c, d, e] = CODES;
    let concepts = json!([{ "code": a, "concept": [{ "code": b }, { "code": c }] }, { "code": d }, { "code": e }]);
    let systems = SYSTEMS.iter().filter_map(|url| url.rsplit('/').next()).map(|id| {
        let content =
            json!({ "content": "complete", "caseSensitive": true, "hierarchyMeaning": "is-a", "concept": concepts });
        definition("CodeSystem", id, content)
    });
    let extensions = EXTENSIONS.iter().map(|(id, type_name)| {
        let rows = vec![
            json!({ "id": "Extension", "path": "Extension" }),
            json!({ "id": "Extension.extension", "path": "Extension.extension", "max": "0" }),
            json!({ "id": "Extension.url", "path": "Extension.url", "fixedUri": format!("{BASE}/StructureDefinition/{id}") }),
            json!({ "id": "Extension.value[x]", "path": "Extension.value[x]", "min": 1, "type": [{ "code": type_name }] }),
        ];
        let mut extension = profile(id, "Extension", None, rows);
        extension["context"] = json!([{ "type": "element", "expression": "Element" }, { "type": "element", "expression": "Resource" }]);
        extension
    });
    systems.chain(extensions).collect()
}
