//! FHIR XML, read and written.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Bundle, HumanName, Narrative, OperationOutcome, Parameters, Resource};
use fhir_profiles::{Error, ParseOptions};
use fhir_tests::Exact;

const FHIR: &str = r#"xmlns="http://hl7.org/fhir""#;
const XHTML: &str = r#"xmlns="http://www.w3.org/1999/xhtml""#;

fn parameters(inside: &str) -> String {
    format!("<Parameters {FHIR}>{inside}</Parameters>")
}

fn parameter(inside: &str) -> String {
    parameters(&format!(r#"<parameter><name value="a"/>{inside}</parameter>"#))
}

fn narrative(declarations: &str, div: &str) -> String {
    format!(r#"<Narrative {FHIR}{declarations}><status value="generated"/>{div}</Narrative>"#)
}

fn unchecked_div(xml: String) -> String {
    Narrative::from_xml_with(xml, &ParseOptions::new().invariants(false)).unwrap().value.div.to_string()
}

/// Each turns into the other.
#[track_caller]
fn assert_same<T: Fhir>(xml: &str, json: &str) {
    assert_eq!(T::from_json(json).unwrap().to_xml(), xml);
    assert_eq!(Exact::parse(&T::from_xml(xml).unwrap().to_json()), Exact::parse(json));
}

#[track_caller]
fn assert_refused(xml: &str, expected: &str) -> Error {
    let error = Resource::from_xml(xml).unwrap_err();
    assert!(error.to_string().lines().any(|line| line.starts_with(expected)), "{error}");
    error
}

#[test]
fn elements_are_written_in_the_order_of_their_definition() {
    assert_same::<Parameters>(
        &parameters(
            r#"<id value="p"/><parameter id="x"><extension url="urn:e"><valueBoolean value="true"/></extension><name value="a"/><valueDecimal value="1.50"/></parameter>"#,
        ),
        r#"{"parameter": [{"valueDecimal": 1.50, "name": "a", "id": "x",
            "extension": [{"valueBoolean": true, "url": "urn:e"}]}], "id": "p", "resourceType": "Parameters"}"#,
    );
    assert_same::<Parameters>(&format!("<Parameters {FHIR}/>"), r#"{"resourceType": "Parameters"}"#);
}

#[test]
fn a_data_type_goes_under_its_name_and_primitives_keep_their_extensions() {
    assert_same::<HumanName>(
        &format!(
            r#"<HumanName {FHIR}><given value="A" id="g"/><given><extension url="urn:e"><valueInteger value="-1"/></extension></given><given value="C"/></HumanName>"#
        ),
        r#"{"given": ["A", null, "C"],
            "_given": [{"id": "g"}, {"extension": [{"url": "urn:e", "valueInteger": -1}]}, null]}"#,
    );
    let error = HumanName::from_xml(parameters("")).unwrap_err();
    assert_eq!(error.to_string(), "expected the element `HumanName` at line 1, column 1 [type]");
}

#[test]
fn resources_are_contained_and_bundled() {
    let issue = r#"<issue><severity value="error"/><code value="invalid"/></issue>"#;
    assert_same::<Bundle>(
        &format!(
            r##"<Bundle {FHIR}><type value="collection"/><entry><resource><OperationOutcome><contained><Parameters><id value="p"/></Parameters></contained><extension url="urn:e"><valueReference><reference value="#p"/></valueReference></extension>{issue}</OperationOutcome></resource></entry></Bundle>"##
        ),
        r##"{"resourceType": "Bundle", "type": "collection", "entry": [{"resource": {"resourceType": "OperationOutcome",
            "contained": [{"resourceType": "Parameters", "id": "p"}],
            "extension": [{"url": "urn:e", "valueReference": {"reference": "#p"}}],
            "issue": [{"severity": "error", "code": "invalid"}]}}]}"##,
    );
    for inside in ["", "<Parameters/><Parameters/>", "a<Parameters/>"] {
        let xml = parameter(&format!("<resource>{inside}</resource>"));
        assert_refused(&xml, "Parameters.parameter[0].resource: expected one resource and nothing else");
    }
}

