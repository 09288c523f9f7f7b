//! Asks a terminology server whether a code is in a code system, and what it means.
//!
//! `cargo run -p fhir-tests --example terminology_client -- BASE_URL SYSTEM CODE`. It needs the features
//! `r4-foundation` and `http`, and this build of reqwest speaks plain HTTP only.

mod client;

use client::{Result, send};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::operations::{
    CodeSystemLookup, CodeSystemLookupInput, CodeSystemValidateCode, CodeSystemValidateCodeInput,
};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let [base, system, code] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("expected BASE_URL SYSTEM CODE".into());
    };
    println!("{}", describe(base, system, code).await?);
    Ok(())
}

async fn describe(base: &str, system: &str, code: &str) -> Result<String> {
    let validate = CodeSystemValidateCode::on_type(base);
    let input = CodeSystemValidateCodeInput::builder().url(system).code(code).build()?;
    let verdict = validate.output(&send(validate.get(&input)?).await?)?;
    if verdict.result.value() != Some(true) {
        return Ok(format!("not valid: {}", verdict.message.value().unwrap_or("the server gives no reason")));
    }

    let lookup = CodeSystemLookup::on_type(base);
    let input = CodeSystemLookupInput::builder().system(system).code(code).property(["designation"]).build()?;
    let concept = lookup.output(&send(lookup.post(&input)?).await?)?;
    let mut text = format!("{} in {}", concept.display, concept.name);
    for other in &concept.designation {
        text += &format!("; {} in {}", other.value, other.language.value().unwrap_or("other words"));
    }
    Ok(text)
}

#[tokio::test]
async fn a_code_is_validated_and_looked_up() -> Result<()> {
    use axum::routing::{get, post};

    let parameters = |list: &str| {
        (
            [("content-type", "application/fhir+json")],
            format!(r#"{{"resourceType":"Parameters","parameter":[{list}]}}"#),
        )
    };
    let validate = async move |uri: axum::http::Uri| match uri.query().is_some_and(|query| query.ends_with("code=ma")) {
        true => parameters(r#"{"name":"result","valueBoolean":true}"#),
        false => parameters(r#"{"name":"result","valueBoolean":false},{"name":"message","valueString":"unknown"}"#),
    };
    let concept = parameters(
        r#"{"name":"name","valueString":"Wards"},{"name":"display","valueString":"Maternity"},
        {"name":"designation","part":[{"name":"language","valueCode":"fr"},{"name":"value","valueString":"Maternité"}]}"#,
    );
    let app = axum::Router::new().route("/fhir/CodeSystem/$validate-code", get(validate));
    let app = app.route("/fhir/CodeSystem/$lookup", post(concept));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let base = format!("http://{}/fhir", listener.local_addr()?);
    tokio::spawn(axum::serve(listener, app).into_future());

    assert_eq!(describe(&base, "urn:example:wards", "ma").await?, "Maternity in Wards; Maternité in fr");
    assert_eq!(describe(&base, "urn:example:wards", "xx").await?, "not valid: unknown");
    Ok(())
}
