use fhir_profiles::{Profile, Rest, r4};

#[derive(Profile)]
#[fhir(base = r4::Identifier)]
struct Mistakes {
    #[fhir(invariant(key = "id-1", expression = "length( > 3"))]
    value: r4::FhirString,
    #[fhir(max_length = 3)]
    period: r4::Period,
    #[fhir(regex = "[a-")]
    system: r4::Uri,
    rest: Rest,
}

fn main() {}
