use fhir_profiles::{Profile, Rest, r4};

#[derive(Profile)]
#[fhir(base = r4::Identifier, fixed(use = "oficial"))]
struct Mistakes {
    #[fhir(fixed = "not a uri")]
    system: r4::Uri,
    #[fhir(pattern = r#"{"coding": [{"code": "MR"}"#)]
    r#type: r4::CodeableConcept,
    #[fhir(pattern = r#"{"start": "2024-02-30"}"#)]
    period: r4::Period,
    #[fhir(pattern = r#"{"identifier": {"type": {"coding": {"sytem": "urn:a"}}}}"#)]
    assigner: r4::Reference,
    rest: Rest,
}

fn main() {}
