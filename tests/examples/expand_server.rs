//! Serves `ValueSet/$expand` with axum, and calls it with reqwest by GET and by POST, all on loopback.
//!
//! `cargo run -p fhir-tests --example expand_server`. It needs the features `r4-foundation` and `http`.
//! With `-- --serve` it prints its base URL and waits for other clients, until its standard input ends.

mod client;

use axum::body::{Body, Bytes};
use axum::http::request::Parts;
use client::{Result, send};
use fhir_profiles::http::{Invocation, Request, Response, StatusCode};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::{IssueSeverity, IssueType, PublicationStatus};
use fhir_profiles::r4::operations::{ValueSetExpand, ValueSetExpandInput, ValueSetExpandOutput};
use fhir_profiles::r4::value_set::{Expansion, expansion::Contains};
use fhir_profiles::r4::{OperationOutcome, ValueSet, operation_outcome::Issue};
use fhir_profiles::value::Instant;

const WARDS: &str = "http://example.org/fhir/ValueSet/wards";
const SYSTEM: &str = "http://example.org/fhir/CodeSystem/wards";
const CONCEPTS: [(&str, &str); 3] = [("hl", "Heart & lung"), ("hs", "Heart surgery"), ("ma", "Maternity")];

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let base = start_server().await?;
    if std::env::args().any(|argument| argument == "--serve") {
        println!("{base}");
        tokio::task::spawn_blocking(|| std::io::stdin().lines().count()).await?;
        return Ok(());
    }
    let call = ValueSetExpand::on_type(base);
    let input = ValueSetExpandInput::builder().url(WARDS).filter("heart & lung").build()?;
    for request in [call.get(&input)?, call.post(&input)?] {
        println!("{} {}", request.method(), request.uri());
        let output = call.output(&send(request).await?)?;
        println!("  {:?}", codes(&output));
    }
    Ok(())
}

fn codes(output: &ValueSetExpandOutput) -> Vec<&str> {
    let concepts = output.r#return.expansion.iter().flat_map(|expansion| &expansion.contains);
    concepts.filter_map(|concept| concept.code.value()).collect()
}

/// Gives the base URL.
async fn start_server() -> Result<String> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let base = format!("http://{}/fhir", listener.local_addr()?);
    let app = axum::Router::new().route("/fhir/ValueSet/{*call}", axum::routing::any(serve));
    tokio::spawn(axum::serve(listener, app).into_future());
    Ok(base)
}

async fn serve(head: Parts, body: Bytes) -> Response<Body> {
    let response = match ValueSetExpand::decode("/fhir", &Request::from_parts(head, body)) {
        Ok(invocation) => {
            expand(&invocation).unwrap_or_else(|bug| invocation.fail(StatusCode::INTERNAL_SERVER_ERROR, bug))
        }
        Err(rejection) => rejection.into_response(),
    };
    response.map(Body::from)
}

fn expand(invocation: &Invocation<ValueSetExpand>) -> std::result::Result<Response<Vec<u8>>, fhir_profiles::Error> {
    let input = &invocation.input;
    let url = input.url.value();
    if invocation.target.id().map_or(url != Some(WARDS), |id| id != "wards") {
        let issue = Issue::builder().severity(IssueSeverity::Error).code(IssueType::NotFound).build()?;
        return Ok(invocation.fail(StatusCode::NOT_FOUND, OperationOutcome::builder().issue([issue]).build()?));
    }
    let filter = input.filter.value().unwrap_or_default().to_lowercase();
    let mut expansion = Expansion::builder().timestamp(Instant::now());
    for (code, display) in CONCEPTS.into_iter().filter(|(_, display)| display.to_lowercase().contains(&filter)) {
        expansion = expansion.add_contains(Contains::builder().system(SYSTEM).code(code).display(display).build()?);
    }
    let value_set = ValueSet::builder().url(WARDS).status(PublicationStatus::Active).expansion(expansion.build()?);
    Ok(invocation.respond(&ValueSetExpandOutput::builder().r#return(value_set.build()?).build()?))
}

#[cfg(test)]
mod tests {
    use fhir_profiles::http::ResponseError;

    use super::*;

    #[test]
    fn the_example_runs() -> Result<()> {
        main()
    }

    #[tokio::test]
    async fn get_and_post_agree() -> Result<()> {
        let base = start_server().await?;
        let input = |filter| ValueSetExpandInput::builder().filter(filter);
        for (call, input, expected) in [
            (ValueSetExpand::on_type(&base), input("heart & lung").url(WARDS).build()?, &["hl"][..]),
            (ValueSetExpand::on_instance(&base, "wards"), input("heart").build()?, &["hl", "hs"]),
        ] {
            for request in [call.get(&input)?, call.post(&input)?] {
                assert_eq!(codes(&call.output(&send(request).await?)?), expected);
            }
        }
        Ok(())
    }

    #[tokio::test]
    async fn errors_arrive_with_their_outcome() -> Result<()> {
        let base = start_server().await?;
        let call = ValueSetExpand::on_instance(&base, "unknown");
        let unknown = call.post(&ValueSetExpandInput::builder().build()?)?;
        let malformed = Request::get(format!("{base}/ValueSet/wards/$expand?count=many")).body(Vec::new())?;
        for (request, expected) in [(unknown, (404, IssueType::NotFound)), (malformed, (400, IssueType::Value))] {
            let Err(ResponseError::Failed { status, outcome: Some(outcome), .. }) = call.output(&send(request).await?)
            else {
                panic!("expected a failure with an outcome");
            };
            assert_eq!((status.as_u16(), outcome.issue[0].code.value().unwrap()), expected);
        }
        Ok(())
    }
}
