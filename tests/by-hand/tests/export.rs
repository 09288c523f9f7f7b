//! Profiles by hand hold their rules, and generating from an export gives the same ones.

use std::fs;
use std::path::Path;

use fhir_by_hand_tests::{Day, Goods, Order, Reason, Receipt, Size, generated};
use fhir_codegen::Config;
use fhir_profiles::prelude::*;
use fhir_profiles::{Rest, r4, uds_plus};
use serde_json::{Value, json};

fn here() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn the_exports_are_current() {
    let exports = [
        ("order", Order::structure_definition()),
        ("reason", Reason::structure_definition()),
        ("receipt", Receipt::structure_definition()),
    ];
    for (name, export) in exports {
        let (path, export) = (here().join(format!("exported/{name}.json")), export.unwrap() + "\n");
        if std::env::var_os("OVERWRITE").is_some() {
            fs::write(&path, &export).unwrap();
        }
        assert_eq!(fs::read_to_string(path).unwrap().replace('\r', ""), export, "run this test with OVERWRITE=1");
        #[cfg(feature = "foundation")]
        r4::StructureDefinition::from_json(export).unwrap();
    }
}

fn order(more: &[Value]) -> Value {
    let required = [json!({ "name": "sku", "valueString": "A12" }), json!({ "name": "agreed", "valueBoolean": true })];
    let missing = required.into_iter().filter(|needed| more.iter().all(|given| given["name"] != needed["name"]));
    json!({ "resourceType": "Parameters", "language": "en", "parameter": missing.chain(more.to_vec()).collect::<Vec<_>>() })
}

/// `None` says that it is valid, and otherwise this is part of the error.
#[track_caller]
fn judge(instance: &Value, fault: Option<&str>) {
    let text = instance.to_string();
    let written = [
        Order::from_json(&text).map(|order| order.to_json()),
        generated::Order::from_json(&text).map(|order| order.to_json()),
    ];
    for (written, which) in written.into_iter().zip(["by hand", "generated"]) {
        match (written, fault) {
            (Ok(written), None) => assert_eq!(&serde_json::from_str::<Value>(&written).unwrap(), instance, "{which}"),
            (Err(error), Some(fault)) => assert!(error.to_string().contains(fault), "{which}: {error}"),
            (outcome, _) => panic!("{which}: {outcome:?} for {text}"),
        }
    }
}

#[test]
fn both_hold_the_rules_on_the_resource() {
    for (key, value, fault) in [
        ("id", json!("a"), None),
        ("meta", json!({ "versionId": "3" }), None),
        ("id", json!("void"), Some("ord-1")),
        ("language", json!("de"), Some("Parameters.language")),
        ("implicitRules", json!("urn:rules"), Some("Parameters.implicitRules")),
        ("parameter", json!([{ "name": "agreed", "valueBoolean": true }]), Some("sku")),
    ] {
        let mut instance = order(&[]);
        instance[key] = value;
        judge(&instance, fault);
    }
    let text = order(&[]).to_string();
    for validation in
        [Order::from_json(&text).unwrap().validate(), generated::Order::from_json(&text).unwrap().validate()]
    {
        assert!(validation.to_string().contains("ord-2"), "{validation}");
    }
}

#[test]
fn both_hold_the_rules_on_values() {
    let because =
        |url: &str| json!({ "extension": [{ "url": format!("http://acme.example/{url}"), "valueString": "x" }] });
    let receipt = |kind| json!({ "resourceType": "Binary", "contentType": kind, "data": "AAAA" });
    for (name, key, valid, invalid) in [
        ("sku", "valueString", json!("ABCDE"), vec![json!("AB"), json!("ABCDEF"), json!("abc")]),
        ("count", "valueInteger", json!(99), vec![json!(0), json!(100)]),
        ("count", "_valueInteger", because("Reason"), vec![because("Other")]),
        ("size", "valueCode", json!("l"), vec![json!("m")]),
        ("agreed", "valueBoolean", json!(true), vec![json!(false)]),
        ("amount", "valueQuantity", json!({ "value": 2, "system": "urn:unit" }), vec![json!({ "value": 2 })]),
        (
            "amount",
            "valueCoding",
            json!({ "system": "urn:size", "code": "s" }),
            vec![json!({ "system": "urn:size", "code": "m" })],
        ),
        ("proof", "valueReference", json!({ "reference": "Bundle/1" }), vec![json!({ "reference": "Patient/1" })]),
        (
            "receipt",
            "resource",
            receipt("text/plain"),
            vec![receipt("image/png"), json!({ "resourceType": "Parameters" })],
        ),
    ] {
        judge(&order(&[json!({ "name": name, key: valid })]), None);
        invalid
            .iter()
            .for_each(|value| judge(&order(&[json!({ "name": name, key: value })]), Some("Parameters.parameter[")));
    }
    for odd in [
        json!({ "name": "sku", "_valueString": because("Reason") }),
        json!({ "name": "sku", "valueString": "A12", "modifierExtension": because("Other")["extension"] }),
        json!({ "name": "amount", "valueString": "two" }),
    ] {
        judge(&order(&[odd]), Some("Parameters.parameter["));
    }
}

#[test]
fn both_count_slices_and_reslices() {
    let [size, note, dated, other] = [
        json!({ "name": "size", "valueCode": "s" }),
        json!({ "name": "note", "valueString": "x" }),
        json!({ "name": "note", "valueDate": "2024" }),
        json!({ "name": "other", "valueString": "x" }),
    ];
    for (item, most, fault) in
        [(size, 2, "size"), (note, 2, "note"), (dated, 1, "note/dated"), (other, 7, "Parameters.parameter")]
    {
        judge(&order(&vec![item.clone(); most]), None);
        judge(&order(&vec![item; most + 1]), Some(fault));
    }
    judge(&order(&[json!({ "name": "secret", "valueString": "x" })]), Some("secret"));
}

