//! Lexical rules, narrative and patterns.

use fhir_rules::Regex;
use fhir_rules::lexical::Kind;
use fhir_rules::xhtml::check_narrative;

const _: () = assert!(Kind::Date.accepts("2024-02-29"));

#[test]
fn lexical_rules() {
    for (name, valid, invalid) in [
        ("base64Binary", "QQ==,QUJD\nQQ= =,a+/9", "QQ,Q===,QQ=A, ,QU-D"),
        ("code", "a,a b,a longer code", " a,a ,a  b,a\tb,a longer code\n"),
        ("date", "0001,2024-02,2000-02-29", "0000,24,2024-13,1900-02-29,2024-1-1,2024-01-01T00:00:00Z"),
        ("dateTime", "2024,2016-12-31T23:59:60.5-14:00", "2024-01-01T10:00:00,2024-01-01T10:00Z,2024-01T10:00:00Z"),
        ("decimal", "0,-1.50,1e-7,2E3", "01,1.,.5,+1,1e,-"),
        ("id", "a-B.9", "a_b,é"),
        ("instant", "2024-01-01T00:00:00Z", "2024-01-01,2024-01-01T24:00:00Z,2024-01-01T00:00:00+14:01"),
        ("integer", "0,-2147483648,2147483647", "2147483648,007,1.0"),
        ("integer64", "-9223372036854775808", "9223372036854775808"),
        ("oid", "urn:oid:2.0.16", "1.2,urn:oid:3.1,urn:oid:1.02,urn:oid:1.2.,urn:oid:1"),
        ("positiveInt", "1", "0,-1"),
        ("time", "23:59:59.999", "23:59,10:60:00,10:00:00Z,10:00:00."),
        ("unsignedInt", "0", "-0,-1"),
        ("uri", "#,http://example.org/é", "a b,http://example.org/a\n"),
        ("uuid", "urn:uuid:0f8fad5b-d9cb-469f-a165-70867728950e", "urn:uuid:0F8FAD5B-d9cb-469f-a165-70867728950e"),
    ] {
        let kind = Kind::from_name(name).unwrap();
        valid.split(',').for_each(|text| assert!(kind.accepts(text), "{name} {text:?}"));
        invalid.split(',').chain([""]).for_each(|text| assert!(!kind.accepts(text), "{name} {text:?}"));
    }
    assert!(Kind::String.accepts(&"é".repeat(1 << 20)));
    assert!(!Kind::String.accepts(&"e".repeat((1 << 20) + 1)));
}

fn div(content: &str) -> String {
    format!(r#"<div xmlns="http://www.w3.org/1999/xhtml">{content}</div>"#)
}

#[test]
fn narrative() {
    let deep = format!("{}x{}", "<span>".repeat(10_000), "</span>".repeat(10_000));
    for valid in ["a &amp; &#xE9; ] b", "<img src='a>b' alt=\"\"/>", "<p\n>x</p ><!-- < -->", "<![CDATA[<]]>", &deep] {
        assert_eq!(check_narrative(&div(valid)), Ok(()), "{valid}");
    }
    let broken_rule = |content| check_narrative(&div(content)).unwrap_err().key;
    assert_eq!(
        ["<script>x</script>", "<p onclick='f()'>x</p>", "<p xmlns='urn:x'>x</p>"].map(broken_rule),
        ["txt-1"; 3]
    );
    assert_eq!(broken_rule(" <p>\n</p> "), "txt-2");
}

#[test]
fn malformed_xhtml() {
    let contents =
        ["<b>x", "<b>x</br>", "&nothing;", "a & b", "&#0;", "<p id='1' id='2'/>", "<p id=1/>", "x\u{1}", "]]>"];
    let documents = ["<div>x</div>".to_owned(), div("x") + "x", format!("<!DOCTYPE div>{}", div("x"))];
    for text in contents.map(div).iter().chain(&documents) {
        assert_eq!(check_narrative(text).unwrap_err().key, "txt-1", "{text}");
    }
    let whole = div("<p id='a'>x &lt; <!-- c --><![CDATA[y]]></p>");
    assert!((0..whole.len()).all(|end| check_narrative(&whole[..end]).is_err()));
}

#[test]
fn xml_rules_hold_in_every_part_of_a_narrative() {
    let characters = ["\u{ffff}", "\u{fffe} and some more", "<!--\u{1}-->", "<![CDATA[\u{1}]]>", "<?a \u{1}?>"];
    let instructions = ["<? ?>", "<?1?>", "<?xml version='1.0'?>"];
    let declarations = ["<p xmlns:='a'/>", "<p xmlns:a:b='a'/>", "<p xmlns:a=''/>", "<p xmlns:xml='a'/>"];
    for content in [&characters[..], &instructions, &declarations].concat() {
        assert_eq!(check_narrative(&div(&format!("x{content}"))).unwrap_err().key, "txt-1", "{content}");
    }
    let valid = div("\u{fffd}\u{fb01} and some more<?a b?><p xmlns:a='urn:a'/>");
    assert_eq!(check_narrative(&format!(" <?xml version = '1.0' encoding=\"UTF-8\" ?>{valid}")), Ok(()));
    assert!(check_narrative(&format!("<?xml?>{valid}")).is_err());
}

#[test]
fn patterns_match_the_whole_text() {
    let regex = Regex::whole(r"a|[\p{Upper}_]\p{Digit}\Q.*\E").unwrap();
    assert_eq!(["a", "B1.*", "ab", "B1x"].map(|text| regex.is_match(text)), [true, true, false, false]);
    assert!(Regex::whole("a)(b").is_err());
}
