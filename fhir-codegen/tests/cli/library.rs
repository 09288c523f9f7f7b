//! What the library gives beyond the command line.

use fhir_codegen::{Config, Error, Summary};

use crate::project::{Project, broken, unenforceable};

#[test]
fn a_run_can_move_to_another_thread_and_tells_what_it_left_out() {
    let project = Project::new();
    project.write("guide/married.json", unenforceable());
    project.write("guide/broken.json", broken());
    let config = Config::new().source(project.path("guide")).out(project.path("out")).keep_going(true);
    let config = config.dependency("acme.absent@1.0.0").offline(true).cache(project.path("cache"));
    let summary: Summary = std::thread::scope(|scope| scope.spawn(|| config.generate()).join()).unwrap().unwrap();
    assert_eq!(summary.features().collect::<Vec<_>>(), ["r4", "r4-base"]);
    assert_eq!((summary.unenforced_count(), summary.failed().count(), summary.warnings().count()), (1, 1, 1));

    let error: Box<dyn std::error::Error + Send + Sync> = config.keep_going(false).check().unwrap_err().into();
    assert!(error.is::<Error>() && error.to_string().contains("Patient.shoeSize"));
}

/// A core's resources are lowered when data first has one, on any thread and in any order.
#[cfg(feature = "validate")]
#[test]
fn what_a_validator_has_checked_before_changes_no_verdict() {
    let documents = [
        r#"{"resourceType": "Patient", "gender": "f", "contained": [{"resourceType": "Task", "id": "t"}]}"#,
        r#"{"resourceType": "Bundle", "type": "batch", "entry": [{"resource": {"resourceType": "Person", "gender": "f"}}]}"#,
        r#"<Practitioner xmlns="http://hl7.org/fhir"><contained><Flag/></contained><gender value="f"/></Practitioner>"#,
        r#"{"resourceType": "Observation", "meta": {"profile": ["http://hl7.org/fhir/StructureDefinition/bp"]}}"#,
        r#"{"resourceType": "Observation", "status": "f"}"#,
    ];
    let validator = || Config::new().offline(true).validator().unwrap();
    let issues = |validator: &fhir_codegen::validate::Validator, document: &str| {
        Vec::from_iter(validator.check(document).findings().iter().map(|finding| finding.issue.to_string()))
    };
    let alone = documents.map(|document| issues(&validator(), document));
    let causes = ["Patient.contained[0].intent", "entry[0].resource.gender", "contained[0].code", "VSCat", "[binding]"];
    for (issues, cause) in alone.iter().zip(causes) {
        assert!(issues.iter().any(|issue| issue.contains(cause)), "{cause}: {issues:?}");
    }
    let (shared, documents, alone) = (&validator(), &documents, &alone);
    std::thread::scope(|scope| {
        for first in 0..documents.len() {
            scope.spawn(move || {
                for index in (0..documents.len()).map(|step| (first + step) % documents.len()) {
                    assert_eq!(issues(shared, documents[index]), alone[index]);
                }
            });
        }
    });
    shared.finish().unwrap();
}
