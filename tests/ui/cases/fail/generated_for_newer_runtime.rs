mod fhir {
    fhir_profiles::requires_runtime! {
        revision = 9999;

        #[derive(fhir_profiles::Profile)]
        #[fhir(base = fhir_profiles::r4::Binary, generated, not_invented_yet)]
        pub struct Scan {
            pub no_such_element: fhir_profiles::r4::Boolean,
            rest: fhir_profiles::Rest,
        }
    }
}

use fhir::Scan;

fn main() {
    let _ = Scan::builder();
}
