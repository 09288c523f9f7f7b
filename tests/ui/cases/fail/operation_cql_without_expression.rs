use fhir_profiles::cql::v1_0_0::CqlInput;

fn main() {
    let _ = CqlInput::builder().subject("Patient/1").build();
}
