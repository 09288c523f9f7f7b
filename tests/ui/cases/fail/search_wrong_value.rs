use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::AdministrativeGender;
use fhir_profiles::r4::search::Observation;
use fhir_profiles::search::{exact, ge};

fn main() {
    let _ = Observation::any().date("yesterday");
    let _ = Observation::any().status(AdministrativeGender::Female);
    let _ = Observation::any().code(ge("1234-5"));
    let _ = Observation::any().date(exact(date!("2024")));
}
