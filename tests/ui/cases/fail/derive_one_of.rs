use fhir_profiles::{OneOf, r4};

#[derive(OneOf)]
enum Found {
    Patient(Box<r4::Patient>),
    Name(r4::HumanName),
}

#[derive(OneOf)]
enum Any {
    Resource(Box<r4::Resource>),
}

fn main() {}
