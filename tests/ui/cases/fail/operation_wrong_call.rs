use fhir_profiles::cql::v1_0_0::{CqlInput, CqlOutput};
use fhir_profiles::prelude::*;

#[derive(Operation)]
#[fhir(url = "http://example.org/purge", code = "purge", input = CqlInput, output = CqlOutput)]
#[fhir(system, instance, affects_state, resources("Patient", "Group"))]
struct Purge;

fn by_get(input: &CqlInput) {
    let _ = Purge::on_system("http://localhost/fhir").get(input);
}

fn main() {
    let _ = Purge::on_instance("http://localhost/fhir", "1");
}
