use fhir_profiles::{Profile, Rest, r4};

#[derive(Profile)]
#[fhir(base = r4::Identifier)]
struct Mistakes {
    sytem: r4::Uri,
    value: r4::Boolean,
    period: Vec<r4::Period>,
    #[fhir(min = 1)]
    assigner: Option<r4::Reference>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Bundle, absent("signatur"), fixed(total = 1))]
struct Looser {
    r#type: Option<r4::Code>,
    total: r4::UnsignedInt,
    rest: Rest,
}

fn main() {}