#[test]
fn both_hold_the_rules_of_nested_structs() {
    let [listed, draft, other] =
        [json!({ "system": "urn:goods", "version": "1" }), json!({ "system": "urn:goods" }), json!({ "code": "x" })];
    let reason = |text| json!([{ "url": "http://acme.example/Reason", "valueString": text }]);
    for (goods, fault) in [
        (json!({ "coding": [listed, draft, other], "extension": reason("short"), "text": "x" }), None),
        (json!({ "coding": [draft] }), Some("listed")),
        (json!({ "coding": [draft, listed] }), Some("must come before")),
        (json!({ "coding": [other, listed] }), Some("must come last")),
        (json!({ "coding": [listed], "extension": reason("far too long") }), Some("extension[0]")),
        (json!({ "coding": [listed], "text": "x", "_text": { "extension": reason("short") } }), Some("text")),
    ] {
        judge(&order(&[json!({ "name": "goods", "valueCodeableConcept": goods })]), fault);
    }
    let (day, size) =
        (|date| json!({ "name": "day", "valueDate": date }), json!({ "system": "urn:size", "code": "s" }));
    let tags = |meta| json!([day("2024-05-31"), { "name": "tags", "valueMeta": meta }]);
    for (parts, fault) in [
        (tags(json!({ "security": [size, other], "tag": [{ "code": "rush", "display": "Rush" }, other] })), None),
        (tags(json!({ "security": [size, size] })), Some("size")),
        (tags(json!({ "tag": [{ "code": "rush" }] })), Some("display")),
        (json!([day("2019-05-31")]), Some("part[0]")),
        (json!([day("2024-05")]), Some("day-1")),
        (json!([day("2024-05-31"), { "name": "other", "valueString": "x" }]), Some("closed")),
    ] {
        judge(&order(&[json!({ "name": "delivery", "part": parts })]), fault);
    }
}

#[test]
fn a_builder_fills_in_what_is_fixed() {
    let listed = r4::Coding { version: Some("1".into()), ..r4::Coding::new("urn:goods", "a") };
    let goods = Goods::builder().listed(listed).reason("gift").build().unwrap();
    let order = Order::builder().sku("A12").add_sizes(Size::Large).goods(goods).build().unwrap();
    let written: Value = serde_json::from_str(&order.to_json()).unwrap();
    assert_eq!(written["meta"]["profile"], json!(["http://acme.example/Order"]));
    assert_eq!(written["parameter"][3]["valueCodeableConcept"]["extension"][0]["url"], "http://acme.example/Reason");
    judge(&written, None);
}

#[test]
fn elements_that_are_not_mentioned_survive_an_edit() {
    let mut instance = order(&[json!({ "name": "other", "valueString": "kept" })]);
    (instance["id"], instance["meta"]) = (json!("a"), json!({ "profile": ["http://acme.example/Order"] }));
    let edited = Order::from_json(instance.to_string()).unwrap().into_builder().sku("B34").build().unwrap();
    instance["parameter"][0]["valueString"] = json!("B34");
    assert_eq!(serde_json::from_str::<Value>(&r4::Parameters::from(edited).to_json()).unwrap(), instance);
}

#[test]
fn an_export_refuses_what_it_cannot_state() {
    #[derive(Profile)]
    #[fhir(base = r4::Identifier, url = "urn:chain")]
    struct Chain {
        assigner: Option<Link>,
        rest: Rest,
    }
    #[derive(Profile)]
    #[fhir(base = r4::Reference)]
    struct Link {
        identifier: Option<Box<Step>>,
        rest: Rest,
    }
    #[derive(Profile)]
    #[fhir(base = r4::Identifier)]
    struct Step {
        assigner: Option<Link>,
        rest: Rest,
    }
    assert!(Chain::structure_definition().unwrap_err().to_string().contains("`Link` holds itself"));
    assert!(Day::structure_definition().unwrap_err().to_string().contains("needs `#[fhir(url"));
}

/// `published` selects the profile from its own sources, which the export may refer to.
#[track_caller]
fn assert_same_rules<P: Profile>(published: &Path) {
    let (folder, url) = (tempfile::tempdir().unwrap(), P::canonical_url().unwrap());
    fs::write(folder.path().join("export.json"), P::structure_definition().unwrap()).unwrap();
    let config = Config::new().offline(true).include(url);
    let changes = config.clone().source(published).diff(&config.source(folder.path()).dependency(published)).unwrap();
    // A type does not know the rules that are unenforced, such as an extension's context, and those are only notes.
    let is_change = |line: &str| line.starts_with("  ") && !line.starts_with("  note");
    assert!(!changes.lines().any(is_change) && !changes.contains("not compared"), "{changes}");
}

#[test]
fn a_shipped_guide_exports_its_rules() {
    let guide = here().join("../../definitions/guides/uds-plus-1.1.0");
    assert_same_rules::<uds_plus::v1_1_0::UdsPlusImportManifest>(&guide);
    assert_same_rules::<uds_plus::v1_1_0::UdsPlusPatientReportingParameters>(&guide);
    assert_same_rules::<uds_plus::v1_1_0::UdsPlusGenderIdentityExtension>(&guide);
}
