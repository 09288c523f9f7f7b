//! The tutorial's program for a guide of one's own, which the build script has cut out of the page.

include!(concat!(env!("OUT_DIR"), "/tutorial/main.rs"));

#[test]
fn it_runs() -> Result<(), fhir_profiles::Error> {
    main()
}
