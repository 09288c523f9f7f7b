use fhir_profiles::{Profile, Rest, r4};

#[derive(Profile)]
#[fhir(base = r4::Identifier)]
struct Nested {
    system: Option<Option<r4::Uri>>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Identifier)]
struct Plain {
    value: String,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Identifier)]
struct WithoutRest {
    value: r4::FhirString,
}

fn main() {}
