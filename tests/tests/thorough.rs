//! The levels of checking, waivers, known definitions and hooks, on generated and written types.
//!
//! `fhir-codegen/tests/thorough` has a case for each check.

use fhir_profiles::prelude::*;
use fhir_profiles::uds_plus::v1_1_0 as uds;
use fhir_profiles::{CodeQuestion, Error, Issue, Options, ParseOptions, Rest, r4};

const THOROUGH: Options = Options::new().thorough(true);

#[derive(Profile)]
#[fhir(base = r4::Extension, url = "http://acme.example/shade", context(element = "Parameters.parameter"))]
struct Shade {
    #[fhir(external(value_set = "http://acme.example/shades"))]
    value: r4::Code,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::OperationOutcome, url = "http://acme.example/shaded")]
struct Shaded {
    #[fhir(slice = "extension:shade")]
    shade: Shade,
    rest: Rest,
}

fn parameters(parameter: &str) -> String {
    format!(r#"{{"resourceType":"Parameters","parameter":[{{"name":"a",{parameter}}}]}}"#)
}

fn rules<'i>(issues: impl IntoIterator<Item = &'i Issue>) -> Vec<&'i str> {
    issues.into_iter().map(Issue::rule).filter(|rule| *rule != "dom-6").collect()
}

/// The rules of the errors.
fn refusal(json: &str, options: &Options) -> Vec<String> {
    let error = r4::Parameters::from_json_with(json, options).err();
    let errors = error.iter().flat_map(Error::issues).filter(|it| it.severity() == fhir_profiles::Severity::Error);
    errors.map(|issue| issue.rule().to_owned()).collect()
}

