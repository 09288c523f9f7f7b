use serde_json::{Value, json};

use super::*;
use crate::definition::Origin;
use crate::document::Node;

struct Library(Vec<Rc<Definition>>);

impl Lookup for Library {
    fn find(&self, kind: Kind, canonical: &str) -> Option<Rc<Definition>> {
        let at_url = || self.0.iter().filter(|found| found.kind == kind && found.url == unversioned(canonical));
        let exact = at_url().find(|found| canonical == versioned(&found.url, found.version.as_deref()));
        exact.or_else(|| at_url().next()).cloned()
    }

    fn find_by_implicit_value_set(&self, url: &str) -> Option<Rc<Definition>> {
        self.0.iter().find(|definition| definition.root.text("valueSet") == Some(url)).cloned()
    }
}

fn node(value: &Value) -> Node {
    match value {
        Value::Object(members) => members.iter().fold(Node::default(), |parent, (name, value)| {
            let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            items.iter().fold(parent, |parent, item| parent.with(name, node(item)))
        }),
        Value::String(text) => Node::leaf(text),
        other => Node::leaf(other.to_string()),
    }
}

/// The code system `zoo`, and these resources. Those with a `content` are code systems.
fn library(resources: &[Value]) -> Library {
    let zoo = json!({ "url": "zoo", "version": "1", "content": "complete", "valueSet": "all-zoo",
        "property": [{ "code": "group", "uri": "http://hl7.org/fhir/concept-properties#notSelectable" }],
        "concept": [
            { "code": "animal", "concept": [
                { "code": "mammal", "property": [{ "code": "group", "valueBoolean": true }], "concept": [
                    { "code": "dog", "display": "Dog", "property": [{ "code": "legs", "valueInteger": 4 }] },
                    { "code": "bat" }] },
                { "code": "bird", "property": [{ "code": "child", "valueCode": "dodo" }] }] },
            { "code": "flier", "concept": [{ "code": "bat" }] },
            { "code": "dodo", "property": [{ "code": "status", "valueCode": "retired" }, { "code": "legs", "valueInteger": 2 }] },
            { "code": "pug", "property": [{ "code": "subsumedBy", "valueCode": "dog" }] }] });
    let definition = |resource: &Value| {
        let root = node(resource);
        Rc::new(Definition {
            kind: if root.one("content").is_some() { Kind::CodeSystem } else { Kind::ValueSet },
            url: root.text("url").unwrap().to_owned(),
            version: root.text("version").map(str::to_owned),
            root: root.into(),
            file: String::new(),
            origin: Origin::Source,
            package: None,
            notes: Vec::new(),
        })
    };
    Library(resources.iter().chain([&zoo]).map(definition).collect())
}

/// The codes of a value set, or the reason why they are not known.
fn codes(url: &str, resources: &[Value]) -> String {
    let list = |all: Rc<Expansion>| all.concepts.iter().map(|c| c.code.as_str()).collect::<Vec<_>>().join(" ");
    Terminology::new(&library(resources)).expand(url).map_or_else(|reason| reason, list)
}

fn including(url: &str, include: Value) -> Value {
    json!({ "url": url, "compose": { "include": include } })
}

fn parents(expansion: &Expansion, code: &str) -> Vec<String> {
    let concept = expansion.concepts.iter().find(|concept| concept.code == code).unwrap();
    concept.parents.iter().map(|&parent| expansion.concepts[parent].code.clone()).collect()
}

#[test]
fn filters_select_by_hierarchy_and_property() {
    for (property, op, value, expected) in [
        ("concept", "is-a", "animal", "animal dog bat bird dodo pug"),
        ("concept", "is-a", "mammal", "dog bat pug"),
        ("concept", "descendent-of", "bird", "dodo"),
        ("concept", "is-not-a", "animal", "flier"),
        ("concept", "generalizes", "bat", "animal bat flier"),
        ("concept", "child-of", "mammal", "dog bat"),
        ("concept", "descendent-leaf", "animal", "bat dodo pug"),
        ("parent", "=", "dog", "pug"),
        ("legs", "=", "4", "dog"),
        ("legs", "in", "2, 4", "dog dodo"),
        ("concept", "not-in", "animal,dog,bat,bird", "flier dodo pug"),
        ("legs", "exists", "true", "dog dodo"),
        ("child", "exists", "false", "bat dodo pug"),
        ("inactive", "=", "true", "dodo"),
        ("code", "regex", "do.|bat", "dog bat"),
        ("legs", "=", "3", "no available code belongs to v"),
        ("wings", "=", "2", "a filter of v on zoo names the unknown property `wings`"),
        ("concept", "is-a", "cat", "a filter of v on zoo names the unknown code `cat`"),
        ("concept", "near", "dog", "a filter of v on zoo has the unknown operator `near`"),
    ] {
        let include = json!({ "system": "zoo", "filter": { "property": property, "op": op, "value": value } });
        assert_eq!(codes("v", &[including("v", include)]), expected, "{property} {op} {value}");
    }
}

