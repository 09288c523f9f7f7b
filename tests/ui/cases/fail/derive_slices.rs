use fhir_profiles::{Profile, Rest, Slice, r4};

#[derive(Profile)]
#[fhir(base = r4::Parameters)]
struct Mistakes {
    #[fhir(slice = "parameter:a", name = "a")]
    no_value: Slice<r4::Narrative>,
    #[fhir(slice = "parameter:b", url = "b")]
    by_url: Slice<r4::Date>,
    #[fhir(slice = "parameter:c", name = "c", absent("parts"))]
    odd_absent: Slice<r4::Date>,
    #[fhir(slice = "parameter:d/e", name = "e")]
    reslice: Slice<r4::Date>,
    #[fhir(slice = "parameter:f", when(path = "nme", has = "f"))]
    odd_path: r4::parameters::Parameter,
    parameter: Option<r4::parameters::Parameter>,
    rest: Rest,
}

fn main() {}
