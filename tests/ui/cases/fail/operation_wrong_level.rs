use fhir_profiles::cql::v1_0_0::{Cql, LibraryEvaluate};
use fhir_profiles::prelude::*;

fn main() {
    let _ = Cql::on_type("http://localhost/fhir");
    let _ = Cql::on_instance("http://localhost/fhir", "1");
    let _ = LibraryEvaluate::on_system("http://localhost/fhir");
}