#[test]
fn a_finding_is_nothing_then_a_warning_then_an_error() -> Result<(), Error> {
    let gender = r#""valueCoding":{"system":"http://hl7.org/fhir/administrative-gender","code":"f"}"#;
    for (parameter, rule) in [(r#""valueMoney":{"currency":"EURO"}"#, "binding"), (gender, "code")] {
        let parsed = r4::Parameters::from_json_with(parameters(parameter), &Options::new())?;
        assert!(parsed.warnings.is_empty());
        let value = parsed.value.into_builder().build()?;
        assert!(value.validate().is_valid());
        assert_eq!(rules(value.validate().warnings()), [rule]);
        assert_eq!(rules(value.validate_with(&THOROUGH).errors()), [rule]);
        assert_eq!(refusal(&parameters(parameter), &THOROUGH), [rule]);
        assert_eq!(rules(value.into_builder().build_with(&THOROUGH).unwrap_err().issues()), [rule]);
    }
    Ok(())
}

#[test]
fn a_waived_rule_is_a_warning_where_it_is_waived() -> Result<(), Error> {
    let json = parameters(r#""part":[{"name":"b"}],"valueMoney":{"currency":"EURO"}"#);
    assert_eq!(refusal(&json, &THOROUGH.waive("binding")), ["inv-1", "inv-1"]);
    assert_eq!(refusal(&json, &THOROUGH.waive_at("inv-1", "Parameters.parameter.part")), ["binding", "inv-1"]);
    assert_eq!(refusal(&json, &THOROUGH.waive_at("inv-1", "Parameters.parameter[0]")), ["binding"]);
    for elsewhere in ["Parameters.parameter[1]", "Parameters.param", "Patient"] {
        assert_eq!(refusal(&json, &Options::new().waive_at("inv-1", elsewhere)).len(), 2, "{elsewhere}");
    }
    let waived = Options::new().waive("inv-1");
    let parsed = r4::Parameters::from_json_with(&json, &waived)?;
    assert_eq!(rules(&parsed.warnings), ["inv-1", "inv-1"]);
    assert!(parsed.value.validate_with(&waived).is_valid() && !parsed.value.validate().is_valid());
    assert!(parsed.value.clone().into_builder().build().is_err());
    parsed.value.into_builder().build_with(&waived).map(drop)
}

#[test]
fn known_types_are_followed_by_their_url() {
    let url = uds::UdsPlusImportManifest::canonical_url().unwrap();
    let claim = parameters(&format!(r#""resource":{{"resourceType":"Parameters","meta":{{"profile":["{url}"]}}}}"#));
    let unknown = r4::Parameters::from_json_with(&claim, &THOROUGH).unwrap();
    assert_eq!(rules(&unknown.warnings), ["unchecked"]);
    assert!(!refusal(&claim, &THOROUGH.know_all(uds::CATALOG)).is_empty());
    assert!(refusal(&claim, &Options::new().know_all(uds::CATALOG)).is_empty());

    let shade = r#""extension":[{"url":"http://acme.example/shade","valueCode":"red"}]"#;
    let known = THOROUGH.know::<Shade>();
    assert!(refusal(&parameters(&format!(r#"{shade},"valueCode":"a""#)), &known).is_empty());
    assert_eq!(refusal(&parameters(&format!(r#""valuePeriod":{{{shade}}}"#)), &known), ["context"]);
}

#[derive(Profile)]
#[fhir(base = r4::Parameters, url = "http://acme.example/named")]
#[fhir(invariant(key = "named-1", expression = "parameter.all(name != 'x')"))]
struct Named {
    rest: Rest,
}

#[test]
fn a_repeated_claim_is_checked_once() {
    let repeated = |item: &str, count| vec![item; count].join(",");
    let document = |name: &str| {
        let claims = repeated(r#""http://acme.example/named""#, 100);
        let items = repeated(&format!(r#"{{"name":"{name}","valueCode":"a"}}"#), 100);
        parameters(&format!(
            r#""resource":{{"resourceType":"Parameters","meta":{{"profile":[{claims}]}},"parameter":[{items}]}}"#
        ))
    };
    let options = THOROUGH.know::<Named>().max_steps(2000);
    assert!(refusal(&document("a"), &options).is_empty());
    assert_eq!(refusal(&document("x"), &options), ["named-1"]);
}

#[test]
fn the_extensions_of_a_profile_are_known_without_a_call() -> Result<(), Error> {
    let outcome = Shaded::from_json(
        r#"{"resourceType":"OperationOutcome","extension":[{"url":"http://acme.example/shade","valueCode":"red"}],
        "issue":[{"severity":"error","code":"value"}]}"#,
    )?;
    assert_eq!(rules(outcome.validate().warnings()), ["context"]);
    Ok(())
}

#[test]
fn hooks_decide_what_nothing_else_does() -> Result<(), Error> {
    let shaded = |code| {
        parameters(&format!(
            r#""extension":[{{"url":"http://acme.example/shade","valueCode":"{code}"}}],"valueCode":"a""#
        ))
    };
    let known = THOROUGH.know::<Shade>();
    assert_eq!(rules(&r4::Parameters::from_json_with(shaded("red"), &known)?.warnings), ["unchecked"]);
    let hooked = known.code_hook(&|question: CodeQuestion<'_>| match (question.value_set, question.system) {
        (Some("http://acme.example/shades"), None) | (None, Some("http://loinc.org")) => Some(question.code == "red"),
        _ => None,
    });
    assert!(r4::Parameters::from_json_with(shaded("red"), &hooked)?.warnings.is_empty());
    assert_eq!(refusal(&shaded("loud"), &hooked), ["binding"]);
    assert_eq!(refusal(&parameters(r#""valueCoding":{"system":"http://loinc.org","code":"0"}"#), &hooked), ["code"]);

    let hooked = THOROUGH.reference_hook(&|question| Some(question.reference == "Patient/here"));
    let to = |id| parameters(&format!(r#""valueReference":{{"reference":"Patient/{id}"}}"#));
    assert!(refusal(&to("here"), &hooked).is_empty());
    assert_eq!(refusal(&to("gone"), &hooked), ["reference"]);
    Ok(())
}

/// Only a constant with nothing to drop can be lent out for good, which programs of the first release do.
#[test]
fn a_constant_of_the_released_type_lives_for_ever() {
    const LENIENT: ParseOptions = ParseOptions::new().lenient(true);
    let options: &'static Options = &LENIENT;
    assert_eq!(options.clone().waive("a").waive("a"), LENIENT.waive("a"));
    assert_ne!(*options, LENIENT.waive("a"));
}