#[test]
fn includes_add_up_and_imports_within_one_intersect() {
    let listing = |url, a, b| including(url, json!({ "system": "zoo", "concept": [{ "code": a }, { "code": b }] }));
    let expand = |v| codes("v", &[v, listing("a", "pug", "dog"), listing("b", "dog", "mammal")]);
    assert_eq!(expand(including("v", json!([{ "valueSet": "a" }, { "valueSet": "b" }]))), "pug dog mammal");
    assert_eq!(expand(including("v", json!({ "valueSet": ["a", "b"] }))), "dog");
    assert_eq!(expand(including("v", json!({ "system": "zoo", "valueSet": "a" }))), "dog pug");
    let compose = json!({ "inactive": false, "include": { "valueSet": "all-zoo" }, "exclude": { "valueSet": "a" } });
    assert_eq!(expand(json!({ "url": "v", "compose": compose })), "animal bat bird flier");
    let contained = json!({ "id": "c", "compose": { "include": { "valueSet": "a" } } });
    assert_eq!(
        expand(json!({ "url": "v", "contained": contained, "compose": { "include": { "valueSet": "#c" } } })),
        "pug dog"
    );
}

#[test]
fn a_part_is_never_given_for_the_whole() {
    let expand = |include| {
        let fragment = json!({ "url": "part", "content": "fragment", "concept": { "code": "a" } });
        codes(
            "v",
            &[
                including("v", json!([{ "system": "zoo" }, include])),
                including("w", json!({ "valueSet": "v" })),
                fragment,
            ],
        )
    };
    assert_eq!(expand(json!({ "system": "far" })), "the code system far is not available");
    assert_eq!(expand(json!({ "system": "far", "version": "2" })), "the code system far|2 is not available");
    assert_eq!(expand(json!({ "system": "part" })), "the code system part is not complete (its content is `fragment`)");
    assert_eq!(expand(json!({ "valueSet": "far" })), "the value set far is not available");
    assert_eq!(expand(json!({ "valueSet": "w" })), "the value set v imports itself");
    assert!(expand(json!({ "system": "far", "concept": { "code": "dog" } })).ends_with("pug dog"));
    let compose = json!({ "include": { "system": "zoo" }, "exclude": { "valueSet": "far" } });
    assert_eq!(codes("v", &[json!({ "url": "v", "compose": compose })]), "the value set far is not available");
}

#[test]
fn a_ready_expansion_counts_only_if_whole() {
    let expand = |system: &str, mut expansion: Value| {
        expansion["contains"] =
            json!({ "system": system, "code": "a", "abstract": true, "contains": { "system": system, "code": "b" } });
        codes("v", &[json!({ "url": "v", "compose": { "include": { "system": system } }, "expansion": expansion })])
    };
    assert_eq!(expand("far", json!({ "total": 2, "offset": 0 })), "b");
    assert!(expand("urn:ietf:bcp:13", json!({})).ends_with("is a sample of urn:ietf:bcp:13"));
    let unclosed = json!({ "url": "http://hl7.org/fhir/StructureDefinition/valueset-unclosed", "valueBoolean": true });
    for (expansion, fault) in [
        (json!({ "total": 3 }), "is only one page"),
        (json!({ "total": 2, "offset": 1 }), "is only one page"),
        (json!({ "parameter": { "name": "count", "valueInteger": 2 } }), "is only one page"),
        (json!({ "parameter": { "name": "filter", "valueString": "b" } }), "is limited by the parameter `filter`"),
        (json!({ "extension": unclosed }), "is unclosed"),
    ] {
        assert_eq!(
            expand("far", expansion),
            format!("the code system far is not available, and the expansion in v {fault}")
        );
    }
}

#[test]
fn parents_are_the_nearest_ancestors_in_the_expansion() {
    let library = library(&[]);
    let terminology = Terminology::new(&library);
    assert_eq!(parents(&terminology.all_codes("zoo").unwrap(), "bat"), ["mammal", "flier"]);
    let selectable = terminology.expand("all-zoo").unwrap();
    assert_eq!(parents(&selectable, "bat"), ["animal", "flier"]);
    assert_eq!(parents(&selectable, "pug"), ["dog"]);
    assert_eq!(selectable.concepts[1].display.as_deref(), Some("Dog"));
}

