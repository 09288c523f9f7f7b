//! JSON, XML and encodings.

use super::assert_fails;
use crate::document::Node;
use crate::error::Result;
use crate::load::resource::{self, Found};

const JSON: &str = r#"{
  "resourceType": "StructureDefinition",
  "text": { "div": "<div/>" },
  "contained": [{ "resourceType": "ValueSet", "id": "a" }],
  "description": "é < one\ntwo three",
  "differential": { "element": [{
    "id": "Quantity",
    "mapping": [{ "map": "n/a" }],
    "fixedDecimal": 1.50,
    "patternCodeableConcept": { "text": "kept" },
    "_short": { "id": "alone" },
    "type": [{
      "_profile": [null, { "extension": [{ "url": "urn:e", "valueBoolean": true }] }, { "id": "third" }],
      "profile": ["urn:a", "urn:b", null]
    }]
  }] }
}"#;

const XML: &str = r#"<?xml version="1.0"?>
<!-- before -->
<f:StructureDefinition xmlns:f="http://hl7.org/fhir" xmlns:xsi="urn:xsi" xsi:schemaLocation="a b">
  <f:text><div xmlns="http://www.w3.org/1999/xhtml">a &amp; <b>b</b></div></f:text>
  <f:contained><f:ValueSet><f:id value="a"/></f:ValueSet></f:contained>
  <f:description value="é &lt; one&#10;two
three"/>
  <differential xmlns="http://hl7.org/fhir"><element id="Quantity">
    <mapping><map value="n/a"/></mapping> <!-- inside -->
    <fixedDecimal value="1.50"/>
    <patternCodeableConcept><text value="kept"/></patternCodeableConcept>
    <short id="alone"/>
    <type>
      <profile value="urn:a"/>
      <profile value="urn:b"><extension url="urn:e"><valueBoolean value="true"/></extension></profile>
      <profile id="third"/>
    </type>
  </element></differential>
</f:StructureDefinition>"#;

fn read(bytes: impl AsRef<[u8]>) -> Result<Node> {
    fn sort(node: &mut Node) {
        node.children.sort_by(|left, right| left.0.cmp(&right.0));
        node.children.iter_mut().for_each(|(_, child)| sort(child));
    }
    let mut root = resource::read("file", bytes.as_ref(), Found::ByName, Default::default(), &mut Vec::new())?.unwrap();
    sort(&mut root);
    Ok(root)
}

#[test]
fn json_and_xml_give_one_tree() {
    let root = read(JSON).unwrap();
    assert_eq!(root, read(XML).unwrap());
    let element = root.one("differential").unwrap().one("element").unwrap();
    assert_eq!(element.text("fixedDecimal"), Some("1.50"));
    assert_eq!(element.one("patternCodeableConcept").unwrap().text("text"), Some("kept"));
    assert_eq!(element.one("type").unwrap().all("profile").nth(1).unwrap().extension_text("urn:e"), Some("true"));
    assert!(!root.has("text") && !element.has("mapping"));
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for clean in [JSON, XML] {
        for text in [clean.replace('\n', "\r\n"), format!("\u{feff}{clean}")] {
            let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
            for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                assert_eq!(read(bytes), read(clean));
            }
        }
    }
}

#[test]
fn faults_have_a_place_and_a_cause() {
    let json = |rest: &str| format!("{{\"resourceType\": \"ValueSet\",\n{rest}}}");
    let xml = |rest: &str| format!("<ValueSet xmlns=\"http://hl7.org/fhir\">\n{rest}</ValueSet>");
    for (text, expected) in [
        (json(r#""a": [], "a": 1"#), "file: line 2, column 10: the key `a` appears twice"),
        (json(r#""é": tru"#), "file: line 2, column 9: invalid JSON"),
        (json(r#""a": [[1]]"#), "a list inside a list"),
        (json(r#""_a": "b""#), "`_a` must hold an object"),
        (json(r#""a": 1}{"#), "trailing characters"),
        (json(&"\"a\":{".repeat(5000)), "nested more than 100 deep"),
        (
            json(&String::from_iter((0..1000).map(|n| format!("\"k{n}\": 1,"))).replace("999\": 1,", "999\": 1")),
            "more than 1000 keys",
        ),
        (xml(&"<a>".repeat(5000)), "nested more than 100 deep"),
        (xml("<url>urn:a</url>"), "file: line 2, column 6: text outside a tag"),
        (xml("<url valeu='a'/>"), "no attribute `valeu`"),
        (xml("<url value='&nbsp;'/>"), "line 2, column 1: invalid XML"),
        (xml("<a></b>"), "line 2"),
        (xml("") + &xml(""), "not alone"),
        (format!("<!DOCTYPE a>{}", xml("")), "DOCTYPE"),
        ("<ValueSet/>".into(), "not in the namespace"),
        ("<html xmlns='http://www.w3.org/1999/xhtml'/>".into(), "not in the namespace"),
        (r#"{"name": "app"}"#.into(), "not a FHIR resource"),
        ("Profile: Mine".into(), "line 1, column 1: not a FHIR resource"),
    ] {
        assert_fails(read(text), &[expected]);
    }
    assert_fails(read(b"{\"resourceType\": \"ValueSet\",\n\"a\": \"\xE9\"}"), &["line 2, column 7", "UTF-8"]);
}

#[test]
fn a_file_cut_anywhere_is_an_error() {
    for text in [JSON, XML] {
        assert!((0..text.len()).all(|length| read(&text.as_bytes()[..length]).is_err()));
    }
}
