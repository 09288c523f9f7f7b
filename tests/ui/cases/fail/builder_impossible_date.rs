use fhir_profiles::date;

fn main() {
    let _ = date!("2024-02-30");
}
