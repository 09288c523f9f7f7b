//! The ways of the terminology servers that people have, as their sources show them.

use serde_json::{Value, json};

use crate::project::{Project, assert_has};
use crate::run;
use crate::server::{Response, Server};
use crate::terminology::{
    all_of, bind, contains, define, expander, generate, kinds_of, reason, refusal, saved_codes, value_set,
};

const SNOMED: &str = "http://snomed.info/sct";

fn snomed(more_filters: &[Value]) -> Value {
    let kinds = json!({ "property": "concept", "op": "is-a", "value": "10200004" });
    json!({ "include": [{ "system": SNOMED, "filter": ([&[kinds], more_filters].concat()) }] })
}

#[test]
fn tx_fhir_org_closes_a_snomed_filter_once_it_leaves_out_expressions() {
    let expressions = |value: &str| json!({ "property": "expressions", "op": "=", "value": value });
    let server = expander(move |asked| {
        let mut answer = Some(asked.one("valueSet").clone()).filter(|sent| !sent.is_null());
        let answer = answer.get_or_insert_with(|| value_set("stored", snomed(&[])));
        let is_closed = answer["compose"]["include"][0]["filter"][1] == expressions("false");
        let mark = json!({ "url": "http://hl7.org/fhir/StructureDefinition/valueset-unclosed", "valueBoolean": true });
        let code = json!({ "system": SNOMED, "code": (["10200004", "119216005"][asked.offset()]) });
        answer["expansion"] = json!({ "extension": (!is_closed).then_some([mark]), "total": 2, "contains": [code] });
        Response::new(200, answer.to_string())
    });
    let project = Project::new();
    define(&project, "sent", snomed(&[]));
    bind(&project, "stored|1");
    define(&project, "open", snomed(&[expressions("true")]));
    run(&project, &generate(&server), &[]).succeeds();
    for name in ["sent", "stored"] {
        assert_eq!(saved_codes(&project, name), ["10200004", "119216005"]);
    }
    assert_has(&reason(&project, "open").unwrap(), &["is unclosed"]);
}

#[test]
fn snowstorm_is_asked_again_without_the_parameters_that_it_refuses() {
    let server = expander(|asked| {
        if let Some(name) = ["valueSetVersion", "excludeNested"].iter().find(|name| !asked.one(name).is_null()) {
            return refusal(400, "not-supported", &format!("Input parameter '{name}' is not supported."));
        }
        let version = (asked.subject() != "unversioned").then_some("1");
        let expansion = json!({ "total": 1, "contains": contains(&["nut"]) });
        Response::new(
            200,
            json!({ "resourceType": "ValueSet", "version": version, "expansion": expansion }).to_string(),
        )
    });
    let project = Project::new();
    define(&project, "sent", json!({ "include": [kinds_of("small")] }));
    ["same|1", "other|2", "unversioned|1"].iter().for_each(|name| bind(&project, name));
    run(&project, &generate(&server), &[]).succeeds();
    assert_eq!([saved_codes(&project, "sent"), saved_codes(&project, "same")], [["nut"], ["nut"]]);
    assert_has(&reason(&project, "other2").unwrap(), &["expanded version 1 in place of 2"]);
    assert_has(&reason(&project, "unversioned1").unwrap(), &["does not say which version"]);
}

#[test]
fn a_request_follows_a_redirect_that_keeps_its_body_and_its_origin() {
    let (other, project) = (Server::start(|_| all_of(&["nut"])), Project::new());
    bind(&project, "moved");
    let moving_to = |location: String| {
        Server::start(move |request| match request.target.as_str() {
            "/moved" if request.body.contains("ValueSet/moved") => all_of(&["nut"]),
            _ => Response::new(307, "").with("Location", &location),
        })
    };
    run(&project, &generate(&moving_to(format!("{}/moved", other.url))), &[]).fails(&["give the URL"]);
    assert!(other.requests().is_empty());
    run(&project, &generate(&moving_to("/moved".to_owned())), &[]).succeeds();
    assert_eq!(saved_codes(&project, "moved"), ["nut"]);
}
