use fhir_profiles::{language, media_type, ucum};

fn main() {
    let _ = ucum!("mmHg");
    let _ = language!("en_US");
    let _ = media_type!("pdf");
}
