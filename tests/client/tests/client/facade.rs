//! What a server needs to answer searches.

use fhir_profiles::client::Client;
use fhir_profiles::http::{Request, Response, StatusCode, respond};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::{IssueType, ObservationStatus};
use fhir_profiles::r4::search::Observation;
use fhir_profiles::r4::{self, Bundle, OperationOutcome};
use fhir_profiles::search::*;
use fhir_profiles::us_core::v6_1_0::search as us_core;

use crate::mock::{BASE, SECRET};

fn get(url: &str) -> Request<Vec<u8>> {
    Request::get(url).body(Vec::new()).unwrap()
}

#[test]
fn a_request_decodes_into_the_search_that_made_it() {
    let sent = Observation::any()
        .code([code("urn:s", r"a,b|c\"), without_system("d")])
        .code_value_quantity((any_code_of("urn:s"), lt(quantity(5, "urn:u", "mg"))))
        .status(not(ObservationStatus::Final))
        .date(missing(false))
        .value_string(exact("x"))
        .chain(Observation::SUBJECT, r4::search::Patient::any().name("Eve"))
        .count(5);
    let search = Observation::decode("/fhir", &get(&format!("/fhir/Observation?{}", sent.query().unwrap()))).unwrap();
    assert_eq!((&search, search.page_size()), (&sent, Some(5)));

    assert_eq!(
        search.values_of(Observation::CODE),
        [Criterion::AnyOf(vec![code("urn:s", r"a,b|c\"), without_system("d")])]
    );
    let composite = (any_code_of("urn:s"), lt(quantity(5, "urn:u", "mg")));
    assert_eq!(search.values_of(Observation::CODE_VALUE_QUANTITY), [Criterion::AnyOf(vec![composite])]);
    assert_eq!(search.values_of(Observation::STATUS), [Criterion::NoneOf(vec![ObservationStatus::Final])]);
    assert_eq!(search.values_of(Observation::DATE), [Criterion::Missing(false)]);
    assert!(
        matches!(&search.values_of(Observation::SUBJECT)[..], [Criterion::Other { suffix, .. }] if suffix == ":Patient.name")
    );
}

#[test]
fn dates_are_read_in_each_form_that_a_search_allows() {
    let search =
        Observation::decode("", &get("/Observation?date=2024,ge2024-01-01T10:00,lt2024-01-01T10:00:00+01:00")).unwrap();
    let dates = vec![
        eq(date_time!("2024")),
        ge(date_time!("2024-01-01T10:00:00Z")),
        lt(date_time!("2024-01-01T10:00:00+01:00")),
    ];
    assert_eq!(search.values_of(Observation::DATE), [Criterion::AnyOf(dates)]);
}

#[test]
fn a_request_that_is_no_valid_search_is_rejected() {
    let decode = |request: &Request<Vec<u8>>| us_core::Observation::decode("/fhir", request);
    for query in [
        "date=@",
        "status=@",
        "status:not=@",
        "code=a|b|@",
        "code=@%5C",
        "code=@,",
        "code:exact=@",
        "code.name=@",
        "patient:Device=@",
        "date:missing=@",
        "_count=@",
        "method=@",
        "@=1",
    ] {
        let rejection = decode(&get(&format!("/fhir/Observation?{}", query.replace('@', SECRET)))).unwrap_err();
        assert!(rejection.status() == 400 && !format!("{rejection:?}").contains(SECRET), "{query}");
        assert!(OperationOutcome::from_json(rejection.into_response().body()).is_ok());
    }
    for (request, status) in [
        (Request::get("/fhir/Patient"), 404),
        (Request::post("/fhir/Observation"), 405),
        (Request::get("/fhir/Observation").header("accept", "text/csv"), 406),
    ] {
        assert_eq!(decode(&request.body(Vec::new()).unwrap()).unwrap_err().status(), status);
    }
    assert_eq!(
        decode(&Request::post("/fhir/Observation/_search").body(b"{}".to_vec()).unwrap()).unwrap_err().status(),
        415
    );
    let lenient = Request::get("/fhir/Observation?method=x&code=1").header("prefer", "handling=lenient");
    assert_eq!(decode(&lenient.body(Vec::new()).unwrap()).unwrap(), us_core::Observation::any().code("1"));
}

/// Serves five patients.
fn facade(request: &Request<Vec<u8>>) -> Response<Vec<u8>> {
    let search = match r4::search::Patient::decode("/fhir", request) {
        Ok(search) => search,
        Err(rejection) => return rejection.into_response(),
    };
    assert_eq!(search.values_of(r4::search::Patient::NAME), [Criterion::AnyOf(vec!["O'Neil, A&B".to_owned()])]);
    let start: usize = search.cursor().map_or(0, |cursor| cursor.parse().unwrap());
    let end = 5.min(start + search.page_size().unwrap());
    let patients = (start..end).map(|id| r4::Patient::builder().id(id.to_string()).build().unwrap());
    let remark = OperationOutcome::warning(IssueType::Suppressed, "Some are withheld");
    let page = Bundle::searchset(BASE, &search).matches(patients).outcome(remark).total(5);
    let page = if end < 5 { page.next_page(end) } else { page }.build().unwrap();
    assert!(page.validate_with(&fhir_profiles::Options::new().thorough(true)).is_valid());
    respond(request, StatusCode::OK, &page)
}

#[test]
fn the_client_pages_through_a_facade() {
    let client = Client::with_transport(BASE, |request| Ok(facade(&request))).unwrap();
    for client in [client.clone(), client.clone().xml(), client.post_searches(true)] {
        let results = client.search::<r4::Patient>(us_core::Patient::by_name("O'Neil, A&B").count(2));
        assert_eq!(results.map(|it| it.unwrap().id.value().unwrap().to_owned()).collect::<String>(), "01234");
    }
}

#[test]
fn any_resource_is_answered_in_the_format_that_is_asked_for() {
    let patient = r4::Patient::from_json(r#"{"resourceType": "Patient", "meta": {"versionId": "2"}}"#).unwrap();
    let response = respond(&get("/Patient/1?_format=xml"), StatusCode::OK, &patient);
    assert_eq!(r4::Patient::from_xml(response.body()).unwrap(), patient);
    assert_eq!(response.headers()["etag"], "W/\"2\"");

    let unacceptable = get("/Patient/1?_format=csv");
    assert_eq!(respond(&unacceptable, StatusCode::OK, &patient).status(), 406);
    let outcome = OperationOutcome::error(IssueType::NotFound, "No such patient");
    let response = respond(&unacceptable, StatusCode::NOT_FOUND, &outcome);
    assert_eq!((response.status().as_u16(), OperationOutcome::from_json(response.body()).unwrap()), (404, outcome));
}
