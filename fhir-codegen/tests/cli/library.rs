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