#[test]
fn parts_and_cycles_give_no_parents() {
    let parts = json!({ "code": "a", "concept": { "code": "b" } });
    let cycle = json!({ "code": "a", "concept": { "code": "b", "concept": { "code": "a" } } });
    for (meaning, concept) in [("part-of", parts), ("is-a", cycle)] {
        let library =
            library(&[json!({ "url": "s", "content": "complete", "hierarchyMeaning": meaning, "concept": concept })]);
        assert!(parents(&Terminology::new(&library).all_codes("s").unwrap(), "b").is_empty());
    }
}

#[test]
fn case_is_ignored_where_the_system_says_so() {
    let system = json!({ "url": "s", "content": "complete", "caseSensitive": false, "concept": { "code": "a" } });
    let library =
        library(&[system, including("v", json!([{ "system": "s" }, { "system": "s", "concept": { "code": "A" } }]))]);
    let expansion = Terminology::new(&library).expand("v").unwrap();
    assert!(matches!(&expansion.concepts[..], [only] if only.code == "a" && only.matches_any_case()));
}

#[test]
fn a_supplement_adds_properties_but_no_codes() {
    let tame = json!({ "code": "tame", "valueBoolean": true });
    let concepts = json!([{ "code": "pug", "property": tame }, { "code": "cat", "property": tame }]);
    let supplement = json!({ "url": "pets", "content": "supplement", "supplements": "zoo|1", "concept": concepts });
    let mut value_set =
        including("v", json!({ "system": "zoo", "filter": { "property": "tame", "op": "=", "value": "true" } }));
    value_set["extension"] =
        json!({ "url": "http://hl7.org/fhir/StructureDefinition/valueset-supplement", "valueCanonical": "pets" });
    assert_eq!(codes("v", &[value_set, supplement]), "pug");
}

/// Versions 2 and 1 of the system `s`, and of the value set `all`.
fn versions() -> Vec<Value> {
    let of = |(version, code)| {
        let concept = json!([{ "code": "both" }, { "code": code }]);
        let compose = json!({ "include": { "system": "s", "version": version } });
        [
            json!({ "url": "s", "version": version, "content": "complete", "concept": concept }),
            json!({ "url": "all", "version": version, "compose": compose }),
        ]
    };
    [("2", "new"), ("1", "old")].into_iter().flat_map(of).collect()
}

#[test]
fn each_reference_gets_its_version() {
    let system = |version| json!({ "system": "s", "version": version });
    for (compose, expected) in [
        (json!({ "include": system("1") }), "both old"),
        (json!({ "include": system("*") }), "both new"),
        (json!({ "include": { "system": "s|1" } }), "both old"),
        (json!({ "include": [system("1"), system("2")] }), "both old new"),
        (json!({ "include": system("2"), "exclude": system("1") }), "new"),
        (json!({ "include": { "valueSet": "all|1" } }), "both old"),
        (json!({ "include": { "valueSet": ["all|1", "all|2"] } }), "both"),
        (
            json!({ "include": [system("0"), system("2")] }),
            "v needs several versions of one definition, and s|0 is not available",
        ),
    ] {
        assert_eq!(codes("v", &[versions(), vec![json!({ "url": "v", "compose": compose })]].concat()), expected);
    }
}

#[test]
fn a_version_that_stands_in_for_another_is_noted() {
    let substitutions = |value_set| {
        let old = including("old", json!({ "system": "s", "version": "0" }));
        Terminology::new(&library(&[versions(), vec![value_set, old]].concat()))
            .expand("v")
            .unwrap()
            .substitutions
            .clone()
    };
    let of_system = ["s|0 is not available, so codes are checked against version 2"];
    assert_eq!(substitutions(including("v", json!({ "system": "s", "version": "0" }))), of_system);
    assert_eq!(substitutions(including("v", json!({ "system": "s", "valueSet": "old" }))), of_system);
    let compose = json!({ "include": { "system": "zoo" }, "exclude": { "valueSet": "old" } });
    assert_eq!(substitutions(json!({ "url": "v", "compose": compose })), of_system);
    assert_eq!(
        substitutions(including("v", json!({ "valueSet": "all|3" }))),
        ["all|3 is not available, so codes are checked against version 2"]
    );
    // Listed codes need no code system, and a stored expansion was made from the right one.
    assert!(
        substitutions(including("v", json!({ "system": "s", "version": "0", "concept": { "code": "a" } }))).is_empty()
    );
    let mut expanded = including("v", json!({ "system": "s", "version": "0" }));
    expanded["expansion"] = json!({ "contains": { "system": "s", "code": "first" } });
    assert_eq!(codes("v", &[versions(), vec![expanded]].concat()), "first");
}
