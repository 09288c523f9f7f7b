use fhir_profiles::{Profile, Rest, Slice, r4};

#[derive(Profile)]
#[fhir(base = r4::Parameters)]
struct Mistakes {
    #[fhir(slice = "parameter:a", name = "first")]
    a: Slice<r4::Boolean>,
    #[fhir(slice = "parameter:b", name = "first")]
    b: Slice<r4::Date>,
    #[fhir(slice = "parameter:c")]
    c: One,
    #[fhir(slice = "parameter:d")]
    d: Another,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::parameters::Parameter, fixed(name = "second"))]
struct One {
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::parameters::Parameter)]
struct Another {
    #[fhir(fixed = "second")]
    name: r4::FhirString,
    rest: Rest,
}

fn main() {}
