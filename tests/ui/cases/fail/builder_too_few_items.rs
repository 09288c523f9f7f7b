use fhir_profiles::r4::{OperationOutcome, operation_outcome::Issue};

fn main() {
    let none: [Issue; 0] = [];
    let _ = OperationOutcome::builder().issue(none);
}