#[test]
fn prefixes_comments_instructions_and_schema_hints_carry_no_meaning() {
    let xml = "\u{feff}<?xml version='1.0' encoding='UTF-8'?>\r\n<?xml-stylesheet href='a'?><!-- a -->
        <f:Parameters xmlns:f='http://hl7.org/fhir' xmlns:s='http://www.w3.org/2001/XMLSchema-instance'
            s:schemaLocation='http://hl7.org/fhir parameters.xsd'>
          <f:parameter><?b c?><name xmlns='http://hl7.org/fhir' value = 'a'><!-- <b> --></name>
            <f:valueCode value='b'/>
          </f:parameter>
        </f:Parameters><!-- end -->\n";
    assert_eq!(Resource::from_xml(xml).unwrap().to_xml(), parameter(r#"<valueCode value="b"/>"#));
}

#[test]
fn line_breaks_and_tabs_survive_in_attributes_as_references() {
    assert_same::<HumanName>(
        &format!(r#"<HumanName {FHIR}><text value="a&#13;&#10;&#9;&lt;&amp;&gt;&quot;'é😀"/></HumanName>"#),
        r#"{"text": "a\r\n\t<&>\"'é😀"}"#,
    );
    let literal = HumanName::from_xml(format!("<HumanName {FHIR}><text value='a\r\nb\tc\nd&#xA;'/></HumanName>"));
    assert_eq!(literal.unwrap().text.unwrap().to_string(), "a b c d\n");
}

#[test]
fn characters_that_xml_cannot_hold_are_replaced_on_writing_and_refused_on_reading() {
    let name = HumanName { text: Some("a\u{1}\u{ffff}b".into()), ..HumanName::default() };
    assert_eq!(name.to_xml(), format!("<HumanName {FHIR}><text value=\"a\u{fffd}\u{fffd}b\"/></HumanName>"));
    for text in ["\u{1}", "\u{ffff}", "&#1;", "&#xFFFE;", "&#xD800;"] {
        let error = Resource::from_xml(parameter(&format!("<valueString value='{text}'/>"))).unwrap_err();
        assert_eq!(error.issues()[0].rule(), "syntax");
    }
}

#[test]
fn a_narrative_keeps_its_text() {
    let div = format!("<div {XHTML} xml:lang='en'>\n a &amp; &#160;<br /><!-- b --><p><![CDATA[<]]></p ></div>");
    let read = Narrative::from_xml(narrative("", &div)).unwrap();
    assert_eq!(read.div.value(), Some(&*div));
    assert_eq!(read.to_xml(), narrative("", &div));
}

#[test]
fn a_narrative_takes_its_namespaces_along() {
    let read = |div| unchecked_div(narrative(r#" xmlns:h="http://www.w3.org/1999/xhtml" xmlns:o="urn:o""#, div));
    assert_eq!(
        read("<h:div><h:p id='a'>b<h:br/></h:p></h:div>"),
        format!(r#"<div {XHTML}><p id="a">b<br/></p></div>"#)
    );
    assert_eq!(
        read("<h:div o:a='1'><o:b/><p/></h:div>"),
        format!(r#"<div {XHTML} xmlns:o="urn:o" o:a="1"><b xmlns="urn:o"/><p {FHIR}/></div>"#)
    );
    let error = Narrative::from_xml(narrative("", "<div>a</div>")).unwrap_err().to_string();
    assert!(error.starts_with("Narrative.div: expected the namespace `http://www.w3.org/1999/xhtml`"), "{error}");
}

#[test]
fn a_faulty_narrative_is_one_issue_with_its_rule_and_reason() {
    for (content, rule, reason) in [
        ("<script>a</script>", "txt-1", "the narrative has an element outside basic HTML"),
        (" ", "txt-2", "the narrative has neither text nor an image"),
    ] {
        let error = Narrative::from_xml(narrative("", &format!("<div {XHTML}>{content}</div>"))).unwrap_err();
        assert_eq!(error.to_string(), format!("Narrative.div: {reason} [{rule}: htmlChecks()]"));
    }
}

#[test]
fn an_unchecked_narrative_cannot_break_the_document() {
    let mut text = Narrative::from_xml(narrative("", &format!("<div {XHTML}>a</div>"))).unwrap();
    let mut written = |div: &str| {
        text.div = div.into();
        unchecked_div(text.to_xml())
    };
    assert_eq!(written("<?xml version='1.0'?><div>a</div>"), format!("<div {XHTML}>a</div>"));
    for div in [
        "",
        "a",
        "<div>",
        "<div/></text><text>",
        "<p/>",
        "<div>&nothing;</div>",
        "<div><a:b/></div>",
        "<div><?xml a?></div>",
    ] {
        let escaped = div.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        assert_eq!(written(div), format!("<div {XHTML}>{escaped}</div>"));
    }
}

#[test]
fn a_valid_narrative_is_written_as_markup_with_its_meaning() {
    let div = format!("<div {XHTML}>é<![CDATA[&reg;]]></div>");
    let mut text = Narrative::from_xml(narrative("", &div)).unwrap();
    text.div = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{div}").into();
    assert!(text.validate().is_valid());
    assert_eq!(text.to_xml(), narrative("", &div));
}

#[test]
fn declarations_and_names_follow_the_rules_of_xml() {
    let with = |attributes: &str| format!("<Parameters {FHIR} {attributes}/>");
    let hint =
        |prefix| format!("xmlns:{prefix}='http://www.w3.org/2001/XMLSchema-instance' {prefix}:schemaLocation='a' ");
    for (xml, cause) in [
        (format!("<?xml?>{}", with("")), "a malformed XML declaration"),
        (format!("<?xml version='1.0' a='b'?>{}", with("")), "a malformed XML declaration"),
        (format!("<?xml version='1.0' encoding=?>{}", with("")), "a malformed XML declaration"),
        (with("xmlns:xml='a'"), "a reserved prefix or namespace"),
        (with("xmlns:xmlns='a'"), "a reserved prefix or namespace"),
        (with("xmlns:a='http://www.w3.org/XML/1998/namespace'"), "a reserved prefix or namespace"),
        (with("xmlns:a²='a'"), "a malformed name"),
        (with(&(hint("a") + &hint("b"))), "an attribute appears twice"),
    ] {
        assert_refused(&xml, &format!("invalid XML: {cause}"));
    }
    Resource::from_xml(with("xmlns:e\u{301}·='a' xmlns:xml='http://www.w3.org/XML/1998/namespace'")).unwrap();
    let other = Resource::from_json(r#"{"resourceType": "Custom", "ª": 1, "a²": 2, "é": 3}"#).unwrap();
    assert_eq!(other.to_xml(), format!(r#"<Custom {FHIR}><é value="3"/></Custom>"#));
}

#[test]
fn wrong_shapes_are_refused_with_their_path() {
    for (inside, expected) in [
        ("<valueCode value='b'/><extension url='u'/>", "extension[0]: out of order: it goes before `value`"),
        ("<name value='b'/>", "name: expected one value, found another"),
        ("<valueCode value='b'/><valueId value='b'/>", "value: expected one value, found another"),
        ("<valueInteger value='1.0'/>", "value.ofType(integer): expected "),
        ("<valueBoolean value='1'/>", "value.ofType(boolean): expected "),
        ("<valueString value=''/>", "value.ofType(string): expected "),
        ("<valueString/>", "value.ofType(string): an element needs a value or children"),
        ("<valueCoding/>", "value.ofType(Coding): an element needs a value or children"),
        ("<valueString>b</valueString>", "value.ofType(string): text is not allowed here"),
        ("<valueCoding code='b'/>", "value.ofType(Coding).code: expected an element, found an attribute"),
        ("<id value='b'/>", "id: expected an attribute, found an element"),
        ("<valueCode xmlns='urn:o' value='b'/>", "value: expected the namespace `http://hl7.org/fhir`"),
        ("<_name id='b'/>", "_name: Parameters.parameter has no such element"),
    ] {
        assert_refused(&parameter(inside), &format!("Parameters.parameter[0].{expected}"));
    }
    assert_eq!(Resource::from_xml(parameter("")).unwrap_err().issues()[0].rule(), "inv-1");
    assert_refused("<Parameters/>", "expected the namespace `http://hl7.org/fhir`");
}

#[test]
fn lenient_parsing_skips_what_is_unknown() {
    let xml = parameter(r#"<colour><a/>b</colour><o:name xmlns:o="urn:o"/><valueCode value="b" shade="c"/>"#);
    assert_eq!(Parameters::from_xml(&xml).unwrap_err().issues().len(), 3);
    let parsed = Parameters::from_xml_with(&xml, &ParseOptions::new().lenient(true)).unwrap();
    let skipped: Vec<_> = parsed.warnings.iter().filter_map(|warning| warning.value()).collect();
    assert_eq!(skipped, ["colour", "o:name", "shade"]);
    assert_eq!(parsed.value.to_xml(), parameter(r#"<valueCode value="b"/>"#));
}

#[test]
fn malformed_xml_is_refused_with_its_place() {
    let unclosed = parameter("\n  <valueCode value='b'>\n");
    let error = assert_refused(&unclosed, "Parameters.parameter[0].value.ofType(code): invalid XML: an end tag");
    assert_eq!(error.issues()[0].position(), Some((3, 1)));
    let empty = parameters("");
    assert_refused(&format!("<!DOCTYPE a [<!ENTITY b 'c'>]>{empty}"), "a DOCTYPE is not allowed at line 1");
    assert_refused(&format!("{empty}<a/>"), "invalid XML: text after the end");
    assert_refused(&format!("<?xml version='1.0' encoding='latin1'?><!--é-->{empty}"), "the XML declares another");
    assert_refused("{}", "expected XML, found what looks like JSON");
    assert_refused("\u{feff}\u{feff}<a/>", "expected an XML element");
    for inside in [
        "<id value='a' value='a'/>",
        "<id value='a'id='a'/>",
        "<id value=a/>",
        "<id value/>",
        "<id value='<'/>",
        "<id value='&nbsp;'/>",
        "<id value='a & b'/>",
        "<a:id value='a'/>",
        "<id xmlns:a='urn:a' value='a'/><a:b/>",
        "<1/>",
        "<>",
        "<!-- a -- b -->",
        "<!DOCTYPE a>",
        "<?xml version='1.0'?>",
    ] {
        let error = Resource::from_xml(parameters(inside)).unwrap_err();
        assert!(error.issues()[0].rule() == "syntax" && error.issues()[0].position().is_some(), "{inside}: {error}");
    }
}

#[test]
fn xml_that_is_cut_short_anywhere_is_refused() {
    let text = format!("<text><status value='generated'/><div {XHTML}>é&amp;<![CDATA[a]]><!--b--></div></text>");
    let issue = "<issue><severity value='error'/><code value='invalid'/></issue>";
    let xml = format!("<?xml version='1.0'?><OperationOutcome {FHIR}>{text}{issue}</OperationOutcome>");
    OperationOutcome::from_xml(&xml).unwrap();
    for end in 0..xml.len() {
        assert_eq!(OperationOutcome::from_xml(&xml.as_bytes()[..end]).unwrap_err().issues()[0].rule(), "syntax");
    }
}

#[test]
fn the_depth_limit_is_that_of_json() {
    let nested = |depth: usize| {
        let (open, close) = ("<part><name value='a'/>".repeat(depth), "</part>".repeat(depth));
        parameter(&format!("{open}<valueCode value='b'/>{close}"))
    };
    let (deepest, lower) = (Parameters::from_xml(nested(98)).unwrap(), ParseOptions::new().max_depth(99));
    assert_eq!(Parameters::from_json(deepest.to_json()).unwrap(), deepest);
    assert!(Parameters::from_json_with(deepest.to_json(), &lower).is_err());
    for depth in [99, 20_000] {
        assert_eq!(Parameters::from_xml(nested(depth)).unwrap_err().issues()[0].rule(), "limit");
    }
}

#[test]
fn a_resource_that_is_not_compiled_in_is_written_but_not_read() {
    let json = r#"{"resourceType": "Custom", "size": 1.50, "id": "c", "not a name": 1,
        "tag": ["a", null], "_tag": [null, {"id": "t", "extension": [{"url": "urn:e", "valueBoolean": true}]}],
        "text": {"div": "<div>a</div>"}, "contained": [{"resourceType": "Other"}], "part": {"resourceType": "A"}}"#;
    let xml = Resource::from_json(json).unwrap().to_xml();
    assert_eq!(
        xml,
        format!(
            r#"<Custom {FHIR}><id value="c"/><text><div {XHTML}>a</div></text><contained><Other/></contained><size value="1.50"/><tag value="a"/><tag id="t"><extension url="urn:e"><valueBoolean value="true"/></extension></tag><part><resourceType value="A"/></part></Custom>"#
        )
    );
    let error = assert_refused(&xml, "`Custom` is not among the resources compiled in");
    assert!(error.to_string().contains("turn on the feature"));
    assert_refused(&parameter("<resource><Custom/></resource>"), "Parameters.parameter[0].resource: `Custom` is not");
}

/// The reader has a fast path for `<name value="text"/>`, which single quotes avoid.
#[test]
fn the_kind_of_quotes_changes_nothing() {
    let pieces = [
        r#"<use value="usual"/>"#,
        r#"<use value="none"/>"#,
        r#"<family value="a &amp; b" />"#,
        "\n  <family value=\"a\tb é\"/>",
        r#"<given value="a"/>"#,
        r#"<given value=""/>"#,
        r#"<given value="a<"/>"#,
        r#"<given value="b"><extension url="urn:a"><valueId value="c"/></extension></given>"#,
        r#"<given xmlns="urn:other" value="a"/>"#,
        r#"<id value="a"/>"#,
        r#"<period value="a"/>"#,
        r#"<period/>"#,
        r#"<period xmlns="urn:other"><start value="2001"/></period>"#,
        r#"<f:period xmlns:f="http://hl7.org/fhir" xmlns="urn:other"><start value="2001"/></f:period>"#,
        r#"<period><end value="2001"/><start value="2002"/></period>"#,
        r#"<start value="2001"/>"#,
        r#"<!-- <given value="c"/> -->"#,
        "text",
    ];
    let outcome = |xml: &str| HumanName::from_xml(xml).map(|name| name.to_json()).map_err(|error| error.to_string());
    let mut valid = 0;
    for [a, b, c] in pieces.into_iter().flat_map(|a| pieces.into_iter().flat_map(move |b| pieces.map(|c| [a, b, c]))) {
        let xml = format!("<HumanName {FHIR}>{a}{b}{c}</HumanName>");
        let found = outcome(&xml);
        assert_eq!(found, outcome(&xml.replace('"', "'")), "{xml}");
        valid += usize::from(found.is_ok());
    }
    assert!(valid > 40, "{valid}");
}
