//! The HTTP client of the examples.

use fhir_profiles::http::{Request, Response};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Any client will do: it takes a request, and gives a response with its body read.
pub async fn send(request: Request<Vec<u8>>) -> Result<Response<Vec<u8>>> {
    let received = reqwest::Client::builder().no_proxy().build()?.execute(request.try_into()?).await?;
    let (status, headers) = (received.status(), received.headers().clone());
    let mut response = Response::new(received.bytes().await?.into());
    (*response.status_mut(), *response.headers_mut()) = (status, headers);
    Ok(response)
}
